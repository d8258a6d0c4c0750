"""The file of words that the questions know: empty nouns, times, places, degrees and the like."""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ..._files.decoding import read_text
from ..._text.statements import statements
from ...errors import InputError

FORMAT_VERSION = 1
CLASSES = (
    "empty", "pronoun", "writer", "reader", "title", "time", "place", "amount", "cause", "means",
    "degree", "aside", "setting", "locating", "goal", "light", "thinking",
    "excepting", "heading", "wishing", "sequel", "aim",
)  # fmt: skip
_BUNDLED = Path(__file__).parents[2] / "data" / "ja.questions"
_MOST_REMEMBERED = 100_000
_LONGEST_WORD = 60  # characters at the end of a word that are looked at


class Words(dict[str, frozenset[str]]):
    """`words[word]` is the set of its classes."""

    def __init__(self, text: str, source: str = "<words>") -> None:
        self.text = text
        self._tables: dict[str, dict[str, set[str]]] = {"words": {}, "ends": {}, "except": {}}
        self._patterns: list[tuple[re.Pattern[str], str]] = []
        for number, line in statements(text, source, "questions", FORMAT_VERSION):
            try:
                self._read(*line.split())
            except (ValueError, re.error) as error:
                raise InputError(str(error), source, number) from None
        self._endings: dict[str, list[str]] = {}  # by their last character
        for ending in self._tables["ends"] | self._tables["except"]:
            self._endings.setdefault(ending[-1], []).append(ending)

    def __reduce__(self) -> tuple[Any, ...]:
        return _words_of_text, (self.text,)

    def _read(self, kind: str, name: str = "", *items: str) -> None:
        if not items or kind not in (*self._tables, "pattern"):
            raise ValueError("expected `words`, `ends`, `pattern` or `except`, a class, and words")
        if name not in CLASSES:
            raise ValueError(f"`{name}` is not one of {', '.join(CLASSES)}")
        for item in items:
            if kind == "pattern":
                self._patterns.append((re.compile(item), name))
            else:
                self._tables[kind].setdefault(item, set()).add(name)

    def __missing__(self, word: str) -> frozenset[str]:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        listed, ends, exceptions = self._tables.values()
        found, excepted, tail = set(listed.get(word, ())), set[str](), word[-_LONGEST_WORD:]
        for pattern, name in self._patterns:
            if pattern.fullmatch(tail):
                found.add(name)
        for ending in self._endings.get(word[-1:], ()):
            if word.endswith(ending):
                found.update(ends.get(ending, ()))
                excepted.update(exceptions.get(ending, ()))
        classes = self[word] = _shared(frozenset(found - excepted))
        return classes


@cache
def _shared(classes: frozenset[str]) -> frozenset[str]:
    return classes


@lru_cache(maxsize=4)
def _words_of_text(text: str, source: str = "<words>") -> Words:
    return Words(text, source)


def load_words(path: str | Path | None = None) -> Words:
    return _words_of_text(read_text(path or _BUNDLED), str(path or _BUNDLED))
