"""Teach the head of context, on the trees and arguments that the parser itself finds in a text."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Doubles, Floats
from .._core.labels import OUTSIDE
from .._engine.analysis import Analysis
from .._engine.arguments.finder import ArgumentFinder
from .._engine.bunsetsu.grouper import Grouper
from .._engine.context.codes import ANAPHOR, PREDICATE
from .._engine.context.finder import LARGEST_SCORE, Reading, read_batch
from .._engine.tokens.segmenter import SudachiSegmenter
from .._engine.trees.finder import TreeFinder
from .._model.argument_weights import word_key
from .._model.context_weights import FORMAT_VERSION, LABELS, NAME, REFERENT, ContextWeights
from .._model.heads import read_head
from .._model.model import Model
from .._model.trainable.arguments import ArgumentNetwork
from .._model.trainable.layers import dropout_mask
from .lessons import SLOT_NAMES, Lesson

NOISE = 0.75  # as `ContextLearner.read` describes
_LEAST_COUNT = 10
_LABEL_OF_NAME = {name: label for label, name in enumerate(SLOT_NAMES)}

Truths = NDArray[np.bool_]


class ContextBatch(NamedTuple):
    reading: Reading
    is_right: Truths  # [pair, label]
    is_known: Truths  # [run, label]
    may_be_empty: Truths  # [run, label]


class ContextLearner:
    """It starts from the model's head if `keep` is true and there is one."""

    def __init__(self, model: Model, lessons: Sequence[Lesson], keep: bool, seed: int = 0) -> None:
        self.model, self._segmenter = model, SudachiSegmenter()
        self._stages = Grouper(model), TreeFinder(model), ArgumentFinder(model)
        depth, stored = model.weights.sizes.argument_depth, model.weights.heads.get(NAME)
        if keep and stored:
            start = read_head(
                stored, model.source, FORMAT_VERSION, lambda head: ContextWeights.of(head, depth)
            )
        else:
            start = ContextWeights({}, self._frequent_words(lessons))
        self.network = ArgumentNetwork(start, depth, seed)

    def weights(self) -> ContextWeights:
        weights = self.network.weights()
        assert isinstance(weights, ContextWeights)
        return weights

    def _frequent_words(self, lessons: Sequence[Lesson]) -> list[str]:
        counts: Counter[str] = Counter()
        for first in range(0, len(lessons), 200):
            tokens = self._segmenter.tokens([one.text for one in lessons[first : first + 200]])
            counts.update(word_key(entry.word) for entry in tokens.table.entries)
        return sorted(key for key, count in counts.items() if count >= _LEAST_COUNT)

    def read(self, lessons: Sequence[Lesson], noise: float = 0.0) -> ContextBatch | None:
        """None if they have no candidates.

        The models under the head are too good on their own training set. So up to the share `noise`
        of the word vectors' numbers are dropped for them, to make them err as on new text.
        """
        analysis, (grouper, *finders) = Analysis([one.text for one in lessons]), self._stages
        self._segmenter.run(analysis)
        grouper.run(analysis)
        groups, scorer = analysis.groups, self.model.scorer
        if not groups.table.size:
            return None
        clean = groups.encode(scorer)
        if noise:
            mask = dropout_mask(clean.vectors.shape, noise * np.random.random() ** 0.5)
            groups.encoded = (scorer, clean._replace(vectors=clean.vectors * mask))
        for finder in finders:
            finder.run(analysis)
        if noise:
            groups.encoded, groups.roles = (scorer, clean), None
        reading = read_batch(analysis, self.model, self.network.vocabulary)
        return _with_targets(reading, lessons) if len(reading.inputs.pairs) else None

    def learn(self, lessons: Sequence[Lesson], drop: float, noise: float) -> float:
        """Add to the network's gradients, and return the loss."""
        loss = 0.0
        for is_seen in (False, True):
            some = [lesson for lesson in lessons if lesson.is_seen == is_seen]
            if some and (batch := self.read(some, noise * is_seen)):
                scores, backprop = self.network.score(batch.reading.inputs, drop)
                gradient = np.zeros_like(scores)
                gradient[:, :LABELS], losses = errors_of(batch, scores)
                gradient /= len(lessons)
                backprop(gradient)
                loss += float(losses.sum())
        return loss


def _with_targets(reading: Reading, lessons: Sequence[Lesson]) -> ContextBatch:
    """An earlier noun is also right if it is the same word as a right one."""
    table, runs, (owners, fillers) = reading.mentions.table, reading.runs, reading.inputs.pairs.T
    keys, asked = reading.mentions.facts[[3, 6]]
    starts = np.array(list(map(table.start, range(table.size))))
    slots: list[tuple[int, int, bool, bool]] = []
    answers: list[tuple[int, int]] = []
    for lesson, offset in zip(lessons, table.tokens.text_offsets, strict=False):
        for at, name, right, is_required, is_for_predicates in lesson.slots:
            for one in right:
                place = -1 - OUTSIDE.index(one) if one in OUTSIDE else one
                if not isinstance(place, str):
                    answers.append((len(slots), place + offset * (place >= 0)))
            slots.append((offset + at, _LABEL_OF_NAME[name], is_required, is_for_predicates))
    ats, labels, required, general = np.array(slots, dtype=np.intp).reshape(-1, 4).T
    numbers, places = np.array(answers, dtype=np.intp).reshape(-1, 2).T
    own = (starts.searchsorted(ats, "right") - 1).clip(0)
    filler = np.where(places < 0, table.size - 1 - places, starts.searchsorted(places, "right") - 1)
    # Where two slots fall on one bunsetsu, the later one counts.
    slot_of = np.full((table.size, LABELS), -1)
    slot_of[own, labels] = np.where(general | (asked[own] != PREDICATE), np.arange(len(slots)), -1)
    slot_of[asked == ANAPHOR, :REFERENT] = slot_of[asked != ANAPHOR, REFERENT] = -1
    things = np.unique(np.append(keys, [-1, -2]), return_inverse=True)[1] + table.size + 2
    is_earlier = (
        reading.layout.sentences[fillers.clip(max=table.size - 1)]
        < reading.layout.sentences[owners]
    )
    base = 2 * table.size + 4
    wanted = np.concatenate([numbers * base + filler, numbers * base + things[filler]])
    codes = slot_of[owners] * base + np.where(is_earlier, things[fillers], fillers)[:, None]
    is_right = np.isin(codes, wanted)
    of_run = slot_of[owners[runs[:-1]]]
    is_optional = np.append(required == 0, True)[of_run]
    may_be_empty = is_optional | ~np.logical_or.reduceat(is_right, runs[:-1])
    return ContextBatch(reading, is_right, of_run >= 0, may_be_empty)


def errors_of(batch: ContextBatch, scores: Floats) -> tuple[Doubles, Doubles]:
    """The gradient of each [pair, label], and the loss of each [run, label].

    The loss is the negative log of the probability of all the right answers together.
    """
    firsts, sizes = batch.reading.runs[:-1], np.diff(batch.reading.runs)
    odds = np.exp(scores[:, :LABELS].clip(-LARGEST_SCORE, LARGEST_SCORE).astype(np.float64))
    of_right = odds * batch.is_right
    total = 1 + np.add.reduceat(odds, firsts)
    right = batch.may_be_empty + np.add.reduceat(of_right, firsts)
    gradient = odds * np.repeat(batch.is_known / total, sizes, axis=0)
    gradient -= of_right * np.repeat(batch.is_known / right, sizes, axis=0)
    return gradient, batch.is_known * np.log(total / right)
