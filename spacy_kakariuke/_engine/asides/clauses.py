"""Tell the clauses among asides from the readings, dates and other names that most of them are.

In a sentence of its own, a last noun is a predicate. In an aside it is one only if the aside also has
its subject, as in （定員は20名）. And Sudachi finds verbs in a reading such as （あしかが たかうじ）.
"""

import re
from difflib import SequenceMatcher
from typing import Any

from ..._document.sentence import Morpheme, Sentence

_KANA_RUN = re.compile(
    r"\s*[ぁ-ゖァ-ヺー・＝=]+(?:[ 　]+[ぁ-ゖァ-ヺー・＝=]+)*(?=\s*(?:[、,，;；/／]|$))"
)
_NOT_KANA = re.compile("[^ァ-ヺ]")
_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_ENDS_A_NAME = re.compile(r"[一-鿿々A-Za-zＡ-Ｚａ-ｚ\d][」』]?\s*$")
_INFLECTING = ("動詞", "形容詞", "助動詞")
_MARKERS = ("が", "は", "も", "を")
_LEAST_LIKENESS = 0.6


def _sounds_like(kana: str, before: str, segmenter: Any) -> bool:
    spoken = _NOT_KANA.sub("", kana.translate(_KATAKANA))
    entries = segmenter.tokens([before]).table.entries
    written = _NOT_KANA.sub("", "".join(entry.reading for entry in entries))
    return SequenceMatcher(None, spoken, written[-len(spoken) :]).ratio() >= _LEAST_LIKENESS


def _end_of_reading(sentence: Sentence, before: str, segmenter: Any) -> int:
    """0 unless it opens with one. That of a rare name sounds like nothing, but ends as no clause does."""
    kana = _KANA_RUN.match(sentence.text)
    if not (kana and before):
        return 0
    last = [token for group in sentence.morphemes for token in group if token.start < kana.end()][
        -1
    ]
    ends_a_clause = last.spelling.tag.startswith(("助動詞", "形容詞", "助詞-終助詞", "動詞-非自立"))
    is_name = _ENDS_A_NAME.search(before) and (not ends_a_clause or len(kana[0].split()) > 1)
    return kana.end() if is_name or _sounds_like(kana[0], before, segmenter) else 0


def _inflects(tokens: list[Morpheme]) -> bool:
    return any(token.spelling.tag.startswith(_INFLECTING) for token in tokens)


def _is_marked(tokens: list[Morpheme]) -> bool:
    """As a subject or an object, and not as a modifier or a conjunct."""
    return any(one.is_function_word and one.spelling.surface in _MARKERS for one in tokens)


def drop_false_predicates(sentence: Sentence, before: str, segmenter: Any) -> None:
    """`before` is the text before its bracket, if it is the first sentence there."""
    if not any(chunk.is_predicate for chunk in sentence.chunks):
        return
    reading, morphemes = _end_of_reading(sentence, before, segmenter), sentence.morphemes
    for chunk, tokens in zip(sentence.chunks, morphemes, strict=True):
        fillers = [one.bunsetsu for one in chunk.arguments if one.bunsetsu is not None]
        stated = [one for one in fillers if sentence.chunks[one].start >= reading]
        is_clause = _inflects(tokens) or any(_is_marked(morphemes[one]) for one in stated)
        if chunk.start < reading or not is_clause:
            chunk.is_predicate, chunk.arguments, chunk.earlier = False, (), ()
