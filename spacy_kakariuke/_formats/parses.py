"""Write what users hold in Python: Docs, and the sentences that `Parser` gives."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from spacy.tokens import Doc

from .._document.parsed_sentence import ParsedSentence, record_of
from .._document.sentence import Document
from .._pipeline.doc.tree import sentences_of
from ..errors import PipelineError
from .docbin import META
from .knp.kept import write_kept
from .writing import FORMATS, Format


def _texts(given: Any) -> Iterator[Any]:
    """Sentences that stand side by side are those of one text."""
    if isinstance(given, Doc | ParsedSentence):
        given = [given]
    for is_sentence, items in groupby(given, lambda item: isinstance(item, ParsedSentence)):
        if is_sentence:
            yield items
        else:
            yield from items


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
            yield Document(list(map(record_of, parsed)), number)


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
