"""The items of a JSON array, read one at a time so that the array may have any length."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import InputError
from ..decoding import MAX_LINE_CHARACTERS

_NOT_SPACE = re.compile(r"[^ \t\n]")
_MAY_GO_ON = re.compile(r"[.eE]?[-+]?\Z")  # a number that was cut, even after its point
_DECODER = json.JSONDecoder()


class _Scanner:
    def __init__(self, pieces: Iterable[str], source: str) -> None:
        self._pieces, self._source = filter(None, pieces), source
        self._text, self._at = "", 0
        self.line = 1

    def _read_more(self) -> bool:
        """Doubles what is held, so that a long value is not decoded once for each piece."""
        parts, wanted = [self._text[self._at :]], len(self._text) - self._at
        while wanted >= 0 and (piece := next(self._pieces, "")):
            parts.append(piece)
            wanted -= len(piece)
        if len(parts) > 1:
            self._text, self._at = "".join(parts), 0
        return len(parts) > 1

    def _move_to(self, end: int) -> str:
        passed, self._at = self._text[self._at : end], end
        self.line += passed.count("\n")
        return passed

    def peek(self) -> str:
        """The next character that is not a space, or nothing at the end."""
        while not (found := _NOT_SPACE.search(self._text, self._at)):
            self._move_to(len(self._text))
            if not self._read_more():
                return ""
        self._move_to(found.start())
        return found[0]

    def take(self, mark: str) -> bool:
        return self.peek() == mark and bool(self._move_to(self._at + 1))

    def error(self, cause: object) -> InputError:
        return InputError(f"not valid JSON: {cause}", self._source, self.line)

    def value(self) -> tuple[int, str, Any]:
        self.peek()
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                is_long = len(self._text) - self._at > MAX_LINE_CHARACTERS
                if not is_long and self._read_more():
                    continue
                self._move_to(error.pos)
                limit = f", or a value is past the limit of {MAX_LINE_CHARACTERS:,} characters"
                raise self.error(error.msg + limit * is_long) from None
            except (RecursionError, ValueError) as error:
                raise self.error(error) from None
            if not _MAY_GO_ON.match(self._text, end) or not self._read_more():
                return self.line, self._move_to(end), value


def json_values(pieces: Iterable[str], source: str) -> Iterator[tuple[int, str, Any]]:
    """The line, the raw text and the value of each item. A value outside an array is one item."""
    scanner = _Scanner(pieces, source)
    while scanner.peek():
        if not scanner.take("["):
            yield scanner.value()
            continue
        while not scanner.take("]"):
            yield scanner.value()
            if not scanner.take(",") and scanner.peek() != "]":
                raise scanner.error("expected `,` or `]` after an item")
