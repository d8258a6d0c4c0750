"""Tell when a pipe pauses, so that what has come is answered while its writer waits.

No thread reads ahead. On Windows, a read that is under way blocks every other use of the handle, even
by a library that is being loaded.
"""

import os
import select
import stat
import sys
import time
from collections.abc import Iterator
from typing import Any

_SHORT_SECONDS, _LONG_SECONDS = 0.02, 1.0
_POLL_SECONDS = 0.002


def _is_ready(descriptor: int, seconds: float) -> bool:
    """Whether bytes, or the end, come within that time."""
    if sys.platform == "win32":  # there `select` takes only sockets
        import _winapi
        import msvcrt

        deadline = time.monotonic() + seconds
        while not _winapi.PeekNamedPipe(msvcrt.get_osfhandle(descriptor))[0]:
            if time.monotonic() > deadline:
                return False
            time.sleep(_POLL_SECONDS)
        return True
    return bool(select.select([descriptor], [], [], seconds)[0])


def _is_idle(descriptor: int, seconds: float) -> bool:
    try:
        return not _is_ready(descriptor, seconds)
    except BrokenPipeError:
        return False
    except (OSError, ValueError):
        return True  # it cannot be asked, so the next read may wait for ever


def pauses(stream: Any, block: bytes) -> Iterator[None]:
    """After a block: one for a short pause, and a second if it grows long at the end of a line."""
    try:
        descriptor = stream.fileno()
        if stat.S_ISREG(os.fstat(descriptor).st_mode):
            return
    except (OSError, ValueError):  # a stream in memory
        return
    if _is_idle(descriptor, _SHORT_SECONDS):
        yield None
        if block.endswith((b"\n", b"\r", b"\n\0")) and _is_idle(descriptor, _LONG_SECONDS):
            yield None
