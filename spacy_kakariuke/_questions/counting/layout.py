"""Place the labels of a network so that linked ones are near, and none covers another.

Each connected part is laid out alone, by stress majorisation (Gansner, Koren and North, 2004) on its
graph distances. Labels that overlap are then pushed apart, and the parts are packed in rows.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

_EDGE = 90.0  # pixels between linked labels
_MARGIN = np.array([14.0, 12.0])  # around each label
_STRESS_STEPS, _PUSHES = 150, 400
_WIDER = (1.0, 0.85)  # since labels are wider than they are high
_NARROWEST = 760.0


def _distances(size: int, edges: Sequence[tuple[int, int]]) -> Any:
    """By Floyd and Warshall's algorithm. Between parts they are infinite.

    A label with many links needs a wider circle around it, so its links are longer.
    """
    found, links = np.full((size, size), np.inf), np.bincount(np.ravel(edges), minlength=size)
    for first, second in edges:
        length = _EDGE * (0.35 + 0.25 * np.sqrt(links[first] + links[second]))
        found[first, second] = found[second, first] = length
    np.fill_diagonal(found, 0)
    for middle in range(size):
        np.minimum(found, found[:, middle, None] + found[middle], out=found)
    return found


def _stretched(wanted: Any) -> Any:
    size, weights = len(wanted), (wanted > 0) / np.maximum(wanted, 1) ** 3
    turns = (
        np.arange(size) * np.pi * (3 - np.sqrt(5))
    )  # a spiral, so the result is the same each time
    places = np.c_[np.cos(turns), np.sin(turns)] * np.sqrt(np.arange(size) + 1)[:, None] * _EDGE
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_STRESS_STEPS):
        lengths = np.linalg.norm(places[:, None] - places, axis=2)
        pulls = weights * wanted / np.maximum(lengths, 1e-6)
        places = inverse @ (np.diag(pulls.sum(axis=1)) - pulls) @ places
    return places * _WIDER


def _apart(places: Any, boxes: Any) -> Any:
    needed = (boxes[:, None] + boxes) / 2 + _MARGIN
    order = np.sign(np.arange(len(places))[:, None] - np.arange(len(places)))[..., None]
    for step in range(_PUSHES):
        offsets = places[:, None] - places
        depths = needed - np.abs(offsets)
        overlaps = (depths > 1).all(axis=2) & (order[..., 0] != 0)
        if not overlaps.any():
            break
        is_shallower = depths == depths.min(axis=2, keepdims=True)
        pushes = np.where(offsets == 0, order, np.sign(offsets)) * depths * is_shallower
        places = places + (pushes * overlaps[..., None]).sum(axis=1) * 0.55
        places *= 1.03 if step % 20 == 19 else 1  # a crowd that is stuck gets more room
    return places


def laid_out(
    sizes: Sequence[tuple[float, float]], edges: Sequence[tuple[int, int]]
) -> tuple[list[tuple[float, float]], tuple[float, float]]:
    """The middle of each label, and the size of the whole."""
    boxes, distances = np.array(sizes, dtype=float), _distances(len(sizes), edges)
    part_of = np.isfinite(distances).argmax(axis=1)
    parts = [np.flatnonzero(part_of == first) for first in np.unique(part_of)]
    places, extents = np.zeros_like(boxes), []
    for part in parts:
        if len(part) == 2:
            own = np.array([[0, 0], [boxes[part, 0].sum() / 2 + _EDGE / 2, 0]])
        else:
            own = _apart(_stretched(distances[np.ix_(part, part)]), boxes[part])
        places[part] = own - (own - boxes[part] / 2 - _MARGIN).min(axis=0)
        extents.append((places[part] + boxes[part] / 2 + _MARGIN).max(axis=0))
    area = sum(extent.prod() for extent in extents)
    width = max(_NARROWEST, np.sqrt(area), *(extent[0] for extent in extents))
    left = top = bottom = 0.0
    for number in sorted(range(len(parts)), key=lambda number: -extents[number][1]):
        if left + extents[number][0] > width:
            left, top = 0.0, bottom
        places[parts[number]] += (left, top)
        left, bottom = left + extents[number][0], max(bottom, top + extents[number][1])
    return list(map(tuple, places.tolist())), (float(width), float(bottom))
