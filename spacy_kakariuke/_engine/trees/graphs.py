"""The graphs of a batch, from a model, a grammar or both, and their best trees."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Doubles, Ints
from ..._core.labels import RELATIONS
from ..._core.processor import one_blas_thread
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar, weigh
from ..._model.fast.network import FastPairScores
from ..._model.model import Model
from ..._search.batch_kernel import find_broken, follow_pairs, take_heaviest
from ..._search.chart import UNLABELLED, Charts, kinds_of
from ..._search.graph import Graph
from ..._search.pairs import Pairs, candidate_pairs
from ..bunsetsu.grouping import Groups

# Marginals leave out an arc if every tree that has it scores this much below the best.
_NEGLIGIBLE = 12.0
_CLOSE = 5.0


class Trees(NamedTuple):
    """The best trees of a batch. The arrays have a row for each bunsetsu."""

    pairs: Ints
    heads: Ints  # numbered within the batch; -1 for a root
    labels: Ints
    scores: list[float]  # of each sentence
    treeless: list[int]  # the sentences that have no tree


class Graphs:
    """`best` is the weight of each pair's best label. Other labels are scored only on demand.

    With both a model and a grammar, the grammar's weights are added to the model's. `structures` are
    the grammar's for each bunsetsu. In the `constrained` sentences, the user's word outranks what
    the text itself shows of lead-ins and quotations.
    """

    def __init__(
        self,
        groups: Groups,
        model: Model | None,
        grammar: Grammar | None,
        structures: Sequence[Features],
        exclusive_slots: Sequence[str],
        constrained: Collection[int] = (),
    ) -> None:
        self.pairs = pairs = candidate_pairs(groups.grouping.bounds)
        self.structures = structures
        self._size = groups.table.size
        self._slots = tuple(exclusive_slots)
        self._kinds = kinds_of(RELATIONS, self._slots)
        self._table: Doubles | None = None  # [pair, label], where there is a grammar
        self._plain: list[int] = []  # the pairs that can have no other label
        if not len(pairs.heads):
            self._table, self.best = np.empty((0, len(RELATIONS))), np.empty(0)
            return
        barred = self._barred_pairs(groups, constrained)
        if model is not None:
            scorer, self._calibration = model.scorer, model.calibration
            self.scores = scorer.score_pairs(groups.encode(scorer), groups.by_segment, pairs)
            if isinstance(self.scores, FastPairScores):
                groups.roles = (scorer, self.scores.roles)
            for stretch in barred:
                self.scores.arcs[stretch] = -np.inf
            self.best = self._calibration.arc_weights(self.scores.arcs, pairs)
        if grammar is not None:
            with one_blas_thread:
                table = weigh(grammar, structures, pairs, overlay=model is not None)
            if model is not None:
                table += self._labels(np.arange(len(table)))
            for stretch in barred:
                table[stretch] = -np.inf
            table[self._plain] = [0.0] + [-np.inf] * (len(RELATIONS) - 1)
            self._table, self.best = table, table.max(axis=1)

    def _barred_pairs(self, groups: Groups, constrained: Collection[int]) -> list[slice]:
        """A lead-in hangs on the last bunsetsu, and only its last bunsetsu leaves a quoted sentence."""
        batch, pairs, barred = groups.batch, self.pairs, []
        if not (batch.lead_ins or batch.quoted):
            return []
        word_bounds, _, bounds = groups.grouping
        ends = pairs.dependent_rows.searchsorted(np.arange(self._size + 1))

        def is_free(bunsetsu: int) -> bool:
            return not constrained or bounds.searchsorted(bunsetsu, "right") - 1 not in constrained

        lead_ins = [int(word_bounds.searchsorted(first)) for first, _ in batch.lead_ins]
        for bunsetsu in filter(is_free, lead_ins):
            barred.append(slice(ends[bunsetsu], ends[bunsetsu + 1] - 1))
            self._plain.append(ends[bunsetsu + 1] - 1)
        for words in batch.quoted:
            first, after = word_bounds.searchsorted(words).tolist()
            for bunsetsu in range(first, after - 1) if is_free(first) else ():
                if bunsetsu not in lead_ins:
                    start, stop = ends[bunsetsu : bunsetsu + 2]
                    barred.append(
                        slice(start + pairs.head_rows[start:stop].searchsorted(after), stop)
                    )
        return barred

    def _label_scores(self, chosen: Ints) -> Any:
        """[chosen pair, label]: their order is that of the weights."""
        if self._table is not None:
            return self._table[chosen]
        scores = self.scores.labels(chosen)
        if self._plain:
            scores[np.isin(chosen, self._plain), 1:] = -np.inf
        return scores

    def _labels(self, chosen: Ints) -> Doubles:
        """[chosen pair, label]"""
        scores = self._label_scores(chosen)
        if self._table is not None:
            return scores
        return self._calibration.label_weights(scores, self.best.take(chosen))

    def graph(self, sentence: int) -> Graph:
        pairs, own = self.pairs, self.pairs.of_sentence(sentence)
        weights = self._labels(np.arange(own.start, own.stop))
        ends = (pairs.dependents[own].copy(), pairs.heads[own].copy())
        return Graph(int(pairs.sizes[sentence]), *ends, weights, RELATIONS, self._slots)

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
        table = self._label_scores(found[0])
        trees = Trees(found[0], found[1], table.argmax(axis=1), scores, [])
        broken = find_broken(pairs.sentences, trees.heads, trees.labels, *self._kinds[:2], filled)
        if broken:
            self._mend(broken, trees)
        return trees

    def _mend(self, broken: list[int], trees: Trees) -> None:
        """Search with slots, first among the arcs that are close to the best.

        A tree with any other arc loses more than `_CLOSE` against the heaviest arcs, so a tree that
        loses less is the best of all.
        """
        pairs = self.pairs
        heaviest = self._heaviest()
        is_broken = np.zeros(len(pairs.sentences), dtype=bool)
        is_broken[broken] = True
        floors = np.where(np.repeat(is_broken, pairs.sizes), heaviest - _CLOSE, np.inf)
        kept, close, table = self._above(floors)
        chosen = Charts(
            close.sentences[broken], close.dependents, close.heads, table, self._kinds
        ).best_arcs(self._size)
        for sentence in broken:
            first = pairs.first_bunsetsu[sentence]
            rows = slice(first, first + pairs.sizes[sentence] - 1)
            found, labels = chosen[rows].T
            score = float(table[found, labels].sum()) if found[0] >= 0 else -np.inf
            if score > heaviest[rows].sum() - _CLOSE:
                trees.pairs[rows], trees.labels[rows] = kept[found], labels
                trees.heads[rows], trees.scores[sentence] = close.head_rows[found], score
            else:
                self._search_with_slots(sentence, trees)

    def _heaviest(self) -> Doubles:
        """[bunsetsu]: the weight of its heaviest arc; 0 if it has none."""
        heaviest = np.zeros(self._size)
        firsts = np.flatnonzero(self.pairs.heads - self.pairs.dependents == 1)
        found = np.maximum.reduceat(self.best, firsts)
        heaviest[self.pairs.dependent_rows[firsts]] = np.where(found > -np.inf, found, 0)
        return heaviest

    def _above(self, floors: Doubles) -> tuple[Ints, Pairs, Doubles]:
        """The numbers, pairs and weights of the arcs that reach their dependent's floor."""
        floors = floors[self.pairs.dependent_rows]
        kept = (self.best >= floors).nonzero()[0]
        table = self._labels(kept)
        table[table < floors[kept, None]] = -np.inf
        return kept, self.pairs.subset(kept), table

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

    def probabilities(self, trees: Trees) -> Doubles:
        """[bunsetsu]: the marginal of its head in `trees`, and 1 for a root."""
        pairs = self.pairs
        if not len(self.best):
            return np.ones(self._size)
        # No tree with an arc beats that arc beside the heaviest arc of every other dependent.
        heaviest = self._heaviest()
        ceilings = np.add.reduceat(heaviest, pairs.first_bunsetsu)
        slack = np.repeat(ceilings - trees.scores + _NEGLIGIBLE, pairs.sizes)
        kept, likely, table = self._above(heaviest - slack)
        marginals = np.zeros(len(self.best))
        marginals[kept] = Charts(*likely[:3], table, self._kinds).marginals()
        return np.where(trees.heads < 0, 1.0, marginals[trees.pairs])
