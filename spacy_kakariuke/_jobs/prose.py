"""Records from lines of running text. A record has whole sentences, so batches change no result."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from .._engine.stage import LOOK_BACK
from .._files.decoding import BAD_BYTES, damage_in, split_lines
from .._text.line_ends import may_go_on, may_join
from .._text.markup import find_markup
from .._text.splitting import sentence_starts
from ..errors import InputError
from .records import InputContext, NumberedLines, Record, Records, numbered

# A longer line of plain text is cut between sentences, so that memory does not depend on its length.
_PIECE_CHARACTERS = 20_000
_MARKUP_CHARACTERS = 2500  # none is longer


def _is_sure(text: str, start: int) -> bool:
    """Whether a sentence starts there whatever the words are: no particle or markup can go on."""
    first = max(0, start - _MARKUP_CHARACTERS)
    markup = find_markup(text[first : start + _MARKUP_CHARACTERS])
    is_free = not any(one.start <= start - first <= one.end for one in markup)
    return is_free and text[start - 1] in "。．\n" and not "ぁ" <= text[start] <= "ゖ"


def _pieces(record: Record, hard_wrapped: bool) -> Iterator[Record]:
    cuts = [0]
    text = record.text
    for start in sentence_starts(text, hard_wrapped):
        size = start - cuts[-1]
        if size >= 2 * _PIECE_CHARACTERS or (size >= _PIECE_CHARACTERS and _is_sure(text, start)):
            cuts.append(start)
    for start, end in pairwise([*cuts, len(record.text)]):
        yield record._replace(text=record.text[start:end], offset=record.offset + start)


def _joined(waiting: list[Record]) -> Iterator[Record]:
    """One record for them all, if there are any. The list is emptied."""
    if waiting:
        gaps = (b.offset - a.offset - len(a.text) for a, b in pairwise([*waiting, waiting[-1]]))
        text = "".join(one.text + "\n" * gap for one, gap in zip(waiting, gaps, strict=True))
        yield waiting[0]._replace(text=text)
        waiting.clear()


def _joining(join: Callable[[Records, list[Record]], Records], records: Records) -> Records:
    """What `join` leaves waiting comes last, even if damage cuts the input short."""
    waiting: list[Record] = []
    try:
        yield from join(records, waiting)
    except InputError:
        yield from _joined(waiting)
        raise
    yield from _joined(waiting)


def _paragraphs(records: Records, waiting: list[Record]) -> Records:
    """Join lines up to a blank one; or, once that is long, up to one that ends a sentence."""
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
            yield from _joined(waiting)
        if record.error:
            yield record


def _sentence_lines(records: Records, waiting: list[Record]) -> Records:
    """Join the lines that one sentence may run across. On a pipe, one waits only for a long pause."""
    pauses = 0
    for record in records:
        if record is None:
            if (pauses := pauses + 1) > 1:
                yield from _joined(waiting)
            yield None
            continue
        pauses = 0
        if waiting and (
            record.error
            or record.offset - waiting[0].offset > 10 * _PIECE_CHARACTERS
            or not may_join(waiting[-1].text, record.text)
        ):
            yield from _joined(waiting)
        if not record.error and may_go_on(record.text):
            waiting.append(record)
        elif waiting:
            waiting.append(record)
            yield from _joined(waiting)
        else:
            yield record


def _passages(records: Records, waiting: list[Record]) -> Records:
    """Join the records of one text into long ones, with the line breaks between them."""
    for record in records:
        size = record.offset - waiting[0].offset if record and waiting else 0
        if record is None:
            continue  # a DocBin is written at the end, whenever its lines came
        if record.error or size >= _PIECE_CHARACTERS:
            yield from _joined(waiting)
        if record.error:
            yield record
        else:
            waiting.append(record)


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
    for record in records:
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
    is_prose: bool = True,
) -> Records:
    if reading.options.lines:
        return _line_records(runs, source, reading.docs)
    if reading.options.each_line:
        return _with_earlier(_prose_records(_line_records(runs, source, reading.docs), False))
    records = _line_records(runs, source, next(reading.docs))
    hard_wrapped = may_wrap and reading.options.hard_wrapped
    if hard_wrapped or is_prose:
        records = _joining(_paragraphs if hard_wrapped else _sentence_lines, records)
    if reading.options.as_passages and hard_wrapped == reading.options.hard_wrapped and is_prose:
        records = _joining(_passages, records)
    return _with_earlier(_prose_records(records, hard_wrapped))


def plain_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    return text_records(numbered(split_lines(pieces, source)), source, reading)
