"""`kakariuke parse`"""

import sys
from dataclasses import replace
from typing import Annotated, Any

from typer import Option

from .._formats.writing import FORMATS, SHOW_ARGUMENTS, check_tokens
from ..errors import InputError
from . import options
from .flags import with_settings
from .job import Job, with_job

_FOREST_TREES = 5
_SHOWN_BY = {
    **dict.fromkeys(("arguments", "context", "asides"), SHOW_ARGUMENTS),
    "base_phrases": ("labelled", "jsonl", "knp", "docbin"),
    "entities": ("labelled", "jsonl", "knp", "html", "docbin", "conllu", "lattice", "both", "xml"),
    "convention": ("conllu", "docbin"),
}


@with_settings()
@with_job()
def parse(
    settings: dict[str, Any],
    job: Job,
    format: Annotated[
        str | None, Option("--format", "-f", help=f"{', '.join(FORMATS)}; or CaboCha's 0 to 3.")
    ] = None,
    output: options.Output = None,
    tokens: options.TokensName = "sudachi",
    model: options.ModelName = None,
    explain: Annotated[
        bool, Option("--explain", help="Show the rules and weights behind each arc.")
    ] = False,
) -> None:
    """Parse text."""
    if explain and format:
        raise InputError("--explain has a format of its own")
    name = "tree" if explain else options.output_format(format, output, "labelled")
    if name == "docbin" and not (output or job.shards) and sys.stdout.isatty():
        raise InputError("a DocBin is not text: give --output")
    if "nbest" in settings and name not in ("labelled", "jsonl", "forest", "docbin"):
        raise InputError("--nbest is shown only by the formats labelled, jsonl, forest and docbin")
    check_tokens(tokens, name)
    if explain and tokens != "sudachi":
        raise InputError("--explain shows Sudachi's tokens: leave out --tokens")
    is_table = bool(FORMATS[name].separator)
    for setting, formats in _SHOWN_BY.items():
        if name not in formats and settings.pop(setting, None):
            flag = "--" + setting.replace("_", "-")
            options.warn(f"{flag} is shown only by the formats {', '.join(formats)}")
    if name == "docbin" and settings.get("context"):
        job = replace(job, reading=replace(job.reading, as_passages=True))
    settings |= options.given(
        model=model,
        arguments=is_table,
        nbest=settings.get("nbest", name == "forest" and _FOREST_TREES),
        probabilities=FORMATS[name].has_probabilities,
    )
    job.write(job.task(settings, name, explain, tokens), FORMATS[name], output)
