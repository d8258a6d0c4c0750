"""Write parsed Docs in the field's formats, and read trees back from them."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from spacy.tokens import Doc

from ._document.parsed_sentence import ParsedSentence
from ._formats.docs import to_docs
from ._formats.parses import documents_of, write_documents
from ._formats.reading import read_documents
from ._formats.writing import FORMATS
from .errors import InputError

__all__ = ["read", "write"]


def write(
    docs: Doc | ParsedSentence | Iterable[Doc | ParsedSentence | list[ParsedSentence]], format: str
) -> str:
    """Write parses as one text.

    Args:
        docs: A Doc or several; or what `Parser.parse` or `Parser.parse_many` gives.
        format: Any format of `kakariuke parse` but `docbin`.

    Returns:
        The contents of one file in that format.

    Raises:
        InputError: There is no such text format, or `docs` holds something else, such as a Span.
        PipelineError: A Doc has no tree; or the format is `csv` or `tsv`, and the parses were made
            without `arguments=True`.
    """
    if format not in FORMATS or format == "docbin":
        raise InputError(
            f"{format!r} is not a text format; they are {', '.join(sorted(set(FORMATS) - {'docbin'}))}"
        )
    return write_documents(documents_of(docs, FORMATS[format]), FORMATS[format])


def read(
    path: str | Path,
    format: str | None = None,
    encoding: str | None = None,
    *,
    documents: bool = False,
) -> Iterator[Doc]:
    """Read a file of trees.

    Args:
        path: The file, which may be compressed.
        format: `knp`, `lattice`, `conllu`, `jsonl`, `docbin`, `forest` or `klue`. By default it is told
            from the content.
        encoding: The encoding of the file. By default it is detected.
        documents: Whether to make a Doc for each document, and not for each sentence. Only then
            do arguments and referents reach into earlier sentences.

    Returns:
        An iterator of Docs. The file is read as it advances.

    Raises:
        InputError: The file cannot be read or is malformed, or a sentence's heads make no tree. With
            `documents`, such a sentence of KNP is mended instead, and is written back as it was.
    """
    given = read_documents(Path(path), format, encoding)
    return to_docs(given, skipped=None, whole=documents, mends=documents)
