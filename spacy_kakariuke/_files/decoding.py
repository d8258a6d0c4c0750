"""Turn bytes into lines of text, however the file was saved."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from ..errors import InputError
from .encodings import TELLING_BYTE, detect_encoding
from .streams import BLOCK_BYTES, Source, open_source
from .windows_characters import error_handler

MAX_LINE_CHARACTERS = 10_000_000
BAD_BYTES = "\udcff"  # no decoder yields a lone surrogate, so it can mark the place

_MARKING = error_handler("kakariuke.mark", BAD_BYTES)


def check_encoding(encoding: str, source: str | None = None) -> None:
    try:
        b"\n".decode(encoding, "ignore")  # refuses codecs that are not for text, such as zip
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {encoding!r}", source) from None


def _decode(source: Source, encoding: str | None, declared: str | None) -> Iterator[str]:
    """ASCII reads the same in every candidate, so detection waits for a byte that tells."""
    sample, blocks = b"", source.blocks
    for block in blocks:
        if encoding or TELLING_BYTE.search(block) or re.search(rb"\x020|0\x02", block):
            sample = block
            break
        yield block.decode("ascii")
    whole = False
    if encoding is None:
        # A pipe may have given only part of a line so far.
        while len(sample) < BLOCK_BYTES and not whole and not sample.endswith((b"\n", b"\n\x00")):
            more = next(blocks, None)
            sample, whole = sample + (more or b""), more is None
        encoding = detect_encoding(sample, whole, source.name, declared)
    check_encoding(encoding, source.name)
    decoder = codecs.getincrementaldecoder(encoding)(_MARKING)
    try:
        if first := decoder.decode(sample).removeprefix("\ufeff"):
            yield first
        yield from map(decoder.decode, blocks)
        if last := decoder.decode(b"", True):
            yield last
    except UnicodeError as error:
        raise InputError(f"cannot be read as {encoding}: {error}", source.name) from None


def decode(source: Source, encoding: str | None, declared: str | None = None) -> Iterator[str]:
    """The text in pieces, with every line end as `\\n`. An empty piece means a pause.

    Pass what is made of them to `damage_in`, for bytes that could not be decoded.
    """
    after_return = False
    for piece in _decode(source, encoding, declared):
        if piece:
            text = piece.removeprefix("\n") if after_return else piece
            after_return = piece.endswith("\r")
            if text:
                yield text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        else:
            yield ""


def decode_labelled(data: bytes, label: str | None, encoding: str | None = None) -> str:
    """Of a part of a file that names its own encoding, perhaps wrongly. `encoding` overrules that."""

    def read(declared: str | None) -> str:
        return "".join(decode(Source("", iter([data])), encoding, declared))

    # Western programs put their own label on any bytes, and it never fails to decode them.
    if re.search(r"(?i)8859|latin|125\d", label or ""):
        with suppress(InputError):
            if re.search("[ぁ-ゖ]", text := read(None)):
                return text
    return read("cp932" if re.search(r"(?i)s(hift.)?jis|31j", label or "") else label)


def split_lines(pieces: Iterable[str], source: str) -> Iterator[list[str]]:
    """Lines without their ends, as many at a time as have arrived. None at all means a pause."""
    rest, count = "", 0
    for piece in pieces:
        rest += piece
        if "\n" in piece:
            *lines, rest = rest.split("\n")
            count += len(lines)
            yield lines
        elif not piece:
            yield []
        if len(rest) > MAX_LINE_CHARACTERS:
            cause = f"the line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
            raise InputError(cause, source, count + 1)
    if rest:
        yield [rest]


def damage_in(line: str) -> str | None:
    if BAD_BYTES not in line:
        return None
    return (
        f"undecodable bytes at column {line.index(BAD_BYTES) + 1}: "
        "the file is damaged or mixes encodings; or give the right --encoding"
    )


def lines_of(source: Source, encoding: str | None, declared: str | None = None) -> Iterator[str]:
    lines = chain.from_iterable(split_lines(decode(source, encoding, declared), source.name))
    for number, line in enumerate(lines, 1):
        if cause := damage_in(line):
            raise InputError(cause, source.name, number)
        yield line


def read_lines(path: str | Path, encoding: str | None = None) -> Iterator[str]:
    return lines_of(open_source(path), encoding)


def read_text(path: str | Path) -> str:
    return "".join(line + "\n" for line in read_lines(path))
