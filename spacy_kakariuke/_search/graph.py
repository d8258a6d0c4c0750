"""Arcs, graphs and trees. Bunsetsu are numbered from 0, left to right."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .._core.arrays import Doubles, Ints
from .._core.labels import EXCLUSIVE_SLOTS, PLAIN, Relation
from ..errors import GraphError


class Arc(NamedTuple):
    """A weighted, labelled link from a bunsetsu to a later one.

    Attributes:
        dependent: The number of the bunsetsu that depends, from 0.
        head: The number of the bunsetsu that it depends on.
        weight: What the arc adds to a tree's score.
        relation: Its type, case and gap.
    """

    dependent: int
    head: int
    weight: float = 0.0
    relation: Relation = PLAIN


@dataclass(frozen=True)
class Tree:
    """The result of a search.

    Attributes:
        arcs: One arc for each bunsetsu but the last, in order.
        status: `optimal`, `approximate` or `fallback`.
        partial_problems: How many partial problems branch and bound made. It is 0 from the chart.
    """

    arcs: tuple[Arc, ...]
    status: str = "optimal"  # or "approximate", or "fallback"
    partial_problems: int = field(default=0, compare=False)  # how many branch and bound made

    @property
    def score(self) -> float:
        """The sum of its arcs' weights."""
        return math.fsum(arc.weight for arc in self.arcs)

    @property
    def heads(self) -> list[int]:
        """The number of each bunsetsu's head, with -1 for the last."""
        return [*(arc.head for arc in self.arcs), -1]


def cross(one: Arc, other: Arc) -> bool:
    """Whether two arcs cross, which breaks rule (ii), Hirakawa's r1.

    Args:
        one: An arc.
        other: Another arc of the same sentence.

    Returns:
        True if they cross. Arcs that only share an end do not.
    """
    return (
        one.dependent < other.dependent < one.head < other.head
        or other.dependent < one.dependent < other.head < one.head
    )


@dataclass(frozen=True, eq=False)
class Graph:
    """The candidate arcs of one sentence. `Graph.from_arcs` is the easy way to make one.

    The arrays have a row for each pair of a dependent and a head.

    Attributes:
        size: The number of bunsetsu.
        dependents: The dependent of each pair, of shape [pairs].
        heads: The head of each pair, of shape [pairs].
        weights: The weight of each arc, of shape [pairs, relations]. Minus infinity marks an arc that
            does not exist.
        relations: The relation of each column of `weights`.
        exclusive_slots: The cases that one bunsetsu may have at most once.

    Raises:
        GraphError: The shapes disagree, a pair or a relation is repeated, an arc does not point right
            or leaves the sentence, or a weight is NaN or plus infinity.
    """

    size: int
    dependents: Ints
    heads: Ints
    weights: Doubles
    relations: Sequence[Relation] = (PLAIN,)
    exclusive_slots: Sequence[str] = EXCLUSIVE_SLOTS

    def __post_init__(self) -> None:
        # The kernels trust these arrays, so every one is checked here.
        for name, kind in (("dependents", np.intp), ("heads", np.intp), ("weights", np.float64)):
            object.__setattr__(self, name, np.require(getattr(self, name), kind, ["C", "W"]))
        if self.size < 1:
            raise GraphError("a graph needs at least one bunsetsu")
        shape = (len(self.dependents), len(self.relations))
        if (
            self.weights.shape != shape
            or not self.heads.shape == self.dependents.shape == shape[:1]
        ):
            raise GraphError(f"expected {shape[0]} heads, and weights of shape {shape}")
        if len(set(self.relations)) < len(self.relations):
            raise GraphError("a relation is listed twice")
        outside = f"leaves the {self.size} bunsetsu of the graph"
        repeated = np.ones(len(self.heads), dtype=bool)
        repeated[np.unique(self.dependents * self.size + self.heads, return_index=True)[1]] = False
        for wrong, cause in (
            (self.heads <= self.dependents, "does not point right"),
            ((self.dependents < 0) | (self.heads >= self.size), outside),
            (np.isnan(self.weights).any(axis=1), "has a weight that is NaN"),
            (np.isposinf(self.weights).any(axis=1), "has an infinite weight"),
            (repeated, "has two rows of weights"),
        ):
            if wrong.any():
                pair = wrong.argmax()
                raise GraphError(f"the arc {self.dependents[pair]} -> {self.heads[pair]} {cause}")

    @classmethod
    def from_arcs(
        cls, size: int, arcs: Iterable[Arc], exclusive_slots: Sequence[str] = EXCLUSIVE_SLOTS
    ) -> "Graph":
        """Make a graph from a list of arcs.

        Args:
            size: The number of bunsetsu.
            arcs: The candidates. Of arcs that differ only in weight, the heaviest is kept.
            exclusive_slots: The cases that one bunsetsu may have at most once.

        Returns:
            The graph.

        Raises:
            GraphError: An arc does not point right or leaves the sentence, or its weight is NaN or plus
                infinity.
        """
        arcs = list(arcs)
        pairs: dict[tuple[int, int], int] = {}
        columns: dict[Relation, int] = {}
        rows = [pairs.setdefault((arc.dependent, arc.head), len(pairs)) for arc in arcs]
        labels = [columns.setdefault(arc.relation, len(columns)) for arc in arcs]
        weights = np.full((len(pairs), len(columns)), -np.inf)
        if arcs:
            with np.errstate(invalid="ignore"):  # a NaN is reported by name below
                np.maximum.at(weights, (rows, labels), [arc.weight for arc in arcs])
        ends = np.array(list(pairs), dtype=np.intp).reshape(-1, 2)
        return cls(size, ends[:, 0], ends[:, 1], weights, tuple(columns), tuple(exclusive_slots))

    def arc(self, pair: int, label: int) -> Arc:
        """Read one cell of `weights`.

        Args:
            pair: The row.
            label: The column.

        Returns:
            The arc of that cell.
        """
        weight = float(self.weights[pair, label])
        return Arc(int(self.dependents[pair]), int(self.heads[pair]), weight, self.relations[label])

    def arcs(self) -> Iterator[Arc]:
        """Iterate over the arcs that exist."""
        for pair, label in np.argwhere(self.weights > -np.inf).tolist():
            yield self.arc(pair, label)

    def with_weights(self, weights: Doubles) -> "Graph":
        """Make a graph of the same pairs and relations, with other weights.

        Args:
            weights: An array of the same shape as this graph's.

        Returns:
            The new graph. This one is not changed.

        Raises:
            GraphError: The shape is wrong, or a weight is NaN or plus infinity.
        """
        return replace(self, weights=weights)

    def share_slot(self, one: Arc, other: Arc) -> bool:
        """Whether two arcs break rule (iii), Hirakawa's r2.

        Args:
            one: An arc.
            other: Another arc of this graph.

        Returns:
            True if both fill the same exclusive slot of the same bunsetsu, by a case or by a gap.
        """
        first, second = one.relation, other.relation
        if one.head == other.head:
            return first.case == second.case and first.case in self.exclusive_slots
        if one.head == other.dependent:
            return first.case == second.gap and first.case in self.exclusive_slots
        if other.head == one.dependent:
            return first.gap == second.case and first.gap in self.exclusive_slots
        return False
