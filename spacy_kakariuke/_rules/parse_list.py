"""Hitaka and Yoshida's B-phrase parse list BL: every word structure of the string of one bunsetsu.

BL(j) holds an item (i, WS, DI) when the first j characters are a left partial bunsetsu with
dependency information DI, whose last word WS starts after i characters. Words have a bounded length,
so BL takes O(n) time and memory for n characters. `_weighted_list.py` is the BL that parses spaced
text.

Departures from the paper: one dictionary serves for independent and suffix words, since the rules
say which classes can begin a bunsetsu; and items point back at the items that they extend, so that
all structures can be listed, not just one.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from .._core.word import Word
from .._text.sudachi import open_dictionary, word_of
from .information import DependencyInformation
from .rules import Rules

Lookup = Callable[[str], Iterable[Word]]


class _Item(NamedTuple):
    start: int
    word: Word
    word_class: str
    information: DependencyInformation


class BunsetsuParseList:
    """Hitaka and Yoshida's BL: every way to read a string as the words of one bunsetsu.

    Args:
        text: The string.
        dictionary: A mapping or a function, which gives the words that are spelled a certain way.
        rules: Cont and Termi. The default is the bundled rules.
        longest_word: The most characters that are looked up as one word.
    """

    def __init__(
        self,
        text: str,
        dictionary: Mapping[str, Iterable[Word]] | Lookup,
        rules: Rules | None = None,
        longest_word: int = 24,
    ) -> None:
        self._rules = rules = rules or Rules.load()
        lookup = (
            (lambda key: dictionary.get(key, ())) if isinstance(dictionary, Mapping) else dictionary
        )
        self._bl: list[dict[_Item, list[_Item]]] = [{} for _ in range(len(text) + 1)]
        for start in range(len(text)):
            if start and not self._bl[start]:
                continue
            for end in range(start + 1, min(len(text), start + longest_word) + 1):
                for word in dict.fromkeys(lookup(text[start:end])):
                    for name in rules.classes(word):
                        self._extend(start, end, word, name)

    def _extend(self, start: int, end: int, word: Word, name: str) -> None:
        if start == 0 and self._rules.begins(name):  # step 1
            self._bl[end][_Item(0, word, name, self._rules._compose(None, word, name))] = []
        for before in self._bl[start]:  # step 2
            if self._rules.cont(before.word_class, name):
                item = _Item(
                    start, word, name, self._rules._compose(before.information, word, name)
                )
                self._bl[end].setdefault(item, []).append(before)

    def _complete(self) -> list[_Item]:
        return [item for item in self._bl[-1] if self._rules.termi(item.word_class)]

    def information(self) -> list[DependencyInformation]:
        """The paper's DI: every reading of the bunsetsu, ready for `search.DependencyList`."""
        return list(dict.fromkeys(item.information for item in self._complete()))

    def structures(
        self, information: DependencyInformation | None = None
    ) -> Iterator[tuple[Word, ...]]:
        """Iterate over the word structures, which are made only when they are asked for.

        Args:
            information: If it is given, only structures with this dependency information are listed.

        Yields:
            Each structure once, as a tuple of words.
        """
        ends = [item for item in self._complete() if information in (None, item.information)]
        # Items that differ only in class or information are walked together.
        stack: list[tuple[list[_Item], int, tuple[Word, ...]]] = [(ends, len(self._bl) - 1, ())]
        while stack:
            items, end, after = stack.pop()
            if end == 0 and after:
                yield after
            earlier: dict[tuple[int, Word], dict[_Item, None]] = {}
            for item in items:
                earlier.setdefault((item.start, item.word), {}).update(
                    dict.fromkeys(self._bl[end][item])
                )
            stack += [
                (list(preceding), start, (word, *after))
                for (start, word), preceding in earlier.items()
            ]


@lru_cache(maxsize=1)
def sudachi_lookup() -> Lookup:
    """Open Sudachi's dictionary for a `BunsetsuParseList`.

    Returns:
        A function from a spelling to the words that have it.
    """
    dictionary = open_dictionary()
    return lambda surface: [word_of(morpheme) for morpheme in dictionary.lookup(surface)]
