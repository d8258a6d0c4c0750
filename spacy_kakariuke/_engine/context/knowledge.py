"""The file of linguistic knowledge behind the kinds of nouns, and behind referents."""

import re
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Ints
from ..._core.word import PatternTable, Word, WordPattern
from ..._files.decoding import read_text
from ..._text.statements import statements
from ...errors import InputError

FORMAT_VERSION = 1
_BUNDLED = Path(__file__).parents[2] / "data" / "ja.context"
# `codes.py` numbers kinds and markers from 1 in these orders, and takes the classes as bits.
KINDS = (
    *("writer", "reader", "he", "it", "same", "time", "formal"),
    *("person", "organisation", "place", "animal", "name", "number", "thing"),
)
MARKERS = ("topic", "subject", "also", "object", "goal", "of", "at", "with", "other")
CLASSES = (
    *("event", "opener", "closer", "past", "polite", "by", "suffix", "plural"),
    *("mark", "bracket", "auxiliary", "proper", "country", "favour", "male", "female"),
)
_GIVEN_NAME = "名詞-固有名詞-人名-名"
_NAMES = {"kind": KINDS, "marker": MARKERS, "word": CLASSES}


class Same(NamedTuple):
    """What 同 with some word after it can stand for."""

    kinds: frozenset[int] = frozenset()
    classes: int = 0  # as bits
    ends: tuple[str, ...] = ()
    never: tuple[str, ...] = ()


class Knowledge:
    def __init__(self, text: str, source: str = "<context>") -> None:
        self.same: dict[str, Same] = {}
        self._given_names: dict[str, int] = {}  # the class of each last character
        self.definitions: list[re.Pattern[str]] = []
        self._patterns: list[tuple[WordPattern, tuple[str, int]]] = []
        for number, line in statements(text, source, "context", FORMAT_VERSION):
            try:
                self._read(*line.split())
            except (ValueError, re.error) as error:
                raise InputError(str(error), source, number) from None
        self._table = PatternTable(self._patterns)

    def _read(self, statement: str, *parts: str) -> None:
        if statement in _NAMES and len(parts) > 1:
            number = _number(parts[0], _NAMES[statement])
            self._patterns.append((WordPattern(" ".join(parts[1:])), (statement, number)))
        elif statement == "same" and parts:
            self.same |= dict.fromkeys(parts[0].split("|"), _read_same(parts[1:]))
        elif statement == "name" and len(parts) == 2:
            self._given_names |= dict.fromkeys(parts[1].split("|"), 1 << _number(parts[0], CLASSES))
        elif statement == "defines" and parts:
            self.definitions.append(re.compile("".join(parts)))
            if self.definitions[-1].groups != 1:
                raise ValueError("the pattern needs exactly one group, which is the name")
        else:
            raise ValueError(
                "expected `kind KIND CONDITIONS`, `marker MARKER CONDITIONS`, "
                "`word CLASS CONDITIONS`, `name CLASS LETTERS`, `same WORDS FIELDS` or `defines PATTERN`"
            )

    def traits(self, words: Sequence[Word]) -> Ints:
        """A column of a lexicon. [word]: its kind, its marker, its classes, and a hash of its norm."""
        rows = [
            (*_traits_of(tuple(self._table.matches(word))), zlib.crc32(word.norm.encode()) >> 1)
            for word in words
        ]
        traits = np.array(rows, dtype=np.intp).reshape(-1, 4)
        for number, word in enumerate(words):
            if word.tag == _GIVEN_NAME:
                traits[number, 2] |= self._given_names.get(word.surface[-1:], 0)
        return traits


def _number(name: str, names: Sequence[str]) -> int:
    if name not in names:
        raise ValueError(f"`{name}` is not among {', '.join(names)}")
    return names.index(name)


def _read_same(fields: Sequence[str]) -> Same:
    values: list[list[str]] = [[] for _ in Same._fields]
    for name, _, listed in (field.partition("=") for field in fields):
        values[_number(name, Same._fields)] += filter(None, listed.split("|"))
    kinds, classes, ends, never = values
    bits = sum({1 << _number(name, CLASSES) for name in classes})
    numbers = frozenset(_number(kind, KINDS) + 1 for kind in kinds)
    return Same(numbers, bits, tuple(ends), tuple(never))


@lru_cache(maxsize=1024)
def _traits_of(matches: tuple[tuple[str, int], ...]) -> tuple[int, int, int]:
    kind, marker = (
        next((number + 1 for statement, number in matches if statement == wanted), 0)
        for wanted in ("kind", "marker")
    )
    return kind, marker, sum({1 << number for statement, number in matches if statement == "word"})


@cache
def bundled_knowledge() -> Knowledge:
    return Knowledge(read_text(_BUNDLED), str(_BUNDLED))
