"""CSV, TSV and JSON Lines."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ..._formats.table import as_text, field_cell, header_of, quoted, text_cell
from .rows import Table, with_fields

_ENCODER = json.JSONEncoder(ensure_ascii=False, default=str)
# Terminals obey these or readers end a line at them, and a lone surrogate has no UTF-8.
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


@lru_cache(maxsize=4096, typed=True)
def _cell(value: Any, separator: str) -> str:
    if isinstance(value, str):
        return text_cell(value, separator)
    return quoted(field_cell(value), separator)


def separated(table: Table, separator: str) -> Iterator[bytes]:
    size = len(table.columns)
    with with_fields(table) as (fields, batches):
        header = header_of(list(map(str, fields)), table.columns)
        yield separator.join(quoted(as_text(name), separator) for name in header).encode() + b"\r\n"
        for batch in batches:
            lines = []
            for _, _, meta, rows in batch:
                values = [(meta or {}).get(name) for name in fields] if rows else ()
                opening = "".join(
                    [quoted(field_cell(one), separator) + separator for one in values]
                )
                for row in rows:
                    cells = [one if one == "" else _cell(one, separator) for one in row[:size]]
                    lines.append(f"{opening}{separator.join(cells)}\r\n")
            yield "".join(lines).encode()


def json_lines(table: Table) -> Iterator[bytes]:
    for rows in table.dicts():
        lines = "".join([_ENCODER.encode(row) + "\n" for row in rows])
        yield _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", lines).encode()
