"""Kwon and Yoon's left-to-right chart over morphemes (sections III and IV).

A *construction* is a head morpheme with all that it governs, from one point of the sentence to the
head. Each new morpheme starts a construction, which then takes, one at a time, the constructions that
end where it starts. Constructions point at their parts (structure sharing), and those with the same
span and state are one edge with several derivations (local ambiguity packing).

Cost: with packing, O(n³ s²) time and space for n morphemes, where a span can have s states. Without
it, exponential.

Departures from the paper:
- It packs on the head's wordform. Here its state must agree too, or later choices would be lost.
- A moved argument needs only that the governor beside it cannot take it. The paper asks that it have
  no projective governor at all, which a left-to-right parser cannot know yet.
- It has no weights. Here a reading weighs what its rules do, and the heaviest comes first.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from ..errors import InputError
from .constructions import Link, State, Step
from .features import Features
from .grammar import Grammar

MAX_EDGES = 200_000


class Structure(NamedTuple):
    links: tuple[Link, ...]  # one for each morpheme but the last
    dropped: tuple[tuple[int, str], ...]  # (predicate, slot): the null arguments

    def describe(self, morphemes: Sequence[str]) -> str:
        """One line, where `?` is a dropped argument."""
        links = [
            f"{morphemes[a]} -{relation}{f':{slot}' if slot else ''}-> {morphemes[b]}"
            for a, b, relation, slot in self.links
        ]
        dropped = [f"? -{slot}-> {morphemes[predicate]}" for predicate, slot in self.dropped]
        return ", ".join(links + dropped) or morphemes[0]


class OverBudgetError(InputError):
    """The chart has grown past its limit."""


@dataclass(eq=False, slots=True)
class _Edge:
    start: int
    state: State
    score: float = 0.0  # of its best derivation
    # (dependent, governor so far, the step that joins them); a morpheme alone has none
    derivations: list[tuple["_Edge", "_Edge", Step]] = field(default_factory=list)


class MorphemeChart:
    """Kwon and Yoon's chart for one sentence. Iterate over it for the readings, the heaviest first.

    A reading has `links`, each with a `dependent`, a `governor`, a `relation` and a `slot`. Its
    `dropped` lists the (predicate, slot) pairs that nothing fills. Morphemes are numbered from 0.

    Args:
        grammar: Its `morphemes` block is used if it has one, and otherwise its own entries and rules.
        morphemes: Each is the spelling of an `entry`, or a feature structure.
        pack: Whether to pack local ambiguities.

    Attributes:
        edges: How many edges the chart stores.
        derivations: How many ways it found to build them.

    Raises:
        InputError: A morpheme has no entry, or the sentence needs more than 200,000 edges.
    """

    def __init__(
        self, grammar: Grammar, morphemes: Sequence[str | Features], pack: bool = True
    ) -> None:
        self._file = file = grammar._file.morphemes or grammar._file
        self._combiner = grammar._combiner
        self._pack = pack
        self._ending_at: list[dict[State, list[_Edge]]] = [{}]
        self._finished: list[_Edge] = []  # each after its parts
        self.edges = 0  # stored, as in the paper's tables 3 and 4
        self.derivations = 0
        for position, morpheme in enumerate(morphemes):
            entries = [morpheme] if isinstance(morpheme, Features) else file.entries.get(morpheme)
            if not entries:
                raise InputError(f"the grammar has no entry for {morpheme!r}")
            states = (State(Features({**file.defaults, **entry})) for entry in entries)
            self._scan(position, [_Edge(position, state) for state in dict.fromkeys(states)])

    def _join(self, dependent: State, at: int, governor: State, head: int) -> Iterable[Step]:
        return self._combiner.join(dependent, at, governor, head)

    def _close(self, state: State, head: int) -> Iterable[Step]:
        return self._combiner.close(state, head)

    def _can_depend(self, edge: _Edge) -> bool:
        return not edge.state.is_bound  # a bound morpheme alone can be nobody's dependent

    def _check_budget(self, new_edges: int) -> None:
        if self.edges + new_edges > MAX_EDGES:
            raise OverBudgetError(f"the sentence needs more than the limit of {MAX_EDGES:,} edges")

    def _scan(self, head: int, alone: list[_Edge]) -> None:
        """Shorter constructions go first, so an edge has all its derivations before it grows."""
        starting_at = {head: alone}
        packed: dict[State, dict[int, _Edge]] = {}
        stored: dict[State, list[_Edge]] = {}
        unstored = len(alone)
        while starting_at:
            for governor in starting_at.pop(start := max(starting_at)):
                unstored -= 1
                self._finished.append(governor)
                if self._can_depend(governor):
                    stored.setdefault(governor.state, []).append(governor)
                    self.edges += 1
                for state, dependents in self._ending_at[start].items():
                    for step in self._join(state, start - 1, governor.state, head):
                        by_start = packed.setdefault(step.state, {})
                        for dependent in dependents:
                            score = dependent.score + governor.score + step.weight
                            edge = by_start.get(dependent.start) if self._pack else None
                            if edge is None:
                                edge = _Edge(dependent.start, step.state, score)
                                by_start[edge.start] = edge
                                starting_at.setdefault(edge.start, []).append(edge)
                                unstored += 1
                            elif score > edge.score:
                                edge.score = score
                            edge.derivations.append((dependent, governor, step))
                        self.derivations += len(dependents)
                self._check_budget(unstored)
        self._ending_at.append(stored)

    def _whole(self) -> Iterator[tuple[_Edge, Step]]:
        """The edges that span the sentence, with each way to assign their topics."""
        for state, edges in self._ending_at[-1].items():
            for edge in edges:
                if edge.start == 0 and not state.temporary:
                    yield from (
                        (edge, step) for step in self._close(state, len(self._ending_at) - 2)
                    )

    def _link_probabilities(self) -> dict[Link, float]:
        """By inside and outside, where a derivation's odds are exp(its score). Linear in the chart."""
        # Sums are relative to each edge's best derivation, which keeps them in range.
        inside: dict[_Edge, float] = {}

        def odds(edge: _Edge, left: _Edge, right: _Edge, step: Step) -> float:
            gain = left.score + right.score + step.weight - edge.score
            return inside[left] * inside[right] * math.exp(gain)

        for edge in self._finished:
            inside[edge] = sum(odds(edge, *parts) for parts in edge.derivations) or 1.0
        whole = list(self._whole())
        best = max((edge.score + step.weight for edge, step in whole), default=0.0)
        totals = [inside[edge] * math.exp(edge.score + step.weight - best) for edge, step in whole]
        shares: dict[_Edge, float] = defaultdict(float)
        links: dict[Link, float] = defaultdict(float)
        for (edge, step), total in zip(whole, totals, strict=True):
            shares[edge] += (share := total / sum(totals))
            for link in step.links:
                links[link] += share
        for edge in reversed(self._finished):
            for left, right, step in edge.derivations if edge in shares else ():
                share = shares[edge] * odds(edge, left, right, step) / inside[edge]
                shares[left] += share
                shares[right] += share
                for link in step.links:
                    links[link] += share
        return links

    def _scored(self) -> Iterator[tuple[float, Structure]]:
        """Every derivation with its score, best first; of equals, the one begun last.

        An edge knows its best score, so the first takes O(n log n) for n morphemes.
        """
        order = count(0, -1)
        # (minus the best score that it can reach, tie, edges to expand, links, (predicate, slot)s)
        agenda: list[tuple[float, int, tuple[_Edge, ...], tuple[Link, ...], tuple[Any, ...]]] = [
            (-edge.score - step.weight, next(order), (edge,), step.links, ())
            for edge, step in self._whole()
        ]
        heapify(agenda)
        while agenda:
            cost, _, pending, links, slots = heappop(agenda)
            while pending and not pending[-1].derivations:
                start, subcat = pending[-1].start, pending[-1].state.features.atoms("subcat")
                pending, slots = pending[:-1], (*slots, *((start, slot) for slot in subcat))
            if not pending:
                filled = {(link.governor, link.slot) for link in links}
                yield -cost, Structure(tuple(sorted(links)), tuple(sorted(set(slots) - filled)))
                continue
            for dependent, governor, step in reversed(pending[-1].derivations):
                loss = pending[-1].score - (dependent.score + governor.score + step.weight)
                parts = (*pending[:-1], dependent, governor)
                heappush(agenda, (cost + loss, next(order), parts, links + step.links, slots))

    def __iter__(self) -> Iterator[Structure]:
        """Each distinct reading once, lazily. A sentence that the grammar rejects has none."""
        seen: set[Structure] = set()
        for _, reading in self._scored():
            if reading not in seen:
                seen.add(reading)
                yield reading
