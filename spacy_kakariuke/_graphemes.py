"""Characters that are written as several code points, which nothing may cut apart."""

import re
from collections.abc import Iterator

import regex

# Ordinary text is quick to pass over: two of the characters listed here never join, but for CRLF.
_MAY_JOIN = (
    r"[^\x00-\u02ff\u2010-\u20cf\u2100-\u2bff\u3000-\u3029\u3030-\u3098\u309b-\u9fff\uff01-\uff9d]"
)
_JOINING_RUN = re.compile(rf"(?s){_MAY_JOIN}(?:.?{_MAY_JOIN})*")
_GRAPHEME = regex.compile(r"\X")

# True also of text with a lone surrogate.
may_join = re.compile(_MAY_JOIN).search


def long_graphemes(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the graphemes that have more than one code point, but for CRLF."""
    for run in _JOINING_RUN.finditer(text):
        for found in _GRAPHEME.finditer(text, max(run.start() - 1, 0), run.end() + 1):
            start, end = found.span()
            if end - start > 1 and found[0] != "\r\n":
                yield start, end
