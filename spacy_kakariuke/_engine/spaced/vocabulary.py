"""The words that a string can spell, each with its weight: BL's dictionary.

It has three parts: Sudachi's dictionary, in which a string of hiragana is also looked up as
katakana; the counted words, by the way that they are read; and any hiragana from the start of a
run of it, as an unknown noun.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ..._core.word import Word
from ..._rules.weighted_list import WeightedWord
from ..._text.sudachi import word_of
from .counts import HIRAGANA, KATAKANA, Statistics, shared_state

_KANA_WORD = re.compile("[ぁ-ゖ][ぁ-ゖー]*")
_UNKNOWN_TAGS = ("名詞-普通名詞-一般", "名詞-普通名詞-サ変可能")
_MAX_CACHED = 20_000

# These are in sightings: a word of Sudachi's dictionary has so many without being counted,
# and a word of the user's so many.
_UNCOUNTED, _USERS_WORD = 0.02, 1000.0
# What a sighting is worth if the word was spelled otherwise, unless the text is in kana; and what
# one of another inflected form is worth.
_RESPELLED_AMONG_KANJI, _OTHER_INFLECTION = 0.02, 0.3
_UNKNOWN_SHARE = 0.05  # of all nouns
# A string keeps this many words, and none that is rarer than its commonest by this logarithm.
_MOST_WORDS, _MARGIN = 10, 7.0


class Vocabulary:
    """`in_kana` says that the writer spells words in hiragana that others would not."""

    def __init__(
        self, dictionary: Any, has_users_words: bool, statistics: Statistics, in_kana: bool
    ) -> None:
        self._dictionary, self._has_users_words = dictionary, has_users_words
        self._statistics, self._in_kana = statistics, in_kana
        self._respelled = 1.0 if in_kana else _RESPELLED_AMONG_KANJI
        self.weigh = lru_cache(_MAX_CACHED)(self._weigh)

    def words(self, text: str) -> list[WeightedWord]:
        """The likely words that are spelled like this."""
        is_kana = bool(_KANA_WORD.fullmatch(text))
        found: dict[tuple[str, str, str], tuple[Word, str]] = {}
        # Of the spellings of one word, the commonest gives the lemma, which a grammar knows best.
        counted = sorted(self._counted(text), key=lambda entry: -entry[2])
        for word, kana, _ in [*counted, *self._listed(text, is_kana)]:
            found.setdefault((word.tag, word.inflection, word.norm), (word, kana))
        words = [self.weigh(self._spelled(text, *entry), entry[1]) for entry in found.values()]
        if len(words) < 2:
            return words
        of_state = self._statistics.of_state
        ranked = sorted((-w.weight - math.log(of_state[w.state] + 1), w) for w in words)
        return [word for rarity, word in ranked[:_MOST_WORDS] if rarity < ranked[0][0] + _MARGIN]

    def _spelled(self, text: str, word: Word, kana: str) -> Word:
        respells = self._in_kana and word.tag.startswith(("動詞", "形容詞")) and text == kana
        lemma = self._statistics.usual_lemma(word, kana) if respells else word.lemma
        return Word(text, word.tag, word.inflection, lemma, word.norm)

    def _counted(self, text: str) -> Iterator[tuple[Word, str, float]]:
        for word, kana, count in self._statistics.spelled.get(text, ()):
            yield word, kana, count if word.surface == text else count * self._respelled

    def _listed(self, text: str, is_kana: bool) -> Iterator[tuple[Word, str, float]]:
        for spelling in (text, text.translate(KATAKANA)) if is_kana and len(text) > 2 else (text,):
            for morpheme in self._dictionary.lookup(spelling):
                word = word_of(morpheme)
                if spelling == text or word.tag.startswith(("名詞", "形状詞")):
                    yield word, morpheme.reading_form().translate(HIRAGANA), 0

    def _weigh(self, word: Word, kana: str) -> WeightedWord:
        """The logarithm of the word's probability, given its state."""
        statistics, state = self._statistics, self._statistics.state(word)
        sightings = _UNCOUNTED + sum(
            count
            for other, _, count in self._counted(word.surface)
            if other.norm == word.norm and other[1:3] == word[1:3]
        )
        if self._has_users_words and self._is_users(word):
            sightings += _USERS_WORD
        if word.inflection:
            share = min(statistics.of_state[state] / (statistics.of_tag[word.tag] + 1), 1.0)
            lexeme = statistics.of_paradigm(word, kana)
            sightings += _OTHER_INFLECTION * self._respelled * lexeme * share
        weight = min(math.log(sightings / (statistics.of_state[state] + 1)), 0.0)
        return WeightedWord(word, weight, state, kana)

    def _is_users(self, word: Word) -> bool:
        found = self._dictionary.lookup(word.surface)
        return any(entry.dictionary_id() > 0 and word_of(entry).tag == word.tag for entry in found)

    def unknown_nouns(self, text: str) -> Iterator[WeightedWord]:
        """Those that the text can begin with. They weigh what their pairs of letters do."""
        letters, found = self._statistics.letter_weights, _KANA_WORD.match(text)
        weight = math.log(_UNKNOWN_SHARE * self._respelled)
        for length, (before, last) in enumerate(pairwise(f" {found[0]}" if found else ""), 1):
            weight += letters[before + last]
            noun, whole = text[:length], weight + letters[f"{last} "]
            for tag in _UNKNOWN_TAGS if length > 1 else ():
                word = Word(noun, tag, "", noun, noun)
                yield WeightedWord(word, whole, shared_state(word), noun)
