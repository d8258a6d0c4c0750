"""Read texts with their entities: from a DocBin, from JSON Lines, or from a corpus of trees."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..._document.layers.layer import Json, json_field, json_span
from ..._document.sentence import Entity
from ..._files.decoding import lines_of
from ..._files.streams import open_source, suffix_of
from ..._formats.docbin import docs_in
from ..._formats.jsonl import parse_object
from ..._formats.knp.layout import as_written
from ..._formats.reading import read_documents
from ..._learning.spans import Annotated, Span
from ..._pipeline.components.entities import entities_of
from ..._text.splitting import sentence_starts
from ...errors import InputError
from ..data.corpus import corpus_files

_SKIPPED = "texts skipped: they say nothing of entities"


def _entity(given: Any, text: str) -> Entity:
    if isinstance(given, list) and len(given) == 3:
        given = dict(zip(Entity._fields, given, strict=True))
    if not isinstance(given, dict) or not json_field(given, "label", str):
        raise ValueError('each of "entities" must be [start, end, label], or an object with those')
    start, end = json_span(given, "entities", len(text))
    name = text[start:end]
    if not name.strip():
        raise ValueError(f"the entity at {start} is white space")
    start += len(name) - len(name.lstrip())
    return Entity(start, start + len(name.strip()), given["label"])


def _of_record(record: Json) -> Annotated | None:
    text, given = json_field(record, "text", str), json_field(record, "entities", list)
    if text is None:
        raise ValueError('the object has no "text"')
    if given is None:
        return None
    entities = sorted({_entity(one, text) for one in given})
    for one, following in pairwise(entities):
        if one.end > following.start:
            raise ValueError(f"the entities at {one.start} and {following.start} overlap")
    return Annotated.of(text, entities)


def _from_jsonl(path: Path, encoding: str | None) -> Iterator[Annotated | None]:
    source = open_source(path)
    for number, line in enumerate(lines_of(source, encoding, "utf-8"), 1):
        if line.strip():
            record = parse_object(line, source.name, number)
            try:
                yield _of_record(record)
            except ValueError as error:
                raise InputError(str(error), source.name, number) from None


def _from_docbin(path: Path) -> Iterator[Annotated | None]:
    for doc in docs_in(open_source(path)):
        yield Annotated.of(doc.text, entities_of(doc)) if doc.has_annotation("ENT_IOB") else None


def _from_trees(
    path: Path, format: str | None, encoding: str | None, counts: Counter[str]
) -> Iterator[Annotated | None]:
    for document in read_documents(path, format, encoding, counts):
        for one in as_written(document).sentences:
            yield None if one.entities is None else Annotated.of(one.text, one.entities)


def read_annotated(
    corpus: Path,
    split: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    counts: Counter[str] | None = None,
) -> list[Annotated]:
    """A KNP corpus gets its asides back."""
    counts = Counter() if counts is None else counts
    found: list[Annotated | None] = []
    for file in corpus_files(corpus, split, counts):
        chosen = format or {".jsonl": "jsonl", ".spacy": "docbin"}.get(suffix_of(file))
        if chosen == "jsonl":
            found += _from_jsonl(file, encoding)
        elif chosen == "docbin":
            found += _from_docbin(file)
        else:
            found += _from_trees(file, format, encoding, counts)
    counts[_SKIPPED] += found.count(None)
    examples = [example for example in found if example and example.text.strip()]
    if not any(span.types for example in examples for span in example.spans):
        cause = 'it has no entities: give <NE> tags, `doc.ents`, or JSON Lines with "entities"'
        raise InputError(cause, corpus)
    return examples


def by_sentence(example: Annotated) -> Iterator[Annotated]:
    """Training shuffles sentences, and not whole documents. No span is cut."""
    text, spans, unjudged = example
    inside = {place for start, end, _ in spans for place in range(start + 1, end)}
    starts, number = [start for start in sentence_starts(text) if start not in inside], 0
    for start, end in pairwise([0, *starts, len(text)]):
        own = []
        while number < len(spans) and spans[number].start < end:
            span, number = spans[number], number + 1
            own.append(Span(span.start - start, span.end - start, span.types))
        yield Annotated(text[start:end], tuple(own), unjudged)
