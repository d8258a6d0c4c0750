"""The best tree and the marginals of a graph, by the chart of `_chart_kernel.py`."""

import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._core.arrays import Doubles, Ints
from .._core.labels import PLAIN, Relation
from ..errors import GraphError, NoTreeError
from . import chart_kernel as _chart_kernel
from .batch_kernel import most_items
from .chart_kernel import ChartKernel
from .graph import Graph, Tree

if _chart_kernel.__file__.endswith(".py"):
    warnings.warn(
        "spacy-kakariuke is not compiled, so it is slow: install it with pip where there is a C compiler",
        RuntimeWarning,
        stacklevel=1,
    )


# Longer sentences get an approximate tree, in which a subtree that touches neither end of the
# sentence spans at most LONG_REACH arcs.
EXACT_LIMIT = 128
LONG_REACH = 24
_WIDEST_REACH = 8 * LONG_REACH
MAX_SLOTS = 8


class Kinds(NamedTuple):
    """Relations, grouped by the exclusive slots that they fill."""

    of_label: Ints
    masks: Ints  # [kind, (case, gap)]
    states: int


@lru_cache(maxsize=256)
def kinds_of(relations: tuple[Relation, ...], exclusive_slots: tuple[str, ...]) -> Kinds:
    used = {slot for relation in relations for slot in (relation.case, relation.gap)}
    slots = [slot for slot in dict.fromkeys(exclusive_slots) if slot in used]
    if len(slots) > MAX_SLOTS:
        raise GraphError(
            f"the chart takes at most {MAX_SLOTS} exclusive slots, not {len(slots)}: "
            "name fewer, or use branch and bound"
        )
    bits: dict[str | None, int] = {slot: 1 << index for index, slot in enumerate(slots)}
    kinds = {(0, 0): 0}
    of_label = [
        kinds.setdefault((bits.get(r.case, 0), bits.get(r.gap, 0)), len(kinds)) for r in relations
    ]
    return Kinds(np.array(of_label, np.intp), np.array(list(kinds), np.intp), 1 << len(slots))


UNLABELLED = kinds_of((PLAIN,), ())


class Charts:
    """Searches many sentences in one call. The arrays are trusted: `Graph` is what checks them.

    `sentences` is as in `Pairs`.
    """

    def __init__(
        self, sentences: Ints, dependents: Ints, heads: Ints, weights: Doubles, kinds: Kinds
    ) -> None:
        self.sentences = sentences
        self.kinds = kinds
        self._pairs = len(heads)
        self._items = most_items(sentences)
        self.kernel = ChartKernel(dependents, heads, weights, *kinds, self._items)

    def best_arcs(self, bunsetsu: int) -> Ints:
        """[bunsetsu, (pair, label)], with -1 for a root and where there is no tree."""
        chosen = np.empty((bunsetsu, 2), dtype=np.intp)
        chosen.fill(-1)
        self.choose(chosen)
        return chosen

    def choose(self, chosen: Ints) -> None:
        """As `best_arcs`, into rows that are already -1. Those of other sentences are left alone."""
        self.kernel.best_trees(self.sentences, chosen)

    def marginals(self) -> Doubles:
        """[pair]: the probability of the head, whatever the label."""
        probabilities = np.zeros(self._pairs)
        flow = np.empty((self._items, self.kinds.states + len(self.kinds.masks)))
        self.kernel.marginals(self.sentences, flow, probabilities)
        return np.minimum(probabilities, 1.0, out=probabilities)


def solve(graph: Graph) -> tuple[Charts, Tree]:
    """The best tree, and the filled chart that it came from."""
    graph = graph.with_weights(graph.weights)  # checks the arrays again, since they can be written
    kinds = kinds_of(tuple(graph.relations), tuple(graph.exclusive_slots))
    reach = graph.size - 1 if graph.size <= EXACT_LIMIT else LONG_REACH
    while True:
        sentence = np.array([[graph.size, reach, 0, len(graph.heads), 0]], dtype=np.intp)
        charts = Charts(sentence, graph.dependents, graph.heads, graph.weights, kinds)
        chosen: Sequence[Sequence[int]] = charts.best_arcs(graph.size)[:-1].tolist()
        exact = reach == graph.size - 1
        if all(pair >= 0 for pair, _ in chosen):
            arcs = tuple(graph.arc(pair, label) for pair, label in chosen)
            return charts, Tree(arcs, "optimal" if graph.size <= EXACT_LIMIT else "approximate")
        if exact:
            raise NoTreeError("the graph has no well-formed tree")
        if reach >= _WIDEST_REACH:
            raise NoTreeError(
                f"the graph has no tree whose inner subtrees span {reach} arcs or fewer"
            )
        reach = min(2 * reach, graph.size - 1)


def best_tree(graph: Graph) -> Tree:
    """Find the well-formed tree with the greatest sum of weights.

    Args:
        graph: The candidate arcs.

    Returns:
        The tree. Its status is `approximate` if there are more than `EXACT_LIMIT` bunsetsu.

    Raises:
        NoTreeError: The graph has no well-formed tree.
        GraphError: The graph uses more than 8 exclusive slots, or its arrays were changed to invalid
            ones.
    """
    return solve(graph)[1]


def marginals(graph: Graph) -> dict[tuple[int, int], float]:
    """Find how likely each head is, when a tree's probability is proportional to exp(score).

    Args:
        graph: The candidate arcs.

    Returns:
        For each (dependent, head) of the graph, the total probability of the well-formed trees that
            have it, with any label.

    Raises:
        NoTreeError: The graph has no well-formed tree.
        GraphError: The graph uses more than 8 exclusive slots, or its arrays were changed to invalid
            ones.
    """
    pairs = zip(graph.dependents.tolist(), graph.heads.tolist(), strict=True)
    return dict(zip(pairs, solve(graph)[0].marginals().tolist(), strict=True))
