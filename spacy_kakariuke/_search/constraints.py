"""Narrow a graph to the trees that agree with what the user knows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .._core.labels import Relation
from ..errors import ConstraintError, NoTreeError
from .chart import best_tree
from .graph import Graph


@dataclass(frozen=True)
class _ArcPattern:
    """The arcs from `dependent` that have this head and this relation; None matches any."""

    dependent: int
    head: int | None = None
    relation: Relation | None = None
    name: str = field(default="", repr=False, compare=False)  # stands for it in messages

    def __str__(self) -> str:
        return self.name or repr(self)


class Fix(_ArcPattern):
    """A constraint that a bunsetsu's arc has this head and this relation.

    Attributes:
        dependent: The number of the bunsetsu, from 0.
        head: The number of a head, or None for any.
        relation: A relation, or None for any.
        name: What error messages call this constraint, if it is not empty.
    """


class Forbid(_ArcPattern):
    """A constraint that a bunsetsu's arc does not have both this head and this relation.

    Attributes:
        dependent: The number of the bunsetsu, from 0.
        head: The number of a head, or None for any.
        relation: A relation, or None for any.
        name: What error messages call this constraint, if it is not empty.
    """


def _narrow(graph: Graph, constraints: Sequence[Fix | Forbid]) -> Graph:
    weights = graph.weights.copy()
    for constraint in constraints:
        rows = np.flatnonzero(graph.dependents == constraint.dependent)
        heads = (
            np.full(len(rows), True)
            if constraint.head is None
            else graph.heads[rows] == constraint.head
        )
        labels = np.array([constraint.relation in (None, r) for r in graph.relations], dtype=bool)
        allowed = np.outer(heads, labels) == isinstance(constraint, Fix)
        weights[rows] = np.where(allowed, weights[rows], -np.inf)
    return graph.with_weights(weights)


def _has_tree(graph: Graph) -> bool:
    try:
        best_tree(graph)
    except NoTreeError:
        return False
    return True


def constrain(graph: Graph, constraints: Sequence[Fix | Forbid]) -> Graph:
    """Remove the arcs that constraints rule out.

    Args:
        graph: The candidate arcs.
        constraints: What must hold of every tree.

    Returns:
        A new graph, which has at least one well-formed tree.

    Raises:
        ConstraintError: A constraint is outside the sentence, or no tree is left. The message then
            names constraints that clash, none of which can be left out.
        NoTreeError: The graph has no tree even without the constraints.
    """
    for constraint in constraints:
        if not all(0 <= end < graph.size for end in (constraint.dependent, constraint.head or 0)):
            raise ConstraintError(
                f"{constraint} is outside the {graph.size} bunsetsu of the sentence"
            )
        if isinstance(constraint, Fix) and constraint.dependent == graph.size - 1:
            raise ConstraintError(f"{constraint} cannot hold: the last bunsetsu has no head")
        if (
            isinstance(constraint, Fix)
            and constraint.head is not None
            and constraint.head <= constraint.dependent
        ):
            raise ConstraintError(f"{constraint} cannot hold: the head must be a later bunsetsu")
    narrowed = _narrow(graph, constraints)
    if _has_tree(narrowed):
        return narrowed
    best_tree(graph)  # the constraints are not to blame if this raises
    clash = list(constraints)
    for index in reversed(range(len(clash))):
        others = clash[:index] + clash[index + 1 :]
        if not _has_tree(_narrow(graph, others)):
            clash = others
    raise ConstraintError("no well-formed tree satisfies " + " and ".join(map(str, clash)))
