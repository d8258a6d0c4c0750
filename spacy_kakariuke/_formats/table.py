"""Tables of who did what: CSV and TSV, with a row for each predicate and argument.

The header names every field of every record, so it is known only at the end. A sentence is therefore
first written as a draft: a line of JSON with its record's fields, its own cells, and its rows' cells.
"""

import csv
import io
import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._document.meaning.content import phrase_of
from .._document.sentence import Document, Sentence
from .._text.controls import show_controls
from ..errors import KakariukeError

COLUMNS = (
    "doc", "offset", "sentence", "predicate", "features", "case", "argument", "phrase", "prob",
    "predicate_bunsetsu", "argument_bunsetsu",
)  # fmt: skip
# Excel spills what is past 32,767 UTF-16 units into the next row.
MAX_CELL_CHARACTERS = 16_000
# Japanese Excel also starts a formula at the full-width signs.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_SPOOLED_IN_MEMORY = 1 << 22
_BLOCK_ROWS = 1000
_ENCODER = json.JSONEncoder(ensure_ascii=False)


def _as_text(text: str) -> str:
    """A spreadsheet takes a cell that begins with an apostrophe for text."""
    if not text.isprintable():
        text = show_controls(text.encode(errors="backslashreplace").decode())
    return f"'{text}" if _FORMULA.match(text) else text


def _own_cell(text: str) -> str:
    return _as_text(text if len(text) <= MAX_CELL_CHARACTERS else text[:MAX_CELL_CHARACTERS] + "…")


def _field_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return json.dumps(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    # Every cell of an input CSV is a string, and its numbers must stay numbers.
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _as_text(text)


def _rows(sentence: Sentence) -> Iterator[list[Any]]:
    def lemma(number: int) -> str:
        chunk = sentence.chunks[number]
        return _own_cell(chunk.lemma or sentence.text_of(chunk))

    for number, chunk in enumerate(sentence.chunks):
        if not chunk.is_predicate:
            continue
        predicate = lemma(number), _as_text(" ".join(sorted(chunk.features)))
        for case, filler, outside, prob, is_required, *_ in chunk.arguments:
            if not is_required:
                continue
            if filler is None:
                word = phrase = _own_cell(outside or "")
            else:
                word, phrase = lemma(filler), _own_cell(phrase_of(sentence, filler, number))
            shown = None if prob is None else f"{prob:.4f}"
            yield [*predicate, _as_text(case), word, phrase, shown, number, filler]


def write_draft(document: Document) -> str:
    meta = document.meta or {}
    fields = {_as_text(str(name)): _field_cell(value) for name, value in meta.items()}
    drafts = []
    for sentence in document.sentences:
        rows = list(_rows(sentence))
        if rows or fields:
            own = [document.number, sentence.offset, _own_cell(sentence.text)] if rows else []
            draft = _ENCODER.encode([fields, own, rows])
            drafts.append(f"{_ENCODER.encode(list(fields))}\t{draft}\n")
    return "".join(drafts)


def _header(fields: Sequence[str]) -> list[str]:
    """A field that has the name of one of our columns becomes `meta.NAME`."""
    taken, names = {*COLUMNS, *fields}, []
    for name in fields:
        if name in COLUMNS:
            while name in taken:
                name = f"meta.{name}"
        names.append(name)
    return [*names, *COLUMNS]


def _written(rows: Iterable[Sequence[Any]], separator: str) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(rows)
    return buffer.getvalue().encode()


def _finished(drafts: Iterable[bytes], fields: Sequence[str], separator: str) -> Iterator[bytes]:
    block = []
    for draft in drafts:
        values, own, rows = json.loads(draft.partition(b"\t")[2])
        first = [*map(values.get, fields), *own]
        for row in rows:
            block.append(first + row)
            if len(block) == _BLOCK_ROWS:
                yield _written(block, separator)
                block = []
    yield _written(block, separator)


def finish_table(
    parts: Iterable[bytes], separator: str, may_have_fields: bool = True
) -> Iterator[bytes]:
    """One table from drafts. They wait in a temporary file, unless no record can have fields."""
    if not may_have_fields:
        yield _written([COLUMNS], separator)
        for part in parts:
            yield from _finished(part.splitlines(), (), separator)
        return
    name_lists: dict[bytes, None] = {}
    failure = None
    with tempfile.SpooledTemporaryFile(_SPOOLED_IN_MEMORY) as spool:
        try:
            for part in parts:
                spool.write(part)
                name_lists.update((draft.partition(b"\t")[0], None) for draft in part.splitlines())
        except (
            KakariukeError
        ) as error:  # as in any format, what came before a bad record is written
            failure = error
        fields = list(dict.fromkeys(name for names in name_lists for name in json.loads(names)))
        yield _written([_header(fields)], separator)
        spool.seek(0)
        yield from _finished(spool, fields, separator)
    if failure:
        raise failure
