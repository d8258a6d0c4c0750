"""What the three questions share: a run over texts or stored parses, and the output of its rows."""

import sys
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from tqdm import tqdm

from .._core.files import replacing
from .._files.streams import suffix_of
from .._jobs.executors import executor
from .._jobs.inputs import input_files
from .._jobs.output import is_file, outputs_of, spare_inputs, write_out
from .._questions.question import LAYERS_ON, Answer, Question, unpacked
from .._questions.stored import stored_files, stored_pieces
from .._questions.writing import binary, text
from .._questions.writing.rows import Table
from ..errors import InputError
from . import options
from .job import Job

FORMATS = ("text", "csv", "tsv", "jsonl", "xlsx", "parquet")
_SEPARATORS = {"csv": ",", "tsv": "\t"}
_BINARY = {"xlsx": binary.write_workbook, "parquet": binary.write_parquet}
_FORMAT_OF_SUFFIX = {"txt": "text", "ndjson": "jsonl", "htm": "html"}


def _format_of(name: str | None, output: Path | None, known: tuple[str, ...], default: str) -> str:
    suffix = suffix_of(output)[1:] if output else ""
    chosen = name or _FORMAT_OF_SUFFIX.get(suffix, suffix) or default
    if chosen not in known:
        cause = f"{name!r} is not a format" if name else f"the suffix of {output} names no format"
        raise InputError(f"{cause} of this command; --format takes {', '.join(known)}")
    if chosen in _BINARY:
        if output is None or output.suffix.lower() == ".gz":
            raise InputError(f"{chosen} is not text: give --output, with no .gz")
        binary.check_extra(chosen)
    return chosen


class Asking:
    """With no format and no suffix, a terminal gets text, and anything else gets `default`."""

    def __init__(
        self,
        job: Job,
        settings: dict[str, Any],
        format: str | None,
        output: Path | None,
        words: Path | None,
        default: str = "csv",
        has_page: bool = False,
    ) -> None:
        self.job, self.output, self.rows = job, output, 0
        self.is_on_terminal = output is None and sys.stdout.isatty()
        known = FORMATS + ("html",) * has_page
        self.format = _format_of(format, output, known, "text" if self.is_on_terminal else default)
        self.task = job.task(settings | LAYERS_ON, "jsonl")
        spare_inputs([words] if words else [], output)

    @contextmanager
    def table(self, question: Question, keeps_fields: bool = True) -> Iterator[Table]:
        job, task = self.job, self.task._replace(answer=question)
        paths = input_files(job.files, (self.output, job.set_aside))
        is_plain = job.reading.plain or job.reading.names_field
        if stored := {} if is_plain else stored_files(paths):
            spare_inputs(paths, self.output)
            with self._stored_outputs(question, stored) as outputs:
                yield Table(question.columns, self._batches(outputs))
            return
        has_header = keeps_fields and self.format not in ("text", "jsonl")
        with job.outputs(task, self.output, has_header) as (outputs, may_have_fields):
            yield Table(question.columns, self._batches(outputs), may_have_fields)

    @contextmanager
    def _stored_outputs(
        self, question: Question, files: dict[Path, str]
    ) -> Iterator[Iterator[bytes]]:
        job, task = self.job, self.task._replace(answer=question, is_stored=True)
        if job.set_aside or job.reading.lines or job.reading.each_line:
            options.warn("stored parses keep their texts as they are, and nothing is set aside")
        pieces: Iterator[Any] = stored_pieces(
            files, job.reading.encoding, options.warn, question.needles
        )
        is_quiet = not sys.stderr.isatty() or self.is_on_terminal
        tqdm.monitor_interval = 0  # its thread would make forking unsafe
        with (
            executor(task, job.workers, job.scheduler) as run,
            tqdm(unit=" sentences", disable=is_quiet, delay=1) as progress,
        ):
            yield outputs_of(run([piece] for piece in pieces), None, progress)

    def _batches(self, outputs: Iterable[bytes]) -> Iterator[list[Answer]]:
        for answers in map(unpacked, outputs):
            self.rows += sum(len(answer.rows) for answer in answers)
            yield answers

    def write(self, table: Table, as_text: Callable[[Table], Iterable[bytes]]) -> None:
        if self.output and self.format in _BINARY:
            with replacing(self.output) as stream:
                _BINARY[self.format](table, stream)
        elif self.format in _SEPARATORS:
            mark = BOM_UTF8 * is_file(self.output)  # or Excel reads the locale's encoding
            write_out(chain([mark], text.separated(table, _SEPARATORS[self.format])), self.output)
        else:
            write_out((text.json_lines if self.format == "jsonl" else as_text)(table), self.output)
