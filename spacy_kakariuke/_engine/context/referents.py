"""What 同社 and a name that the text defines stand for, by the rules of `data/ja.context`.

A referent may itself have one. Such a chain is followed only as far as every batch can see it.
"""

import re
from bisect import bisect_right
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..stage import LOOK_BACK, LOOK_BACK_CHARACTERS
from .codes import EVENT, FORMAL, HE, NAME, NUMBER, PERSON, PROPER, SAME, SOURCE, THING
from .documents import WINDOW, WINDOW_CHARACTERS, Layout
from .knowledge import Knowledge, Same
from .mentions import Mentions
from .spelling import Speller

_UNLISTED = Same()
_REACH = 150  # bunsetsu, so that an endless sentence takes linear time
# What counts for a candidate of 同社 and its kin. One sentence of distance counts 1 against it.
_HOLDS_WORD, _HAS_END, _OF_KIND, _IS_FOREIGN = 7.0, 6.0, 4.0, 1.5
_IS_SALIENT, _IS_SOURCE = 2.5, -3.0


def _is_foreign(lemma: str) -> bool:
    """The dictionary takes many names of firms for common nouns."""
    return all(each.isascii() or "ァ" <= each <= "ー" or "Ａ" <= each <= "ｚ" for each in lemma)


class Referents:
    """`direct` gives each bunsetsu's referent. It starts with `found`, which has those of pronouns."""

    def __init__(
        self, mentions: Mentions, speller: Speller, layout: Layout, found: dict[int, int]
    ) -> None:
        self._mentions, self._speller, self._table = mentions, speller, mentions.table
        self._layout, self._sentence_of = layout, layout.sentences.item
        self.direct, self._defined = dict(found), set[int]()

    def apply(self, knowledge: Knowledge) -> None:
        for own in np.flatnonzero(self._mentions.facts[0] == SAME).tolist():
            if (other := self._same(own, knowledge)) is not None:
                self.direct[own] = other
        text = self._table.tokens.text
        patterns = [pattern for pattern in knowledge.definitions if pattern.search(text)]
        # Each sentence is searched apart, so that no match depends on its neighbours in the batch.
        for first, end in pairwise(self._layout.bounds.tolist()) if patterns else ():
            start, stop = self._table.start(first), self._table.end(end - 1)
            found = (one for pattern in patterns for one in pattern.finditer(text, start, stop))
            for match in sorted(found, key=re.Match.start):
                self._define(match)

    def final(self, own: int, asker: int) -> int:
        """The end of the chain that starts at a bunsetsu, as the sentence of `asker` sees it."""
        while own in self.direct:
            sentence, other = self._sentence_of(asker), self.direct[own]
            if own in self._defined:
                is_seen = self._sentence_of(other) >= self._horizons[sentence]
            else:
                is_seen = self._sentence_of(own) >= self._with_windows[sentence]
            if not is_seen:
                break
            own = other
        return own

    @cached_property
    def _horizons(self) -> list[int]:
        return self._layout.reach().tolist()

    @cached_property
    def _with_windows(self) -> list[int]:
        """For each sentence, the earliest whose own window is within its horizon."""
        characters = LOOK_BACK_CHARACTERS - WINDOW_CHARACTERS
        return self._layout.reach(LOOK_BACK - WINDOW, characters).tolist()

    @cached_property
    def _starts(self) -> list[int]:
        return list(map(self._table.start, range(self._table.size)))

    def _same(self, own: int, knowledge: Knowledge) -> int | None:
        lemma = self._speller.lemma(own)[1:]
        # 同社社長 is not the company, and 同 alone is whatever stood in its place before.
        if not lemma or (
            lemma[0] in knowledge.same and len(lemma) > 2 and lemma not in knowledge.same
        ):
            return None
        rule, sentence = knowledge.same.get(lemma, _UNLISTED), self._sentence_of(own)
        first = self._layout.bounds.item(self._layout.windows.item(sentence))
        best, most = None, -float(WINDOW)
        for other in range(own - 1, max(first, own - _REACH) - 1, -1):
            distance = sentence - self._sentence_of(other)
            if most >= _HOLDS_WORD + _IS_SALIENT - distance:
                break
            if (fit := self._fit(other, lemma, rule)) and fit - distance > most:
                best, most = other, fit - distance
        return best

    def _fit(self, other: int, word: str, rule: Same) -> float:
        kind, marker, classes = self._mentions.facts[:3, other].tolist()
        if kind <= FORMAL or kind == NUMBER or (classes & EVENT and not classes & PROPER):
            return 0.0
        lemma, is_salient = self._speller.lemma(other), self._mentions.is_salient(other)
        if lemma.endswith(rule.never) or lemma[0].isdecimal():
            return 0.0
        # 大阪市北区 holds the word of 同市, but 竹原市長 is no city.
        is_inside = rule == _UNLISTED and kind not in (THING, PERSON) and word in lemma[1:]
        title, dot, name = lemma.rpartition("・")
        if is_inside or (lemma.endswith(word) and lemma != word):
            fit = _HOLDS_WORD
        elif lemma.endswith(rule.ends) or title.endswith(rule.ends) or classes & rule.classes:
            fit = _HAS_END
        elif kind in rule.kinds and (classes & PROPER or len(lemma) > 2):
            fit = _OF_KIND
        elif lemma == word or (NAME in rule.kinds and (is_salient or dot) and _is_foreign(name)):
            fit = _IS_FOREIGN
        else:
            return 0.0
        is_passed_over = marker == SOURCE and fit < _HAS_END
        return fit + _IS_SALIENT * is_salient + _IS_SOURCE * is_passed_over

    def _define(self, definition: re.Match[str]) -> None:
        """The name lasts until it is defined again, or is beyond the horizon."""
        starts, name, at = self._starts, definition[1], definition.end()
        defined = bisect_right(starts, definition.start() - 1) - 1
        sentence = self._sentence_of(bisect_right(starts, definition.start()) - 1)
        if not name or defined < self._layout.bounds[sentence]:
            return
        stop = self._table.end(self._layout.bounds[bisect_right(self._horizons, sentence)] - 1)
        while (at := definition.string.find(name, at, stop) + 1) > 0:
            own = bisect_right(starts, at - 1) - 1
            is_pronoun = HE <= self._mentions.facts[0, own] <= SAME
            if own > defined and not is_pronoun and self._speller.lemma(own) == name:
                self.direct[own] = defined
                self._defined.add(own)
