"""Keep users' text as text: what each format must replace, and what several formats share."""

import re
import unicodedata

from .._document.sentence import Chunk

_LINE_BREAKS = re.compile("[\t\n\r\v\f\x1c-\x1e\x85\u2028\u2029]")


def one_line(text: str) -> str:
    """Tabs and line breaks become spaces. The length does not change."""
    return text if text.isprintable() else _LINE_BREAKS.sub(" ", text)


def columns_of(chunk: Chunk) -> tuple[str, str, str]:
    """What a drawing says of an arc: its label, its case or gap, and its probability. Any may be empty."""
    slot = chunk.case or (chunk.gap and f"gap:{chunk.gap}")
    return chunk.dep or "", slot or "", "" if chunk.prob is None else f"{chunk.prob:.2f}"


def parts_of(chunk: Chunk) -> list[str]:
    return list(filter(None, columns_of(chunk)))


class _Widths(dict[str, int]):
    def __missing__(self, character: str) -> int:
        is_mark = unicodedata.category(character) in ("Mn", "Me", "Cf")
        self[character] = 0 if is_mark else 1 + (unicodedata.east_asian_width(character) in "WF")
        return self[character]


_width_of_character = _Widths().__getitem__


def width_of(text: str) -> int:
    """In the columns of a terminal."""
    return sum(map(_width_of_character, text))


def unsaid_arguments(chunk: Chunk) -> list[str]:
    """Those of a predicate that no bunsetsu stands for, such as `ガ:著者`."""
    arguments = chunk.arguments if chunk.is_predicate else ()
    return [f"{argument.case}:{argument.outside}" for argument in arguments if argument.outside]
