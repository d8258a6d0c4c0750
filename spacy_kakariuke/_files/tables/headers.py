"""Find a table's header among its first rows, and the columns that the user means."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..._text.patterns import lazy
from .rows import TableRow, filled, is_empty

HEADER_ROWS = 100  # how far down a header is looked for
_NUMBER_OR_TIME = lazy(r"[-+]?\d[\d\s.,/:TZ+-]*")
_SENTENCE_END = lazy(r"(?<!ください)(?<!下さい)(?<!か)[。！!]\s*$")


def name_key(name: Any) -> str:
    """People do not see a header's case, width or spaces."""
    return "".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).lstrip("\ufeff")


def column_names(header: TableRow) -> list[str]:
    """A repeated name gets a number, and a missing one stays empty."""
    names: set[str] = set()
    copies: Counter[str] = Counter()
    columns = []
    for cell in header.cells:
        name = unique = "" if cell is None else " ".join(str(cell).split())
        while name and unique in names:
            copies[name] += 1
            unique = f"{name} ({copies[name] + 1})"
        names.add(unique)
        columns.append(unique)
    return columns


def named_column(names: Sequence[str], field: str) -> int | None:
    """By its whole name."""
    if field in names:
        return names.index(field)
    key = name_key(field)
    return next((at for at, name in enumerate(names) if name_key(name) == key), None)


def meant_columns(names: Sequence[str], field: str) -> list[int]:
    """By its whole name; or else by its number, from 1; or else all that begin so."""
    if (column := named_column(names, field)) is not None:
        return [column]
    key = name_key(field)
    if number := re.fullmatch("(?:column)?([0-9]{1,6})", key):
        return [int(number[1]) - 1] if 0 < int(number[1]) <= len(names) else []
    key = key.removesuffix("...")  # as a message cuts a name
    beginning = re.compile(re.escape(key) + r"(?!(?<=\d)\d)")  # Q1 is no beginning of Q10
    return [at for at, name in enumerate(names) if key and beginning.match(name_key(name))]


def _is_number(cell: Any) -> bool:
    return bool(_NUMBER_OR_TIME.fullmatch(str(cell).strip()))


def is_value(cell: Any) -> bool:
    """A number, a time or a statement, as no column is likely to be named."""
    return _is_number(cell) or bool(_SENTENCE_END.search(str(cell)))


def _under(rows: Sequence[TableRow], at: int, column: int) -> list[Any]:
    return [row.cells[column] for row in rows[at + 1 :] if column < len(row.cells) and filled(row)]


def _heads_numbers(rows: Sequence[TableRow], at: int) -> bool:
    """Whether one of the row's cells has only numbers under it, as `id` has."""
    return any(
        (cells := _under(rows, at, column)) and all(map(_is_number, cells))
        for column in range(len(rows[at].cells))
    )


def _is_data(rows: Sequence[TableRow], at: int, column: int, is_named: bool) -> bool:
    """Whether a row has the field's name only by chance, as `1,text,雨だ。` has."""
    row, width = rows[at], len(filled(rows[at]))
    has_values = any(is_value(cell) for place, cell in enumerate(row.cells) if place != column)
    names = set(map(name_key, filled(row)))
    recurs = any(
        below.cells[column : column + 1] == [row.cells[column]]
        and set(map(name_key, filled(below))) != names
        for below in rows[at + 1 :]
    )
    # Under a `text` that is data stand other kinds of message, such as `image`.
    heads_texts = any(not str(cell).isascii() for cell in _under(rows, at, column))
    widest = max((len(filled(above)) for above in rows[:at]), default=0)
    if widest < max(2, width - 1):
        is_numbered = has_values and is_value(row.cells[0]) and width > 2
        return is_numbered and (recurs or not (is_named or heads_texts))
    above = next(one for one in reversed(rows[:at]) if filled(one))
    # A title with a comma in it is set off by an empty line, and has a table under it.
    may_be_title = above.line < row.line - 1 and width < 3 and any(map(filled, rows[at + 1 :]))
    follows_a_row = len(filled(above)) >= width and not may_be_title
    is_in_doubt = follows_a_row and not is_named and not (heads_texts and _heads_numbers(rows, at))
    return has_values or recurs or is_in_doubt


def _is_under_a_title(rows: Sequence[TableRow], title: int, at: int) -> bool:
    """Whether the first of two rows that name the field is a title, and not one column's header."""
    between = [row for row in rows[title + 1 : at] if filled(row)]
    below = [row for row in rows[at + 1 :] if filled(row)]
    as_wide = sum(len(row.cells) >= len(rows[at].cells) and len(filled(row)) > 1 for row in below)
    is_titled = all(len(filled(row)) == 1 and not is_value(filled(row)[0]) for row in between)
    return is_titled and 2 * as_wide > len(below) and (len(between) < min(as_wide, 3))


def find_header(rows: Sequence[TableRow], field: str, is_named: bool) -> int | None:
    """The first row that names the field, unless it is data or a title.

    If the user named it and no row has the whole name, the likely header may have its number or its
    beginning.
    """
    naming = []
    for at, row in enumerate(rows) if not name_key(field).isdecimal() else ():
        column = None if row.error else named_column(column_names(row), field)
        if column is not None and not _is_data(rows, at, column, is_named):
            naming.append(at)
    if naming:
        first = naming[0]
        wide = next((at for at in naming if len(filled(rows[at])) > 1), first)
        return wide if wide > first and _is_under_a_title(rows, first, wide) else first
    likely = likely_header(rows)
    if is_named and likely is not None and meant_columns(column_names(rows[likely]), field):
        return likely
    return None


def likely_header(rows: Sequence[TableRow]) -> int | None:
    """When no row names the field: the first that is as full as most, and is not set off as a title."""
    widths = {at: width for at, row in enumerate(rows) if (width := len(filled(row)))}
    if not widths:
        return None
    columns = Counter(len(rows[at].cells) for at in reversed(widths)).most_common(1)[0][0]
    least = max(sorted(widths.values())[len(widths) // 2], min(2, columns, max(widths.values())))
    if columns == 1:
        least = 1
    # pandas leaves the name of its index empty.
    if 0 in widths and is_empty(rows[0].cells[0]) and widths[0] == max(widths.values()) - 1:
        return 0
    full = [at for at, width in widths.items() if width >= least]
    is_spaced = not any(at + 1 in widths for at in full)
    return next(at for at in full if is_spaced or at + 1 in widths or at == full[-1])


def likely_names(rows: Sequence[TableRow]) -> list[str]:
    """For messages."""
    header = likely_header(rows)
    return [] if header is None else list(filter(None, column_names(rows[header])))
