"""One sentence's search as the user set it up: which algorithm, how many trees, what constraints."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.labels import PLAIN
from ..errors import GraphError, InputError, NoTreeError
from .branch_and_bound import DEFAULT_BUDGET, branch_and_bound, check_budget
from .chart import EXACT_LIMIT, best_tree, marginals
from .constraints import Fix, Forbid, constrain
from .forest import n_best
from .graph import Graph, Tree

MAX_NBEST = 10_000
# Listing trees takes time quadratic in the length, and memory for each arc of each tree.
MAX_NBEST_BUNSETSU = 1000
MAX_NBEST_ARCS = MAX_NBEST * EXACT_LIMIT


class Found(NamedTuple):
    tree: Tree
    alternatives: list[Tree] | None
    probabilities: list[float]  # of each bunsetsu's head, or empty


def _with_joins(graph: Graph) -> tuple[Graph, float]:
    """Fill each pair that lacks a plain arc with one that costs more than all real arcs can gain.

    So the best tree has the fewest pieces, and of those the best. A join prefers a near head.
    """
    real = np.abs(graph.weights[graph.weights > -np.inf]).max(initial=0.0)
    cost = 2 * graph.size * (real + 1)
    weights = graph.weights.copy()
    plain = weights[:, list(graph.relations).index(PLAIN)]
    missing = plain == -np.inf
    plain[missing] = -cost - (graph.heads - graph.dependents - 1)[missing] / graph.size
    return graph.with_weights(weights), cost


@dataclass(frozen=True)
class Strategy:
    algorithm: str = "chart"
    budget: int = DEFAULT_BUDGET
    nbest: int = 0
    probabilities: bool = False

    def __post_init__(self) -> None:
        if self.algorithm not in ("chart", "bnb"):
            raise GraphError(f'search must be "chart" or "bnb", not {self.algorithm!r}')
        if not 0 <= self.nbest <= MAX_NBEST:
            raise GraphError(f"nbest must be from 0 to {MAX_NBEST}, not {self.nbest}")
        check_budget(self.budget)

    @property
    def is_plain(self) -> bool:
        return self.algorithm == "chart" and not self.nbest

    def search(self, graph: Graph, constraints: Sequence[Fix | Forbid] = ()) -> Found:
        """Always a tree: a graph that has none gets a `fallback`, whose joins weigh nothing."""
        if self.nbest and graph.size > (
            limit := min(MAX_NBEST_BUNSETSU, MAX_NBEST_ARCS // self.nbest)
        ):
            raise InputError(
                f"a sentence of {graph.size:,} bunsetsu is past the limit of {limit:,} for listing "
                f"the {self.nbest:,} best trees: split it, or do without n-best and `forest`"
            )
        try:
            return self._search(constrain(graph, constraints) if constraints else graph)
        except NoTreeError:
            joined, cost = _with_joins(graph)
        found = self._search(constrain(joined, constraints) if constraints else joined)

        def mark(tree: Tree) -> Tree:
            return Tree(
                tuple(a._replace(weight=0.0) if a.weight <= -cost else a for a in tree.arcs),
                "fallback",
            )

        return Found(
            mark(found.tree),
            found.alternatives and list(map(mark, found.alternatives)),
            found.probabilities,
        )

    def _search(self, graph: Graph) -> Found:
        tree = None
        if self.algorithm == "bnb" and graph.size <= EXACT_LIMIT:
            # It may only have run out of budget, which the chart settles.
            with suppress(NoTreeError):
                tree = branch_and_bound(graph, budget=self.budget)
        tree = tree or best_tree(graph)
        alternatives = n_best(graph, self.nbest) if self.nbest else None
        table = marginals(graph) if self.probabilities else None
        probabilities = (
            [*(table[arc.dependent, arc.head] for arc in tree.arcs), 1.0]
            if table is not None
            else []
        )
        return Found(tree, alternatives, probabilities)
