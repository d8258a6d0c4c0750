"""Records from the rows of tables: CSV, workbooks and Parquet."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

from .._files.decoding import damage_in, split_lines
from .._files.streams import suffix_of
from .._files.tables import headers, separated
from .._files.tables.headers import HEADER_ROWS, column_names
from .._files.tables.rows import TableRow, filled, is_empty
from .._files.tables.workbooks import Sheets
from ..errors import InputError
from .fields import field_records, lacks_field, listed
from .prose import text_records
from .records import InputContext, Record, Records


class _Header(NamedTuple):
    names: list[str]
    columns: list[int]  # that have the texts
    cells: frozenset[str]


def _column(names: list[str], field: str, source: str, line: int | None) -> int:
    columns = headers.meant_columns(names, field)
    if not columns:
        cause = f'there is no column "{field}"; the columns are {listed(filter(None, names))}'
        raise InputError(cause, source, line)
    if len(columns) > 1:
        choices = ", ".join(f"{at + 1} for {listed([names[at]])}" for at in columns[:20])
        cause = f'several columns begin with "{field}": give more of the name, or {choices}'
        raise InputError(cause, source, line)
    return columns[0]


def _read_header(row: TableRow, source: str, reading: InputContext) -> _Header:
    names = column_names(row)
    columns = [_column(names, field, source, row.line or None) for field in reading.options.fields]
    for field, column in zip(reading.options.fields, columns, strict=True):
        # Such a name is short, so it was more likely meant as a whole one: `text` for `text_id`.
        is_word = field.isascii() and field.isidentifier()
        if is_word and headers.name_key(names[column]).startswith(f"{field.lower()}_"):
            reading.warn(f'{source}: there is no column "{field}", so "{names[column]}" is read')
    return _Header(names, list(dict.fromkeys(columns)), frozenset(map(str, filled(row))))


def _is_another_header(row: TableRow, header: _Header, field: str) -> bool:
    """Joined files repeat the header, perhaps with their columns in another order."""
    shares_a_name = not header.cells.isdisjoint(row.cells)
    if row.starts_file:
        return shares_a_name or headers.named_column(column_names(row), field) is not None
    return shares_a_name and set(map(str, filled(row))) == header.cells


def _constraints(cell: Any) -> Any:
    try:
        return None if is_empty(cell) else cell if isinstance(cell, list) else json.loads(str(cell))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the constraints are not valid JSON: {error}") from None


def _filled_in(record: Record, cells: list[Any], header: _Header, reading: InputContext) -> Records:
    meta, texts = {}, {}
    for index, (name, cell) in enumerate(zip_longest(header.names, cells)):
        if index in header.columns:
            texts[index] = name or f"column {index + 1}", "" if cell is None else cell
        elif name or not is_empty(cell):
            meta[name or f"column {index + 1}"] = cell
    try:
        if nested := [name for name, text in texts.values() if isinstance(text, list | dict)]:
            raise InputError(f'the column "{nested[0]}" holds lists or objects, not texts')
        constraints = _constraints(meta.get(reading.options.constraints_field or ""))
    except InputError as error:
        yield record._replace(error=error.cause)
        return
    named = {name: str(text) for name, text in map(texts.__getitem__, header.columns)}
    yield from field_records(record, named, meta, constraints, reading)


def row_records(
    rows: Iterator[TableRow],
    source: str,
    reading: InputContext,
    separator: str | None = None,
    may_repeat_header: bool = True,
) -> Records:
    """The first row is the header. Only CSV has a `separator`."""
    first, field, has_warned = next(rows), reading.options.field, False
    header = _read_header(first, source, reading)
    is_guessed = may_repeat_header and headers.named_column(header.names, field) is None
    if is_guessed and any(map(headers.is_value, first.cells)):
        reading.warn(f"{source}:{first.line}: this row is taken for the header, and is not parsed")
    for row in rows:
        if all(map(is_empty, row.cells)):
            continue
        if may_repeat_header and _is_another_header(row, header, field):
            header = _read_header(row, source, reading)
            continue
        cells, raw = row.cells, (separator or "\t").join(map(str, row.cells))
        record, width = Record(raw, next(reading.docs), 0, source, row.line), len(header.names)
        if cause := row.error or damage_in(raw):
            yield record._replace(error=cause)
            continue
        if separator and width == 1:  # people do not quote the commas of a single column
            cells = [raw]
        elif separator and not has_warned and any(cell.strip() for cell in cells[width:]):
            has_warned = True
            reading.warn(
                f"{source}:{row.line}: the row has more cells than the header, so its text may be "
                f"cut at a {separator!r} that lacks quotation marks. The rest is in `meta`"
            )
        cells = [*cells, *["" if separator else None] * (width - len(cells))]
        yield from _filled_in(record, cells, header, reading)


def separated_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    options, lines = reading.options, chain.from_iterable(split_lines(pieces, source))
    opening = list(islice(lines, HEADER_ROWS))
    dialect, rows = separated.find_dialect(
        opening, options.field, bool(options.text_fields), suffix_of(source)
    )
    header = headers.find_header(rows, options.field, bool(options.text_fields))
    if header is not None:
        rest = separated.separated_rows(
            separated.with_headers_apart(chain(opening, lines)), dialect
        )
        return row_records(islice(rest, header, None), source, reading, dialect.separator)
    if names := headers.likely_names(rows):
        lacks_field("column", names, source, reading)
    return text_records([enumerate(chain(opening, lines), 1)], source, reading)


def _cell_records(rows: Iterable[TableRow], source: str, reading: InputContext) -> Records:
    lines = (
        (row.line, line) for row in rows for cell in filled(row) for line in str(cell).split("\n")
    )
    return text_records([lines], source, reading, may_wrap=False, is_prose=False)


def parquet_records(rows: Iterator[TableRow], source: str, reading: InputContext) -> Records:
    header = next(rows)
    if not reading.options.plain:
        names = column_names(header)
        if reading.options.text_fields or headers.named_column(names, "text") is not None:
            return row_records(chain([header], rows), source, reading, may_repeat_header=False)
        lacks_field("column", names, source, reading)
    return _cell_records(rows, source, reading)


def _has_whole_name(header: TableRow, reading: InputContext) -> bool:
    names = column_names(header)
    return any(headers.named_column(names, field) is not None for field in reading.options.fields)


def workbook_records(book: Sheets, source: str, reading: InputContext) -> Records:
    """Of every sheet that has the column. If none has, and none was named, of every cell."""
    options, sheets = reading.options, []
    for title, rows in book:
        if opening := list(islice(filter(filled, rows), HEADER_ROWS)):
            found = [
                headers.find_header(opening, f, bool(options.text_fields)) for f in options.fields
            ]
            header = next((at for at in found if at is not None), None)
            sheets.append((f"{source}[{title}]", opening, header, rows))
    if options.plain or all(header is None for _, _, header, _ in sheets):
        if sheets and not options.plain:
            names = (name for _, opening, _, _ in sheets for name in headers.likely_names(opening))
            lacks_field("column", dict.fromkeys(names), source, reading)
        for name, opening, _, rows in sheets:
            yield from _cell_records(chain(opening, rows), name, reading)
        return
    # If one sheet has 感想, that is no beginning of another sheet's 感想の数.
    whole = {
        name
        for name, opening, header, _ in sheets
        if header is not None and _has_whole_name(opening[header], reading)
    }
    for name, opening, header, rows in sheets:
        if header is None or (whole and name not in whole):
            reading.warn(
                f'{name}: the sheet is skipped, as it has no column "{options.field}"; '
                f"its columns are {listed(headers.likely_names(opening))}"
            )
        else:
            yield from row_records(chain(opening[header:], rows), name, reading)
