"""Stored parses as input: tell them from text, and cut them into pieces for the workers."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.batches import batched
from .._document.sentence import Document, Sentence
from .._engine.stage import LOOK_BACK
from .._files.decoding import lines_of
from .._files.streams import STDIN, name_of, open_source, suffix_of
from .._formats.converting import numbered, with_tokens
from .._formats.jsonl import read_jsonl
from .._formats.reading import read_documents
from ..errors import InputError

_PIECE_SENTENCES = 1000
_OPENINGS = {
    "jsonl": re.compile(rb'(?:\xef\xbb\xbf)?\s*\{[^\n]*?"bunsetsu":\s*\['),
    "knp": re.compile(rb"(?:#[^\n]*\n)*\* (?:\d+ )?-?\d+[DPAI][^\n]*\n\+ "),
    "docbin": re.compile(rb"\x78\x9c"),
}
_FORMAT_OF_SUFFIX = {".knp": "knp", ".spacy": "docbin"}
_OF_A_JOB = ("job.json", "_SUCCESS")  # they lie beside its shards
_KEYS = {
    "arguments": ('"features"',),
    "context": ('"earlier"', '"refers_to"'),
    "entities": ('"entities"',),
    "asides": ('"asides"',),
}
_LOSSES = {
    "context": "pronouns and subjects in earlier sentences are not resolved",
    "entities": "names have no types, and fewer times and places are found",
    "asides": "what stands in round brackets is not read",
}
# A file shows that context was looked for only where some was found, so a short one proves nothing.
_ENOUGH_FOR_CONTEXT = 100
_HOW = "store them with `kakariuke parse --context --entities --asides`"


def _opening(path: Path) -> bytes:
    if str(path) == STDIN:  # it can be read only once
        peek = getattr(sys.stdin.buffer, "peek", None)
        return peek(1) if peek else b""
    try:
        return open_source(path).peek()[0] if path.is_file() else b""
    except InputError:
        return b""  # the reader of texts reports it


def _format_of(path: Path) -> str | None:
    opening = _opening(path)
    found = (name for name, pattern in _OPENINGS.items() if pattern.match(opening))
    is_ours = opening.startswith(b'{"doc": 0, "offset": ') and b"\n" not in opening  # a long line
    return next(found, "jsonl" if is_ours else _FORMAT_OF_SUFFIX.get(suffix_of(path)))


def stored_files(paths: Sequence[Path]) -> dict[Path, str]:
    """Each file's format, if they hold parses; or else nothing."""
    is_job = {path.parent for path in paths if path.name == _OF_A_JOB[0]}
    formats = {
        path: _format_of(path)
        for path in paths
        if not (path.parent in is_job and path.name in _OF_A_JOB)
    }
    stored = {path: format for path, format in formats.items() if format}
    texts = [path for path in formats if path not in stored and stored and _opening(path)]
    if texts:
        raise InputError(
            f"{name_of(next(iter(stored)))} holds parses and {name_of(texts[0])} does not: "
            "give texts or stored parses, not both"
        )
    return stored


def _needs_words(sentence: Sentence) -> bool:
    """KNP, and the JSON Lines of earlier releases, do not say how clauses are joined."""
    if sentence.morphemes:
        return False
    return any(chunk.is_predicate and chunk.clause_end is None for chunk in sentence.chunks) or (
        sentence.chunks[0].lemma is None
    )


def _readable(documents: list[Document]) -> Iterator[Document]:
    """Each knows the sentences of its text that came before it."""
    sentences = [one for document in documents for one in document.sentences if one.chunks]
    if any(map(_needs_words, sentences)):
        documents = list(with_tokens(documents, Counter(), mends=True))
    previous = None
    for document in documents:
        is_same = previous is not None and previous.number == document.number
        if previous and is_same and previous.sentences[-1].offset < document.sentences[0].offset:
            document.previous = Document(previous.sentences[-LOOK_BACK:])
        previous = document if document.sentences else None
        yield document


class Lines(NamedTuple):
    """Of JSON Lines, which the worker reads. The first `repeated` were in the piece before."""

    lines: list[str]
    repeated: int
    source: str
    skipped: int  # the lines of the file before these

    @property
    def size(self) -> int:
        return len(self.lines) - self.repeated

    def _read(self, start: int, end: int) -> list[Document]:
        try:
            documents = list(read_jsonl(self.lines[start:end], self.source))
        except InputError as error:
            line = self.skipped + start + (error.line or 0)
            raise InputError(error.cause, self.source, line) from None
        for place, document in enumerate(documents, self.skipped + start):
            document.number = place if document.number < 0 else document.number
            for sentence in document.sentences:
                if defect := sentence.defect():
                    line = self.skipped + start + int(sentence.place.rpartition(":")[2])
                    raise InputError(f"the sentence is not a tree: {defect}", self.source, line)
        return documents

    def documents(self) -> Iterator[Document]:
        before, own = self._read(0, self.repeated)[-1:], self._read(self.repeated, len(self.lines))
        found = list(_readable(before + own))
        return iter(found[bool(before and any(one.chunks for one in before[0].sentences)) :])


class Documents(NamedTuple):
    read: list[Document]

    @property
    def size(self) -> int:
        return sum(len(document.sentences) for document in self.read)

    def documents(self) -> Iterator[Document]:
        return _readable(self.read)


def _only_needed(lines: list[str], needles: Sequence[str]) -> list[str]:
    """Blank the lines that surely have none of these words, unless a later one may refer to them."""
    kept, reach, text = [""] * len(lines), 0, ""
    for number in range(len(lines) - 1, -1, -1):
        line = lines[number]
        is_plain = line.endswith("}") and '"clause"' in line and "\\u" not in line
        if not is_plain or any(needle in line for needle in needles):
            kept[number] = line
            if any(key in line for key in _KEYS["context"]):
                reach, text = LOOK_BACK + 1, line.partition(",")[0] * line.startswith('{"doc"')
        elif reach > 0 and line.startswith(text):
            kept[number] = line
        reach -= 1
    return kept


def _line_pieces(
    path: Path, encoding: str | None, needles: Sequence[str]
) -> Iterator[tuple[Lines, set[str]]]:
    source, before, count = open_source(path), list[str](), 0
    for lines in batched(lines_of(source, encoding, "utf-8"), _PIECE_SENTENCES):
        layers = {
            name for name, keys in _KEYS.items() if any(key in one for one in lines for key in keys)
        }
        own = _only_needed(before + lines, needles) if needles else before + lines
        yield Lines(own, len(before), source.name, count - len(before)), layers
        before, count = lines[-LOOK_BACK:], count + len(lines)


def layers_of(sentences: Iterable[Sentence]) -> set[str]:
    found: set[str] = set()
    for one in sentences:
        has = one.has_arguments, one.has_context, one.entities is not None, one.has_asides
        found.update(name for name, is_in in zip(_KEYS, has, strict=True) if is_in)
    return found


def _document_pieces(documents: Iterable[Document]) -> Iterator[tuple[Documents, set[str]]]:
    piece = Documents([])
    sentences: list[Sentence] = []
    for document in numbered(documents):
        is_same = piece.read and piece.read[-1].number == document.number
        if len(sentences) >= _PIECE_SENTENCES and not is_same:
            yield piece, layers_of(sentences)
            piece, sentences = Documents([]), []
        piece.read.append(document)
        sentences += document.sentences
    if sentences:
        yield piece, layers_of(sentences)


def stored_pieces(
    files: dict[Path, str],
    encoding: str | None,
    warn: Callable[[str], object],
    needles: Sequence[str] = (),
) -> Iterator[Lines | Documents]:
    """Parses without arguments are an error, and each other layer that they lack gets a warning.

    With `needles`, a sentence may be left out unless its lemmas or norms hold one of them.
    """
    seen, size, skipped = set[str](), 0, Counter[str]()
    for path, format in files.items():
        pieces: Iterator[tuple[Lines | Documents, set[str]]] = (
            _line_pieces(path, encoding, needles)
            if format == "jsonl"
            else _document_pieces(read_documents(path, format, encoding, skipped))
        )
        for number, (piece, layers) in enumerate(pieces):
            if number == 0 and "arguments" not in layers:
                raise InputError(f"its parses have no arguments: {_HOW}", name_of(path))
            seen, size = seen | layers, size + piece.size
            yield piece
    if "knp" in files.values():
        warn("KNP has no probabilities, so no argument is left out as unlikely")
    for cause, count in skipped.items():
        warn(f"{count} {cause}")
    seen |= {"context"} if size < _ENOUGH_FOR_CONTEXT else set()
    for name, loss in _LOSSES.items() if size else ():
        if name not in seen:
            warn(f"the stored parses have no {name}, so {loss}: {_HOW}")
