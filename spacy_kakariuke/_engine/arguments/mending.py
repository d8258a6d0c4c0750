"""Keep only real predicates, after the scorer has chosen; compiled through `mending.pxd`.

The scorer was trained on corpora in which 予定だ and the もの of ものとする are predicates. Here a
carrier hands its arguments to its owner, and a word that states nothing loses them.
"""

from typing import Any

from spacy_kakariuke._document.meaning.reader import Line, Reader, Unit

from ..._core.arrays import Ints
from ..._core.labels import OUTSIDE
from ..._document.meaning.senses import ADJUNCT, NOT_READER, NOT_WRITER

# An argument: its filler, which is a bunsetsu of the batch or else 著者 or 読者; its case; its probability
Row = tuple[Any, str, float]
_WRITER = OUTSIDE[0]
_ADJUNCT, _NOT_WRITER, _NOT_READER = ADJUNCT, NOT_WRITER, NOT_READER
_FIRST_GAP, _CORE_GAPS = 13, 4  # among the labels of arcs


def mend(
    reader: Reader,
    kinds: list[Any],
    word_bounds: Ints,
    roots: Ints,
    bounds: Ints,
    heads: Ints,
    labels: Ints,
    found: list[list[Row] | None],
) -> None:
    """`kinds` has each word's. `found` has each bunsetsu's arguments, or None if it is no predicate."""
    for sentence in range(bounds.shape[0] - 1):
        line, first = Line(reader), bounds[sentence]
        for own in range(first, bounds[sentence + 1]):
            root = len(line.kinds) + roots[own] - word_bounds[own]
            for word in range(word_bounds[own], word_bounds[own + 1]):
                line.kinds.append(kinds[word])
            is_outer = not _FIRST_GAP <= labels[own] < _FIRST_GAP + _CORE_GAPS
            line.close(root, heads[own] - first if heads[own] >= 0 else -1, is_outer)
        line.read()
        for number in range(len(line.units)):
            unit = line.unit(number)
            if unit.owner == number:
                mend_clause(line, unit, first, found)


def mend_clause(line: Line, unit: Unit, first: int, found: list[list[Row] | None]) -> None:
    own = first + unit.number
    rows = found[own]
    if rows is None and unit.head < unit.root and line.kind(unit.head).inflects:
        rows = []  # its root is only part of an ending: 整備するとともに
    is_plain = unit.is_plain or unit.sum.link == "source"
    if rows is not None and not is_plain:
        rows = [row for row in rows if is_argument(line, unit, first, row)]
    for carrier in range(own + 1, first + unit.tail + 1):
        given, found[carrier] = found[carrier], None
        if given is not None and not is_plain:
            rows = merged(
                rows or [], [row for row in given if is_argument(line, unit, first, row)], own
            )
    found[own] = None if is_plain else rows


def is_argument(line: Line, unit: Unit, first: int, row: Row) -> bool:
    filler, case, _ = row
    if isinstance(filler, str):
        denied = _NOT_WRITER if filler == _WRITER else _NOT_READER
        return case not in ("ガ", "ガ２") or not unit.sum.marks & denied
    other = line.unit(filler - first)
    if other.owner == unit.number or line.unit(other.owner).sum.link == "source":
        return False
    if other.title >= 0 and other.number + 1 < len(line.units):
        return line.unit(other.number + 1).title != other.title
    return not (other.sum.marks & _ADJUNCT and case in ("ガ", "ガ２", "ヲ"))


def merged(rows: list[Row], given: list[Row], predicate: int) -> list[Row]:
    """A carrier's argument fills a slot that is empty, or that has only the writer or the reader."""
    for filler, case, prob in given:
        is_outside = isinstance(filler, str)
        case = "ガ" if case == "ガ２" else case
        if not is_outside and filler > predicate and case != "ガ":
            continue
        is_free = case != "外の関係"
        for other, own_case, _ in rows:
            is_kept = is_outside or not isinstance(other, str)
            is_free = is_free and other != filler and not (own_case == case and is_kept)
        if is_free:
            rows = [row for row in rows if row[1] != case]
            rows.append((filler, case, prob))
            rows.sort(key=in_order)
    return rows


def in_order(row: Row) -> tuple[int, int]:
    filler = row[0]
    return (1, OUTSIDE.index(filler)) if isinstance(filler, str) else (0, filler)
