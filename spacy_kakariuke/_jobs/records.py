"""Records, the units that `kakariuke parse` works on: those of plain text, and batches of any."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from .._engine.stage import LOOK_BACK
from .._files.decoding import BAD_BYTES, damage_in, split_lines
from .._text.splitting import sentence_starts
from ..errors import InputError

# A longer line of plain text is cut between sentences, so that memory does not depend on its length.
_PIECE_CHARACTERS = 20_000
BATCH_CHARACTERS = 20_000
_BATCH_RECORDS = 1000


class Record(NamedTuple):
    """A line or a paragraph of a text, a JSON object or a row. A bad one has its raw form as `text`."""

    text: str
    doc: int
    offset: int
    source: str
    line: int | None
    meta: dict[str, Any] | None = None
    constraints: Any = None
    error: str | None = None
    is_file: bool = False  # it stands for a file that cannot be read, or for the rest of one
    earlier: tuple["Record", ...] = ()  # the lines of its text that a stage may look back on


@dataclass(frozen=True)
class InputOptions:
    lines: bool = False
    hard_wrapped: bool = False
    encoding: str | None = None
    text_fields: tuple[str, ...] = ()
    constraints_field: str | None = None
    plain: bool = False
    each_line: bool = False

    @property
    def fields(self) -> tuple[str, ...]:
        return self.text_fields or ("text",)

    @property
    def field(self) -> str:
        """The one by which a header is found."""
        return self.fields[0]

    @property
    def names_field(self) -> bool:
        return bool(self.text_fields or self.constraints_field)


class InputContext(NamedTuple):
    """What the readers of one job share."""

    options: InputOptions
    docs: Iterator[int]  # numbers the texts
    warn: Callable[[str], object]


Records = Iterator[Record | None]  # None marks a pause
NumberedLines = Iterable[Iterable[tuple[int | None, str]] | None]  # in runs, between pauses


def numbered(runs: Iterable[list[str]]) -> NumberedLines:
    first = 1
    for lines in runs:
        yield enumerate(lines, first) if lines else None
        first += len(lines)


def _pieces(record: Record, hard_wrapped: bool) -> Iterator[Record]:
    cuts = [0]
    for start in sentence_starts(record.text, hard_wrapped):
        if start - cuts[-1] >= _PIECE_CHARACTERS:
            cuts.append(start)
    for start, end in pairwise([*cuts, len(record.text)]):
        yield record._replace(text=record.text[start:end], offset=record.offset + start)


def _paragraphs(records: Iterable[Record | None]) -> Records:
    """Join lines up to a blank one; or, once that is long, up to one that ends a sentence."""
    waiting: list[Record] = []

    def joined() -> Iterator[Record]:
        if waiting:
            yield waiting[0]._replace(text="\n".join(line.text for line in waiting))
            waiting.clear()

    try:
        for record in records:
            if record is None:
                yield None
                continue
            joins = record.text.strip() and not record.error
            waiting += [record] * bool(joins)
            size = record.offset - waiting[0].offset if waiting else 0
            if (
                not joins
                or size > 10 * _PIECE_CHARACTERS
                or (size > _PIECE_CHARACTERS and record.text.endswith("。"))
            ):
                yield from joined()
            if record.error:
                yield record
    except InputError:
        yield from joined()  # what came before the damage
        raise
    yield from joined()


def _line_records(runs: NumberedLines, source: str, doc: int | Iterator[int]) -> Records:
    """The lines are of one text, or else each takes a number of its own."""
    offset, make = 0, tuple.__new__  # a third of the time of `Record()`
    for run in runs:
        if run is None:
            yield None
        elif isinstance(doc, int):
            for number, line in run:
                yield Record(line, doc, offset, source, number, error=damage_in(line))
                offset += len(line) + 1
        else:
            for (number, line), own in zip(run, doc, strict=False):
                error = damage_in(line) if BAD_BYTES in line else None
                yield make(Record, (line, own, 0, source, number, None, None, error, False, ()))


def _prose_records(records: Iterable[Record | None], hard_wrapped: bool) -> Records:
    for record in _paragraphs(records) if hard_wrapped else records:
        if record is None or record.error or 0 < len(record.text) <= _PIECE_CHARACTERS:
            yield record
        elif record.text:
            yield from _pieces(record, hard_wrapped)


def _with_earlier(records: Iterable[Record | None]) -> Records:
    """Each record that is not blank has a sentence, so as many records as sentences are enough."""
    earlier: tuple[Record, ...] = ()
    for record in records:
        if record is None or record.error:
            yield record
            continue
        if earlier and earlier[-1].doc != record.doc:
            earlier = ()
        yield record._replace(earlier=earlier) if earlier else record
        if not record.text.isspace():
            earlier = (*earlier[1 - LOOK_BACK :], record)


def text_records(
    runs: NumberedLines,
    source: str,
    reading: InputContext,
    may_wrap: bool = True,
    may_join: bool = True,
) -> Records:
    if reading.options.lines:
        return _line_records(runs, source, reading.docs)
    if reading.options.each_line:
        return _with_earlier(_prose_records(_line_records(runs, source, reading.docs), False))
    records = _line_records(runs, source, next(reading.docs))
    return _with_earlier(_prose_records(records, may_wrap and reading.options.hard_wrapped))


def plain_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    return text_records(numbered(split_lines(pieces, source)), source, reading)


def batches_of(records: Iterable[Record | None]) -> Iterator[list[Record]]:
    """They do not depend on the number of workers. An empty batch marks a pause."""
    batch: list[Record] = []
    characters = 0
    for record in records:
        if record is not None:
            batch.append(record)
            characters += len(record.text)
        if batch and (
            record is None or characters >= BATCH_CHARACTERS or len(batch) >= _BATCH_RECORDS
        ):
            yield batch
            batch, characters = [], 0
        if record is None:
            yield []
    if batch:
        yield batch
