"""Parse one batch of records into bytes of output. This is what each worker runs."""

import gc
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import srsly

from .._core.files import digest_of
from .._engine.engine import Engine
from .._engine.trees.table import Parse
from .._formats.docbin import META, write_docbin
from .._formats.mecab import mecab_of
from .._formats.writing import FORMATS
from .._pipeline.as_engine import ParsedDocs, PipelineEngine, open_engine
from ..errors import ConstraintError, InputError
from .records import Record

MAX_TEXT_CHARACTERS = 1_000_000
# spaCy's vocabulary never forgets a word, so a pipeline that has this many strings is replaced.
MAX_STRINGS = 300_000


class Task(NamedTuple):
    """Plain values, so that they can be sent to another machine."""

    settings: dict[str, Any]  # as for `load`
    format: str
    lines: bool
    explain: bool
    stop_at_error: bool
    job: str = ""  # new for each run, so that a worker looks again at the files that it has loaded
    tokens: str = "sudachi"


class Parsed(NamedTuple):
    output: bytes
    records: int
    rejected: list[Record]


_lock = threading.Lock()
_engines: dict[str, Engine | PipelineEngine] = {}


def named_files(settings: dict[str, Any]) -> list[Path]:
    """The weights, grammars, rules and dictionaries that the settings name, if they are here."""
    named = [settings.get(key) for key in ("model", "grammar", "overlay", "rules", "meanings")]
    paths = map(Path, filter(None, [*named, *settings.get("user_dictionaries", ())]))
    return [path for path in paths if path.exists()]


@lru_cache(maxsize=16)
def _contents(job: str, files: tuple[Path, ...]) -> list[str]:
    """Read once for each job."""
    return list(map(digest_of, files))


def engine_of(task: Task) -> Engine | PipelineEngine:
    """Opened once for each process, and again when a later job finds that a file has changed."""
    needs_docs = FORMATS[task.format].write is None
    key = repr([task.settings, needs_docs, _contents(task.job, tuple(named_files(task.settings)))])
    with _lock:
        engine = _engines.get(key)
        if engine is None or (
            isinstance(engine, PipelineEngine) and len(engine.nlp.vocab.strings) > MAX_STRINGS
        ):
            if _engines:
                del engine
                _engines.clear()
                gc.collect()  # a pipeline has cycles, and would linger
            _engines[key] = open_engine(task.settings, needs_docs)
        return _engines[key]


def _check(task: Task, record: Record) -> None:
    if record.error:
        raise InputError(record.error)
    if len(record.text) > MAX_TEXT_CHARACTERS:
        raise InputError(
            f"a text of {len(record.text):,} characters is past the limit of {MAX_TEXT_CHARACTERS:,}"
        )
    if record.meta is not None and task.format == "docbin":
        try:
            srsly.msgpack_dumps(record.meta)
        except (OverflowError, ValueError) as error:
            raise InputError(f"a DocBin cannot hold the object's other fields ({error})") from None


def _write(task: Task, records: Sequence[Record], parse: Parse | ParsedDocs) -> str:
    format, mecab = FORMATS[task.format], mecab_of(task.tokens)
    # A record's other fields must come back, even if its text is empty.
    keeps_empty = [task.lines or record.meta is not None for record in records]
    if format.write_arrays and isinstance(parse, Parse) and not mecab:
        return format.write_arrays(parse, keeps_empty)
    parts = []
    for number, record in enumerate(records):
        sentences = parse.sentences(number, format.has_tokens, task.lines)
        if not sentences and keeps_empty[number]:
            sentences = parse.sentences(number, whole=True)
        for sentence in sentences:
            sentence.doc, sentence.meta = record.doc, record.meta
            sentence.offset += record.offset
            parts.append(format.text_of(sentence, mecab))
    return "".join(parts)


def _output(engine: Engine | PipelineEngine, task: Task, records: Sequence[Record]) -> list[Any]:
    """Text, or else Docs."""
    for record in records:
        _check(task, record)
    texts = [record.text for record in records]
    constraints = [record.constraints for record in records]
    if task.explain:
        return [found or "EOS\n" * task.lines for found in engine.explain(texts, constraints)]
    parse = engine.parse(texts, constraints)
    if FORMATS[task.format].write is not None:
        return [_write(task, records, parse)]
    assert isinstance(parse, ParsedDocs)
    for record, doc in zip(records, parse.docs, strict=True):
        if record.meta is not None:
            doc.user_data[META] = record.meta
    return parse.docs


def _sorting_out(
    engine: Engine | PipelineEngine, task: Task, records: Sequence[Record], rejected: list[Record]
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
    rejected: list[Record] = []
    parts = _sorting_out(engine_of(task), task, records, rejected)
    is_text = FORMATS[task.format].write is not None
    return Parsed(
        "".join(parts).encode() if is_text else write_docbin(parts), len(records), rejected
    )
