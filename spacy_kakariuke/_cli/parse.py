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
from .._jobs.executors import executor
from .._jobs.inputs import input_files, look_for_fields, read_records
from .._jobs.output import check_apart, outputs_of, spare_inputs
from .._jobs.records import InputOptions, batches_of
from .._jobs.worker import Task, engine_of, named_files
from .._model.model import BUNDLED_PATH
from ..errors import InputError
from . import options
from .info import versions

_FOREST_TREES = 5


def _description(task: Task, reading: InputOptions) -> dict[str, Any]:
    """All that decides a job's output, with files by their contents."""
    digests = list(map(digest_of, [BUNDLED_PATH, *named_files(task.settings)]))
    return {
        **task.settings,
        # Records of earlier releases lack `tokens` and `plain`.
        **({"tokens": task.tokens} if task.tokens != "sudachi" else {}),
        **{key: value for key, value in asdict(reading).items() if value or key != "plain"},
        "format": task.format,
        "explain": task.explain,
        "files": digests,
        **versions(),
    }


def parse(
    files: Annotated[
        list[Path] | None,
        Argument(
            help="Text, JSON, CSV, TSV, xlsx, HTML, archives or folders. Default: standard input."
        ),
    ] = None,
    lines: Annotated[
        bool, Option("--lines", help="Take each line as exactly one sentence.")
    ] = False,
    format: Annotated[
        str | None, Option("--format", "-f", help=f"{', '.join(FORMATS)}; or CaboCha's 0 to 3.")
    ] = None,
    output: options.Output = None,
    arguments: Annotated[
        bool,
        Option(
            "--arguments",
            help="Add lemmas, features and each predicate's arguments. The formats csv and tsv imply it.",
        ),
    ] = False,
    tokens: options.TokensName = "sudachi",
    model: options.ModelName = None,
    grammar: options.GrammarName = None,
    overlay: options.Overlay = None,
    rules: options.RulesFile = None,
    meanings: Annotated[
        Path | None, Option(help="Your own file of endings, idioms and compound particles.")
    ] = None,
    rules_only: options.RulesOnly = False,
    search: options.SearchName = None,
    budget: options.Budget = None,
    nbest: Annotated[
        int | None, Option(min=1, metavar="K", help="Also list the K best trees.")
    ] = None,
    explain: Annotated[
        bool, Option("--explain", help="Show the rules and weights behind each arc.")
    ] = False,
    hard_wrapped: Annotated[
        bool, Option("--hard-wrapped", help="A single line break ends no sentence.")
    ] = False,
    spaced: Annotated[
        bool, Option("--spaced", help="Each piece between spaces is one bunsetsu.")
    ] = False,
    dictionary: Annotated[
        str | None, Option(metavar="small|core|full", help="Sudachi's dictionary. Default: core.")
    ] = None,
    split_mode: Annotated[
        str | None, Option(metavar="A|B|C", help="Sudachi's split mode. Default: A.")
    ] = None,
    user_dictionary: Annotated[
        list[Path] | None, Option(help="A compiled Sudachi user dictionary.")
    ] = None,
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
    if encoding:
        check_encoding(encoding)
    check_apart(output, shards, set_aside)
    if explain and format:
        raise InputError("--explain has a format of its own")
    name = "tree" if explain else options.output_format(format, output, "labelled")
    if name == "docbin" and not (output or shards) and sys.stdout.isatty():
        raise InputError("a DocBin is not text: give --output")
    if nbest and name not in ("labelled", "jsonl", "forest", "docbin"):
        raise InputError("--nbest is shown only by the formats labelled, jsonl, forest and docbin")
    check_tokens(tokens, name)
    if explain and tokens != "sudachi":
        raise InputError("--explain shows Sudachi's tokens: leave out --tokens")
    if arguments and name not in SHOW_ARGUMENTS:
        options.warn(f"--arguments is shown only by the formats {', '.join(SHOW_ARGUMENTS)}")
    is_table = bool(FORMATS[name].separator)
    settings = options.given(
        arguments=is_table or (arguments and name in SHOW_ARGUMENTS),
        meanings=meanings,
        model=model,
        grammar=grammar,
        overlay=overlay,
        rules=rules,
        rules_only=rules_only,
        search=search,
        budget=budget,
        nbest=nbest or (name == "forest" and _FOREST_TREES),
        probabilities=FORMATS[name].has_probabilities,
        hard_wrapped=hard_wrapped,
        spaced=spaced,
        dictionary=dictionary,
        split_mode=split_mode,
        user_dictionaries=[str(path) for path in user_dictionary or ()],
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
    reading = InputOptions(lines, hard_wrapped, encoding, text_field, constraints_field, plain)
    paths = input_files(files or [], (output, shards, set_aside))
    for target in (output, set_aside):
        spare_inputs([*paths, *named_files(settings)], target)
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
