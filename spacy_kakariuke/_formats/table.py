"""Tables of who did what: CSV and TSV, with a row for each predicate and argument.

The header names every field of every record, so it is known only at the end. A document is therefore
first written as a draft: a mark, its record's fields as JSON, and then its rows, each after another mark.
No cell can hold those marks, since they are control characters.
"""

import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from .._document.sentence import Chunk, Document, Sentence
from .._text.controls import show_controls
from ..errors import KakariukeError
from .cells import fillers_of

COLUMNS = (
    "doc", "offset", "sentence", "predicate", "features", "case", "argument", "phrase", "prob",
    "predicate_bunsetsu", "argument_bunsetsu", "expression", "norm", "mood", "refers_to",
)  # fmt: skip
# Each row repeats its sentence, so of a longer one it has only this much, around its predicate.
MAX_CELL_CHARACTERS = 1000
EXCEL_UNITS = 32_767  # of UTF-16 in a cell; Excel spills the rest into the next row
# Japanese Excel also starts a formula at the full-width signs.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_SPOOLED_IN_MEMORY = 1 << 22
_DOCUMENT, _ROW = "\x1d", "\x1e"
_ENCODER = json.JSONEncoder(ensure_ascii=False)


def as_text(text: str) -> str:
    """A spreadsheet takes a cell that begins with an apostrophe for text."""
    if not text.isprintable():
        text = show_controls(text.encode(errors="backslashreplace").decode())
    return f"'{text}" if _FORMULA.match(text) else text


def quoted(text: str, separator: str) -> str:
    """As `csv.writer` would, which takes several times as long for a row."""
    if separator in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def text_cell(text: str, separator: str) -> str:
    return text if text.isalnum() else quoted(as_text(text), separator)


def excerpt(text: str, middle: int) -> str:
    """All of a text that is not too long for a cell, or else the part around one character."""
    if len(text) <= MAX_CELL_CHARACTERS:
        return text
    end = min(max(middle + MAX_CELL_CHARACTERS // 4, MAX_CELL_CHARACTERS), len(text))
    start = end - MAX_CELL_CHARACTERS
    return "…" * (start > 0) + text[start:end] + "…" * (end < len(text))


def fitted(text: str) -> str:
    if 2 * len(text) <= EXCEL_UNITS or len(units := text.encode("utf-16-le")) <= 2 * EXCEL_UNITS:
        return text
    return units[: 2 * (EXCEL_UNITS - 1)].decode("utf-16-le", "ignore") + "…"


def field_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return json.dumps(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    # Every cell of an input CSV is a string, and its numbers must stay numbers.
    return text if _NEGATIVE_NUMBER.fullmatch(text) else fitted(as_text(text))


def _word_cell(text: str, separator: str) -> str:
    """Its end is its head."""
    is_plain = text.isalnum() and len(text) <= MAX_CELL_CHARACTERS
    return text if is_plain else text_cell(excerpt(text, len(text)), separator)


@lru_cache(maxsize=1024)
def _features_cell(features: frozenset[str], separator: str) -> str:
    return text_cell(" ".join(sorted(features)), separator)


def _lemma_cell(sentence: Sentence, chunk: Chunk, separator: str) -> str:
    return _word_cell(chunk.lemma or sentence.text_of(chunk), separator)


def _rows(sentence: Sentence, document: int, tab: str) -> Iterator[str]:
    text, chunks = sentence.text, sentence.chunks
    sentence_cell = text_cell(text, tab) if len(text) <= MAX_CELL_CHARACTERS else None
    for number, chunk in enumerate(chunks):
        if not chunk.is_predicate:
            continue
        opening = (
            f"{_ROW}{document}{tab}{sentence.offset}{tab}"
            f"{sentence_cell or text_cell(excerpt(text, chunk.end), tab)}{tab}"
            f"{_lemma_cell(sentence, chunk, tab)}{tab}{_features_cell(chunk.features, tab)}{tab}"
        )
        closing = (
            f"{tab}{_word_cell(chunk.expression or chunk.lemma or '', tab)}"
            f"{tab}{_word_cell(chunk.norm or chunk.lemma or '', tab)}"
            f"{tab}{text_cell(chunk.mood or '', tab)}{tab}"
        )
        for case, word, phrase, prob, filler, referent, _ in fillers_of(sentence, number):
            yield (
                f"{opening}{text_cell(case, tab)}{tab}{_word_cell(word, tab)}{tab}{_word_cell(phrase, tab)}"
                f"{tab}{'' if prob is None else format(prob, '.4f')}{tab}{number}{tab}"
                f"{'' if filler is None else filler}"
                f"{closing}{referent and _word_cell(referent, tab)}\r\n"
            )


def write_draft(document: Document, separator: str) -> str:
    sentences = [one for sentence in document.sentences for one in sentence.with_asides()]
    rows = [row for one in sentences for row in _rows(one, document.number, separator)]
    if not (document.meta and document.sentences):
        return _DOCUMENT + "".join(rows)
    fields = {as_text(str(name)): field_cell(value) for name, value in document.meta.items()}
    return _DOCUMENT + _ENCODER.encode(fields) + "".join(rows)


def header_of(fields: Sequence[str], columns: Sequence[str] = COLUMNS) -> list[str]:
    """A field that has the name of one of our columns becomes `meta.NAME`."""
    taken, names = {*columns, *fields}, []
    for name in fields:
        if name in columns:
            while name in taken:
                name = f"meta.{name}"
        names.append(name)
    return [*names, *columns]


def _line(cells: Iterable[str], separator: str) -> bytes:
    return separator.join(quoted(cell, separator) for cell in cells).encode()


def _drafts(part: bytes) -> Iterator[tuple[dict[str, str], bytes]]:
    """Each document's fields, and its rows."""
    for draft in part.split(_DOCUMENT.encode())[1:]:
        fields, mark, rows = draft.partition(_ROW.encode())
        yield json.loads(fields) if fields else {}, mark + rows


def finish_table(
    parts: Iterable[bytes], separator: str, may_have_fields: bool = True
) -> Iterator[bytes]:
    """One table from drafts. They wait in a temporary file, unless no record can have fields."""
    if not may_have_fields:
        yield _line(COLUMNS, separator) + b"\r\n"
        for part in parts:
            yield part.translate(None, (_DOCUMENT + _ROW).encode())
        return
    names: dict[str, Any] = {}
    sizes, failure = [], None
    with tempfile.SpooledTemporaryFile(_SPOOLED_IN_MEMORY) as spool:
        try:
            for part in parts:
                sizes.append(spool.write(part))
                for fields, _ in _drafts(part):
                    names.update(dict.fromkeys(fields))
        except KakariukeError as error:  # as in any format, what came before it is written
            failure = error
        yield _line(header_of(list(names)), separator) + b"\r\n"
        spool.seek(0)
        for size in sizes:
            yield b"".join(
                rows.replace(
                    _ROW.encode(), _line([*(fields.get(n, "") for n in names), ""], separator)
                )
                for fields, rows in _drafts(spool.read(size))
            )
    if failure:
        raise failure
