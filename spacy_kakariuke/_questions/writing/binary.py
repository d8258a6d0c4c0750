"""Excel workbooks and Parquet files. Each needs an extra."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from typing import IO, Any

from ..._core.batches import batched
from ..._formats.table import fitted, header_of
from ..._text.controls import show_controls
from ...errors import MissingExtraError
from ..question import Answer
from .rows import Table, with_fields

_LIBRARIES = {"xlsx": "openpyxl", "parquet": "pyarrow"}
_SHEET_ROWS = 1_048_575  # below the header
_GROUP_ROWS = 50_000
_TYPE_OF_COLUMN: dict[str, type] = {
    **dict.fromkeys(("doc", "offset", "count", "texts", "elsewhere"), int),
    **dict.fromkeys(("prob", "typical"), float),
    "negative": bool,
}
_WIDE_COLUMNS = {"sentence": 60, "example": 60, "condition": 30, "cause": 30, "content": 30}
_AS_EXCELS_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def check_extra(format: str) -> None:
    """Before the work, and not after it."""
    try:
        import_module(_LIBRARIES[format])
    except ImportError:
        raise MissingExtraError(f"writing {format}", format) from None


def _as_string(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    return text.encode(errors="backslashreplace").decode()


def _whole_rows(
    batches: Iterable[list[Answer]], fields: Iterable[str], size: int
) -> Iterator[tuple[Any, ...]]:
    for batch in batches:
        for _, _, meta, rows in batch:
            values = tuple((meta or {}).get(name) for name in fields)
            yield from (values + row[:size] for row in rows)


def write_workbook(table: Table, stream: IO[bytes]) -> None:
    """Rows that one sheet cannot hold go on in the next."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if value is None or value == "":
            return None
        if isinstance(value, int | float) and abs(value) < 1e15:  # Excel keeps 15 digits
            return value
        text = fitted(_AS_EXCELS_ESCAPE.sub("_x005F_", show_controls(_as_string(value))))
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"  # or one that begins with = is a formula
        return made

    workbook = Workbook(write_only=True)
    with with_fields(table) as (fields, batches):
        header, rows = (
            header_of(list(fields), table.columns),
            _whole_rows(batches, fields, len(table.columns)),
        )
        row = next(rows, None)
        while row or not workbook.worksheets:
            sheet = workbook.create_sheet()
            sheet.freeze_panes = "A2"
            for number, name in enumerate(header, 1):
                is_narrow = name in _TYPE_OF_COLUMN
                width = _WIDE_COLUMNS.get(name, 9 if is_narrow else 16)
                sheet.column_dimensions[get_column_letter(number)].width = width
            sheet.append(list(map(cell, header)))
            for _ in range(_SHEET_ROWS):
                if row is None:
                    break
                sheet.append(list(map(cell, row)))
                row = next(rows, None)
        workbook.save(stream)


def _common_type(types: set[type]) -> type:
    found = types - {type(None)}
    return next(
        (one for one in (bool, int) if found == {one}),
        float if float in found and found <= {int, float} else str,
    )


def write_parquet(table: Table, stream: IO[bytes]) -> None:
    """A field whose values are of several types is written as text."""
    import pyarrow
    from pyarrow.parquet import ParquetWriter

    of_type = {bool: pyarrow.bool_(), int: pyarrow.int64(), float: pyarrow.float64()}
    with with_fields(table) as (fields, batches):
        types = [
            *map(_common_type, fields.values()),
            *(_TYPE_OF_COLUMN.get(name, str) for name in table.columns),
        ]
        header = map(_as_string, header_of(list(fields), table.columns))
        schema = pyarrow.schema(
            zip(header, (of_type.get(one, pyarrow.string()) for one in types), strict=True)
        )
        makers: list[Callable[[Any], Any]] = [_as_string if one is str else one for one in types]
        with ParquetWriter(stream, schema) as writer:
            for rows in batched(_whole_rows(batches, fields, len(table.columns)), _GROUP_ROWS):
                columns = [
                    [None if value is None else make(value) for value in column]
                    for make, column in zip(makers, zip(*rows, strict=True), strict=True)
                ]
                writer.write_table(pyarrow.table(columns, schema=schema))
