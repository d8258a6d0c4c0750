"""A row of any table, and its cells."""

import datetime
import math
from typing import Any, NamedTuple


class TableRow(NamedTuple):
    line: int
    cells: list[Any]
    error: str | None = None  # then the only cell is the raw line
    starts_file: bool = False  # it had a byte-order mark, as where files were joined


def is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def filled(row: TableRow) -> list[Any]:
    return [cell for cell in row.cells if not is_empty(cell)]


def plain_value(value: Any) -> Any:
    """A cell's value as JSON can hold it."""
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, list | tuple):
        return list(map(plain_value, value))
    if isinstance(value, dict):
        return {str(key): plain_value(inner) for key, inner in value.items()}
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
