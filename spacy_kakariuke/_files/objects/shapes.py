"""Find the records in a JSON object that is not one itself: a wrapper, or a table as pandas writes it."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

_MAX_DEPTH, _MAX_OTHERS = 4, 40
_USUAL_KEYS = ("data", "items", "results", "records", "rows")
_OF_PANDAS = ("schema", "columns", "index")


class Unwrapped(NamedTuple):
    items: list[Any]
    key: str = ""  # under which they stood
    others: Sequence[str] = ()  # the keys beside it, which are left out


def _all_are(kind: type, values: Iterable[Any]) -> bool:
    return {isinstance(value, kind) for value in values} == {True}


def _table(value: dict[str, Any], field: str) -> list[Any] | None:
    """The rows of pandas' layouts `columns`, `index` and `split`, and of a list for each column."""
    columns, data = value.get("columns"), value.get("data")
    if isinstance(columns, list) and isinstance(data, list) and _all_are(list, data):
        if {len(row) for row in data} == {len(columns)}:
            return [dict(zip(map(str, columns), row, strict=True)) for row in data]
        return None
    inner = list(value.values())
    if _all_are(dict, inner):
        if field in value or all(key.isdecimal() for cells in inner for key in cells):
            labels = dict.fromkeys(label for cells in inner for label in cells)
            return [{name: cells.get(label) for name, cells in value.items()} for label in labels]
        if all(map(str.isdecimal, value)):
            return inner
        if all(field in cells for cells in inner) and (len(inner) > 1 or len(inner[0]) > 1):
            return [{"key": key, **cells} for key, cells in value.items()]
    is_square = _all_are(list, inner) and len(set(map(len, inner))) == 1
    if is_square and (field in value or len(inner) > 1):
        rows = [dict(zip(value, cells, strict=True)) for cells in zip(*inner, strict=True)]
        if field in value or not any(isinstance(cells[0], dict) for cells in inner if cells):
            return rows
    return None


def _arrays(value: dict[str, Any], field: str, depth: int = 0) -> list[Unwrapped]:
    found = []
    for key, inner in value.items():
        if not isinstance(inner, list | dict):
            continue
        others = [o for o in islice(value, _MAX_OTHERS) if o != key and o not in _OF_PANDAS]
        if isinstance(inner, list) and inner:
            is_texts = _all_are(str, inner) and (key == field or len(value) == 1)
            if is_texts or _all_are(dict, inner):
                found.append(Unwrapped(inner, key, others))
        elif isinstance(inner, dict) and depth < _MAX_DEPTH and key not in _OF_PANDAS:
            found += [
                Unwrapped(items, f"{key}.{path}", [*others, *rest])
                for items, path, rest in _arrays(inner, field, depth + 1)
            ]
    return found


def unwrap(value: Any, field: str) -> Unwrapped | None:
    """None if it is a record, or if it is in doubt which records it holds."""
    if not isinstance(value, dict) or (
        field in value and not isinstance(value[field], dict | list)
    ):
        return None
    if (rows := _table(value, field)) is not None:
        return Unwrapped(rows)
    arrays = _arrays(value, field)
    with_field = [
        array
        for array in arrays
        if array.key == field
        or any(isinstance(item, dict) and field in item for item in array.items)
    ]
    # Without the field, they still serve to list the fields that there are.
    if not with_field and any(isinstance(inner, str) for inner in value.values()):
        arrays = [array for array in arrays if array.key in _USUAL_KEYS]  # or it is a record
    candidates = with_field or arrays
    return candidates[0] if len(candidates) == 1 else None
