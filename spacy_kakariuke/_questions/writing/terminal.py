"""The format `text`: each question's rows as a person reads them on a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from ..._formats.cells import one_line, width_of
from ..._text.controls import show_controls
from ..events.cells import CELLS
from ..question import Row
from .rows import Table

_MARK, _RESET = "\x1b[1;31m", "\x1b[0m"
_SHOWN_FEATURES = ("passive", "causative", "obligation", "prohibition", "permission", "potential")
_WIDEST_COLUMN = 30


def _shown(value: Any) -> str:
    """Its length does not change."""
    return show_controls(one_line(str(value))).encode(errors="replace").decode()


def _rows(table: Table) -> Iterator[list[Row]]:
    for batch in table.batches:
        yield [row for answer in batch for row in answer.rows]


def events_as_text(table: Table) -> Iterator[bytes]:
    """Each sentence, and under it its events with the cells that are filled."""
    for rows in _rows(table):
        lines = []
        for (_, _, sentence), own in groupby(rows, lambda row: row[:3]):
            lines.append(_shown(sentence))
            for row in own:
                cells = dict(zip(table.columns, row, strict=True))
                features = [one for one in cells["features"].split() if one in _SHOWN_FEATURES]
                kind = ", ".join([cells["mood"], *["negative"] * cells["negative"], *features])
                filled = [f"{name}={cells[name]}" for name in CELLS if cells[name]]
                lines.append(_shown("  ".join(["", f"{cells['predicate']} ({kind})", *filled])))
        yield "".join(line + "\n" for line in lines).encode()


def _marked(sentence: str, spans: Iterable[tuple[int, int]]) -> str:
    parts, done = [], 0
    for start, end in spans:
        parts += [sentence[done:start], _MARK, sentence[start:end], _RESET]
        done = end
    return "".join([*parts, sentence[done:]]).replace(_RESET + _MARK, "")


def matches_as_text(table: Table, names: Sequence[str], has_colour: bool) -> Iterator[bytes]:
    """A line for each match: its sentence, and after a tab the values of the variables."""
    for rows in _rows(table):
        lines = []
        for _, _, sentence, *cells, spans in rows:
            values = [f"\t{name}={_shown(cell)}" for name, cell in zip(names, cells, strict=False)]
            lines.append("".join([_marked(_shown(sentence), spans * has_colour), *values, "\n"]))
        yield "".join(lines).encode()


def ranking_as_text(table: Table) -> Iterator[bytes]:
    """In columns. The example comes last, and so needs no width."""
    rows = [
        ["not" * cell if isinstance(cell, bool) else _shown(cell) for cell in row]
        for batch in _rows(table)
        for row in batch
    ]
    rows.insert(0, list(map(_shown, table.columns)))
    widths = [min(max(map(width_of, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    for *cells, example in rows:
        padded = (
            one + " " * (width - width_of(one)) for one, width in zip(cells, widths, strict=False)
        )
        yield ("  ".join([*padded, example]) + "\n").encode()
