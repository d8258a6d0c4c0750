"""The readings of one piece: BL over the vocabulary, with those that δ cannot tell apart as one."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ..._core.word import Word
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar
from ..._rules.rules import Rules, root_of
from ..._rules.weighted_list import Beam, WeightedParseList, WeightedWord
from .counts import END, SENTENCE_END, START, Statistics, ending
from .vocabulary import Vocabulary

Piece = tuple[tuple[Word, str], ...]  # Sudachi's words, each with its pronunciation
_Classified = tuple[WeightedWord, tuple[int, ...]]

_HIRAGANA = re.compile("[ぁ-ゖー]")
_KANJI = re.compile("[一-鿿]")
# The most kanji for each hiragana: in text whose writer avoids them, and in text with next to none.
_KANJI_IN_KANA_TEXT, _KANJI_IN_BARE_KANA = 0.3, 0.1
_LONGEST_WORD, _LONGEST_PIECE = 12, 64
_MAX_CACHED = 10_000

_BEAM = Beam(size=6, margin=7.0)
# A piece keeps this many readings, and none that weighs this much less than its heaviest.
_MOST_READINGS, _MARGIN = 4, 4.0
# What Sudachi's own reading gains: it is seldom wrong among kanji, and often wrong in kana.
_TRUST_AMONG_KANJI, _TRUST_IN_KANA = 6.0, 1.0


class Script(NamedTuple):
    in_kana: bool  # as for children and learners
    is_bare: bool  # so bare of kanji that the writer's spelling says nothing of a lemma's

    @staticmethod
    def of(text: str) -> "Script":
        kanji, hiragana = len(_KANJI.findall(text)), len(_HIRAGANA.findall(text))
        return Script(
            kanji < _KANJI_IN_KANA_TEXT * hiragana, kanji < _KANJI_IN_BARE_KANA * hiragana
        )


class Reading:
    """One word structure of a piece. Its `weight` is 0 for the heaviest, and less for the others."""

    def __init__(
        self, spelled: Piece, weight: float, rules: Rules, grammar: Grammar | None
    ) -> None:
        self.spelled, self.weight = spelled, weight
        self.words = tuple(word for word, _ in spelled)
        self._rules, self._grammar = rules, grammar

    def __str__(self) -> str:
        """As `くるま(車)/名詞-普通名詞+で/助詞-格助詞`, with a lemma or else a normalised form."""
        return "+".join(map(_described, self.words))

    @cached_property
    def root(self) -> int:
        return root_of(self._rules, self.words)

    @cached_property
    def features(self) -> Features:
        assert self._grammar is not None
        return self._grammar.features(self.words, self.root)

    @cached_property
    def ending(self) -> str:
        return ending(self.words, self.root)


class Reader:
    """Finds readings in time linear in a piece's length, and remembers those of recent pieces."""

    def __init__(
        self,
        dictionary: Any,
        has_users_words: bool,
        statistics: Statistics,
        rules: Rules,
        grammar: Grammar | None,
    ) -> None:
        self._statistics, self.rules, self.grammar = statistics, rules, grammar
        self._list = WeightedParseList(rules, statistics.transitions, _BEAM)
        self._vocabularies = {
            in_kana: Vocabulary(dictionary, has_users_words, statistics, in_kana)
            for in_kana in (False, True)
        }
        self._named = frozenset(re.split(r"[\s\[\]=|]+", grammar.text if grammar else ""))
        self._words = lru_cache(4 * _MAX_CACHED)(self._look_up)
        self.readings = lru_cache(_MAX_CACHED)(self._readings)

    def only_reading(self, piece: Piece) -> list[Reading]:
        return [Reading(piece, 0.0, self.rules, self.grammar)]

    def _readings(self, piece: Piece, script: Script, is_last: bool) -> list[Reading]:
        """The paper's DI, the heaviest first. Sudachi's own reading always takes part."""
        text = "".join(word.surface for word, _ in piece)
        if len(text) > _LONGEST_PIECE:
            return self.only_reading(piece)
        in_kana, last_state = script.in_kana, SENTENCE_END if is_last else END
        own = [self._vocabularies[in_kana].weigh(*spelled) for spelled in piece]
        starts = accumulate((len(word.surface) for word, _ in piece), initial=0)
        words_at = partial(self._words_at, text, dict(zip(starts, own, strict=False)), in_kana)
        trust = _TRUST_IN_KANA if in_kana else _TRUST_AMONG_KANJI
        own_weight = self._weight(own, last_state)
        found = [(own_weight + trust, piece)]
        for weight, words in self._list.structures(len(text), words_at, START, last_state):
            spelled = tuple((word.word, word.kana) for word in words)
            if not _is_same(spelled, piece):
                found.append((weight, spelled))
            elif script.is_bare:  # it has the lemmas that the grammar knows
                found[0] = (own_weight + trust, spelled)
        found.sort(key=lambda reading: -reading[0])
        heaviest = found[0][0]
        likely = [(spelled, w - heaviest) for w, spelled in found if w > heaviest - _MARGIN]
        return self._merged([Reading(*reading, self.rules, self.grammar) for reading in likely])

    def _look_up(self, text: str, in_kana: bool) -> list[_Classified]:
        words = self._vocabularies[in_kana].words(text)
        return [(word, self._list.classes(word.word)) for word in words]

    def _words_at(
        self, text: str, own: dict[int, WeightedWord], in_kana: bool, start: int
    ) -> Iterator[_Classified]:
        """Away from hiragana, Sudachi is trusted with where words end."""
        own_end = len(text)
        if start in own:
            own_end = start + len(own[start].word.surface)
            yield own[start], self._list.classes(own[start].word)
        if start == 0 or not _HIRAGANA.match(text, start - 1):
            for noun in self._vocabularies[in_kana].unknown_nouns(text[start:]):
                yield noun, self._list.classes(noun.word)
        for end in range(start + 1, min(len(text), start + _LONGEST_WORD) + 1):
            may_end = end in own or end == len(text) or _HIRAGANA.search(text, end - 1, end + 1)
            is_compound = end > own_end and not _HIRAGANA.search(text, start, end)
            if may_end and not is_compound:
                yield from self._words(text[start:end], in_kana)

    def _weight(self, words: Sequence[WeightedWord], last_state: str) -> float:
        states = pairwise([START, *(word.state for word in words), last_state])
        transitions = self._statistics.transitions
        return sum(word.weight for word in words) + sum(transitions[a][b] for a, b in states)

    def _merged(self, readings: list[Reading]) -> list[Reading]:
        """δ sees only features, and of a lemma only whether the grammar names it."""
        if len(readings) == 1 or self.grammar is None:
            return readings[:1]
        items: dict[Features, Reading] = {}
        for reading in readings:
            features = reading.features
            unseen = [n for n in ("lex", "compound") if self._named.isdisjoint(features.atoms(n))]
            items.setdefault(features.without(*unseen), reading)
            if len(items) == _MOST_READINGS:
                break
        return list(items.values())


def _described(word: Word) -> str:
    other = next((f"({form})" for form in (word.lemma, word.norm) if form != word.surface), "")
    return f"{word.surface}{other}/{'-'.join(word.tag.split('-')[:2])}"


def _is_same(one: Piece, other: Piece) -> bool:
    """But for how their lemmas are spelled."""
    return len(one) == len(other) and all(
        first[:3] == second[:3] and first.norm == second.norm
        for (first, _), (second, _) in zip(one, other, strict=True)
    )
