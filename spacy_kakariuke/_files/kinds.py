"""Tell what kind of file it is: by its first bytes, by its suffix, or else by the text that opens it."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from .._text.patterns import lazy
from ..errors import InputError
from . import archives
from .documents.mail import looks_like_mail
from .documents.markdown import looks_like_markdown
from .documents.subtitles import looks_like_subtitles
from .documents.web_pages import looks_like_html
from .documents.word import main_part
from .tables.headers import HEADER_ROWS

LINES_TO_TELL = 20
_KIND_OF_SUFFIX = {
    **dict.fromkeys((".jsonl", ".ndjson"), "json lines"),
    ".json": "json",
    **dict.fromkeys((".csv", ".tsv", ".tab"), "table"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".xml", ".rss", ".atom"), "xml"),
    **dict.fromkeys((".md", ".markdown"), "markdown"),
    **dict.fromkeys((".srt", ".vtt"), "subtitles"),
}
_NOT_TEXT = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP": "it is a picture, not text",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "it is compressed by 7z, RAR or zstd: unpack it first",
    rb"(?:\xef\xbb\xbf)?\s*\{\\rtf": "it is RTF: save it as docx or as text",
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_JSON_START = lazy(r'\s*(?:\[\s*)?\{\s*"')
_OPENING_CHARACTERS, _MAX_OPENING_CHARACTERS = 1 << 15, 1 << 21


def kind_of_bytes(first_block: bytes, suffix: str, is_plain: bool) -> str | None:
    """None if it must be decoded to tell. `is_plain` keeps only what cannot be taken for text."""
    if archives.is_tar(first_block):
        return "tar"
    if archives.is_zip(first_block):
        return "zip"
    if re.match(rb"%PDF-\d", first_block):
        return "pdf"
    if first_block.startswith(b"PAR1\x15"):
        return "parquet"
    if first_block.startswith(_OLD_OFFICE):
        if suffix in (".xls", ".xlt", ""):
            return "workbook"
        raise InputError(
            "it is an old Office file, or has a password: save it as docx, xlsx, eml or text"
        )
    if is_plain:
        return None
    for magic, cause in _NOT_TEXT.items():
        if re.match(magic, first_block, re.DOTALL):
            raise InputError(cause)
    return "mail" if suffix in (".eml", ".mbox") or looks_like_mail(first_block) else None


def kind_of_zip(names: list[str], first_block: bytes) -> str:
    if "xl/workbook.xml" in names:
        return "xlsx"
    is_ods = "mimetype" in names and b"opendocument.spreadsheet" in first_block
    if is_ods or "xl/workbook.bin" in names:
        return "workbook"
    if main_part(names):
        return "word"
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError("it is a document of another kind: save it as text, docx, xlsx or PDF")
    return "archive"


def opening_of(pieces: Iterator[str]) -> tuple[str, Iterator[str]]:
    """Enough to tell the kind by, or a pipe's lines so far; and all the pieces again."""
    held: list[str] = []

    def again(error: InputError | None = None) -> Iterator[str]:
        yield from held
        if error:
            raise error
        yield from pieces

    text = ""
    try:
        for piece in pieces:
            held.append(piece)
            text += piece
            is_enough = not piece or len(text) > _OPENING_CHARACTERS
            if (is_enough and "\n" in text) or len(text) > _MAX_OPENING_CHARACTERS:
                break
    except InputError as error:
        if not text:
            raise
        return text, again(error)
    return text, again()


def _object_of(line: str) -> dict[str, Any] | None:
    try:
        line = line.removeprefix("\ufeff")
        return json.loads(line) if line.lstrip().startswith("{") else None
    except (ValueError, RecursionError):
        return None


def _has_text_column(lines: Sequence[str]) -> bool:
    return len(lines) > 1 and any(
        all(separator in line for line in lines)
        and "text" in lines[0].replace('"', "").split(separator)
        for separator in ",\t;"
    )


def _is_all_json(opening: str) -> bool:
    """Prose may begin by quoting some. The opening may end inside a value."""
    try:
        json.loads(opening)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            return opening[error.pos] in "{["
        return opening.lstrip()[0] == "[" or len(opening) > _OPENING_CHARACTERS
    except (ValueError, RecursionError):
        return False
    return True


def _kind_of_markup(opening: str) -> str | None:
    if looks_like_html(opening):
        return "html"
    if re.match(r"\s*<\?xml\s", opening):
        return "xml"
    if looks_like_subtitles(opening):
        return "subtitles"
    return "markdown" if looks_like_markdown(opening) else None


def kind_of_text(opening: str, suffix: str, field: str, is_named: bool) -> str:
    """The suffix tells, or else the content. A named field means that it is not prose."""
    kind = _KIND_OF_SUFFIX.get(suffix)
    lines = opening.split("\n")
    if len(opening) > _OPENING_CHARACTERS and lines[1:]:
        lines.pop()  # it may be cut
    lines = [line for line in lines[:HEADER_ROWS] if line.strip()]
    objects = list(map(_object_of, lines[:LINES_TO_TELL]))
    has_field = any(isinstance(one.get(field, ()), str | None) for one in objects if one)
    # An object on one line of an array or of a wrapper is no line of JSON Lines.
    is_nested = bool(re.match(r"\s*(?:\[|\{\s*\n|\{.*\[\s*\n)", opening))
    if kind == "json lines" or (has_field and (is_named or None not in objects)):
        return "json" if kind != "json lines" and is_nested else "json lines"
    if kind:
        return "html" if kind == "xml" and looks_like_html(opening) else kind
    if _JSON_START.match(opening) and (is_named or _is_all_json(opening)):
        return "json lines" if is_named and len(lines) > 1 and not is_nested else "json"
    if kind := _kind_of_markup(opening):
        return kind
    if is_named:
        if re.match(r"\s*[\[{]\s*\n", opening):
            return "json"
        is_json = not lines or any(line.lstrip()[0] == "{" for line in lines)
        return "json lines" if is_json else "table"
    return "table" if _has_text_column(lines[:2]) else "text"
