"""Parse one batch of records into bytes of output. This is what each worker runs."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from .._document.sentence import Document
from .._engine.analysis import Place, blank_sentence
from .._engine.engine import Analyser, Engine
from .._engine.stage import LOOK_BACK, LOOK_BACK_CHARACTERS
from .._formats.docbin import check_meta, write_docbin
from .._formats.mecab import mecab_of
from .._formats.writing import FORMATS
from ..errors import ConstraintError, InputError
from .engines import shared_engine
from .records import Record

MAX_TEXT_CHARACTERS = 1_000_000


class Task(NamedTuple):
    """Plain values, so that they can be sent to another machine."""

    settings: dict[str, Any]  # as for `load`
    format: str
    lines: bool
    explain: bool
    stop_at_error: bool
    job: str = ""  # new for each run, so that a worker looks again at the files that it has loaded
    tokens: str = "sudachi"
    # It makes a batch's output from its documents, in place of the format.
    answer: Callable[[Iterable[Document]], bytes] | None = None
    # Whether a batch holds stored parses in place of records. Each has `documents()` and a `size`.
    is_stored: bool = False


class Parsed(NamedTuple):
    output: bytes
    records: int
    rejected: list[Record]


def engine_of(task: Task) -> Analyser:
    return shared_engine(task.settings, FORMATS[task.format].write is None, task.job)


def _check(task: Task, record: Record) -> None:
    if record.error:
        raise InputError(record.error)
    if len(record.text) > MAX_TEXT_CHARACTERS:
        raise InputError(
            f"a text of {len(record.text):,} characters is past the limit of {MAX_TEXT_CHARACTERS:,}"
        )
    if record.meta is not None and task.format == "docbin":
        check_meta(record.meta)


def _keeps_empty(task: Task, record: Record) -> bool:
    """A record's other fields must come back, even if its text is empty."""
    return task.lines or record.meta is not None


def documents_of(engine: Analyser, task: Task, records: Sequence[Record]) -> Iterator[Document]:
    # The first record may continue a text that began in an earlier batch.
    earlier = [
        record
        for record in (records[0].earlier if engine.looks_back else ())
        if record.offset + len(record.text) + LOOK_BACK_CHARACTERS >= records[0].offset
    ]
    given = [*earlier, *records]
    make: Any = tuple.__new__  # a third of the time of `Place()`
    parts = engine.parts(
        [record.text for record in given],
        [record.constraints for record in given],
        places=[make(Place, (n, record.doc, record.offset, 0)) for n, record in enumerate(given)],
        with_morphemes=FORMATS[task.format].has_tokens,
        whole=task.lines,
    )
    previous = Document([])
    for number, document in parts:
        if engine.looks_back:
            document.previous = previous if previous.number == document.number else None
            window = (previous.sentences if document.previous else []) + document.sentences
            previous = Document(window[-LOOK_BACK:], document.number, given[number].meta)
        if number >= len(earlier):
            record = given[number]
            document.meta = record.meta
            if not document.sentences and _keeps_empty(task, record):
                document.sentences = [blank_sentence(record.text, record.offset)]
            yield document


def _output(engine: Any, task: Task, records: Sequence[Record]) -> list[Any]:
    """Bytes, or else Docs."""
    for record in records:
        _check(task, record)
    if task.answer:
        return [task.answer(documents_of(engine, task, records))]
    format, mecab = FORMATS[task.format], mecab_of(task.tokens)
    texts = [record.text for record in records]
    constraints = [record.constraints for record in records]
    if task.explain:
        return [
            (found or "EOS\n" * task.lines).encode() for found in engine.explain(texts, constraints)
        ]
    if format.write is None:
        return list(
            zip(engine.docs(texts, constraints), [one.meta for one in records], strict=True)
        )
    if format.write_arrays and isinstance(engine, Engine) and not mecab:
        keeps_empty = [_keeps_empty(task, record) for record in records]
        pieces = engine.analyse(texts, constraints)
        return [format.write_arrays(piece, keeps_empty).encode() for piece in pieces]
    return [
        format.text_of(document, mecab).encode() for document in documents_of(engine, task, records)
    ]


def _sorting_out(
    engine: Analyser, task: Task, records: Sequence[Record], rejected: list[Record]
) -> list[Any]:
    """The output of the good records. A batch that fails is halved until the bad ones stand alone."""
    if rejected and task.stop_at_error:
        return []
    try:
        return _output(engine, task, records)
    except (InputError, ConstraintError) as error:
        if getattr(error, "source", None):  # a rule or grammar file is at fault, not the record
            raise
        cause = str(error)
    except MemoryError:
        cause = "there is not enough memory to parse it"
    if len(records) > 1:
        halves = records[: len(records) // 2], records[len(records) // 2 :]
        return [part for half in halves for part in _sorting_out(engine, task, half, rejected)]
    rejected.append(records[0]._replace(error=cause))
    if task.stop_at_error or not task.lines or records[0].is_file:
        return []
    # An empty parse keeps the output in step with the input.
    meta = None if task.format == "docbin" else records[0].meta
    return _output(
        engine, task, [records[0]._replace(text="", meta=meta, constraints=None, error=None)]
    )


@contextmanager
def collector_paused() -> Iterator[None]:
    """A batch's objects all live until it is written, and then all die: searching them finds nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@collector_paused()
def parse_batch(task: Task, records: Sequence[Any]) -> Parsed:
    if task.is_stored and task.answer:
        documents = (document for stored in records for document in stored.documents())
        return Parsed(task.answer(documents), sum(stored.size for stored in records), [])
    rejected: list[Record] = []
    parts = _sorting_out(engine_of(task), task, records, rejected)
    is_text = FORMATS[task.format].write is not None
    return Parsed(b"".join(parts) if is_text else write_docbin(parts), len(records), rejected)
