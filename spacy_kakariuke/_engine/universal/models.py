"""The three linear models, as a head stores them."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._model.heads import Head
from .linear import MOST_TEMPLATES, TEMPLATE_CELLS, Linear
from .scheme import PARTS_OF_SPEECH, PHRASE_DEPS, ROLES
from .sheet import COLUMNS, REACH

HEAD_NAME, HEAD_FORMAT = "ud", 1
# The tagger scores the roles and then the parts of speech, and a word gets the best sum of the two.
WIDTHS = {"tagger": len(ROLES) + len(PARTS_OF_SPEECH), "attacher": 1, "labeller": len(PHRASE_DEPS)}

_ANCHORS = "wht"
_CELL = re.compile(rf"([{_ANCHORS}])([-+][1-{REACH}])?\.({'|'.join(COLUMNS)})")


class Models(NamedTuple):
    tagger: Linear
    attacher: Linear
    labeller: Linear


def _place(cell: str) -> tuple[int, int]:
    found = _CELL.fullmatch(cell)
    if not found:
        raise ValueError(f"{cell!r} is not a cell")
    return _ANCHORS.index(found[1]), int(found[2] or 0) * len(COLUMNS) + COLUMNS.index(found[3])


def linear_of(templates: Sequence[str], keys: Any, weights: Any, room: int = 0) -> Linear:
    """A template is up to four cells, such as `w.norm w+1.tag`: an anchor, a number of rows, and a column."""
    if len(templates) > MOST_TEMPLATES:
        raise ValueError("it has too many templates")
    cells = np.empty((len(templates), TEMPLATE_CELLS, 2), dtype=np.intp)
    for number, template in enumerate(templates):
        places = list(map(_place, template.split()))
        cells[number] = places + places[:1] * (TEMPLATE_CELLS - len(places))
    return Linear(cells, keys, weights, room)


def read_models(head: Head) -> Models:
    models = []
    for name, width in WIDTHS.items():
        keys, nonzero, values = (
            head.arrays[f"{name}_{part}"] for part in ("keys", "nonzero", "weights")
        )
        if keys.dtype != np.int32 or keys.shape != np.unique(keys[keys > 0]).shape:
            raise ValueError(f"the {name}'s keys should be positive and distinct")
        weights = np.zeros(len(keys) * width, dtype=np.int8)
        weights[np.unpackbits(nonzero, count=len(weights)).view(bool)] = values
        models.append(linear_of(head.header[name], keys, weights.reshape(-1, width)))
    return Models(*models)
