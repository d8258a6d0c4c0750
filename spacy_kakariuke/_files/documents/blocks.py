"""What the readers of documents give: blocks of one text, or texts with fields of their own."""

import re
from typing import Any, NamedTuple

from ..._text.patterns import lazy

Block = tuple[int | None, str]  # its line in the file, if that is known, and one line of text

_SPACES = lazy(r"[ \t\n\f]+")
_WIDE = lazy("[\u3000-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff]")


class Entry(NamedTuple):
    line: int
    text: str
    meta: dict[str, Any]


def _collapse(space: re.Match[str]) -> str:
    text = space.string
    is_inside = _WIDE.match(text, max(space.start() - 1, 0)) and _WIDE.match(text, space.end())
    return "" if is_inside and "\n" in space[0] else " "


def collapsed(text: str) -> str:
    """White space as one space. A line break in the source is none between Japanese characters."""
    return _SPACES.sub(_collapse, text)
