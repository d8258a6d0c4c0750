"""All the well-formed trees of a graph, packed: count them, or take them best first.

A `Node` is a choice among subtrees, and each of its `Way`s is one arc and the nodes that remain.
Every tree has exactly one derivation, so distinct derivations are distinct trees.

Enumeration is a best-first search over partial derivations. The chart gives each node's best score,
so a way's *regret* against the best is exact and the search never meets a dead end: a further tree
costs O(n) heap operations, once its nodes' ways are sorted.
"""

import heapq
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from ..errors import NoTreeError
from .chart import solve
from .graph import Arc, Graph, Tree


class Node(NamedTuple):
    """The subtrees over first..head. `filled` is the mask of the head's slots that they fill."""

    first: int
    head: int
    filled: int


class Way(NamedTuple):
    """The head's leftmost dependent with its subtree, and the rest of the head's subtree."""

    regret: float
    arc: Arc
    left: Node
    right: Node


_Linked = tuple[Any, "_Linked"] | None  # a stack that partial derivations share


class Forest:
    """All the well-formed trees of a graph, packed. Iterate over it for the trees, best first.

    The forest of a graph that has no tree is empty.

    Args:
        graph: The candidate arcs.

    Attributes:
        graph: The graph that it was made from.
        roots: The nodes that cover the whole sentence. A node has the numbers of its `first` bunsetsu
            and of its `head`, and a bit mask of the head's exclusive slots that are `filled`.

    Raises:
        GraphError: The graph uses more than 8 exclusive slots, or its arrays were changed to invalid
            ones.
    """

    _most_ways: int | None = None  # of a node

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.roots: list[Node] = []
        self._sorted_ways: dict[Node, list[Way]] = {}
        try:
            charts, self._best = solve(graph)
        except NoTreeError:
            return
        self._kernel, self._kinds = charts.kernel, charts.kinds
        self._inside = np.asarray(self._kernel.inside)
        ends = zip(graph.dependents.tolist(), graph.heads.tolist(), strict=True)
        self._pairs = {pair: row for row, pair in enumerate(ends)}
        self.roots = [node for node, _ in self._nodes(0, graph.size - 1)]

    def _nodes(self, first: int, head: int) -> list[tuple[Node, float]]:
        scores = self._inside[self._kernel.item(first, head)].tolist()
        return [(Node(first, head, mask), s) for mask, s in enumerate(scores) if s > -np.inf]

    def _splits(self, first: int, head: int) -> Iterator[tuple[int, int]]:
        """Each bunsetsu that can be the leftmost dependent, with its row of weights."""
        lowest, highest = (
            self._kernel.lowest_split(first, head),
            self._kernel.highest_split(first, head),
        )
        for split in range(highest, lowest - 1, -1):
            if (split, head) in self._pairs:
                yield split, self._pairs[split, head]

    def ways(self, node: Node) -> list[Way]:
        """List the ways to build a node.

        Args:
            node: One of `roots`, or a part of another way.

        Returns:
            The ways, best first. Each has the `arc` of the head's leftmost dependent, that dependent's
                node as `left`, the rest as `right`, and the score that it loses against the best way as
                `regret`. A node of one bunsetsu has none.
        """
        if node not in self._sorted_ways:
            scored = sorted(self._score_ways(node), key=lambda way: -way[0])[: self._most_ways]
            self._sorted_ways[node] = [Way(scored[0][0] - s, *rest) for s, *rest in scored]  # type: ignore[arg-type]
        return self._sorted_ways[node]

    def _score_ways(self, node: Node) -> Iterator[tuple[float, Arc, Node, Node]]:
        masks = self._kinds.masks[self._kinds.of_label].tolist()
        for split, pair in self._splits(node.first, node.head):
            lefts = self._nodes(node.first, split)
            rights = self._inside[self._kernel.item(split + 1, node.head)].tolist()
            for label, weight in enumerate(self.graph.weights[pair].tolist()):
                case, gap = masks[label]
                before = node.filled & ~case
                if node.filled & case != case or weight + rights[before] == -np.inf:
                    continue
                arc = Arc(split, node.head, weight, self.graph.relations[label])
                right = Node(split + 1, node.head, before)
                for left, score in lefts:
                    if not left.filled & gap:
                        yield score + weight + rights[before], arc, left, right

    def count(self) -> int:
        """The exact number of trees: the chart's recurrence over Python's integers."""
        if not self.roots:
            return 0
        kinds, states = self._kinds, np.arange(self._kinds.states)
        is_kind = kinds.of_label[:, None] == np.arange(len(kinds.masks))
        arcs = ((self.graph.weights > -np.inf) @ is_kind.astype(int)).tolist()
        lacks_case = [states[states & case == 0] for case in kinds.masks[:, 0]]
        lacks_gap = [states[states & gap == 0] for gap in kinds.masks[:, 1]]
        inside: dict[tuple[int, int], Any] = {}
        closed: dict[tuple[int, int], Any] = {}
        for head in range(self.graph.size):
            for first in range(head, -1, -1):
                if self._kernel.item(first, head) < 0:
                    continue
                counts = np.zeros(kinds.states, dtype=object)
                counts[0] = int(first == head)
                if splits := list(self._splits(first, head)):
                    attached = np.array([closed[first, s] for s, _ in splits]) * [
                        arcs[p] for _, p in splits
                    ]
                    by_kind = attached.T @ np.array([inside[s + 1, head] for s, _ in splits])
                    for row, free, case in zip(by_kind, lacks_case, kinds.masks[:, 0], strict=True):
                        counts[free | case] += row[free]
                inside[first, head] = counts
                closed[first, head] = np.array(
                    [counts[free].sum() for free in lacks_gap], dtype=object
                )
        return int(inside[0, self.graph.size - 1].sum())

    def __iter__(self) -> Iterator[Tree]:
        """Every tree, best first, made only when it is asked for. The first is `best_tree`'s."""
        if self.roots:
            yield self._best
            yield from (tree for tree in self._derive() if tree != self._best)

    def _derive(self) -> Iterator[Tree]:
        order = count()
        roots = self._nodes(0, self.graph.size - 1)
        # An entry is (regret, order, regret before its way, rank of its way, open nodes, arcs).
        heap: list[tuple[float, int, float, int, _Linked, _Linked]]
        heap = sorted((-score, next(order), -score, 0, (node, None), None) for node, score in roots)
        while heap:
            _, _, regret, rank, pending, arcs = heapq.heappop(heap)
            while pending is not None:
                node, rest = pending
                if node.first == node.head:
                    pending = rest
                    continue
                ways = self.ways(node)
                if rank + 1 < len(ways):
                    rival = regret + ways[rank + 1].regret
                    heapq.heappush(heap, (rival, next(order), regret, rank + 1, pending, arcs))
                way = ways[rank]
                regret, rank = regret + way.regret, 0
                pending, arcs = (way.left, (way.right, rest)), (way.arc, arcs)
            found = []
            while arcs is not None:
                arc, arcs = arcs
                found.append(arc)
            yield Tree(tuple(sorted(found, key=lambda arc: arc.dependent)), self._best.status)


def n_best(graph: Graph, k: int) -> list[Tree]:
    """Find the best trees. Any two of them differ in a head or a label.

    Args:
        graph: The candidate arcs.
        k: How many trees to find.

    Returns:
        The k best, in order, or all of them if there are fewer. A graph with no tree gives an empty
            list.

    Raises:
        GraphError: The graph uses more than 8 exclusive slots, or its arrays were changed to invalid
            ones.
    """
    forest = Forest(graph)
    # The k best trees use only a node's k best ways; keeping all would take quadratic memory.
    forest._most_ways = k
    return list(islice(forest, k))
