"""`kakariuke parse`"""

import sys
import uuid
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from tqdm import tqdm
from typer import Argument, Option

from .._core.files import digest_of, replacing
from .._files.decoding import check_encoding
from .._formats.writing import FORMATS, SHOW_ARGUMENTS, check_tokens
from .._jobs.engines import files_of
from .._jobs.executors import executor
from .._jobs.inputs import input_files, look_for_fields, read_records
from .._jobs.output import check_apart, outputs_of, spare_inputs
from .._jobs.records import InputOptions, batches_of
from .._jobs.worker import Task, engine_of
from .._model.model import BUNDLED_PATH
from ..errors import InputError
from . import options
from .flags import with_settings
from .info import versions

_FOREST_TREES = 5
_LATER = ("plain", "each_line")


def _description(task: Task, reading: InputOptions) -> dict[str, Any]:
    """All that decides a job's output, with files by their contents."""
    digests = list(map(digest_of, [BUNDLED_PATH, *files_of(task.settings)]))
    return {
        **task.settings,
        # Records of earlier releases lack `tokens` and the later options of reading.
        **({"tokens": task.tokens} if task.tokens != "sudachi" else {}),
        **{key: value for key, value in asdict(reading).items() if value or key not in _LATER},
        "format": task.format,
        "explain": task.explain,
        "files": digests,
        **versions(),
    }


@with_settings()
def parse(
    settings: dict[str, Any],
    files: Annotated[
        list[Path] | None,
        Argument(
            help="Text, JSON, CSV, TSV, xlsx, HTML, archives or folders. Default: standard input."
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
    format: Annotated[
        str | None, Option("--format", "-f", help=f"{', '.join(FORMATS)}; or CaboCha's 0 to 3.")
    ] = None,
    output: options.Output = None,
    tokens: options.TokensName = "sudachi",
    model: options.ModelName = None,
    explain: Annotated[
        bool, Option("--explain", help="Show the rules and weights behind each arc.")
    ] = False,
    encoding: options.Encoding = None,
    text_field: Annotated[
        str | None, Option(help="The JSON field or the column that has the text. Default: text.")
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
) -> None:
    """Parse text."""
    if output and shards:
        raise InputError("give --output or --shards, not both")
    if plain and (text_field or constraints_field):
        raise InputError("plain text has no fields: give --plain or a field, not both")
    hard_wrapped = settings.get("hard_wrapped", False)
    if each_line and (lines or hard_wrapped):
        raise InputError("--each-line cannot go with --lines or --hard-wrapped: give one of them")
    if encoding:
        check_encoding(encoding)
    check_apart(output, shards, set_aside)
    if explain and format:
        raise InputError("--explain has a format of its own")
    name = "tree" if explain else options.output_format(format, output, "labelled")
    if name == "docbin" and not (output or shards) and sys.stdout.isatty():
        raise InputError("a DocBin is not text: give --output")
    if "nbest" in settings and name not in ("labelled", "jsonl", "forest", "docbin"):
        raise InputError("--nbest is shown only by the formats labelled, jsonl, forest and docbin")
    check_tokens(tokens, name)
    if explain and tokens != "sudachi":
        raise InputError("--explain shows Sudachi's tokens: leave out --tokens")
    is_table = bool(FORMATS[name].separator)
    if name not in SHOW_ARGUMENTS and settings.pop("arguments", False):
        options.warn(f"--arguments is shown only by the formats {', '.join(SHOW_ARGUMENTS)}")
    settings |= options.given(
        model=model,
        arguments=is_table,
        nbest=settings.get("nbest", name == "forest" and _FOREST_TREES),
        probabilities=FORMATS[name].has_probabilities,
    )
    task = Task(
        settings | ({"split_sentences": False} if lines else {}),
        name,
        lines,
        explain,
        not set_aside,
        uuid.uuid4().hex,
        tokens,
    )
    reading = InputOptions(
        lines, hard_wrapped, encoding, text_field, constraints_field, plain, each_line
    )
    paths = input_files(files or [], (output, shards, set_aside))
    for target in (output, set_aside):
        spare_inputs([*paths, *files_of(settings)], target)
    if not scheduler:
        engine_of(task)  # so that a wrong setting is reported even if there is no input
    records = read_records(paths, reading, options.warn)
    quiet = not sys.stderr.isatty() or (sys.stdout.isatty() and not (output or shards))
    with ExitStack() as stack:
        run = stack.enter_context(executor(task, workers, scheduler))
        tqdm.monitor_interval = 0  # its thread would make forking unsafe
        progress = stack.enter_context(tqdm(unit=" records", disable=quiet, delay=1))
        if shards:
            from .._jobs.shards import write_shards

            write_shards(
                shards,
                paths,
                records,
                run,
                format=FORMATS[name],
                size=shard_size,
                settings=_description(task, reading),
                set_aside=set_aside,
                progress=progress,
            )
        else:
            reject = stack.enter_context(replacing(set_aside)).write if set_aside else None
            may_have_fields, records = (
                look_for_fields(paths, records) if is_table else (True, records)
            )
            parts = outputs_of(run(batches_of(records)), reject, progress)
            options.write_formatted(parts, FORMATS[name], output, may_have_fields)
