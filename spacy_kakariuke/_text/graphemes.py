"""Characters that are written as several code points, which nothing may cut apart."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from .characters import MAY_JOIN
from .patterns import lazy

_JOINING_RUN = lazy(rf"(?s){MAY_JOIN}(?:.?{MAY_JOIN})*")


@cache
def _grapheme() -> Any:
    import regex  # most texts never need it

    return regex.compile(r"\X")


def long_graphemes(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the graphemes that have more than one code point, but for CRLF."""
    for run in _JOINING_RUN.finditer(text):
        for found in _grapheme().finditer(text, max(run.start() - 1, 0), run.end() + 1):
            start, end = found.span()
            if end - start > 1 and found[0] != "\r\n":
                yield start, end
