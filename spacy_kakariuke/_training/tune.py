"""Fit a grammar's weights to a corpus, and derive case frames. The rules themselves stay as written.

The weights are those of a log-linear model of each dependent's head and label.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.util import minibatch
from tqdm import tqdm

from .._labels import CASES, RELATIONS
from .._pipeline.korean import korean_pipeline, structures_of
from .._sentence import Sentence
from ..grammar import Features, Grammar
from ..rules import Rules
from ..search._pairs import candidate_pairs
from .gold import lessons_of_sentences

FRAMES_HEADING = "# Case frames, derived from a corpus. `kakariuke tune` rewrites all that follows."
_MIN_PREDICATE_COUNT = 60
_FRAME_SCALE = 0.7
_STEPS = 1500
_BATCH_SENTENCES = 100
_DECAY = 0.3  # per squared weight, against the loss of the whole corpus


class Gold(NamedTuple):
    structures: list[Features]
    heads: list[int]
    labels: list[int]  # -1 where it is not known


def _japanese(grammar: Grammar, sentences: Sequence[Sentence], notes: Counter[str]) -> list[Gold]:
    golds = []
    for lesson in lessons_of_sentences(sentences, notes):
        forced = np.where(lesson.starts > 0, 1, -1).astype(np.int8)
        roots = np.flatnonzero(Rules.load()._group_words(lesson.words, None, forced)[:, 1])
        spans = zip(
            lesson.first_words, [*lesson.first_words[1:], len(lesson.words)], roots, strict=True
        )
        structures = [
            grammar.features(lesson.words[first:end], root - first) for first, end, root in spans
        ]
        heads = np.where(lesson.heads.any(axis=1), lesson.heads.argmax(axis=1), -1)
        golds.append(Gold(structures, heads.tolist(), lesson.labels.argmax(axis=1).tolist()))
    return golds


def _korean(grammar: Grammar, sentences: Sequence[Sentence], notes: Counter[str]) -> list[Gold]:
    nlp = korean_pipeline({"split_sentences": False})
    golds = []
    for sentence in sentences:
        structures = structures_of(grammar, nlp.make_doc(sentence.text)[:])
        if len(structures) == len(sentence.chunks):
            labels = [RELATIONS.index(chunk.relation) for chunk in sentence.chunks]
            golds.append(Gold(structures, [chunk.head for chunk in sentence.chunks], labels))
        else:
            notes["sentences skipped: their words are not those between spaces"] += 1
    return golds


def derive_frames(golds: Sequence[Gold]) -> list[str]:
    """A slot weighs by how much more often its predicate fills it than predicates do on average."""
    slots: dict[str, Counter[str]] = defaultdict(Counter)
    for structures, heads, labels in golds:
        for dependent, (head, label) in enumerate(zip(heads, labels, strict=True)):
            _, case, gap = RELATIONS[label]
            if head >= 0 and (slot := case or gap):
                slots[min(structures[head if case else dependent].atoms("lex"))][slot] += 1
    overall = sum(slots.values(), Counter[str]())
    lines = []
    for lemma, counts in sorted(slots.items(), key=lambda item: (-item[1].total(), item[0])):
        if counts.total() >= _MIN_PREDICATE_COUNT and re.fullmatch(r"\w+", lemma):
            expected = {case: overall[case] / overall.total() * counts.total() for case in CASES}
            weights = {
                c: _FRAME_SCALE * math.log((counts[c] + 3) / (expected[c] + 3))
                for c in CASES
                if counts[c]
            }
            lines.append(
                f"frame {lemma} "
                + " ".join(f"{case} {weight:+.1f}" for case, weight in weights.items())
            )
    return lines


class _Batch(NamedTuple):
    applies: NDArray[np.bool_]  # [pair, rule]
    fixed: NDArray[np.float32]  # [pair, label]
    right: NDArray[np.bool_]  # [pair, label]
    dependents: NDArray[np.intp]


def _batch(grammar: Grammar, golds: Sequence[Gold]) -> _Batch:
    structures = [each for gold in golds for each in gold.structures]
    pairs = candidate_pairs(np.cumsum([0, *(len(gold.heads) for gold in golds)], dtype=np.intp))
    applies = grammar._applying(structures, pairs)
    fixed = grammar._unweighted(structures, pairs, applies)
    heads, labels = (
        np.concatenate([gold[field] for gold in golds])[pairs.dependent_rows] for field in (1, 2)
    )
    right = (fixed > -np.inf) & (pairs.heads == heads)[:, None]
    # Where the grammar lacks the gold label, any label on the right head will do.
    exact = right & (np.arange(len(RELATIONS)) == labels[:, None])
    right = np.where(exact.any(axis=1, keepdims=True), exact, right)
    reachable = np.isin(pairs.dependent_rows, pairs.dependent_rows[right.any(axis=1)]) & (
        fixed > -np.inf
    ).any(axis=1)
    dependents = np.unique(pairs.dependent_rows[reachable], return_inverse=True)[1]
    return _Batch(
        applies[reachable], fixed[reachable].astype(np.float32), right[reachable], dependents
    )


def _fit(grammar: Grammar, golds: Sequence[Gold]) -> NDArray[np.float32]:
    """AdaGrad from zero, so that the result does not depend on the weights in the file."""
    order = np.random.default_rng(0).permutation(len(golds))
    batches = [
        _batch(grammar, [golds[i] for i in some]) for some in minibatch(order, _BATCH_SENTENCES)
    ]
    bears_on = grammar._bears_on.astype(np.float32)
    weights, squares = np.zeros((2, len(bears_on)), dtype=np.float32)
    for step in tqdm(range(_STEPS), "tuning", leave=False, disable=None):
        applies, fixed, right, dependents = batches[step % len(batches)]
        counts = applies.astype(np.float32)
        odds = np.exp(np.minimum(fixed + counts @ (weights[:, None] * bears_on), 60))
        predicted, wanted = (
            each / (np.bincount(dependents, each.sum(axis=1))[dependents, None] + 1e-30)
            for each in (odds, odds * right)
        )
        gradient = ((counts.T @ (predicted - wanted).astype(np.float32)) * bears_on).sum(axis=1)
        gradient += 2 * _DECAY / len(batches) * weights
        squares += gradient**2
        weights -= 0.6 * (1 - step / _STEPS) * gradient / np.sqrt(squares + 1e-3)
    return weights


def _with_weights(text: str, grammar: Grammar, weights: Sequence[float]) -> str:
    lines = text.split("\n")
    for rule, weight in zip(grammar._file.rules, weights, strict=True):
        # The weight follows the second structure, on whichever line that closes.
        depth = closed = 0
        number = rule.line - 1
        while closed < 2:
            for bracket in re.finditer(r"[\[\]]", lines[number].partition(" # ")[0]):
                depth += 1 if bracket[0] == "[" else -1
                closed += depth == 0
                if closed == 2:
                    rest = re.sub(r"^\s*[-+.\d]\S*", "", lines[number][bracket.end() :])
                    lines[number] = (
                        f"{lines[number][: bracket.end()]} {round(weight, 1) + 0.0:+.1f}{rest}"
                    )
                    break
            number += 1
    return "\n".join(lines)


def tune(grammar: Grammar, sentences: Sequence[Sentence], frames: bool, notes: Counter[str]) -> str:
    """The grammar's text with new weights, and with derived frames if they are asked for."""
    grammar._require("ko" if grammar.language == "ko" else "ja")
    golds = (_korean if grammar.language == "ko" else _japanese)(grammar, sentences, notes)
    text = grammar.text
    if frames:
        text = "\n".join(
            [
                text.partition(FRAMES_HEADING)[0].rstrip(),
                "",
                FRAMES_HEADING,
                *derive_frames(golds),
                "",
            ]
        )
    grammar = Grammar(text)
    return _with_weights(text, grammar, _fit(grammar, golds).tolist())
