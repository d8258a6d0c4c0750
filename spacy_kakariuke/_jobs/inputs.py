"""Find the input of `kakariuke parse`, tell what kind each file is, and hand it to its reader."""

import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, islice, tee
from pathlib import Path

from .._files import archives, tables, web_pages
from .._files.decoding import decode, split_lines
from .._files.folders import files_in
from .._files.streams import STDIN, Source, name_of, open_source, suffix_of
from ..errors import InputError
from . import fields
from .records import InputContext, InputOptions, Record, numbered, text_records

Records = Iterator[Record | None]

_KIND_OF_SUFFIX = {
    **dict.fromkeys((".jsonl", ".ndjson"), "json lines"),
    ".json": "json",
    **dict.fromkeys((".csv", ".tsv", ".tab"), "table"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
}
_NOT_TEXT = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP": "it is a picture, not text",
    rb"%PDF-\d": "it is a PDF: save its text first",
    rb"\xd0\xcf\x11\xe0": "it is an old Office file, or has a password: save it as xlsx, CSV or text",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "it is compressed by 7z, RAR or zstd: unpack it first",
}
_ARRAY_START = re.compile(r'\s*\[\s*\{\s*"')
_OPENING_CHARACTERS, _MAX_OPENING_CHARACTERS = 1 << 15, 1 << 21
_LINES_TO_TELL = 20
_MAX_ARCHIVE_DEPTH = 3


def input_files(paths: Sequence[Path], outputs: Iterable[Path | None] = ()) -> list[Path]:
    """A folder stands for its files, but for the job's own output."""
    own = {output.resolve() for output in outputs if output}
    files = []
    for path in paths or [Path(STDIN)]:
        if path.is_dir():
            found = [
                file
                for file in files_in(path)
                if own.isdisjoint([file.resolve(), *file.resolve().parents])
            ]
            if not found:
                raise InputError("the folder has no files to parse", path)
            files += found
        elif str(path) == STDIN or path.exists():
            files.append(path)
        else:
            raise InputError("No such file or directory", path)
    return files


def _opening(pieces: Iterator[str]) -> tuple[str, Iterator[str]]:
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


def _keys_of(line: str) -> list[str] | None:
    """None unless the line is a JSON object."""
    try:
        return list(json.loads(line)) if line.lstrip().startswith("{") else None
    except (ValueError, RecursionError):
        return None


def _kind_of(opening: str, suffix: str, options: InputOptions) -> str:
    """The suffix tells, or else the content. A named field means that it is not prose."""
    kind = _KIND_OF_SUFFIX.get(suffix)
    lines = opening.split("\n")
    if len(opening) > _OPENING_CHARACTERS and lines[1:]:
        lines.pop()  # it may be cut
    lines = [line for line in lines[: tables.HEADER_ROWS] if line.strip()]
    objects = [_keys_of(line) for line in lines[:_LINES_TO_TELL]]
    has_field = any(options.field in keys for keys in objects if keys)
    if kind == "json lines" or (has_field and (options.names_field or None not in objects)):
        is_array = kind != "json lines" and opening.lstrip().startswith("[")
        return "json" if is_array else "json lines"
    if kind:
        return kind
    if _ARRAY_START.match(opening) or (objects and None not in objects and not options.names_field):
        return "json" if options.names_field or _is_all_json(opening) else "text"
    if web_pages.looks_like_html(opening):
        return "html"
    if options.names_field:
        if re.match(r"\s*[\[{]\s*\n", opening):
            return "json"
        return (
            "json lines" if not lines or any(line.lstrip()[0] == "{" for line in lines) else "table"
        )
    return "table" if _has_text_column(lines[:2]) else "text"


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
        return error.msg != "Extra data" or opening[error.pos] in "{["
    except (ValueError, RecursionError):
        return False
    return True


def _plain_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    return text_records(numbered(split_lines(pieces, source)), source, reading)


def _table_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    lines = chain.from_iterable(split_lines(pieces, source))
    opening, field = list(islice(lines, tables.HEADER_ROWS)), reading.options.field
    dialect, rows = tables.find_dialect(opening, field, suffix_of(source))
    header = tables.find_header(rows, field)
    if header is not None:
        from_header = islice(tables.separated_rows(chain(opening, lines), dialect), header, None)
        return fields.row_records(from_header, source, reading, dialect.separator)
    if names := tables.likely_header(rows):
        fields.lacks_field("column", names, source, reading)
    return text_records([enumerate(chain(opening, lines), 1)], source, reading)


def _other_fields(
    pieces: Iterator[str], source: str, reading: InputContext
) -> Iterable[str] | None:
    """The fields of the first items, if none of them has a text."""
    names: dict[str, None] | None = None
    items = fields.json_items(pieces, source, reading._replace(warn=lambda _: None))
    for _, _, item in islice(items, _LINES_TO_TELL):
        names = (names or {}) | dict.fromkeys(item if isinstance(item, dict) else ())
        if isinstance(item, str) or reading.options.field in names:
            return None
    return names


def _json_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    if not reading.options.names_field:
        pieces, ahead = tee(pieces)
        if (names := _other_fields(ahead, source, reading)) is not None:
            fields.lacks_field("field", names, source, reading)
            return _plain_records(pieces, source, reading)
    return fields.json_records(fields.json_items(pieces, source, reading), source, reading)


def _text_file_records(source: Source, first_block: bytes, reading: InputContext) -> Records:
    name, options = source.name, reading.options
    pieces = decode(source, options.encoding, web_pages.declared_encoding(first_block))
    opening, pieces = _opening(pieces)
    kind = "text" if options.plain else _kind_of(opening, suffix_of(name), options)
    if kind == "json lines":
        return fields.json_line_records(numbered(split_lines(pieces, name)), name, reading)
    if kind == "html":
        return text_records([web_pages.visible_blocks(pieces, name)], name, reading, may_wrap=False)
    readers = {"text": _plain_records, "table": _table_records, "json": _json_records}
    return readers[kind](pieces, name, reading)


def _zip_records(source: Source, reading: InputContext, depth: int) -> Records:
    with archives.seekable(source) as file:
        names = archives.zip_names(file, source.name)
        if "xl/workbook.xml" in names:
            yield from fields.workbook_records(file, source.name, reading)
        elif "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError(
                "it is a document of another kind: save it as text, CSV or xlsx", source.name
            )
        else:
            for member in archives.zip_members(file, source.name):
                yield from _records(member, reading, depth + 1)


def _records(source: Source, reading: InputContext, depth: int = 0) -> Records:
    """A file that cannot be read, or not to its end, ends in a bad record that says so."""
    try:
        if depth > _MAX_ARCHIVE_DEPTH:
            raise InputError(f"archives are nested deeper than the limit of {_MAX_ARCHIVE_DEPTH}")
        first_block, source = source.peek()
        for magic, cause in _NOT_TEXT.items():
            if re.match(magic, first_block, re.DOTALL) and not reading.options.plain:
                raise InputError(cause)
        if archives.is_tar(first_block):
            for member in archives.tar_members(source):
                yield from _records(member, reading, depth + 1)
        elif archives.is_zip(first_block):
            yield from _zip_records(source, reading, depth)
        else:
            yield from _text_file_records(source, first_block, reading)
    except InputError as error:
        name = error.source or source.name
        yield Record("", -1, 0, str(name), error.line, error=error.cause, is_file=True)


def look_for_fields(files: Sequence[Path], records: Records) -> tuple[bool, Records]:
    """False only if no record can have fields, as in one file of plain text; and the records again."""
    first = next(filter(None, records), None)
    if first is None:
        return False, records
    is_plain = (
        first.meta is None and not first.error and [first.source] == list(map(name_of, files))
    )
    return not is_plain, chain([first], records)


def read_records(
    files: Sequence[Path], options: InputOptions, warn: Callable[[str], object] = warnings.warn
) -> Records:
    """None marks a pause in the input."""
    reading = InputContext(options, count(), warn)
    return chain.from_iterable(_records(open_source(path), reading) for path in files)
