"""Write parsed Docs in the field's formats, and read trees back from them."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from spacy.tokens import Doc

from ..errors import InputError
from ._converting import to_docs
from ._reading import read_trees
from ._writing import FORMATS, write_docs

__all__ = ["read", "write"]


def write(docs: Doc | Iterable[Doc], format: str) -> str:
    """The Docs as one text, in any format of `kakariuke parse` but `docbin`."""
    if format not in FORMATS or format == "docbin":
        raise InputError(
            f"{format!r} is not a text format; they are {', '.join(sorted(set(FORMATS) - {'docbin'}))}"
        )
    return write_docs([docs] if isinstance(docs, Doc) else docs, FORMATS[format])


def read(path: str | Path, format: str | None = None, encoding: str | None = None) -> Iterator[Doc]:
    """One Doc for each sentence of a file of trees. Heads that make no tree are an error."""
    return (doc for _, doc in to_docs(read_trees(Path(path), format, encoding), skipped=None))
