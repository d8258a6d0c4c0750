"""Write a file so that it is either whole or as it was, and tell whether one has changed."""

import hashlib
import os
import shutil
import signal
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

PARTIAL_SUFFIX = ".partial"
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_unfinished: dict[
    Path, int
] = {}  # each with its writer's process, since a forked one inherits them


def _remove_unfinished(number: int, frame: object) -> None:
    for partial, writer in list(_unfinished.items()):
        if writer == os.getpid():
            partial.unlink(missing_ok=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # the first process of a container outlives that


def _swap_handlers(old: Any, new: Any) -> None:
    """A program's own handlers stay."""
    if threading.current_thread() is threading.main_thread():
        for number in _ENDING_SIGNALS:
            if signal.getsignal(number) is old:
                signal.signal(number, new)


@contextmanager
def _removed_at_the_end(partial: Path) -> Iterator[None]:
    """Even if a signal ends the process, which runs no `finally`."""
    _unfinished[partial] = os.getpid()
    _swap_handlers(signal.SIG_DFL, _remove_unfinished)
    try:
        yield
    finally:
        partial.unlink(missing_ok=True)
        del _unfinished[partial]
        if not _unfinished:
            _swap_handlers(_remove_unfinished, signal.SIG_DFL)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` only if the block ends without an error."""
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = path.resolve()
    partial = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}{PARTIAL_SUFFIX}")
    try:
        with _removed_at_the_end(partial):
            with open(partial, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
    except OSError as error:
        if error.filename in (None, str(partial)):
            error.filename = str(path)
        raise


def write_whole(path: Path, data: bytes) -> None:
    with replacing(path) as stream:
        stream.write(data)


def digest_of(path: Path) -> str:
    """Of a file, or of all the files in a folder."""
    digest = hashlib.sha256()
    for file in (
        sorted(file for file in path.rglob("*") if file.is_file()) if path.is_dir() else [path]
    ):
        with open(file, "rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()
