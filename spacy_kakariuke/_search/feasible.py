"""Hirakawa's l(P): a greedy, depth-first search for any well-formed tree (Fig. 4).

The arcs are grouped by dependent into S_0, S_1, ...; each group is sorted by weight, and the groups
by their best weight. A set of arcs of one group is a bit mask, whose lowest bit is the heaviest.

Departure: at a dead end Fig. 4 jumps back to the latest arc that took part in a conflict, and forgets
the others. If that arc has no alternative, the cause may lie with a forgotten one, and a tree is
missed. Here the jump hands its other culprits on (conflict-directed backjumping), which is complete.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from .graph import Arc

Conflicts = Callable[[Arc, Arc], bool]


class GaveUp(Exception):
    """The search took too many steps to say whether there is a tree."""


def lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def members(mask: int) -> Iterator[int]:
    while mask:
        yield lowest(mask)
        mask &= mask - 1


class ArcSets:
    """Step 1 of Fig. 4, done once for all partial problems."""

    def __init__(self, arcs: Iterable[Arc], conflicts: Conflicts) -> None:
        groups = defaultdict(list)
        for arc in sorted(arcs, key=lambda arc: (-arc.weight, arc.dependent, arc.head)):
            groups[arc.dependent].append(arc)
        self.groups: list[list[Arc]] = list(groups.values())
        self.conflicts = conflicts

    def feasible(
        self, allowed: Sequence[int], prefix: Sequence[int], steps: int
    ) -> list[int] | None:
        """The first tree in greedy order, as a rank in each group, or None if there is none.

        `prefix` resumes an earlier search, which found that no tree comes before those ranks.
        """
        ranks = list(prefix)  # the paper's BP
        chosen = [group[rank] for group, rank in zip(self.groups, ranks, strict=False)]  # its EP
        # Why the ranks before a resumed one failed is not known, so every earlier group is suspect.
        culprits = [(1 << level) - 1 for level in range(len(ranks))] + [0]
        start = 0
        while len(ranks) < len(self.groups):
            level = len(ranks)
            for rank in members(allowed[level] >> start << start):
                arc = self.groups[level][rank]
                rival = next(
                    (k for k, other in enumerate(chosen) if self.conflicts(other, arc)), None
                )
                if rival is None:
                    ranks.append(rank)
                    chosen.append(arc)
                    culprits.append(0)
                    start = 0
                    break
                culprits[level] |= 1 << rival
            else:
                if not culprits[level]:
                    return None
                if (steps := steps - 1) < 0:
                    raise GaveUp
                back = culprits[level].bit_length() - 1
                culprits[back] |= culprits[level] & ~(1 << back)
                start = ranks[back] + 1
                del ranks[back:], chosen[back:], culprits[back + 1 :]
        return ranks
