"""Markdown without the lines that are no prose. Marks inside a line stay, since the parser hides them."""

import re
from collections.abc import Callable, Iterator

from ..._text.patterns import lazy
from .blocks import Block

_FRONT_MATTER = lazy(r"(---|\+\+\+)[ \t]*\n(?=(?:#.*\n|\n)*[\w\"'-]+ ?[:=])")
_FRONT_MATTER_END = lazy(r"(?m)^(?:---|\+\+\+|\.\.\.)[ \t]*$")
# A line that YAML or TOML could not have: Japanese that is not indented, and is no key.
_PROSE_LINE = lazy(r"(?m)^[^\x00-\x7f][^:=\n]*$")
_ASCII_KEY = lazy(r"(?m)^[A-Za-z][A-Za-z_-]* ?[:=]")
_FORMULA = lazy(r"(?s)\$\$(?:(?!\$\$).)*\$\$")
_CONTAINER_MARK = lazy(r":{3,}[ a-z-]*")  # as in `:::note info`
_TAG = lazy(r"(?s)<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)|</?[A-Za-z][^<>]*>")
_INLINE_TAG = lazy(r"</?(?:a|b|i|u|em|strong|span|code|kbd|sub|sup)\b")
_CELL_BORDER = lazy(r"(?<!\\)\|")
# Japanese prose is often indented, with no thought of code. Code has it in strings and comments.
_INDENTED_PROSE = lazy(r"""(?m)^[^"'#/=;<\n]*[ぁ-ヺ一-鿿]|^(?![ \t]*(?:#|//)).*。$""")
_LINK_TARGET = lazy(r" {0,3}\[[^\[\]^]+\]:\s*[!-~]+(?:\s+[\"'(].*)?\s*")


def front_matter_end(text: str) -> int:
    opening = _FRONT_MATTER.match(text)
    closing = opening and _FRONT_MATTER_END.search(text, opening.end())
    return closing.end() if closing and not _PROSE_LINE.search(text, 0, closing.start()) else 0


def looks_like_markdown(opening: str) -> bool:
    """A note may also put `日時: 4月1日` between two rules, but a program's keys are in ASCII."""
    return bool(_ASCII_KEY.search(opening, 0, front_matter_end(opening)))


def _blank(text: str) -> str:
    return re.sub(".", " ", text)


def markdown_blocks(text: str, warn: Callable[[int, str], object]) -> Iterator[Block]:
    """What is left out becomes spaces, and a cell's border a line's end, so offsets stay the file's."""
    from markdown_it import MarkdownIt

    start = front_matter_end(text)
    text = _blank(text[:start]) + text[start:]
    lines = text.removesuffix("\n").split("\n")
    rows: set[int] = set()
    for token in MarkdownIt("commonmark").enable("table").disable("inline").parse(text):
        first, end = token.map or (0, 0)
        is_code = token.type == "code_block" and not _INDENTED_PROSE.search(token.content)
        is_formula = token.type == "inline" and _FORMULA.fullmatch(token.content)
        if token.type in ("fence", "hr") or is_code or is_formula:
            if token.type == "fence" and token.content.count("\n") >= end - first - 1 > 0:
                warn(first + 1, f"the code fence is not closed, so lines up to {end} are skipped")
            lines[first:end] = map(_blank, lines[first:end])
        elif token.type == "html_block":
            bare = _TAG.sub(
                lambda tag: tag[0] if _INLINE_TAG.match(tag[0]) else _blank(tag[0]),
                "\n".join(lines[first:end]),
            )
            lines[first:end] = bare.split("\n")
        elif token.type == "heading_open" and token.markup in ("=", "-"):
            lines[end - 1] = _blank(lines[end - 1])
        elif token.type == "table_open":
            lines[first + 1] = _blank(lines[first + 1])
            rows.update(range(first, end))
    for number, line in enumerate(lines):
        line = (
            _blank(line)
            if _LINK_TARGET.fullmatch(line) or _CONTAINER_MARK.fullmatch(line)
            else line
        )
        for part in _CELL_BORDER.split(line) if number in rows else [line]:
            yield number + 1, part
