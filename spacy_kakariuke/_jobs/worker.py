"""Parse one batch of records into bytes of output. This is what each worker runs."""

import gc
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import srsly
from spacy.language import Language
from spacy.tokens import Doc

from .._pipeline import notes
from .._pipeline.export import sentences_of
from .._pipeline.language import read_ahead
from .._pipeline.loading import load
from .._sentence import Sentence
from ..errors import ConstraintError, InputError
from ..formats._docbin import META, write_docbin
from ..formats._writing import FORMATS
from .records import Record

# spaCy's vocabulary never forgets a word, so a pipeline that has this many strings is replaced.
MAX_STRINGS = 300_000


class Task(NamedTuple):
    """Plain values, so that they can be sent to another machine."""

    settings: dict[str, Any]  # for `load`
    format: str
    lines: bool
    explain: bool
    stop_at_error: bool


class Parsed(NamedTuple):
    output: bytes
    records: int
    rejected: list[Record]


_lock = threading.Lock()
_pipelines: dict[str, Language] = {}


def pipeline_of(task: Task) -> Language:
    """Loaded once for each process."""
    key = repr(task.settings)
    with _lock:
        if key not in _pipelines or len(_pipelines[key].vocab.strings) > MAX_STRINGS:
            if _pipelines:
                _pipelines.clear()
                gc.collect()
            _pipelines[key] = load(**task.settings)
        return _pipelines[key]


def _make_doc(nlp: Language, task: Task, record: Record, read: Doc | str) -> Doc:
    if record.error:
        raise InputError(record.error)
    if len(record.text) > nlp.max_length:
        raise InputError(
            f"a text of {len(record.text):,} characters is past the limit of {nlp.max_length:,}"
        )
    doc = read if isinstance(read, Doc) else nlp.make_doc(read)
    if record.meta is not None and task.format == "docbin":
        try:
            srsly.msgpack_dumps(record.meta)
        except (OverflowError, ValueError) as error:
            raise InputError(f"a DocBin cannot hold the object's other fields ({error})") from None
        doc.user_data[META] = record.meta
    if record.constraints is not None:
        doc._.set(notes.CONSTRAINTS, record.constraints)
    return doc


def _parse(nlp: Language, task: Task, records: Sequence[Record]) -> Iterator[Doc | str]:
    """Each record's Doc, or why it has none."""
    read = zip(records, read_ahead(nlp, [record.text for record in records]), strict=True)
    try:
        yield from list(nlp.pipe([_make_doc(nlp, task, *each) for each in read]))
    except (InputError, ConstraintError) as error:
        if getattr(error, "source", None):  # a rule or grammar file is at fault, not the record
            raise
        if len(records) == 1:
            yield str(error)
        else:
            yield from _parse(nlp, task, records[: len(records) // 2])
            yield from _parse(nlp, task, records[len(records) // 2 :])


def _write(task: Task, nlp: Language, parsed: Sequence[tuple[Record, Doc]]) -> bytes:
    format = FORMATS[task.format]
    if task.explain:
        parser = next(component for _, component in nlp.pipeline if hasattr(component, "explain"))
        return "".join(parser.explain(doc) or "EOS\n" * task.lines for _, doc in parsed).encode()
    if format.write is None:
        return write_docbin(doc for _, doc in parsed)
    parts = []
    for record, doc in parsed:
        sentences: list[Sentence] = sentences_of(doc, format.has_tokens, whole=task.lines)
        if not sentences and record.meta is not None:  # its other fields must come back
            sentences = sentences_of(doc, whole=True)
        for sentence in sentences:
            sentence.doc, sentence.meta = record.doc, record.meta
            sentence.offset += record.offset
            parts.append(format.write(sentence))
    return "".join(parts).encode()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A batch's objects all live until it is written, and then all die: searching them finds nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def parse_batch(task: Task, records: Sequence[Record]) -> Parsed:
    nlp = pipeline_of(task)
    parsed, rejected = [], []
    for record, result in zip(records, _parse(nlp, task, records), strict=True):
        if isinstance(result, Doc):
            parsed.append((record, result))
            continue
        rejected.append(record._replace(error=result))
        if task.stop_at_error:
            break
        if task.lines:  # keeps the output in step with the input
            parsed.append((record, nlp.make_doc("")))
    return Parsed(_write(task, nlp, parsed), len(records), rejected)
