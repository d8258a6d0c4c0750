"""Rows of CSV and TSV, whatever their separator."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ..decoding import MAX_LINE_CHARACTERS
from .headers import HEADER_ROWS, column_names, find_header, likely_names, named_column
from .rows import TableRow

_SEPARATORS = ",\t;|"
_MARK = "\ufeff"


class Dialect(NamedTuple):
    separator: str
    is_padded: bool = False  # with a space after each separator


def with_headers_apart(lines: Iterable[str]) -> Iterator[str]:
    """Where joined files lack their last line end, the next one's header is stuck to a row."""
    stuck = None
    for line in lines:
        stuck = stuck or _MARK + line
        yield line.removesuffix(stuck) if len(stuck) > 1 and line != stuck else line


def separated_rows(lines: Iterable[str], dialect: Dialect) -> Iterator[TableRow]:
    """A stray quotation mark spoils its own line only. In TSV it is text, as most programs mean it."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_CHARACTERS))
    unread, number = iter(lines), 1
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while (line := again.popleft() if again else next(unread, None)) is not None:
            taken.append(line)
            yield line.removeprefix(_MARK) + "\n"

    while True:
        try:
            for cells in csv.reader(
                feed(), delimiter=dialect.separator, skipinitialspace=dialect.is_padded, strict=True
            ):
                yield TableRow(number, cells, None, taken[0].startswith(_MARK))
                number += len(taken)
                taken.clear()
            return
        except csv.Error as error:
            if dialect.separator == "\t":
                yield TableRow(number, taken[0].split("\t"))
            else:
                yield TableRow(
                    number, taken[:1], f"a quotation mark is not closed or doubled ({error})"
                )
            again.extendleft(reversed(taken[1:]))
            taken.clear()
            number += 1


def find_dialect(
    opening: Sequence[str], field: str, is_named: bool, suffix: str
) -> tuple[Dialect, list[TableRow]]:
    """The dialect that gives the widest header with the field, and the opening rows in it."""
    stated = re.fullmatch(r'"?sep=([^"])"?', opening[0], re.IGNORECASE) if opening else None
    separators = stated[1] if stated else "\t" * (suffix in (".tsv", ".tab")) + _SEPARATORS
    readings = {
        separator: list(islice(separated_rows(opening, Dialect(separator)), HEADER_ROWS))
        for separator in separators
    }
    headers = {mark: find_header(rows, field, is_named) for mark, rows in readings.items()}

    def merit(separator: str) -> tuple[bool, int]:
        rows, header = readings[separator], headers[separator]
        names = likely_names(rows) if header is None else column_names(rows[header])
        # Under a wrong separator, the whole line is one name, which may well begin with the field.
        return header is not None and named_column(names, field) is not None, len(names)

    best = max(readings, key=merit)
    header = headers[best]
    later = [] if header is None else readings[best][header].cells[1:]
    return Dialect(best, bool(later) and all(cell[:1] == " " for cell in later)), readings[best]
