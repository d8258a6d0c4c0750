"""The graphs of a batch, from a model, a grammar or both, and their best trees."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._labels import RELATIONS
from ..search._pairs import candidate_pairs
from ..grammar import Features, Grammar
from ..search import Graph
from ..search._chart import UNLABELLED, Charts, Kinds, kinds_of
from .analysis import Analysis
from .weights import Weights

Ints = NDArray[np.intp]
Floats = NDArray[np.float64]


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
        self._size = len(analysis.extents)
        self._slots = tuple(exclusive_slots)
        self._all: Floats | None = None
        self.structures: list[Features] = []
        if not len(pairs.heads):
            self._all = np.zeros((0, len(RELATIONS)))
        elif weights is not None:
            self._calibration = weights.calibration
            self._scores = weights.scorer.score_pairs(
                analysis.encode(weights.scorer), analysis.grouping, pairs
            )
            self.best = self._calibration.arc_weights(self._scores.arcs, pairs)
        if grammar is not None and len(pairs.heads):
            self.structures = [grammar.features(*phrase) for phrase in analysis.phrases()]
            given = grammar._weigh(self.structures, pairs, overlay=weights is not None)
            self._all = given if weights is None else self.all_labels() + given
        if self._all is not None:
            self.best = self._all.max(axis=1)

    def labels(self, chosen: Ints) -> Floats:
        """[chosen pair, relation]"""
        if self._all is not None:
            return self._all[chosen]
        return self.best[chosen, None] + self._calibration.label_weights(
            self._scores.labels(chosen)
        )

    def all_labels(self) -> Floats:
        if self._all is None:
            self._all = self.labels(np.arange(len(self.best)))
        return self._all

    @cached_property
    def _kinds(self) -> Kinds:
        return kinds_of(RELATIONS, self._slots)

    def graph(self, sentence: int) -> Graph:
        size, _, start, stop, _ = self.pairs.sentences[sentence].tolist()
        ends = (self.pairs.dependents[start:stop], self.pairs.heads[start:stop])
        return Graph(size, *ends, self.labels(np.arange(start, stop)), RELATIONS, self._slots)

    def best_trees(self) -> tuple[Ints, Floats]:
        """[bunsetsu, (pair, label)] and each one's weight. The pair is -1 for a root, or with no tree.

        The best tree that ignores slots is found first. Most often it breaks none, and is the answer.
        """
        pairs = self.pairs
        charts = Charts(
            pairs.sentences, pairs.dependents, pairs.heads, self.best[:, None], UNLABELLED
        )
        chosen = charts.best_arcs(self._size)
        dependents = np.flatnonzero(chosen[:, 0] >= 0)
        arcs = chosen[dependents, 0]
        chosen[dependents, 1] = labels = self.labels(arcs).argmax(axis=1)
        weights = np.zeros(self._size)
        weights[dependents] = self.best[arcs]

        masks = self._kinds.masks[self._kinds.of_label[labels]].ravel()
        owners = np.array([pairs.head_rows[arcs], dependents]).T.ravel()
        filled = np.sort((owners * self._kinds.states + masks)[masks > 0])
        twice = filled[1:][filled[1:] == filled[:-1]] // self._kinds.states
        for sentence in (
            {*(pairs.sentences[:, 4].searchsorted(twice, "right") - 1).tolist()}
            if len(twice)
            else ()
        ):
            size, reach, start, stop, first = pairs.sentences[sentence].tolist()
            table = self.labels(np.arange(start, stop))
            alone = np.array([[size, reach, 0, stop - start, 0]], dtype=np.intp)
            found = Charts(
                alone, pairs.dependents[start:stop], pairs.heads[start:stop], table, self._kinds
            ).best_arcs(size)[:-1]
            weights[first : first + size - 1] = table[found[:, 0], found[:, 1]]
            found[found[:, 0] >= 0, 0] += start
            chosen[first : first + size - 1] = found
        return chosen, weights

    def marginals(self) -> Floats:
        pairs = self.pairs
        return Charts(
            pairs.sentences, pairs.dependents, pairs.heads, self.all_labels(), self._kinds
        ).marginals()
