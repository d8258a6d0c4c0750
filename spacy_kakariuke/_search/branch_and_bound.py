"""Hirakawa's optimum tree search (section 3, Fig. 3), with the improvements of section 5.

A partial problem P is the graph less some arcs. Its bound g(P) is the weight of its maximum spanning
tree, which is each dependent's heaviest arc; l(P) is the weight of a feasible tree (`_feasible.py`).
The problem with the best bound is split on a pair of arcs that conflict. The worst case is
exponential, so there is a budget. Of trees that tie, the first one found is kept.

Departures from the paper:
- A branch drops every arc of its dependent that conflicts in the same way, not just one. With many
  labels on each pair, the paper's branch meets the same crossing once for each label.
- g'(P) subtracts the safe penalty D for as many conflicts as share no dependent, not just for one.
- A partial problem that two paths reach is solved once.
- l(P) is computed when P is selected, and may give up. Branching alone is complete.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, takewhile
from typing import NamedTuple

import numpy as np

from ..errors import GraphError, NoTreeError
from .feasible import ArcSets, Conflicts, GaveUp, lowest, members
from .graph import Arc, Graph, Tree, cross

DEFAULT_BUDGET = 5000
_BACKJUMPS_PER_PROBLEM = 200


class PartialProblem(NamedTuple):
    priority: float  # -g(P), because the heap puts the smallest first
    age: int  # negative, so that the newest of equal bounds comes first
    allowed: tuple[int, ...]  # the complement of the paper's rem[]
    conflict: tuple[int, int] | None  # the two groups to branch on
    inherited: Sequence[int]  # the parent's feasible solution


def _undominated_arcs(graph: Graph) -> Iterator[Arc]:
    """Of the arcs of one pair that rules (ii) and (iii) cannot tell apart, the heaviest."""
    kinds: dict[tuple[str | None, ...], list[int]] = {}
    for label, relation in enumerate(graph.relations):
        kind = tuple(
            s if s in graph.exclusive_slots else None for s in (relation.case, relation.gap)
        )
        kinds.setdefault(kind, []).append(label)
    free = graph.weights[:, kinds.get((None, None), [])].max(axis=1, initial=-np.inf)
    for kind, labels in kinds.items():
        weights = graph.weights[:, labels]
        worth_it = weights.max(axis=1) > (-np.inf if kind == (None, None) else free)
        for pair, best in zip(
            np.flatnonzero(worth_it), weights.argmax(axis=1)[worth_it], strict=True
        ):
            yield graph.arc(int(pair), labels[best])


class Search:
    def __init__(self, sets: ArcSets, safe_penalty: bool) -> None:
        self.sets = sets
        self.safe_penalty = safe_penalty
        self.active: list[PartialProblem] = []  # the paper's A
        self.seen: set[tuple[int, ...]] = set()

    def bound(self, allowed: Sequence[int]) -> tuple[float, tuple[int, int] | None]:
        """g(P), or g'(P) of section 5.1, and the conflict that costs most to resolve."""
        groups = self.sets.groups
        spanning = [group[lowest(mask)] for group, mask in zip(groups, allowed, strict=True)]
        penalties = []
        for one, other in combinations(range(len(groups)), 2):
            if self.sets.conflicts(spanning[one], spanning[other]):
                losses = [
                    spanning[k].weight - groups[k][lowest(left)].weight if left else math.inf
                    for k, left in self.branches(allowed, one, other)
                ]
                penalties.append((min(losses), one, other))
        penalties.sort(key=lambda entry: -entry[0])
        bound = math.fsum(arc.weight for arc in spanning)
        charged: set[int] = set()
        for penalty, one, other in penalties if self.safe_penalty else ():
            if one not in charged and other not in charged:
                bound -= penalty
                charged.update((one, other))
        return bound, penalties[0][1:] if penalties else None

    def branches(self, allowed: Sequence[int], one: int, other: int) -> list[tuple[int, int]]:
        """Each group with what is left of it. All that one loses conflicts with all the other loses."""
        ones, others, conflicts = (
            self.sets.groups[one],
            self.sets.groups[other],
            self.sets.conflicts,
        )
        rival = others[lowest(allowed[other])]
        lost = list(takewhile(lambda rank: conflicts(ones[rank], rival), members(allowed[one])))
        also_lost = takewhile(
            lambda rank: all(conflicts(ones[k], others[rank]) for k in lost),
            members(allowed[other]),
        )
        return [
            (one, allowed[one] - sum(1 << rank for rank in lost)),
            (other, allowed[other] - sum(1 << rank for rank in also_lost)),
        ]

    def add(self, allowed: tuple[int, ...], inherited: Sequence[int]) -> None:
        if all(allowed) and allowed not in self.seen:
            self.seen.add(allowed)
            bound, conflict = self.bound(allowed)
            heapq.heappush(
                self.active, PartialProblem(-bound, -len(self.seen), allowed, conflict, inherited)
            )


def check_budget(budget: int) -> None:
    if budget < 1:
        raise GraphError(f"the budget must be at least 1 partial problem, not {budget}")


def branch_and_bound(
    graph: Graph,
    conflicts: Conflicts | None = None,
    *,
    budget: int = DEFAULT_BUDGET,
    safe_penalty: bool = True,
    share_solutions: bool = True,
) -> Tree:
    """Find the best tree in which no two arcs conflict, by Hirakawa's algorithm.

    Args:
        graph: The candidate arcs.
        conflicts: A symmetric test of whether two arcs may not be in one tree. By default, arcs
            conflict if they cross or fill the same exclusive slot.
        budget: The most partial problems to make.
        safe_penalty: Whether to tighten the bound, as in the paper's section 5.1.
        share_solutions: Whether a partial problem starts from its parent's solution, as in section 5.2.

    Returns:
        The best tree. If the budget ran out, it is the best so far, with the status `approximate`.

    Raises:
        NoTreeError: There is no such tree, or none was found within the budget.
        GraphError: The budget is less than 1.
    """
    check_budget(budget)
    graph = graph.with_weights(graph.weights)  # checks the arrays again, since they can be written
    if conflicts is None:
        sets = ArcSets(_undominated_arcs(graph), lambda a, b: cross(a, b) or graph.share_slot(a, b))
    else:
        sets = ArcSets(graph.arcs(), conflicts)
    search = Search(sets, safe_penalty)
    if len(sets.groups) == graph.size - 1:
        search.add(tuple((1 << len(group)) - 1 for group in sets.groups), ())  # S1
    incumbent: list[Arc] | None = None  # the paper's O
    value = -math.inf  # and its z
    status = "optimal"
    while search.active and -search.active[0].priority > value:  # S5
        problem = heapq.heappop(search.active)  # S2
        kept = takewhile(
            lambda pair: pair[1] >> pair[0] & 1,
            zip(problem.inherited, problem.allowed, strict=False),
        )
        try:
            ranks = sets.feasible(
                problem.allowed, [rank for rank, _ in kept], _BACKJUMPS_PER_PROBLEM
            )
        except GaveUp:
            ranks = []
        else:
            if ranks is None:  # S4: no solution
                continue
            arcs = [group[rank] for group, rank in zip(sets.groups, ranks, strict=True)]
            if (weight := math.fsum(arc.weight for arc in arcs)) > value:  # S3
                incumbent, value = arcs, weight
        if problem.conflict is None or -problem.priority <= value:  # S4: g(P) = l(P)
            continue
        if len(search.seen) + 2 > budget:
            status = "approximate"
            break
        for group, left in search.branches(problem.allowed, *problem.conflict):  # S6
            allowed = (*problem.allowed[:group], left, *problem.allowed[group + 1 :])
            search.add(allowed, ranks if share_solutions else ())
    if incumbent is None:  # S8
        spent = f"no tree was found within the budget of {budget} partial problems"
        raise NoTreeError(spent if status == "approximate" else "the graph has no well-formed tree")
    return Tree(tuple(sorted(incumbent, key=lambda arc: arc.dependent)), status, len(search.seen))
