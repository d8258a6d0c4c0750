"""Options and messages that several commands share."""

import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .._files.streams import suffix_of
from .._formats.writing import FORMATS, Format, choose_format, format_of_suffix
from .._jobs.output import harmless, is_file, write_out
from .._text.controls import show_controls

ModelName = Annotated[
    str | None,
    Option(
        metavar="PATH",
        help="A weights file, a pipeline or a teacher. Default: the bundled weights.",
    ),
]
Encoding = Annotated[str | None, Option(help="The input's encoding. Default: detect it.")]
Output = Annotated[Path | None, Option("--output", "-o", help="Default: standard output.")]
TokensName = Annotated[
    str,
    Option(
        metavar="sudachi|ipadic|juman",
        help="Whose tokens the lattice, XML and KNP have. The last two are MeCab's.",
    ),
]
Split = Annotated[str | None, Option(help="Of a corpus with `knp/` and `id/`: train, dev or test.")]
InputFormat = Annotated[
    str | None,
    Option(help="knp, lattice, conllu, jsonl, docbin, forest or klue. Default: detect it."),
]


def given(**settings: Any) -> dict[str, Any]:
    """The settings that the user gave, so that a stored pipeline keeps its own for the rest."""
    return {
        key: str(value) if isinstance(value, Path) else value
        for key, value in settings.items()
        if value
    }


def say(message: str) -> None:
    print(show_controls(message), file=sys.stderr, flush=True)


def warn(message: str) -> None:
    say(f"kakariuke: warning: {message}")


def output_format(name: str | None, output: Path | None, default: str) -> str:
    """As `choose_format`, with a warning if the output's suffix promises what it will not hold."""
    chosen = choose_format(name, output, default)
    if name is None and output and not output.is_dir() and not format_of_suffix(output):
        suffix = suffix_of(output)
        if suffix not in ("", FORMATS[chosen].suffix):
            warn(
                f"{output}: the suffix {suffix} names no format, so {chosen} is written; give --format"
            )
    if output and output.suffix.lower() in (".bz2", ".xz"):
        warn(f"{output}: it is not compressed, as only the suffix .gz does that")
    return chosen


def write_formatted(
    parts: Iterable[bytes], format: Format, output: Path | None, may_have_fields: bool = True
) -> None:
    whole = format.frame(parts, is_file(output), may_have_fields)
    write_out(harmless(whole, warn) if output is None and format.write else whole, output)


def report(counts: Counter[str]) -> None:
    for cause, count in (+counts).items():
        say(f"{count} {cause}")
