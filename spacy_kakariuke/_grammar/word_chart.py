"""Kwon and Yoon's chart over the morphemes of real words, with weights.

The rules of the grammar's `morphemes` block say which links are possible. Within a word each morpheme
depends on the next, since their order is fixed. A link between two words is an arc of the graph that
the rest of the grammar proposes, and weighs what that arc does.

The cost is the chart's, O(n³ s²) for n words. A beam leaves out light arcs, and so most states.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .._core.labels import PLAIN, Relation
from .._core.word import Phrase
from .._search.graph import Arc, Graph
from ..errors import InputError
from .constructions import Link, State, Step
from .features import Features, unify_values
from .grammar import Grammar
from .morpheme_chart import MorphemeChart, OverBudgetError, Structure, _Edge
from .reader import GrammarFile


class ScoredStructure(NamedTuple):
    score: float
    structure: Structure  # over morphemes
    arcs: tuple[Arc, ...]  # over words; they may cross
    # The slots that no arc fills: (predicate, case, its relative clause's noun or None if dropped)
    unlinked: tuple[tuple[int, str, int | None], ...]
    morphemes: Sequence[str]

    def describe(self) -> str:
        return self.structure.describe(self.morphemes)


def require_morphemes(grammar: Grammar) -> GrammarFile:
    """The `morphemes` block."""
    if grammar._file.morphemes is None:
        cause = "it has no `morphemes` block, which the search over morphemes needs"
        raise InputError(cause, grammar._source)
    return grammar._file.morphemes


class WordChart(MorphemeChart):
    """Each word is its morphemes, of which the root and those after it may govern other words.

    An arc is left out if it is more than `beam` lighter than its dependent's heaviest. `budget` limits
    the joins that are tried and the derivations that are kept, taken together.
    """

    def __init__(
        self,
        grammar: Grammar,
        words: Sequence[Phrase],
        graph: Graph,
        budget: int,
        beam: float = math.inf,
        pack: bool = True,
    ) -> None:
        block = require_morphemes(grammar)
        self._budget, self._joins = budget, 0
        self._word_of = [number for number, word in enumerate(words) for _ in word.words]
        self._is_open = [n >= word.root for word in words for n in range(len(word.words))]
        self._spellings = [morpheme.lemma for word in words for morpheme in word.words]
        heaviest = np.full(graph.size, -np.inf)
        np.maximum.at(heaviest, graph.dependents, graph.weights.max(axis=1, initial=-np.inf))
        # No reading scores more than this.
        self.ceiling = float(heaviest[:-1].sum()) + 2 * len(self._spellings) * max(
            [0.0, *(rule.weight for rule in block.rules)]
        )
        self._weights: dict[tuple[int, int], dict[Relation, float]] = {}
        floors = heaviest[graph.dependents, None] - beam
        for pair, label in np.argwhere(
            (graph.weights >= floors) & (graph.weights > -np.inf)
        ).tolist():
            dependent, head, weight, relation = graph.arc(pair, label)
            self._weights.setdefault((dependent, head), {})[relation] = weight
        self._features = [
            grammar._morpheme_dictionary.morpheme(morpheme, is_final=number == len(words) - 1)
            for number, word in enumerate(words)
            for morpheme in word.words
        ]
        morphemes: list[str | Features] = [
            spelling if spelling in block.entries else features
            for spelling, features in zip(self._spellings, self._features, strict=True)
        ]
        super().__init__(grammar, morphemes, pack)

    def _arc(self, link: Link) -> Arc | None:
        """None for a link within a word."""
        ends = self._word_of[link.dependent], self._word_of[link.governor]
        if ends[0] == ends[1]:
            return None
        labels = self._file.labels
        relation = labels.get(link.relation) or labels.get(link.slot or "", PLAIN)
        return Arc(*ends, self._weights.get(ends, {}).get(relation, -math.inf), relation)

    def _weighed(self, steps: Iterable[Step]) -> Iterator[Step]:
        for state, links, weight in steps:
            for link in links:
                if arc := self._arc(link):
                    weight += arc.weight
            if weight > -math.inf:
                yield Step(state, links, weight)

    def _join(self, dependent: State, at: int, governor: State, head: int) -> Iterable[Step]:
        self._joins += 1
        words = self._word_of
        inside = words[at] == words[head]
        if inside:
            is_possible = at + 1 == head
        else:
            is_possible = self._is_open[head] and (
                (words[at], words[head]) in self._weights
                or bool(governor.vacant)
                or self._combiner.can_wait(dependent.features)
            )
        if not is_possible:
            return ()
        return self._weighed(self._combiner.join(dependent, at, governor, head, inside))

    def _close(self, state: State, head: int) -> Iterable[Step]:
        return self._weighed(super()._close(state, head))

    def _can_depend(self, edge: _Edge) -> bool:
        starts_word = edge.start == 0 or self._word_of[edge.start - 1] != self._word_of[edge.start]
        return starts_word and super()._can_depend(edge)

    def _check_budget(self, new_edges: int) -> None:
        if self._joins + self.derivations > self._budget:
            raise OverBudgetError(
                f"the sentence needs more than the budget of {self._budget:,} steps"
            )

    def probabilities(self) -> dict[tuple[int, int], float]:
        """Of each (dependent, head) among words, over the derivations in this chart."""
        found: dict[tuple[int, int], float] = defaultdict(float)
        for link, probability in self._link_probabilities().items():
            if arc := self._arc(link):
                found[arc.dependent, arc.head] += probability
        return found

    def count_unpacked(self) -> int:
        """The edges that it would store without packing: one for each tree under each of its own."""

        @cache
        def trees(edge: _Edge) -> int:
            return sum(trees(left) * trees(right) for left, right, _ in edge.derivations) or 1

        stored = (edges for by_state in self._ending_at for edges in by_state.values())
        return sum(trees(edge) for edges in stored for edge in edges)

    def _modified_noun(self, predicate: int, links: Sequence[Link]) -> int | None:
        """The noun that fills one of its slots, if its endings make it a relative clause."""
        morpheme = predicate
        while morpheme < len(links):
            governor = self._features[links[morpheme].governor]
            if "+" in self._features[morpheme].atoms("gap"):
                return None if "+" in governor.atoms("gapless") else links[morpheme].governor
            if "+" not in governor.atoms("bound") or "subcat" in governor:
                break
            morpheme = links[morpheme].governor
        return None

    def _gaps(self, structure: Structure) -> dict[tuple[int, str], int]:
        """A relative clause's noun takes the first empty slot, in the order of `slots`, that it fits."""
        gaps = {}
        for predicate in {predicate for predicate, _ in structure.dropped}:
            empty = [slot for slot in self._file.slots if (predicate, slot) in structure.dropped]
            if (noun := self._modified_noun(predicate, structure.links)) is not None:
                asked, filler = self._features[predicate], self._features[noun]
                fitting = (s for s in empty if unify_values(asked.get(s), filler) is not None)
                if slot := next(fitting, None):
                    gaps[predicate, slot] = noun
        return gaps

    def readings(self) -> Iterator[ScoredStructure]:
        """Best first. One reading may come more than once, by different derivations."""
        words = self._word_of
        for score, structure in self._scored():
            gaps, unlinked = self._gaps(structure), []
            for predicate, slot in structure.dropped:
                noun = words[gaps[predicate, slot]] if (predicate, slot) in gaps else None
                case = self._file.labels.get(slot, PLAIN).case
                if case and noun != words[predicate]:
                    unlinked.append((words[predicate], case, noun))
            dropped = tuple(empty for empty in structure.dropped if empty not in gaps)
            arcs = tuple(filter(None, map(self._arc, structure.links)))
            structure = structure._replace(dropped=dropped)
            yield ScoredStructure(score, structure, arcs, tuple(unlinked), self._spellings)
