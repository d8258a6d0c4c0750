"""Open a file of trees in whichever format it has."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from .._document.sentence import Document, Sentence
from .._files.decoding import lines_of
from .._files.streams import open_source, suffix_of
from ..errors import InputError
from .cabocha.lattice import read_lattice
from .conllu.lines import read_conllu
from .docbin import read_docbin
from .forest import read_forest
from .jsonl import read_jsonl
from .klue import read_klue
from .knp.reader import read_knp_documents

TREE_FORMATS = ("knp", "lattice", "conllu", "jsonl", "docbin", "forest", "klue")
TREE_SUFFIXES = (".knp", ".cabocha", ".lattice", ".conllu", ".jsonl", ".spacy", ".forest", ".tsv")
_LINES_TO_TELL = 200
_ZLIB_HEADER = b"\x78\x9c"  # with which a DocBin begins
_BUNSETSU_LINE = re.compile(r"\* (?:\d+ )?-?\d+[A-Z]")
_COUNTING_READERS = {"lattice": read_lattice, "conllu": read_conllu}
_READERS = {"forest": read_forest, "klue": read_klue}
_DOCUMENT_READERS = {"jsonl": read_jsonl, "knp": read_knp_documents}


def _format_of(lines: Iterator[str], opening: list[str], suffix: str) -> str | None:
    """By the first line that only one format has. The lines that it takes go into `opening`.

    A comment can hold any text, so it tells nothing while there are other lines.
    """
    in_bunsetsu, unknown = False, 0
    for line in lines:
        opening.append(line)
        if not line.strip() or line == "EOS":
            continue
        if in_bunsetsu:
            return "lattice" if "\t" in line.rstrip() or line[0] == "\t" else "knp"
        if suffix == ".forest" or (line[0] == "(" and "\t" not in line):
            return "forest"
        if line.startswith(("#", ";;")):
            continue
        if line.lstrip().startswith("{") and not unknown:
            return "jsonl"
        if re.match(r"1(?:\t[^\t]*){3}\t\d+\t[^\t]*$", line):
            return "klue"
        if re.match(r"\d[-.\d]*\t", line):
            return "conllu"
        in_bunsetsu = bool(_BUNSETSU_LINE.match(line))
        unknown += not in_bunsetsu
        if unknown == _LINES_TO_TELL:
            break
    if unknown:
        return "knp" if suffix == ".knp" else None
    return "conllu" if any(line.startswith("# sent_id") for line in opening) else "knp"


def _one_each(sentences: Iterable[Sentence]) -> Iterator[Document]:
    return (Document([sentence]) for sentence in sentences)


def read_documents(
    path: Path,
    format: str | None = None,
    encoding: str | None = None,
    counts: Counter[str] | None = None,
) -> Iterator[Document]:
    counts = Counter() if counts is None else counts
    if format not in (None, *TREE_FORMATS):
        raise InputError(f"{format!r} cannot be read; the formats are {', '.join(TREE_FORMATS)}")
    first_block, source = open_source(path).peek()
    suffix = suffix_of(path)
    is_docbin = suffix == ".spacy" or first_block.startswith(_ZLIB_HEADER)
    if format == "docbin" or (format is None and is_docbin):
        yield from read_docbin(source, counts)
        return
    # JSON and letter strings need hold no Japanese to tell the encoding by, and are written in UTF-8.
    lines = lines_of(source, encoding, "utf-8" if first_block.lstrip()[:1] in b"{(" else None)
    opening: list[str] = []
    chosen = format or _format_of(lines, opening, suffix)
    if chosen is None:
        cause = (
            f"it holds no trees in a known format ({', '.join(TREE_FORMATS)}); try --input-format"
        )
        raise InputError(cause, source.name, 1)
    lines = chain(opening, lines)
    try:
        if chosen in _DOCUMENT_READERS:
            yield from _DOCUMENT_READERS[chosen](lines, source.name)
        elif chosen in _COUNTING_READERS:
            yield from _one_each(_COUNTING_READERS[chosen](lines, source.name, counts))
        else:
            yield from _one_each(_READERS[chosen](lines, source.name))
    except InputError as error:
        if format:
            raise
        cause = f"{error.cause} (it was taken for {chosen}; --input-format names another format)"
        raise InputError(cause, error.source, error.line) from None


def read_trees(
    path: Path,
    format: str | None = None,
    encoding: str | None = None,
    counts: Counter[str] | None = None,
) -> Iterator[Sentence]:
    """For those who need no documents."""
    for document in read_documents(path, format, encoding, counts):
        yield from document.sentences
