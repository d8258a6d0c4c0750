"""The statement of how a layer is stored.

A layer is a column over bunsetsu, each of which has a *note* or None. A note is made of tuples,
strings and numbers. It points at other words by their distance in characters from its own bunsetsu's
start, so it stays true when Docs are joined, cut or merged.

A stage writes notes, and a Doc keeps those very notes in its user data. The engine, Docs and every
format therefore need only the methods below.
"""

from collections.abc import Sequence
from types import NoneType
from typing import Any

from ..sentence import Sentence

Notes = Sequence[Any]  # one for each bunsetsu of a sentence
Json = dict[str, Any]


class Layer:
    name: str  # by which stages require and provide it
    key: str  # of its notes in `Doc.user_data`; it ends in the version of their format
    follows_tree = True  # whether a new tree puts its notes out of date

    def is_in(self, sentence: Sentence) -> bool:
        """Whether it was looked for, even if nothing was found."""
        raise NotImplementedError

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        """Give the sentence what the notes say. They may all be None."""
        raise NotImplementedError

    def notes_of(self, sentence: Sentence) -> Notes:
        """The opposite of `read_notes`, for a sentence that has the layer."""
        raise NotImplementedError

    def write_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        """Add keys to the object of a sentence that has the layer, and to those of its bunsetsu."""

    def read_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        """The opposite of `write_json`. It raises ValueError, with the cause, for a wrong value."""


def json_field(record: Json, name: str, kinds: Any, default: Any = None) -> Any:
    value = record.get(name)
    if value is None:
        return default
    if isinstance(value, bool) or not isinstance(value, kinds):
        raise ValueError(f'"{name}" cannot be {value!r}')
    return value


def json_column(units: list[Json], name: str, *kinds: type) -> list[Any]:
    """That field of each object, or None. It is checked at once, which is faster than one by one."""
    values = [unit.get(name) for unit in units]
    if not {*map(type, values)} <= {*kinds, NoneType}:
        for unit in units:
            json_field(unit, name, kinds)
    return values


def json_objects(record: Json, name: str) -> list[Json] | None:
    objects = json_field(record, name, list)
    if objects is not None and not all(isinstance(one, dict) for one in objects):
        raise ValueError(f'each of "{name}" must be an object')
    return objects


def json_span(given: Json, name: str, limit: int) -> tuple[int, int]:
    """The `start` and `end` of one of the objects under `name`."""
    start, end = json_field(given, "start", int, -1), json_field(given, "end", int, -1)
    if not 0 <= start < end <= limit:
        raise ValueError(f'"{name}" needs a "start" and a later "end", from 0 to {limit}')
    return start, end


def rounded(value: float | None) -> float | None:
    """A probability or a score, as JSON gives it."""
    return None if value is None else round(value, 6) + 0.0  # adding zero turns -0.0 into 0.0
