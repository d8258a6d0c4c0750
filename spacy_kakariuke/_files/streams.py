"""The bytes of a file, a pipe or a member of an archive, decompressed, a block at a time."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from ..errors import InputError
from .pipes import pauses

STDIN = "-"
BLOCK_BYTES = 1 << 16
_COMPRESSIONS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](?:1AY&SY|\x17rE8)", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}


class Source(NamedTuple):
    """What is read once, from start to end. An empty block is one of a pipe's `pauses`."""

    name: str
    blocks: Iterator[bytes]

    def peek(self) -> tuple[bytes, "Source"]:
        """The first block, and a source that still has it."""
        first = next(self.blocks, b"")
        return first, Source(self.name, chain([first], self.blocks) if first else self.blocks)


class BlockStream(io.RawIOBase):
    """Blocks as a file, for the libraries that want one."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._rest = filter(None, blocks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def name_of(path: str | Path) -> str:
    return "<stdin>" if str(path) == STDIN else str(path)


def suffix_of(name: str | Path) -> str:
    """In lower case, and from under a suffix of compression."""
    return PurePath(re.sub(r"\.(?:gz|bz2|xz)$", "", str(name).lower())).suffix


def blocks_of(stream: Any, name: str, may_pause: bool = False) -> Iterator[bytes]:
    reader, compression = stream, None
    try:
        if not hasattr(stream, "peek"):
            reader = stream = io.BufferedReader(stream)
        for kind, (magic, opener) in _COMPRESSIONS.items():
            if re.match(magic, stream.peek(10)):
                reader, compression = opener(stream), kind
        while block := reader.read1(BLOCK_BYTES):
            yield block
            for _ in pauses(stream, block) if may_pause else ():
                yield b""
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        damage = f"the {compression or 'compressed'} data is damaged ({error})"
        raise InputError(getattr(error, "strerror", None) or damage, name) from None


def _file_blocks(path: str | Path) -> Iterator[bytes]:
    with ExitStack() as stack:
        try:
            is_stdin = str(path) == STDIN
            stream = sys.stdin.buffer if is_stdin else stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise InputError(error.strerror or str(error), path) from None
        yield from blocks_of(stream, name_of(path), is_stdin)


def open_source(path: str | Path) -> Source:
    return Source(name_of(path), _file_blocks(path))
