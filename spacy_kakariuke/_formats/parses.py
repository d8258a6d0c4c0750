"""Write what users hold in Python: Docs, and the sentences that `Parser` gives."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from spacy.tokens import Doc, Span

from .._document.parsed_sentence import ParsedSentence, record_of
from .._document.sentence import Document, Sentence
from .._pipeline.doc.tree import sentences_of
from ..errors import InputError, PipelineError
from .docbin import META
from .knp.kept import write_kept
from .writing import FORMATS, Format

_NOT_A_PARSE = (
    "a {} cannot be written: give Docs, or the sentences that `Parser` gives "
    "(of a Span, `span.as_doc(copy_user_data=True)`)"
)


def _each_text(sentences: Iterable[Any]) -> Iterator[list[Sentence]]:
    """Sentences that stand side by side are of one text, while each comes after the last."""
    own: list[Sentence] = []
    for sentence in sentences:
        if not isinstance(sentence, ParsedSentence):
            raise InputError(_NOT_A_PARSE.format(type(sentence).__name__))
        record = record_of(sentence)
        if own and record.offset <= own[-1].offset:
            yield own
            own = []
        own.append(record)
    yield own


def _items(given: Any) -> Iterable[Any]:
    is_one = isinstance(given, Doc | ParsedSentence | Span | str) or not isinstance(given, Iterable)
    return [given] if is_one else given


def _texts(given: Any) -> Iterator[Doc | list[Sentence]]:
    for is_sentence, items in groupby(_items(given), lambda one: isinstance(one, ParsedSentence)):
        for item in [items] if is_sentence else items:
            yield from [item] if isinstance(item, Doc) else _each_text(_items(item))


def _document_of_doc(doc: Doc, number: int, format: Format) -> Document:
    sentences = sentences_of(doc, format.has_tokens)
    if doc.text.strip() and not (sentences and all(one.chunks[0].dep for one in sentences)):
        raise PipelineError(
            f"Doc {number} has no kakari-uke tree: run the whole pipeline on it first"
        )
    meta = doc.user_data.get(META)
    is_kept = isinstance(meta, dict) and (format.separator or _is_json(meta))
    return Document(sentences, number, meta if is_kept else None)


def _is_json(value: Any) -> bool:
    """User data can hold anything."""
    try:
        json.dumps(value)
    except (TypeError, ValueError):
        return False
    return True


def documents_of(given: Any, format: Format) -> Iterator[Document]:
    for number, parsed in enumerate(_texts(given)):
        if isinstance(parsed, Doc):
            yield _document_of_doc(parsed, number, format)
        else:
            yield Document(parsed, number)


def write_documents(documents: Iterable[Document], format: Format) -> str:
    if format is FORMATS["knp"]:
        return "".join(write_kept(documents))
    parts = []
    for document in documents:
        if format.separator and any(s.chunks and not s.has_arguments for s in document.sentences):
            raise PipelineError(
                f"text {document.number} has no arguments to put in a table: "
                "parse it with arguments=True"
            )
        parts.append(format.text_of(document).encode())
    return b"".join(format.frame(parts, is_file=False)).decode()
