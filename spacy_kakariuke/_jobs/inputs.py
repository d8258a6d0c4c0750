"""Find a job's input, and hand each file to the reader of its kind."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, count, islice
from pathlib import Path, PurePath
from typing import IO

from .._files import archives, kinds
from .._files.decoding import damage_in, decode, split_lines
from .._files.documents import mail, markdown, subtitles, web_pages, word
from .._files.documents.blocks import Block, Entry
from .._files.folders import files_in, is_lock_file
from .._files.streams import STDIN, Source, name_of, open_source, suffix_of
from .._files.tables import parquet, workbooks
from ..errors import InputError
from . import fields, rows
from .prose import plain_records, text_records
from .records import InputContext, InputOptions, Record, Records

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


def _block_records(blocks: Iterable[Block], source: str, reading: InputContext) -> Records:
    blocks = iter(blocks)
    if first := list(islice(blocks, 1)):
        return text_records([chain(first, blocks)], source, reading, may_wrap=False)
    reading.warn(f"{source}: no text was found in it; pictures and attributes are not read")
    return iter(())


def _entry_records(
    entries: Iterable[Entry | InputError], source: str, reading: InputContext
) -> Records:
    for entry in entries:
        doc = next(reading.docs)
        if isinstance(entry, InputError):
            yield Record("", doc, 0, source, entry.line, error=entry.cause)
        else:
            line, text, meta = entry
            yield Record(text, doc, 0, source, line, meta, error=damage_in(text))


def _line_warner(source: str, reading: InputContext) -> Callable[[int, str], object]:
    return lambda line, message: reading.warn(f"{source}:{line}: {message}")


def _text_file_records(source: Source, first_block: bytes, reading: InputContext) -> Records:
    name, options = source.name, reading.options
    pieces = decode(source, options.encoding, web_pages.declared_encoding(first_block))
    opening, pieces = kinds.opening_of(pieces)
    if options.plain:
        return plain_records(pieces, name, reading)
    match kinds.kind_of_text(opening, suffix_of(name), options.field, options.names_field):
        case "json lines":
            return fields.json_line_records(pieces, name, reading)
        case "json":
            return fields.json_records(pieces, name, reading)
        case "table":
            return rows.separated_records(pieces, name, reading)
        case "html":
            return _block_records(web_pages.visible_blocks("".join(pieces)), name, reading)
        case "xml":
            from .._files.documents.xml_text import xml_blocks

            blocks = xml_blocks(pieces, name, options.text_fields)
            return _block_records(blocks, name, reading)
        case "markdown":
            blocks = markdown.markdown_blocks("".join(pieces), _line_warner(name, reading))
            return text_records([blocks], name, reading)
        case "subtitles":
            lines = chain.from_iterable(split_lines(pieces, name))
            return _entry_records(subtitles.cues(lines, name), name, reading)
    return plain_records(pieces, name, reading)


def _binary_records(
    kind: str, file: IO[bytes], name: str, reading: InputContext, depth: int
) -> Records:
    match kind:
        case "xlsx":
            return rows.workbook_records(workbooks.xlsx_sheets(file, name), name, reading)
        case "workbook":
            return rows.workbook_records(workbooks.other_sheets(file, name), name, reading)
        case "parquet":
            return rows.parquet_records(parquet.parquet_rows(file, name), name, reading)
        case "word":
            return _block_records(word.word_blocks(file, name), name, reading)
        case "pdf":
            from .._files.documents.pdf import pdf_blocks

            return _block_records(pdf_blocks(file, name, reading.warn), name, reading)
    return _member_records(archives.zip_members(file, name), reading, depth)


def _member_records(members: Iterable[Source], reading: InputContext, depth: int) -> Records:
    return chain.from_iterable(_records(member, reading, depth + 1) for member in members)


def _records(source: Source, reading: InputContext, depth: int = 0) -> Records:
    """A file that cannot be read, or not to its end, ends in a bad record that says so."""
    name, options = source.name, reading.options
    try:
        if depth > _MAX_ARCHIVE_DEPTH:
            raise InputError(f"archives are nested deeper than the limit of {_MAX_ARCHIVE_DEPTH}")
        if is_lock_file(PurePath(name).name):  # as `*.xlsx` names it
            reading.warn(f"{name}: it is skipped, as it is Office's mark of an open file")
            return
        first_block, source = source.peek()
        kind = kinds.kind_of_bytes(first_block, suffix_of(name), options.plain)
        if kind is None:
            yield from _text_file_records(source, first_block, reading)
        elif kind == "tar":
            yield from _member_records(archives.tar_members(source), reading, depth)
        elif kind == "mail":
            messages = mail.messages(source, options.encoding, _line_warner(name, reading))
            yield from _entry_records(messages, name, reading)
        else:
            with archives.seekable(source) as file:
                if kind == "zip":
                    kind = kinds.kind_of_zip(archives.zip_names(file, name), first_block)
                yield from _binary_records(kind, file, name, reading, depth)
    except InputError as error:
        yield Record("", -1, 0, error.source or name, error.line, error=error.cause, is_file=True)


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
