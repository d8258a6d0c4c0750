"""`kakariuke chart`"""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .._engine.korean.chart import all_readings
from .._files.decoding import read_lines, read_text
from .._files.streams import name_of
from .._grammar.grammar import Grammar, require_language, statements_of
from .._grammar.ignored import ignored_over_entries
from .._grammar.letter_chart import ContextFreeGrammar
from .._grammar.morpheme_chart import MorphemeChart
from .._jobs.inputs import input_files
from .._text.controls import show_controls
from ..errors import InputError
from . import options


def _load(path: Path) -> Grammar | ContextFreeGrammar:
    if str(path) in ("ko", "ko.grammar") and not path.is_file():
        return Grammar.load("ko")
    text = read_text(path)
    if re.search(r"(?m)^\s*cfg\s+\d+\s*(?:#.*)?$", text):
        return ContextFreeGrammar(text, str(path))
    grammar = Grammar(text, str(path))
    if _takes_text(grammar):
        require_language(grammar, "ko")
    elif ignored := min(ignored_over_entries(statements_of(grammar)), default=None):
        raise InputError(ignored[1], path, ignored[0])
    return grammar


def _takes_text(grammar: Grammar) -> bool:
    """Rather than the spellings of its entries."""
    return grammar.language == "ko" and statements_of(grammar).morphemes is not None


def _readings(grammar: Grammar, line: str) -> Iterator[str]:
    if _takes_text(grammar):
        return all_readings(grammar, line)
    morphemes = line.split()
    return (reading.describe(morphemes) for reading in MorphemeChart(grammar, morphemes))


def chart(
    grammar_file: Annotated[Path, Argument(help="A `cfg` or `grammar` file, or `ko`.")],
    files: Annotated[
        list[Path] | None, Argument(help="A sentence a line, in words split by spaces.")
    ] = None,
    limit: Annotated[
        int, Option(min=1, help="The most readings to list for a `grammar` file.")
    ] = 100,
    encoding: options.Encoding = None,
) -> None:
    """Parse words with a grammar of your own: a context-free one, or one of feature structures."""
    grammar = _load(grammar_file)
    rejected = 0
    for path in input_files(files or []):
        for number, line in enumerate(read_lines(path, encoding), 1):
            try:
                if isinstance(grammar, Grammar):
                    found = list(islice(_readings(grammar, line), limit))
                    print(*map(show_controls, found), "EOS", sep="\n")
                else:
                    found = list(filter(None, [grammar.parse(line.split())]))
                    print(*map(show_controls, found))
            except InputError as error:
                raise InputError(error.cause, name_of(path), number) from None
            if line.strip() and not found:
                rejected += 1
                options.say(f"{name_of(path)}:{number}: the grammar gives no tree")
    if rejected:
        raise Exit(1)
