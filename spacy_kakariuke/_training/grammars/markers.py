"""Spread semantic markers from a few seed nouns to the other nouns of a corpus.

Two nouns are alike if the model's word vectors for them are close, if they end in the same kanji, and
if Sudachi gives them the same tag. Kernel ridge regression on that likeness scores each marker, and a
noun takes one only if it clearly wins. Nothing is random, so the same input gives the same file.

Cost: O(s³ + s n d) for s seeds, n nouns and vectors of width d.
"""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Doubles
from ..._core.word import Word
from ..._document.sentence import Sentence
from ..._grammar.grammar import Grammar, statements_of
from ..._grammar.markers import MARKER, NOUN_TAGS
from ..._model.features import word_features
from ..._model.weights import Weights
from ...errors import InputError
from ..data.gold import targets_of_sentences
from .tune import FRAMES_HEADING

MARKERS_HEADING = "# ---- Derived from the seeds. `kakariuke markers` rewrites these lines."
_MIN_COUNT = 3
_MIN_MARGIN = 0.2  # between the scores of the best marker and the next
_SHARPNESS = 2.0
_SAME_KANJI, _SAME_TAG = 0.3, 0.1
_RIDGE = 0.3
_LINE_WIDTH = 64  # characters, most of them twice as wide as a letter


class DerivedMarkers(NamedTuple):
    text: str
    nouns: int
    seeds: int
    # Each seed is left out in turn: how many then get a marker, and how many get their own.
    seeds_marked: int
    seeds_right: int


def _nouns(sentences: Sequence[Sentence], counts: Counter[str]) -> dict[str, tuple[Word, int]]:
    """By normalised form: its commonest analysis, and how often it occurs."""
    words = Counter(
        word._replace(followed_by=0)
        for targets in targets_of_sentences(sentences, counts)
        for word in targets.words
        if word.tag.startswith(NOUN_TAGS)
    )
    nouns: dict[str, tuple[Word, int]] = {}
    for word, count in words.most_common():
        commonest, total = nouns.get(word.norm, (word, 0))
        nouns[word.norm] = commonest, total + count
    return nouns


def _likeness(words: Sequence[Word], seeds: int, weights: Weights) -> Doubles:
    """[word, seed], where the seeds are the first words."""
    rows = {feature: row for row, feature in enumerate(weights.features, 1)}
    vectors = weights.embedding[[rows.get(word_features(word)[0], 0) for word in words]]
    known = np.count_nonzero(vectors, axis=1)[:, None] > 0
    centred = (vectors - vectors.mean(axis=0, dtype=np.float64)) * known
    centred /= np.linalg.norm(centred, axis=1, keepdims=True) + 1e-9
    likeness = np.exp(_SHARPNESS * (centred @ centred[:seeds].T - 1)) * known * known[:seeds].T
    endings = np.array([word.norm[-1] for word in words])
    is_kanji = (endings >= "一") & (endings <= "鿿")
    tags = np.array([word.tag for word in words])
    likeness += _SAME_KANJI * (is_kanji[:, None] & (endings[:, None] == endings[:seeds]))
    return likeness + _SAME_TAG * (tags[:, None] == tags[:seeds])


def _clear_winners(scores: Doubles) -> list[int]:
    """[word]: its marker, or -1."""
    second, best = np.sort(scores, axis=1)[:, -2:].T
    return np.where(best - second >= _MIN_MARGIN, scores.argmax(axis=1), -1).tolist()


def derive_markers(
    text: str, source: str, sentences: Sequence[Sentence], weights: Weights, counts: Counter[str]
) -> DerivedMarkers:
    """The text of a grammar file, whose `marker` lines are the seeds, with derived lines added."""
    written, heading, frames = text.partition(FRAMES_HEADING)
    written = written.partition(MARKERS_HEADING)[0].rstrip()
    given = statements_of(Grammar(written, source)).markers
    nouns = _nouns(sentences, counts)
    seeds = [norm for norm in given if norm in nouns]
    names = list(dict.fromkeys(name for norm in seeds for name in sorted(given[norm])))
    if len(names) < 2:
        raise InputError(
            "the corpora must hold nouns from the `marker` lines of two markers", source
        )
    others = [
        norm
        for norm, (word, count) in sorted(nouns.items())
        if count >= _MIN_COUNT
        and norm not in given
        and re.fullmatch(r"[^\W\d]+", norm)
        and not word.tag.startswith(("名詞-固有名詞-人名", "名詞-固有名詞-地名", "名詞-数詞"))
    ]
    likeness = _likeness([nouns[norm][0] for norm in seeds + others], len(seeds), weights)
    wanted = np.array([[name in given[norm] for name in names] for norm in seeds], dtype=float)
    inverse = np.linalg.inv(likeness[: len(seeds)] + _RIDGE * np.eye(len(seeds)))
    duals = inverse @ wanted
    by_marker = defaultdict(list)
    for norm, marker in zip(others, _clear_winners(likeness[len(seeds) :] @ duals), strict=True):
        by_marker[marker].append(norm)
    lines = [
        textwrap.fill(" ".join([MARKER, name, *by_marker[n]]), _LINE_WIDTH, subsequent_indent="  ")
        for n, name in enumerate(names)
        if by_marker[n]
    ]
    left_out = _clear_winners(wanted - duals / np.diag(inverse)[:, None])
    return DerivedMarkers(
        "\n".join(
            [written, "", MARKERS_HEADING, *lines, f"\n{heading}{frames}" if heading else ""]
        ),
        len(others) - len(by_marker[-1]),
        len(seeds),
        sum(marker >= 0 for marker in left_out),
        sum(marker >= 0 and bool(wanted[seed, marker]) for seed, marker in enumerate(left_out)),
    )
