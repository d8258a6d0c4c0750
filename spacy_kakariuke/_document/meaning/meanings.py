"""The file of linguistic knowledge behind lemmas, features, predicates and compound particles."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Ints
from ..._core.word import PatternTable, Word, WordPattern
from ..._files.decoding import read_text
from ..._text.statements import statements
from ...errors import InputError

FORMAT_VERSION = 1
_BUNDLED = Path(__file__).parents[2] / "data" / "ja.meanings"
# The classes that the arrays need, as the bits that `candidates.py` tests
_FLAGS = {"predicate": 1, "noun": 2, "trailing": 4, "function": 8, "doubtful": 16}
_MOST_WITH_EXCEPTIONS = 62  # compound particles; each is a bit of an integer

Names = frozenset[str]  # a word's classes and spellings


class Ending(NamedTuple):
    items: tuple[tuple[Names, bool], ...]  # what each may be, and whether it may be absent
    features: tuple[str, ...]

    def end(self, words: Sequence[Names], start: int, item: int = 0) -> int | None:
        """Where it ends if it matches from `start`. An item is absent only if it has to be."""
        if item == len(self.items):
            return start
        names, is_optional = self.items[item]
        if start < len(words) and not names.isdisjoint(words[start]):
            end = self.end(words, start + 1, item + 1)
            if end is not None:
                return end
        return self.end(words, start, item + 1) if is_optional else None

    def wanted(self, words: Sequence[Names], start: int, item: int = 0) -> Names:
        """What a word after `words` could be, if this were to match from `start` and run into it."""
        if item == len(self.items):
            return frozenset()
        names, is_optional = self.items[item]
        found = self.wanted(words, start, item + 1) if is_optional else frozenset()
        if start == len(words):
            return found | names
        if names.isdisjoint(words[start]):
            return found
        return found | self.wanted(words, start + 1, item + 1)


class Meanings:
    """`particle_cases[particles[before, verb]]` is the case of a compound particle, if that is not -1."""

    def __init__(self, text: str, source: str = "<meanings>") -> None:
        self.text = text
        self.endings: list[Ending] = []
        self.always: list[Ending] = []
        self.wholes: list[Ending] = []
        self.cancelling: set[str] = set()
        self._patterns: list[tuple[WordPattern, str]] = []
        self._compounds: list[tuple[str, str, list[str]]] = []
        self._real_verbs: list[tuple[WordPattern, tuple[int, int]]] = []
        for number, line in statements(text, source, "meanings", FORMAT_VERSION):
            try:
                self._read(*line.split())
            except ValueError as error:
                raise InputError(str(error), source, number) from None
        self._classes = PatternTable(self._patterns)
        self._exceptions = PatternTable(self._real_verbs)
        items = (
            item for ending in (*self.endings, *self.always, *self.wholes) for item in ending.items
        )
        self._spellings = {name for names, _ in items for name in names if name[:1] != "<"}
        self.openers = lru_cache(maxsize=20_000)(self._openers)
        self.particle_cases = [case for case, _, _ in self._compounds]
        self._parts: dict[str, int] = {}  # numbers the surfaces in compound particles, from 1
        for _, before, verbs in self._compounds:
            for surface in (before, *verbs):
                self._parts.setdefault(surface, len(self._parts) + 1)
        self.particles = np.full((len(self._parts) + 1,) * 2, -1, dtype=np.intp)
        for number, (_, before, verbs) in enumerate(self._compounds):
            self.particles[self._parts[before], [self._parts[verb] for verb in verbs]] = number

    def __reduce__(self) -> tuple[Any, ...]:
        return meanings_of_text, (self.text,)

    def _read(self, kind: str, *parts: str) -> None:
        if kind == "word" and len(parts) > 1:
            self._patterns.append((WordPattern(" ".join(parts[1:])), f"<{parts[0]}>"))
        elif kind in ("ending", "always") and "->" in parts[1:]:
            arrow = parts.index("->")
            items = tuple(map(self._item, parts[:arrow]))
            if all(is_optional for _, is_optional in items):
                raise ValueError("an ending needs an item that cannot be absent")
            ending = Ending(items, parts[arrow + 1 :])
            (self.endings if kind == "ending" else self.always).append(ending)
        elif kind == "whole" and len(parts) > 1:
            self.wholes.append(Ending(tuple(map(self._item, parts)), ()))
        elif kind == "cancels" and parts:
            self.cancelling.update(parts)
        elif kind == "particle" and len(parts) == 3:
            self._compounds.append((parts[0], parts[1], parts[2].split("|")))
        elif kind == "verb" and len(parts) > 2 and parts[1] in ("after", "before"):
            cases = [case for case, _, _ in self._compounds[:_MOST_WITH_EXCEPTIONS]]
            bits = sum(1 << number for number, case in enumerate(cases) if case == parts[0])
            if not bits:
                raise ValueError(
                    f"{parts[0]} is not among the first {_MOST_WITH_EXCEPTIONS} `particle` lines above"
                )
            sides = (bits, 0) if parts[1] == "after" else (0, bits)
            self._real_verbs.append((WordPattern(" ".join(parts[2:])), sides))
        else:
            raise ValueError(
                "expected `word CLASS CONDITIONS`, `ending ITEMS -> FEATURES`, "
                "`always ITEMS -> FEATURES`, `whole ITEMS`, `cancels FEATURE`, "
                "`particle CASE PARTICLE VERBS` or `verb CASE after|before CONDITIONS`"
            )

    def _item(self, text: str) -> tuple[Names, bool]:
        classes, names = {name for _, name in self._patterns}, set()
        for name in text.removesuffix("?").split("|"):
            if name.isascii() and f"<{name}>" not in classes:
                raise ValueError(f"no `word` line above defines the class `{name}`")
            names.add(f"<{name}>" if f"<{name}>" in classes else name)
        return frozenset(names), text.endswith("?")

    def _openers(self, names: Names) -> list[list[Ending]]:
        """Those of `always`, and those of `endings`, that can begin at a word."""
        return [
            [ending for ending in endings if ending.items[0][1] or names & ending.items[0][0]]
            for endings in (self.always, self.endings)
        ]

    def names_of(self, word: Word) -> Names:
        """Those that the file uses. Classes are in angle brackets, so that no text is taken for one."""
        spellings = self._spellings.intersection((word.surface, word.lemma, word.norm))
        return frozenset((*self._classes.matches(word), *spellings))

    def traits(self, words: Sequence[Word]) -> Ints:
        """A column of a lexicon. [word]: its flags; its number in `particles`; and as bits, the
        compound particles that are real verbs after it, and those that are before it.
        """
        rows = [
            (
                _flags_of(tuple(self._classes.matches(word))),
                self._parts.get(word.surface, 0) if word.tag.startswith(("助詞", "動詞")) else 0,
                *_joined(tuple(self._exceptions.matches(word))),
            )
            for word in words
        ]
        return np.array(rows, dtype=np.intp).reshape(-1, 4)


@lru_cache(maxsize=1024)
def _flags_of(classes: tuple[str, ...]) -> int:
    return sum(bit for name, bit in _FLAGS.items() if f"<{name}>" in classes)


@lru_cache(maxsize=1024)
def _joined(exceptions: tuple[tuple[int, int], ...]) -> tuple[int, int]:
    after = before = 0
    for of_noun, of_head in exceptions:
        after, before = after | of_noun, before | of_head
    return after, before


@lru_cache(maxsize=16)
def meanings_of_text(text: str) -> Meanings:
    return Meanings(text)


@cache
def bundled_meanings() -> Meanings:
    return meanings_of_text(read_text(_BUNDLED))


def load_meanings(path: str | None) -> Meanings:
    return Meanings(read_text(path), path) if path else bundled_meanings()
