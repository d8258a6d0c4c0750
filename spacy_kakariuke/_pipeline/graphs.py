"""The graphs of a batch, from a model, a grammar or both, and their best trees."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._labels import RELATIONS
from .._model.vector import one_blas_thread
from ..grammar import Features, Grammar
from ..search import Graph
from ..search._batch_kernel import find_broken, follow_pairs, take_heaviest
from ..search._chart import UNLABELLED, Charts, kinds_of
from ..search._pairs import candidate_pairs
from .analysis import Analysis
from .weights import Weights

Ints = NDArray[np.intp]
Floats = NDArray[np.float64]

# Marginals leave out an arc if every tree that has it scores this much below the best.
_NEGLIGIBLE = 14.0


class Trees(NamedTuple):
    """The best trees of a batch. The arrays have a row for each bunsetsu."""

    pairs: Ints
    heads: Ints  # numbered within the batch; -1 for a root
    labels: Ints
    scores: list[float]  # of each sentence
    treeless: list[int]  # the sentences that have no tree


class Graphs:
    """`best` is the weight of each pair's best label. Other labels are scored only on demand.

    With both a model and a grammar, the grammar's weights are added to the model's.
    """

    def __init__(
        self,
        analysis: Analysis,
        weights: Weights | None,
        grammar: Grammar | None,
        exclusive_slots: Sequence[str],
    ) -> None:
        self.pairs = pairs = candidate_pairs(analysis.grouping.bounds)
        self.structures: list[Features] = []
        self._size = len(analysis.grouping.roots)
        self._slots = tuple(exclusive_slots)
        self._kinds = kinds_of(RELATIONS, self._slots)
        self._table: Floats | None = None  # [pair, label], where there is a grammar
        if not len(pairs.heads):
            self._table, self.best = np.empty((0, len(RELATIONS))), np.empty(0)
            return
        if weights is not None:
            scorer, self._calibration = weights.scorer, weights.calibration
            self._scores = scorer.score_pairs(analysis.encode(scorer), analysis.grouping, pairs)
            self.best = self._calibration.arc_weights(self._scores.arcs, pairs)
        if grammar is not None:
            self.structures = [grammar.features(*phrase) for phrase in analysis.phrases()]
            with one_blas_thread:
                table = grammar._weigh(self.structures, pairs, overlay=weights is not None)
            self._table = table if weights is None else table + self._labels(np.arange(len(table)))
            self.best = self._table.max(axis=1)

    def _labels(self, chosen: Ints) -> Floats:
        """[chosen pair, label]"""
        if self._table is not None:
            return self._table[chosen]
        return self._calibration.label_weights(self._scores.labels(chosen), self.best.take(chosen))

    def graph(self, sentence: int) -> Graph:
        size, _, start, stop, _ = self.pairs.sentences[sentence].tolist()
        ends = (self.pairs.dependents[start:stop], self.pairs.heads[start:stop])
        return Graph(size, *ends, self._labels(np.arange(start, stop)), RELATIONS, self._slots)

    def best_trees(self) -> Trees:
        """The best tree that ignores slots is found first. Most often it breaks none, and is the answer."""
        pairs = self.pairs
        chosen = np.empty((self._size, 2), dtype=np.intp)
        if left := take_heaviest(pairs.sentences, pairs.heads, self.best, chosen):
            Charts(
                pairs.sentences[left], pairs.dependents, pairs.heads, self.best[:, None], UNLABELLED
            ).choose(chosen)
        found = np.empty((2, self._size), dtype=np.intp)
        scores = follow_pairs(pairs.sentences, chosen, pairs.head_rows, self.best, found)
        filled = np.zeros(self._size, dtype=np.intp)
        if not len(self.best):
            return Trees(found[0], found[1], filled, scores, [])
        table = self._scores.labels(found[0]) if self._table is None else self._table[found[0]]
        trees = Trees(found[0], found[1], table.argmax(axis=1), scores, [])
        for sentence in find_broken(
            pairs.sentences, trees.heads, trees.labels, *self._kinds[:2], filled
        ):
            self._search_with_slots(sentence, trees)
        return trees

    def _search_with_slots(self, sentence: int, trees: Trees) -> None:
        size, reach, start, stop, first = self.pairs.sentences[sentence].tolist()
        table = self._labels(np.arange(start, stop))
        alone = np.array([[size, reach, 0, stop - start, 0]], dtype=np.intp)
        ends = (self.pairs.dependents[start:stop], self.pairs.heads[start:stop])
        chosen, labels = Charts(alone, *ends, table, self._kinds).best_arcs(size)[:-1].T
        if chosen[0] < 0:
            trees.treeless.append(sentence)
            return
        rows = slice(first, first + size - 1)
        trees.pairs[rows], trees.labels[rows] = start + chosen, labels
        trees.heads[rows] = self.pairs.head_rows[start + chosen]
        trees.scores[sentence] = float(table[chosen, labels].sum())

    def probabilities(self, trees: Trees) -> Floats:
        """[bunsetsu]: the marginal of its head in `trees`, and 1 for a root."""
        pairs = self.pairs
        if not len(self.best):
            return np.ones(self._size)
        # No tree with an arc beats that arc beside the heaviest arc of every other dependent.
        heaviest = np.full(self._size, -np.inf)
        np.maximum.at(heaviest, pairs.dependent_rows, self.best)
        ceilings = np.add.reduceat(np.where(heaviest > -np.inf, heaviest, 0), pairs.sentences[:, 4])
        slack = np.repeat(ceilings - trees.scores + _NEGLIGIBLE, pairs.sentences[:, 0])
        floors = (heaviest - slack)[pairs.dependent_rows]
        kept = (self.best >= floors).nonzero()[0]
        table = self._labels(kept)
        table[table < floors[kept, None]] = -np.inf
        sentences = pairs.sentences.copy()
        sentences[:, 2:4] = kept.searchsorted(sentences[:, 2:4])
        marginals = np.zeros(len(self.best))
        marginals[kept] = Charts(
            sentences, pairs.dependents[kept], pairs.heads[kept], table, self._kinds
        ).marginals()
        return np.where(trees.heads < 0, 1.0, marginals[trees.pairs])
