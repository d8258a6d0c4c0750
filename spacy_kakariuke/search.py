"""Search a graph of weighted candidate arcs for well-formed trees. Nothing here knows of text.

A tree over bunsetsu 0 to n - 1 is well formed when

(i) each bunsetsu but the last has one head, to its right;
(ii) no arcs cross; and
(iii) no exclusive slot is filled twice, whether by a dependent's case or by the gap of the
      bunsetsu's own arc.
"""

from ._core.labels import Relation
from ._search.branch_and_bound import branch_and_bound
from ._search.chart import EXACT_LIMIT, best_tree, marginals
from ._search.constraints import Fix, Forbid, constrain
from ._search.dependency_list import DependencyList
from ._search.forest import Forest, n_best
from ._search.graph import Arc, Graph, Tree, cross

__all__ = [
    "EXACT_LIMIT",
    "Arc",
    "DependencyList",
    "Fix",
    "Forbid",
    "Forest",
    "Graph",
    "Relation",
    "Tree",
    "best_tree",
    "branch_and_bound",
    "constrain",
    "cross",
    "marginals",
    "n_best",
]
