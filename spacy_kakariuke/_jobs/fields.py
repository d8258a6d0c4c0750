"""Records that have fields: JSON objects, and the rows of tables."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import IO, Any

from .._files import tables
from .._files.decoding import damage_in
from .._files.json_values import json_values
from .._files.tables import TableRow
from .._formats.jsonl import check_nesting, parse_object
from ..errors import InputError
from .records import InputContext, NumberedLines, Record, text_records

_MAX_LISTED, _MAX_NAME_CHARACTERS = 40, 40


def _listed(names: Iterable[Any]) -> str:
    shown = (f'"{str(name)[:_MAX_NAME_CHARACTERS]}"' for name in islice(names, _MAX_LISTED))
    return ", ".join(shown) or "none"


def lacks_field(kind: str, names: Iterable[Any], source: str, reading: InputContext) -> None:
    """An error if the user named the field. If not, a warning, and the caller reads plain text."""
    cause = f'there is no {kind} "{reading.options.field}"; the {kind}s are {_listed(names)}'
    if reading.options.names_field:
        raise InputError(cause, source)
    reading.warn(
        f"{source}: {cause}. It is read as plain text: name one with --text-field, or give --plain"
    )


def _with_fields(record: Record, value: Any, reading: InputContext) -> Record:
    field = reading.options.field
    if not isinstance(value, dict):
        raise InputError("expected a JSON object")
    if not isinstance(value.get(field), str):
        raise InputError(
            f'the object has no string "{field}"; --text-field names another field '
            f"(it has {_listed(value)})"
        )
    text, constraints = value.pop(field), value.get(reading.options.constraints_field or "")
    return Record(text, record.doc, 0, record.source, record.line, value, constraints)


def json_line_records(
    runs: NumberedLines, source: str, reading: InputContext
) -> Iterator[Record | None]:
    for run in runs:
        if run is None:
            yield None
        for number, line in run or ():
            if line.strip():
                record = Record(line, next(reading.docs), 0, source, number, error=damage_in(line))
                try:
                    if not record.error:
                        record = _with_fields(record, parse_object(line, source, number), reading)
                except InputError as error:
                    record = record._replace(error=error.cause)
                yield record


def json_items(
    pieces: Iterable[str], source: str, reading: InputContext
) -> Iterator[tuple[int, str, Any]]:
    """An object that only wraps the array, such as `{"data": [...]}`, stands for its items."""
    field = reading.options.field
    for line, raw, value in json_values(pieces, source):
        inner = value.items() if isinstance(value, dict) and field not in value else ()
        arrays = [
            key
            for key, items in inner
            if isinstance(items, list)
            and items
            and isinstance(items[0], dict)
            and field in items[0]
        ]
        if len(arrays) != 1:
            yield line, raw, value
            continue
        items = value.pop(arrays[0])
        if value:
            reading.warn(f'{source}:{line}: "{arrays[0]}" is read, but not {_listed(value)}')
        yield from ((line, json.dumps(item, ensure_ascii=False), item) for item in items)


def json_records(
    items: Iterable[tuple[int, str, Any]], source: str, reading: InputContext
) -> Iterator[Record]:
    for line, raw, value in items:
        record = Record(raw, next(reading.docs), 0, source, line, error=damage_in(raw))
        try:
            check_nesting(raw, value)
            if not record.error:
                fields = {reading.options.field: value} if isinstance(value, str) else value
                record = _with_fields(record, fields, reading)
        except InputError as error:
            record = record._replace(error=error.cause)
        yield record


def _column(names: Sequence[str], field: str) -> int:
    keys = list(map(tables.name_key, names))
    return names.index(field) if field in names else keys.index(tables.name_key(field))


def _constraints(cell: Any) -> Any:
    try:
        return None if tables.is_empty(cell) else json.loads(str(cell))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the constraints are not valid JSON: {error}") from None


def row_records(
    rows: Iterator[TableRow], source: str, reading: InputContext, separator: str | None = None
) -> Iterator[Record]:
    """The first row is the header. A workbook has no `separator`."""
    header = next(rows)
    names = tables.column_names(header)
    column, has_warned = _column(names, reading.options.field), False
    for row in rows:
        if not tables.filled(row) or row.cells == header.cells:  # joined files repeat the header
            continue
        cells, raw = row.cells, (separator or "\t").join(map(str, row.cells))
        record = Record(raw, next(reading.docs), 0, source, row.line)
        if cause := row.error or damage_in(raw):
            yield record._replace(error=cause)
            continue
        if separator and len(names) == 1:  # people do not quote the commas of a single column
            cells = [raw]
        elif separator and not has_warned and any(cell.strip() for cell in cells[len(names) :]):
            has_warned = True
            reading.warn(
                f"{source}:{row.line}: the row has more cells than the header, so its text may be "
                f"cut at a {separator!r} that lacks quotation marks. The rest is in `meta`"
            )
        cells = [*cells, *["" if separator else None] * (len(names) - len(cells))]
        meta = {
            name or f"column {index + 1}": cell
            for index, (name, cell) in enumerate(zip_longest(names, cells))
            if index != column and (name or not tables.is_empty(cell))
        }
        text = "" if cells[column] is None else str(cells[column])
        try:
            constraints = _constraints(meta.get(reading.options.constraints_field or ""))
            yield Record(text, record.doc, 0, source, row.line, meta, constraints)
        except InputError as error:
            yield record._replace(error=error.cause)


def workbook_records(
    file: IO[bytes], source: str, reading: InputContext
) -> Iterator[Record | None]:
    """Of every sheet that has the column. If none has, and none was named, of every cell."""
    sheets = []
    for title, rows in tables.sheets_of(file, source):
        if opening := list(islice(filter(tables.filled, rows), tables.HEADER_ROWS)):
            header = tables.find_header(opening, reading.options.field)
            sheets.append((f"{source}[{title}]", opening, header, rows))
    if reading.options.plain or all(header is None for _, _, header, _ in sheets):
        if sheets and not reading.options.plain:
            names = (name for _, opening, _, _ in sheets for name in tables.likely_header(opening))
            lacks_field("column", dict.fromkeys(names), source, reading)
        for name, opening, _, rows in sheets:
            cells = (
                (row.line, line)
                for row in chain(opening, rows)
                for cell in tables.filled(row)
                for line in str(cell).split("\n")
            )
            yield from text_records([cells], name, reading, may_wrap=False)
        return
    for name, opening, header, rows in sheets:
        if header is None:
            reading.warn(
                f'{name}: the sheet is skipped, as it has no column "{reading.options.field}"; '
                f"its columns are {_listed(tables.likely_header(opening))}"
            )
        else:
            yield from row_records(chain(opening[header:], rows), name, reading)
