"""Hitaka and Yoshida's BL with weights: the likely readings of the string of one bunsetsu.

`_parse_list.py` has the vocabulary, and lists every word structure. Here an item of BL(j) is a
dependency information with the class and the state of its last word, and it keeps only the heaviest
word structure that leads to it. A structure weighs the sum of its words' weights, and of a weight
for each pair of neighbouring states.

With w words that start at a character and a beam of b items, a string of n characters takes
O(n w b) time and O(n w b) memory. Of structures that weigh the same, the first found is kept.

Departures from the paper: the weights; the beam; and a class that the rules call rare for a word is
not tried.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from operator import itemgetter
from typing import Any, NamedTuple

from .._core.word import Word
from .information import compose
from .reader import FORBIDDEN
from .rules import Rules


class WeightedWord(NamedTuple):
    word: Word
    weight: float
    state: str  # all of the word that bears on the weight of its neighbour
    kana: str = ""  # how it is pronounced


class Beam(NamedTuple):
    """BL(j) keeps at most `size` items, and none that weighs `margin` less than its heaviest."""

    size: int
    margin: float


Transitions = Mapping[str, Mapping[str, float]]  # [state before][state after]: at most 0
# Weight, class, state, dependency information, last word, and the item that it extends.
_Item = tuple[float, int, str, Any, Any, Any]


class WeightedParseList:
    """BL for any number of strings, under one set of rules and transitions."""

    def __init__(self, rules: Rules, transitions: Transitions, beam: Beam) -> None:
        self._rules, self._transitions, self._beam = rules, transitions, beam
        # [class after][class before]; the last column stands for the start of the bunsetsu.
        self._cont = [
            [*cont, begins]
            for cont, begins in zip(
                (rules._cont.T != FORBIDDEN).tolist(),
                (rules._begin != FORBIDDEN).tolist(),
                strict=True,
            )
        ]
        self._termi = (rules._termi != FORBIDDEN).tolist()

    def classes(self, word: Word) -> tuple[int, ...]:
        """The usual classes of a word, as `structures` wants them."""
        codes = [code for code in self._rules._class_codes(word) if code >= 0]
        return tuple(code >> 1 for code in [code for code in codes if not code & 1] or codes)

    def structures(
        self,
        length: int,
        words_at: Callable[[int], Iterable[tuple[WeightedWord, tuple[int, ...]]]],
        first_state: str,
        last_state: str,
    ) -> list[tuple[float, tuple[WeightedWord, ...]]]:
        """The heaviest word structure of each complete item, with its weight; the heaviest first.

        `words_at(i)` gives the words that start after i characters, each with its `classes`.
        """
        lists: list[dict[Hashable, _Item]] = [{} for _ in range(length + 1)]
        lists[0][None] = (0.0, len(self._termi), first_state, None, None, None)
        floors = [-math.inf] * (length + 1)  # below which an item is outside the beam
        for start in (start for start in range(length) if lists[start]):
            items = [(item, self._transitions[item[2]]) for item in self._kept(lists[start])]
            heaviest = items[0][0][0]
            for word, classes in words_at(start):
                end = start + len(word.word.surface)
                if heaviest + word.weight >= floors[end]:  # no transition weighs more than 0
                    for number in classes:
                        floors[end] = self._extend(items, word, number, lists[end], floors[end])
        complete = {
            key: (item[0] + self._transitions[item[2]][last_state], *item[1:])
            for key, item in lists[length].items()
            if length and self._termi[item[1]]
        }
        found: dict[tuple[WeightedWord, ...], float] = {}
        for item in self._kept(complete):
            found.setdefault(_words_of(item), item[0])
        return [(weight, words) for words, weight in found.items()]

    def _kept(self, items: dict[Hashable, _Item]) -> list[_Item]:
        heaviest = sorted(items.values(), key=itemgetter(0), reverse=True)[: self._beam.size]
        return [item for item in heaviest if item[0] >= heaviest[0][0] - self._beam.margin]

    def _extend(
        self,
        items: list[tuple[_Item, Mapping[str, float]]],
        word: WeightedWord,
        number: int,
        longer: dict[Hashable, _Item],
        floor: float,
    ) -> float:
        """Steps 1 and 2, for one word in one class. Returns the floor of `longer` after them."""
        cont, state = self._cont[number], word.state
        for before, follows in items:
            weight = before[0] + word.weight
            if weight < floor:
                break
            if cont[before[1]] and (weight := weight + follows[state]) >= floor:
                role, power = self._rules._roles[number], self._rules._power[number]
                information = compose(before[3], word.word, role, power)
                key = (number, state, information)
                if key not in longer or weight > longer[key][0]:
                    longer[key] = (weight, number, state, information, word, before)
                    floor = max(floor, weight - self._beam.margin)
        return floor


def _words_of(item: _Item) -> tuple[WeightedWord, ...]:
    words = []
    while item[4] is not None:
        words.append(item[4])
        item = item[5]
    return tuple(reversed(words))
