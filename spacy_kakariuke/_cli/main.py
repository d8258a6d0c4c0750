"""The `kakariuke` command, and the one place where errors become messages."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from .. import __version__
from ..errors import KakariukeError
from . import options
from .help import Command

# Each command's function has its name, and stands in this module.
_MODULES = {
    "parse": "parse",
    **dict.fromkeys(("events", "find", "count"), "questions"),
    "convert": "convert",
    "evaluate": "evaluate",
    "info": "info",
    **dict.fromkeys(("train", "teach", "distil", "build", "tune"), "train"),
    "markers": "markers",
    "chart": "chart",
    "cabocha": "cabocha",
    **dict.fromkeys(("knp", "jumanpp"), "knp"),
}


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"kakariuke {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            "-V",
            callback=_show_version,
            is_eager=True,
            help="Show the version and exit.",
        ),
    ] = False,
) -> None: ...


def make_app(asked: Sequence[str] = ()) -> typer.Typer:
    """With only the command that was asked for, if it is one: making the others slows the start."""
    app = typer.Typer(
        name="kakariuke",
        help="Japanese kakari-uke analysis: bunsetsu, dependency trees and cases.",
        epilog="\b\nExamples:\n"
        "  echo 彼は本を読んだ。 | kakariuke parse\n"
        "  kakariuke events news.txt -o events.csv\n"
        "  kakariuke parse --help",
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for name in [name for name in asked if name in _MODULES] or _MODULES:
        module = import_module(f"{__package__}.{_MODULES[name]}")
        # A stand-in for another tool reads that tool's flags itself.
        settings = getattr(module, "PASSES_FLAGS_ON", None)
        app.command(cls=None if settings else Command, context_settings=settings)(
            getattr(module, name)
        )
    return app


def _fail(message: object) -> None:
    options.say(f"kakariuke: {message}")
    sys.exit(1)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the locale
    try:
        make_app(sys.argv[1:2])(
            prog_name="kakariuke"
        )  # Typer itself ends quietly on a closed pipe or an interrupt
    except KakariukeError as error:
        _fail(error)
    except MemoryError:
        _fail("out of memory")
    except OSError as error:
        # Otherwise Python tries to flush the unwritable output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        _fail(f"{error.filename or 'output'}: {error.strerror or error}")
