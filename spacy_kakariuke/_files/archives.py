"""The files in a tar or zip archive, read in place: nothing is unpacked under its own name."""

import io
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from ..errors import InputError
from .folders import is_hidden
from .streams import BlockStream, Source, blocks_of

_MEMORY_BYTES = 1 << 24
# In a zip, a wrong offset is an OSError, a wrong name a UnicodeError, and a wrong version a RuntimeError.
DAMAGE = (
    tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, OSError, UnicodeError, RuntimeError
)  # fmt: skip
_UTF8_NAME_FLAG, _ENCRYPTED_FLAG = 0x800, 0x1


def is_tar(first_block: bytes) -> bool:
    return first_block[257:265] in (b"ustar\x0000", b"ustar  \x00")


def is_zip(first_block: bytes) -> bool:
    return first_block.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def seekable(source: Source) -> Iterator[IO[bytes]]:
    """A zip, a PDF or Parquet is read from its end, which a pipe or a gzip stream does not allow."""
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(BlockStream(source.blocks), copy, _MEMORY_BYTES)
        copy.seek(0)
        yield copy


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise InputError(f"the archive is damaged ({error})", name) from None


def _decoded(name: bytes, default: str) -> str:
    """Japanese Windows writes names in CP932, and does not say so."""
    for encoding in ("utf-8", "cp932", "euc_jp"):
        with suppress(UnicodeError):
            return name.decode(encoding)
    return name.decode(default)


def _member_blocks(stream: Any, name: str) -> Iterator[bytes]:
    with _reporting_damage(name):
        yield from blocks_of(stream, name)


def _refusal(cause: str, name: str) -> Iterator[bytes]:
    """The error comes when the member is read, so that the others can still be."""
    yield from ()
    raise InputError(cause, name)


def tar_members(source: Source) -> Iterator[Source]:
    """In the archive's own order, which needs no second pass."""
    stream = io.BufferedReader(BlockStream(source.blocks))
    with (
        _reporting_damage(source.name),
        tarfile.open(fileobj=stream, mode="r|", encoding="utf-8") as archive,
    ):
        while member := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # or memory grows with them
            inner = _decoded(member.name.encode(errors="surrogateescape"), "latin-1")
            name = f"{source.name}/{inner.removeprefix('./')}"
            if member.isdir() or is_hidden(inner.split("/")):
                continue
            if member.isfile():
                yield Source(name, _member_blocks(archive.extractfile(member), name))
            else:
                yield Source(name, _refusal("it is a link or a device, not a file", name))
    for _ in source.blocks:  # gzip finds damage only at its end
        pass


def _zip_name(member: zipfile.ZipInfo) -> str:
    """Not its `filename`: on Windows that has `/` for each byte `\\`, even the second byte of 表."""
    name = member.orig_filename
    if not member.flag_bits & _UTF8_NAME_FLAG:
        name = _decoded(name.encode("cp437"), "cp437")
    return name.replace("\\", "/")


def zip_names(file: IO[bytes], source: str) -> list[str]:
    with _reporting_damage(source), zipfile.ZipFile(file) as archive:
        return archive.namelist()


def zip_members(file: IO[bytes], source: str) -> Iterator[Source]:
    """In order of name, as a folder's files are."""
    with _reporting_damage(source), zipfile.ZipFile(file) as archive:
        for member in sorted(archive.infolist(), key=_zip_name):
            inner = _zip_name(member)
            name = f"{source}/{inner}"
            if inner.endswith("/") or is_hidden(inner.split("/")):
                continue
            if member.flag_bits & _ENCRYPTED_FLAG:
                yield Source(name, _refusal("it has a password: unpack the archive first", name))
                continue
            try:
                stream = archive.open(member)
            except NotImplementedError as error:
                yield Source(name, _refusal(f"{error}: unpack the archive first", name))
                continue
            with stream:
                yield Source(name, _member_blocks(stream, name))
