"""Hitaka and Yoshida's dependency parse list DL, over bunsetsu that have several readings.

A reading is a piece of dependency information, of any hashable type, and δ gives the relations that
are possible from one reading to another. A structure uses one reading of each bunsetsu, both as
dependent and as governor. The *joints* of a structure over i..n-1 are i and its ancestors: the only
bunsetsu that i - 1 can depend on without a crossing.

DL takes O(n^3) time, or O(n^2) by step 3' when no bunsetsu has two readings, and O(n^2) memory.
That is for a bounded number r of readings: δ is called O(n^2 r^2) times. `_weighted_list.py` is the
DL that parses spaced text.

Departures from the paper:
- Bunsetsu are numbered from 0, left to right, where the paper counts from 1, right to left.
- The paper forbids any relation twice on one governor. `exclusive` can narrow that to some.
- The paper recovers one structure. Here its choices are backtracked over to give all, lazily.
- δ is called once for each pair of readings.
"""

from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

Reading = TypeVar("Reading", bound=Hashable)
_Cases = frozenset[Hashable]


class Dependency(NamedTuple):
    """The paper's 5-tuple (i, j, α_i, α_j, c)."""

    dependent: int
    head: int
    dependent_reading: Any
    head_reading: Any
    relation: Any


class _Joint(NamedTuple):
    """(j, α_j, P): a joint, its reading, and the exclusive relations that it governs."""

    bunsetsu: int
    reading: Any
    governed: _Cases


# An item of PDSL: a structure is wanted from a bunsetsu, in one of these readings, up to a joint.
_Goal = tuple[int, Sequence[Any], _Joint]


class DependencyList(Generic[Reading]):
    """Hitaka and Yoshida's DL: every dependency structure over bunsetsu that have several readings.

    Iterate over it for the structures. Each is a tuple of dependencies in order of dependent, and a
    dependency has a `dependent`, a `head`, a `dependent_reading`, a `head_reading` and a `relation`.

    Args:
        readings: For each bunsetsu, its readings, which can be any hashable values.
        delta: δ. Given a dependent's reading and a governor's, it returns the possible relations.
        exclusive: The relations that a governor may have only once. By default, that is all of them.
    """

    def __init__(
        self,
        readings: Sequence[Iterable[Reading]],
        delta: Callable[[Reading, Reading], Iterable[Hashable]],
        exclusive: Container[Hashable] | None = None,
    ) -> None:
        self._readings = [list(dict.fromkeys(of_bunsetsu)) for of_bunsetsu in readings]
        self._delta = cache(
            lambda dependent, governor: tuple(dict.fromkeys(delta(dependent, governor)))
        )
        self._exclusive = exclusive
        # DL(i), by α_i. Items (α_i, j, α_j, c, P) are kept with the joint as it was before the arc;
        # `_joints` has the (j, α_j, P) of those and of the items (α_i, j, α_j, $, P).
        self._arcs: list[dict[Reading, list[tuple[_Joint, Hashable, _Joint]]]] = [
            {} for _ in readings
        ]
        self._joints: list[dict[Reading, dict[_Joint, None]]] = [{} for _ in readings]
        unambiguous = all(len(of_bunsetsu) == 1 for of_bunsetsu in self._readings)
        if readings:
            self._joints[-1] = {reading: {} for reading in self._readings[-1]}
        for index in reversed(range(len(readings) - 1)):
            for reading in self._readings[index]:
                if arcs := list(self._step_2(index, reading)):
                    self._arcs[index][reading] = arcs
                    self._joints[index][reading] = self._step_3(arcs, unambiguous)

    def _step_2(self, index: int, reading: Reading) -> Iterator[tuple[_Joint, Hashable, _Joint]]:
        """Attach a bunsetsu to its neighbour or to one of the neighbour's joints. Also step 1."""
        reachable: dict[_Joint, None] = {}
        for neighbour, joints in self._joints[index + 1].items():
            reachable[_Joint(index + 1, neighbour, frozenset())] = None
            reachable.update(joints)
        for joint in reachable:
            for relation in self._delta(reading, joint.reading):
                if self._exclusive is not None and relation not in self._exclusive:
                    yield joint, relation, joint
                elif relation not in joint.governed:
                    yield joint, relation, joint._replace(governed=joint.governed | {relation})

    def _step_3(
        self, arcs: list[tuple[_Joint, Hashable, _Joint]], unambiguous: bool
    ) -> dict[_Joint, None]:
        """Inherit the joints of every governor; by step 3', of the nearest governor alone."""
        joints = dict.fromkeys(after for _, _, after in arcs)
        governors = list(dict.fromkeys((joint.bunsetsu, joint.reading) for joint in joints))
        if unambiguous:
            governors = [min(governors)]
        for index, reading in governors:
            joints.update(self._joints[index][reading])
        return joints

    def _expand(self, goal: _Goal) -> Iterator[tuple[Dependency, list[_Goal]]]:
        """Step 2 of obtaining a structure: every first arc that DL vouches for."""
        index, readings, target = goal
        for reading in readings:
            for before, relation, after in self._arcs[index].get(reading, ()):
                goals: list[_Goal] = []
                if after != target:
                    if target not in self._joints[after.bunsetsu][after.reading]:
                        continue
                    goals.append((after.bunsetsu, [after.reading], target))
                if index + 1 < before.bunsetsu:
                    goals.append((index + 1, self._readings[index + 1], before))
                yield Dependency(index, after.bunsetsu, reading, after.reading, relation), goals

    def __iter__(self) -> Iterator[tuple[Dependency, ...]]:
        last = len(self._readings) - 1
        if last == 0 and self._readings[0]:
            yield ()
        starts = self._joints[0].values() if last > 0 else ()
        for root in dict.fromkeys(j for joints in starts for j in joints if j.bunsetsu == last):
            links: list[Dependency] = []
            stack: list[tuple[Iterator[tuple[Dependency, list[_Goal]]], list[_Goal]]]
            stack = [(self._expand((0, self._readings[0], root)), [])]
            while stack:
                choices, waiting = stack[-1]
                del links[len(stack) - 1 :]
                if (choice := next(choices, None)) is None:
                    stack.pop()
                    continue
                links.append(choice[0])
                if pdsl := waiting + choice[1]:
                    stack.append((self._expand(pdsl[-1]), pdsl[:-1]))
                else:
                    yield tuple(links)

    def structure(self) -> tuple[Dependency, ...] | None:
        """One dependency structure, or None for the paper's "error"."""
        return next(iter(self), None)
