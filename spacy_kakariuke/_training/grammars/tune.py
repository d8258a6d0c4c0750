"""Fit a grammar's weights to a corpus, and derive case frames. The rules themselves stay as written.

The weights are those of a log-linear model of each dependent's head and label. The frames' slots
are fitted with them. A step of the fit costs O(p r) for p pairs of bunsetsu and r rules.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.util import minibatch
from tqdm import tqdm

from ..._core.arrays import Floats, Ints
from ..._core.labels import RELATIONS
from ..._document.sentence import Sentence
from ..._engine.korean.words import KiwiSegmenter, morphemes_of, root_of
from ..._engine.settings import Settings
from ..._grammar.grammar import (
    Grammar,
    applying_rules,
    labels_of_rules,
    require_language,
    rule_lines,
    unweighted_arcs,
)
from ..._model.trainable.vocabulary import roots_of
from ..._search.pairs import candidate_pairs
from ..data.gold import targets_of_sentences
from .frames import FrameSlots, Gold, SlotUses

FRAMES_HEADING = "# Case frames, derived from a corpus. `kakariuke tune` rewrites all that follows."
_STEPS = 1500
_BATCH_SENTENCES = 100
_SLOT_INERTIA = 1.0
_DECAY = 0.3  # per squared weight, against the loss of the whole corpus


def _japanese(grammar: Grammar, sentences: Sequence[Sentence], counts: Counter[str]) -> list[Gold]:
    golds = []
    sentences_targets = targets_of_sentences(sentences, counts)
    for targets, roots in zip(sentences_targets, roots_of(sentences_targets)[1], strict=True):
        spans = zip(
            targets.first_words, [*targets.first_words[1:], len(targets.words)], roots, strict=True
        )
        structures = [
            grammar.features(targets.words[first:end], root - first) for first, end, root in spans
        ]
        heads = np.where(targets.heads.any(axis=1), targets.heads.argmax(axis=1), -1)
        golds.append(Gold(structures, heads.tolist(), targets.labels.argmax(axis=1).tolist()))
    return golds


def _korean(grammar: Grammar, sentences: Sequence[Sentence], counts: Counter[str]) -> list[Gold]:
    segmenter = KiwiSegmenter(Settings(split_sentences=False))
    golds = []
    for sentence in sentences:
        tokens = segmenter.segment(sentence.text)
        words = [morphemes_of(word) for word, _, _ in tokens if not word.surface.isspace()]
        structures = [grammar.features(morphemes, root_of(morphemes)) for morphemes in words]
        if len(structures) == len(sentence.chunks):
            labels = [RELATIONS.index(chunk.relation) for chunk in sentence.chunks]
            golds.append(Gold(structures, [chunk.head for chunk in sentence.chunks], labels))
        else:
            counts["sentences skipped: their words are not those between spaces"] += 1
    return golds


class _Batch(NamedTuple):
    applies: NDArray[np.bool_]  # [pair, rule]
    fixed: Floats  # [pair, label]
    right: NDArray[np.bool_]  # [pair, label]
    dependents: Ints
    slots: SlotUses


def _batch(grammar: Grammar, golds: Sequence[Gold], slots: FrameSlots) -> _Batch:
    structures = [structure for gold in golds for structure in gold.structures]
    pairs = candidate_pairs(np.cumsum([0, *(len(gold.heads) for gold in golds)], dtype=np.intp))
    applies = applying_rules(grammar, structures, pairs)
    fixed = unweighted_arcs(grammar, structures, pairs, applies)
    slots.remove_lacking(structures, pairs, fixed)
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
    fixed = fixed[reachable]
    uses = slots.uses(
        structures, pairs.dependent_rows[reachable], pairs.head_rows[reachable], fixed
    )
    return _Batch(applies[reachable], fixed.astype(np.float32), right[reachable], dependents, uses)


def _fit(grammar: Grammar, golds: Sequence[Gold], slots: FrameSlots) -> tuple[Floats, Floats]:
    """The weights of the rules and of the slots, by AdaGrad from zero: the file's play no part."""
    order = np.random.default_rng(0).permutation(len(golds))
    batches = [
        _batch(grammar, [golds[i] for i in some], slots)
        for some in minibatch(order, _BATCH_SENTENCES)
    ]
    bears_on = labels_of_rules(grammar).astype(np.float32)
    weights, squares = np.zeros((2, len(bears_on) + len(slots)), dtype=np.float32)
    of_rules, of_slots = np.split(weights, [len(bears_on)])
    decay = np.concatenate([np.full(len(bears_on), _DECAY), slots.decays()])
    # A rare slot must not leap at its first example.
    squares += np.concatenate([np.full(len(bears_on), 1e-3), np.full(len(slots), _SLOT_INERTIA)])
    for step in tqdm(range(_STEPS), "tuning", leave=False, disable=None):
        applies, fixed, right, dependents, uses = batches[step % len(batches)]
        counts = applies.astype(np.float32)
        scores = fixed + counts @ (of_rules[:, None] * bears_on)
        np.add.at(scores.reshape(-1), uses.arcs, of_slots[uses.slots])
        odds = np.exp(np.minimum(scores, 60))
        predicted, wanted = (
            of_arcs / (np.bincount(dependents, of_arcs.sum(axis=1))[dependents, None] + 1e-30)
            for of_arcs in (odds, odds * right)
        )
        errors = (predicted - wanted).astype(np.float32)
        gradient = np.concatenate(
            [
                ((counts.T @ errors) * bears_on).sum(axis=1),
                np.bincount(uses.slots, errors.take(uses.arcs), len(slots)),
            ]
        )
        gradient += 2 * decay / len(batches) * weights
        squares += gradient**2
        weights -= 0.6 * (1 - step / _STEPS) * gradient / np.sqrt(squares)
    return of_rules, of_slots


def _with_weights(text: str, grammar: Grammar, weights: Sequence[float]) -> str:
    lines = text.split("\n")
    for line, weight in zip(rule_lines(grammar), weights, strict=True):
        # The weight follows the second structure, on whichever line that closes.
        depth = closed = 0
        number = line - 1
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


def tune(
    grammar: Grammar, sentences: Sequence[Sentence], frames: bool, counts: Counter[str]
) -> str:
    """The grammar's text with new weights, and with derived frames if they are asked for."""
    require_language(grammar, "ko" if grammar.language == "ko" else "ja")
    golds = (_korean if grammar.language == "ko" else _japanese)(grammar, sentences, counts)
    if frames:
        grammar = Grammar(grammar.text.partition(FRAMES_HEADING)[0].rstrip() + "\n")
    slots = FrameSlots(grammar, golds if frames else [])
    of_rules, of_slots = _fit(grammar, golds, slots)
    text = _with_weights(grammar.text, grammar, of_rules.tolist())
    return "\n".join([text, FRAMES_HEADING, *slots.lines(of_slots), ""]) if frames else text
