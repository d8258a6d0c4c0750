"""`events`, `find` and `count` in Python."""

import os
import sys
import uuid
import warnings
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, groupby, starmap
from pathlib import Path
from typing import Any

from .._core.batches import batched
from .._document.sentence import Document
from .._jobs.inputs import input_files, read_records
from .._jobs.records import InputOptions, Record, batches_of
from .._jobs.worker import Task, collector_paused, documents_of, engine_of
from ..errors import InputError, PipelineError
from .counting import pairs
from .counting.ranking import Ranking
from .events import table
from .finding.matching import Search
from .finding.query import read_query
from .question import LAYERS_ON, Answer, Question
from .scenes.words import load_words
from .stored import stored_files, stored_pieces
from .writing.rows import Table

_BATCH_DOCS = 200


def _task(settings: dict[str, Any]) -> Task:
    settings = LAYERS_ON | settings | {"arguments": True}
    return Task(settings, "jsonl", False, False, True, uuid.uuid4().hex)


def _record(number: int, item: Any, field: str) -> Record:
    text, meta = item, None
    if isinstance(item, Mapping):
        if field not in item:
            raise InputError(f'record {number} has no "{field}"; `text_field` names another field')
        text, meta = item[field], {name: item[name] for name in item if name != field}
    if (
        text is None
        or type(text).__name__ == "NAType"
        or (isinstance(text, float) and text != text)
    ):
        text = ""  # as pandas has an empty cell
    if not isinstance(text, str):
        raise InputError(f"a text must be a string, not {type(text).__name__}: {text!r:.60}")
    return Record(text, number, 0, f"text {number}", None, meta)


def _of_doc(number: int, doc: Any) -> Document:
    from .._formats.docbin import META
    from .._pipeline.doc.tree import sentences_of

    sentences = sentences_of(doc)
    if doc.text.strip() and not (sentences and all(one.has_arguments for one in sentences)):
        raise PipelineError(
            f"Doc {number} has no arguments: parse it with load(context=True, entities=True, asides=True)"
        )
    return Document(sentences, number, doc.user_data.get(META))


def _parsed(records: Iterable[Record | None], task: Task) -> Iterator[Iterable[Document]]:
    for batch in filter(None, batches_of(records)):
        for record in batch:
            if record.error:
                raise InputError(record.error, record.source, record.line)
        yield documents_of(engine_of(task), task, batch)


def _batches(
    question: Question, texts: Any, field: str, task: Task
) -> Iterator[Iterable[Document]]:
    if isinstance(texts, os.PathLike):
        paths = input_files([Path(texts)])
        if stored := stored_files(paths):
            yield from (
                one.documents()
                for one in stored_pieces(stored, None, warnings.warn, question.needles)
            )
        else:
            reading = InputOptions(
                hard_wrapped=bool(task.settings.get("hard_wrapped")),
                text_fields=(field,) * (field != "text"),
            )
            yield from _parsed(read_records(paths, reading), task)
        return
    if hasattr(texts, "columns"):  # a DataFrame would give the names of its columns
        texts = texts.to_dict("records") if hasattr(texts, "iloc") else texts.to_dicts()
    doc_class = getattr(sys.modules.get("spacy.tokens"), "Doc", ())
    items = enumerate([texts] if isinstance(texts, (str, Mapping, doc_class)) else texts)
    for are_docs, group in groupby(items, lambda item: isinstance(item[1], doc_class)):
        if are_docs:
            yield from batched(starmap(_of_doc, group), _BATCH_DOCS)
        else:
            yield from _parsed((_record(number, item, field) for number, item in group), task)


def _answers(question: Question, texts: Any, field: str, task: Task) -> Iterator[list[Answer]]:
    for documents in _batches(question, texts, field, task):
        with collector_paused():
            answers = list(question.answers(documents))
        yield answers


def _dicts(question: Question, texts: Any, field: str, task: Task) -> Iterator[dict[str, Any]]:
    return chain.from_iterable(
        Table(question.columns, _answers(question, texts, field, task)).dicts()
    )


def events(
    texts: Any,
    *,
    mood: str | Iterable[str] | None = None,
    min_prob: float = table.MIN_PROB,
    all: bool = False,
    text_field: str = "text",
    words: str | Path | None = None,
    **settings: Any,
) -> Iterator[dict[str, Any]]:
    """Make a table of what happened, with a row for each event.

    Args:
        texts: Strings, parsed Docs, or records such as dicts or a DataFrame; or the `Path` of any
            file that the command takes. A record's other fields come first in each of its rows.
        mood: Keep only the events of this mood, or of these.
        min_prob: Keep only the rows whose `prob` is at least this.
        all: Give every predicate a row, even one that only modifies a word or has no participant.
        text_field: The field of a record that has its text.
        words: A file of the words that the questions know, in place of the bundled one.
        **settings: Those of `load`. `context`, `entities` and `asides` are on unless set to False.

    Yields:
        A dict for each event, in the order of the text. An empty cell is an empty string.

    Raises:
        KakariukeError: An argument or a text cannot be used.
    """
    question = table.Events(load_words(words), mood, min_prob, all)
    return _dicts(question, texts, text_field, _task(settings))


def find(
    query: str,
    texts: Any,
    *,
    mood: str | Iterable[str] | None = None,
    min_prob: float = 0.0,
    text_field: str = "text",
    words: str | Path | None = None,
    **settings: Any,
) -> Iterator[dict[str, Any]]:
    """Find every sentence that says what an example says.

    Args:
        query: An example with variables, such as `XがYを買収する`.
        texts: As for `events`.
        mood: Keep only the matches of this mood, or of these.
        min_prob: Keep only the matches whose `prob` is at least this.
        text_field: The field of a record that has its text.
        words: A file of the words that the questions know, in place of the bundled one.
        **settings: As for `events`.

    Yields:
        A dict for each match, with a key for each variable.

    Raises:
        KakariukeError: The query, an argument or a text cannot be used.
    """
    task, known = _task(settings), load_words(words)
    question = Search(read_query(query, engine_of(task), known), known, mood, min_prob)
    return _dicts(question, texts, text_field, task)


def count(
    texts: Any,
    *,
    mood: str | Iterable[str] | None = None,
    min_prob: float = pairs.MIN_PROB,
    case: str | Iterable[str] | None = None,
    modifiers: bool = False,
    by: str | None = None,
    top: int | None = None,
    all: bool = False,
    text_field: str = "text",
    words: str | Path | None = None,
    **settings: Any,
) -> Iterator[dict[str, Any]]:
    """Rank what is said of what: the pairs of an argument and its predicate.

    Args:
        texts: As for `events`.
        mood: Count only these moods. By default, wishes, conditions and questions are left out.
        min_prob: Count only the arguments that are at least this likely.
        case: Count only these cases, such as ガ.
        modifiers: Rank nouns with their modifiers instead.
        by: A field of the records. Each of its values has a ranking, with the most typical first.
        top: Give only this many pairs, of each group.
        all: Count every mood and case, the writer, the reader, and empty nouns such as こと.
        text_field: The field of a record that has its text.
        words: A file of the words that the questions know, in place of the bundled one.
        **settings: As for `events`.

    Yields:
        A dict for each pair, the most frequent first.

    Raises:
        KakariukeError: An argument or a text cannot be used.
    """
    question = pairs.Pairs(load_words(words), mood, min_prob, case, modifiers, all)
    ranking = Ranking(question, by, top)
    for answers in _answers(question, texts, text_field, _task(settings)):
        ranking.add(answers)
    return chain.from_iterable(ranking.table().dicts())
