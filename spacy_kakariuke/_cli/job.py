"""What the commands that read users' texts share: the options of reading and of large jobs, and the run.

A command takes them as one argument, and says what to make of each batch with a `Task`:

    @with_settings()
    @with_job()
    def command(settings: dict[str, Any], job: Job, output: options.Output = None) -> None:
        job.write(job.task(settings, "jsonl"), FORMATS["jsonl"], output)
"""

import inspect
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from tqdm import tqdm
from typer import Argument, Option

from .._core.files import digest_of, replacing
from .._files.decoding import check_encoding
from .._formats.writing import Format
from .._jobs.engines import files_of
from .._jobs.executors import Run, executor
from .._jobs.inputs import input_files, look_for_fields, read_records
from .._jobs.output import check_apart, outputs_of, spare_inputs, warning_of_long_fields
from .._jobs.records import InputOptions, Records, batches_of
from .._jobs.worker import Task, engine_of
from .._model.model import BUNDLED_PATH
from ..errors import InputError
from . import options
from .info import versions

_Command = Callable[..., None]
_LATER = ("plain", "each_line", "as_passages")


class _Started(NamedTuple):
    paths: list[Path]
    records: Records
    run: Run
    progress: Any


@dataclass(frozen=True)
class Job:
    files: list[Path]
    reading: InputOptions
    set_aside: Path | None
    workers: int
    scheduler: str | None
    shards: Path | None
    shard_size: int

    def task(
        self, settings: dict[str, Any], format: str, explain: bool = False, tokens: str = "sudachi"
    ) -> Task:
        lines = self.reading.lines
        settings = settings | ({"split_sentences": False} if lines else {})
        return Task(settings, format, lines, explain, not self.set_aside, uuid.uuid4().hex, tokens)

    def write(self, task: Task, format: Format, output: Path | None) -> None:
        """Run it, into the shards, the file or standard output."""
        if not self.shards:
            with self.outputs(task, output, bool(format.separator)) as (parts, may_have_fields):
                options.write_formatted(parts, format, output, may_have_fields)
            return
        from .._jobs.shards import write_shards

        with self._started(task, output, bool(format.separator)) as (paths, records, run, progress):
            write_shards(
                self.shards,
                paths,
                records,
                run,
                format=format,
                size=self.shard_size,
                settings=self._description(task),
                set_aside=self.set_aside,
                progress=progress,
            )

    @contextmanager
    def outputs(
        self, task: Task, output: Path | None, is_table: bool = False
    ) -> Iterator[tuple[Iterator[bytes], bool]]:
        """Each batch's output in order, for a command that joins them itself, and then writes `output`.

        With them comes whether records may have fields, which is looked into only for a table.
        """
        with ExitStack() as stack:
            paths, records, run, progress = stack.enter_context(
                self._started(task, output, is_table)
            )
            aside = stack.enter_context(replacing(self.set_aside)) if self.set_aside else None
            has_fields, records = look_for_fields(paths, records) if is_table else (True, records)
            results = run(batches_of(records))
            yield outputs_of(results, aside.write if aside else None, progress), has_fields

    @contextmanager
    def _started(self, task: Task, output: Path | None, is_table: bool) -> Iterator[_Started]:
        if output and self.shards:
            raise InputError("give --output or --shards, not both")
        check_apart(output, self.shards, self.set_aside)
        paths = input_files(self.files, (output, self.shards, self.set_aside))
        for target in (output, self.set_aside):
            spare_inputs([*paths, *files_of(task.settings)], target)
        if not self.scheduler:
            engine_of(task)  # so that a wrong setting is reported even if there is no input
        records = read_records(paths, self.reading, options.warn)
        if is_table:
            records = warning_of_long_fields(records, options.warn)
        quiet = not sys.stderr.isatty() or (sys.stdout.isatty() and not (output or self.shards))
        tqdm.monitor_interval = 0  # its thread would make forking unsafe
        with (
            executor(task, self.workers, self.scheduler) as run,
            tqdm(unit=" records", disable=quiet, delay=1) as progress,
        ):
            yield _Started(paths, records, run, progress)

    def _description(self, task: Task) -> dict[str, Any]:
        """All that decides a job's output, with files by their contents."""
        reading = asdict(self.reading)
        fields = reading.pop("text_fields")
        reading["text_field"] = fields if len(fields) > 1 else next(iter(fields), None)
        return {
            **task.settings,
            # Records of earlier releases lack `tokens` and the later options of reading.
            **({"tokens": task.tokens} if task.tokens != "sudachi" else {}),
            **{key: value for key, value in reading.items() if value or key not in _LATER},
            "format": task.format,
            "explain": task.explain,
            "files": list(map(digest_of, [BUNDLED_PATH, *files_of(task.settings)])),
            **versions(),
        }


def _job_of(
    hard_wrapped: bool,
    /,
    files: Annotated[
        list[Path] | None,
        Argument(
            help="Text, tables, JSON, documents, mail, archives or folders. Default: standard input."
        ),
    ] = None,
    lines: Annotated[
        bool, Option("--lines", help="Take each line as exactly one sentence.")
    ] = False,
    each_line: Annotated[
        bool,
        Option(
            "--each-line", help="Take each line as a text of its own, of any number of sentences."
        ),
    ] = False,
    encoding: options.Encoding = None,
    text_field: Annotated[
        list[str] | None,
        Option(help="The field or column that has the text, by name or number. Default: text."),
    ] = None,
    constraints_field: Annotated[
        str | None, Option(help="The field or column that lists constraints.")
    ] = None,
    plain: Annotated[bool, Option("--plain", help="Read any file as plain text.")] = False,
    set_aside: Annotated[
        Path | None, Option(metavar="FILE", help="Write bad records and files here, and go on.")
    ] = None,
    workers: Annotated[int, Option(min=1, max=256, help="The number of processes.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    shards: Annotated[
        Path | None, Option(metavar="FOLDER", help="Write shards here; run again to resume.")
    ] = None,
    shard_size: Annotated[int, Option(min=1, help="Records in a shard.")] = 10_000,
) -> Job:
    """Its signature declares the flags."""
    if plain and (text_field or constraints_field):
        raise InputError("plain text has no fields: give --plain or a field, not both")
    if each_line and (lines or hard_wrapped):
        raise InputError("--each-line cannot go with --lines or --hard-wrapped: give one of them")
    if encoding:
        check_encoding(encoding)
    fields = tuple(dict.fromkeys(filter(None, text_field or ())))
    reading = InputOptions(
        lines, hard_wrapped, encoding, fields, constraints_field, plain, each_line
    )
    return Job(files or [], reading, set_aside, workers, scheduler, shards, shard_size)


def with_job(without: tuple[str, ...] = ()) -> Callable[[_Command], _Command]:
    """Give a command the files, after its own arguments, and the flags that make its `job`.

    It goes under `with_settings`. `without` names those that it has no use for, such as `shards`.
    """
    _, *declared = inspect.signature(_job_of).parameters.values()
    flags = [flag for flag in declared if flag.name not in without]

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def run(settings: dict[str, Any], **arguments: Any) -> None:
            values = {flag.name: arguments.pop(flag.name) for flag in flags}
            job = _job_of(settings.get("hard_wrapped", False), **values)
            command(settings=settings, job=job, **arguments)

        own = inspect.signature(command).parameters
        vars(run)["__signature__"] = inspect.Signature(
            [*(own[name] for name in own if name != "job"), *flags]
        )
        return run

    return decorate
