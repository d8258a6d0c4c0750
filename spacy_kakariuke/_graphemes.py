"""Characters that are written as several code points, which nothing may cut apart."""

import re
from collections.abc import Iterator

import regex

# A quick way out for ordinary text: none of these is ever part of a longer grapheme.
_MAY_JOIN = re.compile(
    r"[^\x00-\u02ff\u2010-\u20cf\u2100-\u2bff\u3000-\u3029\u3030-\u3098\u309b-\u9fff\uff01-\uff9d]"
)
_GRAPHEME = regex.compile(r"\X")


def long_graphemes(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the graphemes that have more than one code point, but for CRLF."""
    if _MAY_JOIN.search(text):
        for found in _GRAPHEME.finditer(text):
            start, end = found.span()
            if end - start > 1 and found[0] != "\r\n":
                yield start, end
