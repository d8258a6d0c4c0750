"""The sheets of xlsx, xls, xlsb and ods files.

Calamine reads them all, but holds a sheet as one rectangle, which a stray cell far away makes huge. So
the usual kind of xlsx is streamed by openpyxl.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from ...errors import InputError, KakariukeError, MissingExtraError
from .rows import TableRow, plain_value

Sheets = Iterator[tuple[str, Iterator[TableRow]]]

_ESCAPED_CONTROL = re.compile("_x(00[01][0-9A-F])_")
_EXACT_INTEGERS = 2**53


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # Excel stores a control character as `_x000D_`.
        text = _ESCAPED_CONTROL.sub(lambda found: chr(int(found[1], 16)), value)
        return text.replace("\r\n", "\n") or None
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_INTEGERS:
        return int(value)
    return plain_value(value)


@contextmanager
def _reporting(source: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise MissingExtraError(f"{source}: reading a workbook", "xlsx") from None
    except (KakariukeError, KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError):
        raise
    except BaseException as error:  # from zipfile or an XML parser; a panic in Rust is no Exception
        cause = f"the workbook is damaged, or has a password ({str(error)[:200]})"
        raise InputError(cause, source) from None


def _streamed_rows(sheet: Any, source: str) -> Iterator[TableRow]:
    sheet.reset_dimensions()  # many programs store wrong ones, and rows would be lost
    with _reporting(source):
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            yield TableRow(number, list(map(_cell, values)))


def xlsx_sheets(file: IO[bytes], source: str) -> Sheets:
    """Each sheet's title and rows. A formula gives the value that was saved with it."""
    with _reporting(source):
        from openpyxl import load_workbook

        warnings.filterwarnings("ignore", module="openpyxl")  # of styles, which are not read
        workbook = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    for sheet in workbook.worksheets:
        yield sheet.title, _streamed_rows(sheet, source)
    if not workbook.worksheets:  # as it sees Strict Open XML
        yield from other_sheets(file, source)


def other_sheets(file: IO[bytes], source: str) -> Sheets:
    with _reporting(source):
        from python_calamine import CalamineWorkbook

        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
        if not workbook.sheet_names:
            raise InputError("the workbook has no sheets", source)
        for title in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
            yield title, (TableRow(n, list(map(_cell, row))) for n, row in enumerate(rows, 1))
