"""`kakariuke events`, `find` and `count`"""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from .._document.meaning.senses import MOODS
from .._jobs.output import write_out
from .._jobs.worker import engine_of
from .._questions.counting import pairs
from .._questions.counting.ranking import Ranking
from .._questions.events import table
from .._questions.finding.matching import Search
from .._questions.finding.query import read_query
from .._questions.scenes.words import load_words
from .._questions.writing import terminal
from ..errors import KakariukeError
from . import options
from .asking import FORMATS, Asking
from .flags import with_settings
from .job import Job, with_job

_SETTINGS = ("dictionary", "user_dictionaries", "hard_wrapped", "meanings")
_NO_SHARDS = ("shards", "shard_size")
_NO_MATCH, _TROUBLE = 1, 2  # as grep exits
_PAGE_PAIRS, _PAGE_EXAMPLES, _TERMINAL_PAIRS = 60, 20, 30

_Format = Annotated[
    str | None,
    Option("--format", "-f", help=f"{', '.join(FORMATS)}. Default: by the output's suffix."),
]
_Mood = Annotated[list[str] | None, Option(help=f"Only this mood: {', '.join(MOODS)}.")]
_MinProb = Annotated[float, Option(min=0, max=1, help="Only what is at least this likely.")]
_Words = Annotated[
    Path | None,
    Option(
        metavar="FILE", help="A file of times, places and empty nouns, in place of the bundled one."
    ),
]


@with_settings(*_SETTINGS)
@with_job(_NO_SHARDS)
def events(
    settings: dict[str, Any],
    job: Job,
    mood: _Mood = None,
    min_prob: _MinProb = table.MIN_PROB,
    every: Annotated[
        bool, Option("--all", help="Also the predicates that modify a word or have no participant.")
    ] = False,
    words: _Words = None,
    format: _Format = None,
    output: options.Output = None,
    model: options.ModelName = None,
) -> None:
    """Make a table of what happened: who, what, when, where, why, and who says so."""
    asking = Asking(job, settings | options.given(model=model), format, output, words)
    with asking.table(table.Events(load_words(words), mood, min_prob, every)) as rows:
        asking.write(rows, terminal.events_as_text)


def _find(asking: Asking, question: Search) -> bool:
    """Whether anything was found."""
    has_colour = asking.is_on_terminal and not os.environ.get("NO_COLOR")
    with asking.table(question) as rows:
        asking.write(rows, lambda rows: terminal.matches_as_text(rows, question.names, has_colour))
    return asking.rows > 0


@with_settings(*_SETTINGS)
@with_job(_NO_SHARDS)
def find(
    query: Annotated[str, Argument(help="An example with variables, such as XがYを買収する.")],
    settings: dict[str, Any],
    job: Job,
    mood: _Mood = None,
    min_prob: _MinProb = 0.0,
    words: _Words = None,
    explain: Annotated[
        bool, Option("--explain", help="Show how the query is understood, and search nothing.")
    ] = False,
    format: _Format = None,
    output: options.Output = None,
    model: options.ModelName = None,
) -> None:
    """Find every sentence that says what an example says.

    The exit status is 0 if there is a match, 1 if there is none, and 2 after an error.
    """
    try:
        asking = Asking(job, settings | options.given(model=model), format, output, words, "text")
        known = load_words(words)
        root = read_query(query, engine_of(asking.task), known)
        if explain:
            write_out([root.explained().encode()], None)
        elif not _find(asking, Search(root, known, mood, min_prob)):
            raise Exit(_NO_MATCH)
    except BrokenPipeError:
        raise
    except (KakariukeError, OSError) as error:
        is_ours = isinstance(error, KakariukeError)
        cause = error if is_ours else f"{error.filename or 'output'}: {error.strerror}"  # type: ignore[union-attr]
        options.say(f"kakariuke: {cause}")
        raise Exit(_TROUBLE) from None


@with_settings(*_SETTINGS)
@with_job(_NO_SHARDS)
def count(
    settings: dict[str, Any],
    job: Job,
    mood: Annotated[
        list[str] | None,
        Option(help=f"Only this mood: {', '.join(MOODS)}. Default: {', '.join(pairs.STATED)}."),
    ] = None,
    min_prob: _MinProb = pairs.MIN_PROB,
    case: Annotated[list[str] | None, Option(help="Only this case, such as ガ.")] = None,
    modifiers: Annotated[
        bool, Option("--modifiers", help="Rank nouns with their modifiers instead.")
    ] = False,
    by: Annotated[
        str | None,
        Option(
            metavar="COLUMN", help="Compare the groups of this column: what is typical of each."
        ),
    ] = None,
    top: Annotated[
        int | None,
        Option(
            min=1,
            help=f"Only this many pairs, of each group. Default: {_TERMINAL_PAIRS} on a terminal, "
            f"{_PAGE_PAIRS} on a page, and else all.",
        ),
    ] = None,
    every: Annotated[
        bool,
        Option(
            "--all", help="Every mood and case, the writer, the reader, and nouns such as こと."
        ),
    ] = False,
    words: _Words = None,
    format: Annotated[
        str | None,
        Option(
            "--format", "-f", help=f"{', '.join(FORMATS)}, html. Default: by the output's suffix."
        ),
    ] = None,
    output: options.Output = None,
    model: options.ModelName = None,
) -> None:
    """Rank what is said of what: the pairs of an argument and its predicate."""
    asking = Asking(
        job, settings | options.given(model=model), format, output, words, has_page=True
    )
    question = pairs.Pairs(load_words(words), mood, min_prob, case, modifiers, every)
    if asking.format == "html":
        ranking = Ranking(question, by, top or _PAGE_PAIRS, _PAGE_EXAMPLES)
    else:
        is_read = asking.is_on_terminal and asking.format == "text"
        ranking = Ranking(question, by, top or (_TERMINAL_PAIRS if is_read else None))
    with asking.table(question, keeps_fields=False) as rows:
        for answers in rows.batches:
            ranking.add(answers)
    if asking.format == "html":
        from .._questions.counting.page import page_of

        write_out([page_of(ranking).encode(errors="replace")], output)
    else:
        asking.write(ranking.table(), terminal.ranking_as_text)
