"""Hitaka and Yoshida's DL with weights: the heaviest structure over bunsetsu with several readings.

`_dependency_list.py` has the vocabulary, and lists every structure. Here each item
(α_i, j, α_j, c or $, P) of DL(i) keeps only the heaviest structure over i..j that vouches for it.

With n bunsetsu, r readings of each and s exclusive relations, it takes O(n^3 r^3 2^s) time and
O(n^2 r^2 2^s) memory. Of structures that weigh the same, the one that is found first is kept.

Departures from the paper: the weights; and bunsetsu are numbered from 0, left to right.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from .dependency_list import Dependency

# (i, α_i, j, α_j) -> (c, weight, the bit of the slot that c fills or 0). Readings are numbers.
WeightedDelta = Callable[[int, int, int, int], Iterable[tuple[Any, float, int]]]
_Joint = tuple[int, int, int]  # (j, α_j, P), with P as bits
# A weight, and its arcs as nested pairs: None, a `Dependency`'s fields, or (arcs, arcs).
_Item = tuple[float, Any]


class WeightedChoice(NamedTuple):
    weight: float
    readings: list[int]
    dependencies: list[Dependency]


def heaviest_structure(
    weights: Sequence[dict[int, float]], delta: WeightedDelta
) -> WeightedChoice | None:
    """The structure whose readings and arcs weigh the most; None for the paper's "error".

    `weights[i]` has the weight of each reading of bunsetsu i. There must be a bunsetsu.
    """
    last = len(weights) - 1
    # DL(i), by α_i. An item's weight has the readings of i..j-1, and not that of its joint j.
    lists: list[dict[int, dict[_Joint, _Item]]] = [{} for _ in weights]
    lists[last] = {reading: {} for reading in weights[last]}
    for index in reversed(range(last)):
        reachable = _joints_from(index + 1, lists[index + 1])
        for reading, own in weights[index].items():
            if items := _step_2(index, reading, own, reachable, delta):
                lists[index][reading] = _step_3(items, lists)
    complete = [
        (weight + weights[last][reading], reading, arcs)
        for (joint, reading, _), (weight, arcs) in _joints_from(0, lists[0]).items()
        if joint == last
    ]
    if not complete:
        return None
    weight, root, arcs = max(complete, key=lambda found: found[0])
    dependencies = _unnest(arcs)
    return WeightedChoice(
        weight, [*(d.dependent_reading for d in dependencies), root], dependencies
    )


def _joints_from(index: int, by_reading: dict[int, dict[_Joint, _Item]]) -> dict[_Joint, _Item]:
    """A bunsetsu itself and its joints, whichever way it is read."""
    joints: dict[_Joint, _Item] = {(index, reading, 0): (0.0, None) for reading in by_reading}
    for items in by_reading.values():
        for joint, item in items.items():
            if joint not in joints or item[0] > joints[joint][0]:
                joints[joint] = item
    return joints


def _step_2(
    index: int, reading: int, own: float, reachable: dict[_Joint, _Item], delta: WeightedDelta
) -> dict[_Joint, _Item]:
    """Attach a bunsetsu to a joint of its neighbour, by a relation that the joint still lacks."""
    items: dict[_Joint, _Item] = {}
    for (head, head_reading, governed), (between, arcs) in reachable.items():
        for relation, weight, slot in delta(index, reading, head, head_reading):
            if not slot & governed:
                joint, total = (head, head_reading, governed | slot), own + weight + between
                if joint not in items or total > items[joint][0]:
                    items[joint] = total, ((index, head, reading, head_reading, relation), arcs)
    return items


def _step_3(
    items: dict[_Joint, _Item], lists: list[dict[int, dict[_Joint, _Item]]]
) -> dict[_Joint, _Item]:
    """Inherit the joints of every governor. What a governor governs no longer matters beyond it."""
    governors: dict[tuple[int, int], _Item] = {}
    for (head, reading, _), item in items.items():
        if (head, reading) not in governors or item[0] > governors[head, reading][0]:
            governors[head, reading] = item
    for (head, reading), (near, near_arcs) in governors.items():
        for joint, (far, far_arcs) in lists[head][reading].items():
            if joint not in items or near + far > items[joint][0]:
                items[joint] = near + far, (near_arcs, far_arcs)
    return items


def _unnest(arcs: Any) -> list[Dependency]:
    found, stack = [], [arcs]
    while stack:
        top = stack.pop()
        if top is not None and len(top) == 2:
            stack += reversed(top)
        elif top is not None:
            found.append(Dependency(*top))
    return found
