"""Let the dependencies choose among the readings of a sentence's pieces, by DL.

A structure weighs the sum of its readings' weights, of the grammar's weights of its arcs, and of
each dependent's affinity for its head.

Some of a grammar's preferences look at what stands between two bunsetsu, which DL cannot know. They
are shown the heaviest reading of each piece there. Nor does the paper know of a relative clause's
gap. So the tree of the chosen readings is searched once more, by the stage that heeds both.

For n pieces of r readings, weighing the arcs takes O(n^3 r^2) time, and DL O(n^3 r^3).
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._core.labels import PLAIN, RELATIONS, Relation
from ..._core.processor import one_blas_thread
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar, weigh
from ..._search.pairs import Pairs
from ..._search.weighted_list import WeightedChoice, heaviest_structure
from .counts import Statistics
from .readings import Reading

# An arc that δ lacks. With it there is always a structure, as there is always a fallback tree.
_JOIN = (PLAIN, -10.0, 0)
# A longer sentence is read in stretches of this many pieces, so that its time stays linear.
_STRETCH = 24

_Ends = tuple[int, int, int, int]  # (i, α_i, j, α_j)


class Choice:
    """DL over the readings of some pieces. `readings[i]` has those of piece i, the heaviest first."""

    def __init__(
        self,
        readings: Sequence[Sequence[Reading]],
        grammar: Grammar,
        statistics: Statistics,
        exclusive_slots: Sequence[str],
    ) -> None:
        self._weights = [
            {number: reading.weight for number, reading in enumerate(of_piece)}
            for of_piece in readings
        ]
        self._arcs: dict[_Ends, list[tuple[Relation, float, int]]] = {}
        if len(readings) > 1:
            self._weigh_arcs(readings, grammar, statistics, exclusive_slots)

    def best(self, fixed: tuple[int, int] | None = None) -> WeightedChoice:
        """The heaviest structure; or the heaviest that has the `fixed` (piece, reading)."""
        weights = list(self._weights)
        if fixed:
            weights[fixed[0]] = {fixed[1]: weights[fixed[0]][fixed[1]]}
        found = heaviest_structure(weights, lambda *ends: self._arcs[ends])
        assert found is not None
        return found

    def _weigh_arcs(
        self,
        readings: Sequence[Sequence[Reading]],
        grammar: Grammar,
        statistics: Statistics,
        exclusive_slots: Sequence[str],
    ) -> None:
        ends, structures, pairs = _windows([[r.features for r in piece] for piece in readings])
        with one_blas_thread:
            table = weigh(grammar, structures, pairs, overlay=False)
        slots = [Relation(case=slot) for slot in dict.fromkeys(exclusive_slots)]
        columns = [RELATIONS.index(relation) for relation in slots]
        of_slots = table[:, columns].tolist()
        table[:, columns] = -np.inf
        free = zip(table.argmax(axis=1).tolist(), table.max(axis=1).tolist(), strict=True)
        for (i, a, j, b), (label, weight), slot_weights in zip(ends, free, of_slots, strict=True):
            # Of the relations that fill no exclusive slot only the heaviest can win, and one that
            # fills a slot only if it is heavier still.
            arcs = [(RELATIONS[label], weight, 0) if weight > -np.inf else _JOIN]
            arcs += [(slots[s], w, 1 << s) for s, w in enumerate(slot_weights) if w > arcs[0][1]]
            head = readings[j][b]
            affinity = statistics.affinity(readings[i][a].ending, head.words[head.root].norm)
            self._arcs[i, a, j, b] = [(c, w + affinity, s) for c, w, s in arcs]


def stretches(pieces: int) -> Iterator[slice]:
    """Counted from the end, so that the sentence's root has all its neighbours."""
    return (slice(max(end - _STRETCH, 0), end) for end in range(pieces, 0, -_STRETCH))


def _windows(features: list[list[Features]]) -> tuple[list[_Ends], list[Features], Pairs]:
    """Every pair of readings, laid out as the pairs of short sentences that a grammar can weigh.

    A window ends in one reading of a head, and one more piece if that is not the last. All before
    the head are at their heaviest reading, but perhaps for the first. Each row has at most one pair.
    """
    usual = [of_piece[0] for of_piece in features]
    ends: list[_Ends] = []
    rows: list[Features] = []
    dependents: list[int] = []
    windows = []
    for j in range(1, len(features)):
        others = [(i, a) for i in range(j) for a in range(1, len(features[i]))]
        for b, head in enumerate(features[j]):
            for first, a in [(0, 0), *others]:
                count, row = 1 if a else j, len(rows)
                rows += [features[first][a], *usual[first + 1 : j], head, *usual[j + 1 : j + 2]]
                windows.append((len(rows) - row, j - first, len(ends), len(ends) + count, row))
                ends += [(i, a, j, b) for i in range(first, first + count)]
                dependents += range(row, row + count)
    sentences, dependent_rows = np.array(windows, np.intp), np.array(dependents, np.intp)
    firsts = np.repeat(sentences[:, 4], sentences[:, 3] - sentences[:, 2])
    heads = np.repeat(sentences[:, 1], sentences[:, 3] - sentences[:, 2])
    pairs = Pairs(sentences, dependent_rows - firsts, heads, dependent_rows, firsts + heads)
    return ends, rows, pairs
