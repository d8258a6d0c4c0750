"""Rows of CSV, TSV and xlsx, and the header among them."""

import csv
import datetime
import re
import unicodedata
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, Any, NamedTuple

from ..errors import InputError, MissingExtraError
from .decoding import MAX_LINE_CHARACTERS

HEADER_ROWS = 100  # how far down a header is looked for
_SEPARATORS = ",\t;|"


class TableRow(NamedTuple):
    line: int
    cells: list[Any]
    error: str | None = None  # then the only cell is the raw line


class Dialect(NamedTuple):
    separator: str
    is_padded: bool = False  # with a space after each separator


def is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def name_key(name: Any) -> str:
    """People do not see a header's case, width or spaces."""
    return "".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).lstrip("\ufeff")


def filled(row: TableRow) -> list[Any]:
    return [cell for cell in row.cells if not is_empty(cell)]


def separated_rows(lines: Iterable[str], dialect: Dialect) -> Iterator[TableRow]:
    """A stray quotation mark spoils its own line only. In TSV it is text, as most programs mean it."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_CHARACTERS))
    unread, number = iter(lines), 1
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while (line := again.popleft() if again else next(unread, None)) is not None:
            taken.append(line)
            yield line + "\n"

    while True:
        try:
            for cells in csv.reader(
                feed(), delimiter=dialect.separator, skipinitialspace=dialect.is_padded, strict=True
            ):
                yield TableRow(number, cells)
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


def find_header(rows: Sequence[TableRow], field: str) -> int | None:
    """The first row that names the field. A title may be that word too, but it stands alone."""
    key = name_key(field)
    naming = [at for at, row in enumerate(rows) if key in map(name_key, filled(row))]
    wide = (at for at in naming if len(filled(rows[at])) > 1)
    return next(wide, naming[0] if naming else None)


def likely_header(rows: Sequence[TableRow]) -> list[Any]:
    """For messages, when no row names the field: the first of the commonest width that heads one."""
    cells = list(map(filled, rows))
    widths = [len(row) for row in cells if row]
    followed = zip(cells, [*cells[1:], []], strict=False)
    ranked = (((widths.count(len(row)), len(row), bool(below)), row) for row, below in followed)
    return max(ranked, key=lambda pair: pair[0], default=(None, []))[1]


def find_dialect(opening: Sequence[str], field: str, suffix: str) -> tuple[Dialect, list[TableRow]]:
    """The dialect that gives the widest header with the field, and the opening rows in it."""
    stated = re.fullmatch(r'"?sep=([^"])"?', opening[0], re.IGNORECASE) if opening else None
    separators = stated[1] if stated else "\t" * (suffix in (".tsv", ".tab")) + _SEPARATORS
    readings = {
        separator: list(islice(separated_rows(opening, Dialect(separator)), HEADER_ROWS))
        for separator in separators
    }

    def merit(separator: str) -> tuple[bool, int]:
        rows = readings[separator]
        header = find_header(rows, field)
        return header is not None, len(
            likely_header(rows) if header is None else rows[header].cells
        )

    best = max(readings, key=merit)
    header = find_header(readings[best], field)
    later = [] if header is None else readings[best][header].cells[1:]
    return Dialect(best, bool(later) and all(cell[:1] == " " for cell in later)), readings[best]


def column_names(header: TableRow) -> list[str]:
    """A repeated name gets a number, and a missing one stays empty."""
    names: dict[str, None] = {}
    columns = []
    for cell in header.cells:
        name = unique = "" if cell is None else " ".join(str(cell).split())
        copy = 1
        while name and unique in names:
            copy += 1
            unique = f"{name} ({copy})"
        names[unique] = None
        columns.append(unique)
    return columns


def _plain(value: Any) -> Any:
    """A cell's value as JSON can hold it."""
    if isinstance(value, str):
        # Excel stores a control character as `_x000D_`.
        text = re.sub("_x(00[01][0-9A-F])_", lambda found: chr(int(found[1], 16)), value)
        return text.replace("\r\n", "\n")
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return value if isinstance(value, int | float | None) else str(value)


def _damaged(error: Exception, source: str) -> InputError:
    return InputError(f"the workbook is damaged ({str(error)[:200]})", source)


def _sheet_rows(sheet: Any, source: str) -> Iterator[TableRow]:
    sheet.reset_dimensions()  # many programs store wrong ones, and rows would be lost
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            yield TableRow(number, list(map(_plain, values)))
    except Exception as error:  # from zipfile, the XML parser or openpyxl
        raise _damaged(error, source) from None


def sheets_of(file: IO[bytes], source: str) -> Iterator[tuple[str, Iterator[TableRow]]]:
    """Each sheet's title and rows. A formula gives the value that was saved with it."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise MissingExtraError(f"{source}: reading a workbook", "xlsx") from None
    warnings.filterwarnings("ignore", module="openpyxl")  # of styles, which are not read
    try:
        workbook = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except Exception as error:
        raise _damaged(error, source) from None
    for sheet in workbook.worksheets:
        yield sheet.title, _sheet_rows(sheet, source)
