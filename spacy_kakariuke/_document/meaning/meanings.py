"""The file of linguistic knowledge behind lemmas, features, moods, predicates and compound particles."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..._core.arrays import Ints
from ..._core.word import PatternTable, Word, WordPattern
from ..._files.decoding import read_text
from ..._text.statements import statements
from ...errors import InputError
from .senses import GAPS, LINKS, MOODS, Ending, Item, Names, effects_of, one_of

FORMAT_VERSION = 2
ANY_WORD = "<any>"
_BUNDLED = Path(__file__).parents[2] / "data" / "ja.meanings"
_FIRST_VERSION = re.compile(r"^\ufeff?meanings\s+1\b", re.MULTILINE)
# The classes that the arrays need, as the bits that `candidates.py` tests
_FLAGS = {"predicate": 1, "noun": 2, "trailing": 4, "function": 8, "doubtful": 16, "certain": 32}
_MOST_WITH_EXCEPTIONS = 62  # compound particles; each is a bit of an integer
_PLAIN_OF_POTENTIAL = dict(zip("えけげせてねべめれ", "うくぐすつぬぶむる", strict=True))
_EXPECTED = (
    "expected `word CLASS CONDITIONS`, `except CLASS CONDITIONS`, `ending ITEMS -> EFFECTS`, "
    "`always ITEMS -> EFFECTS`, `whole ITEMS`, `cancels FEATURES`, `shared FEATURES`, "
    "`under LINK ITEM -> MOOD`, `idiom NOUNS PARTICLE VERBS`, `lemma FROM TO CONDITIONS`, "
    "`norm FROM TO CONDITIONS`, `particle CASE PARTICLE VERBS` or `verb CASE after|before CONDITIONS`"
)


def is_potential(word: Word) -> bool:
    """The dictionary gives 読める the normal form 読む."""
    if not word.inflection.startswith("下一段") or word.norm.endswith(word.lemma[-2:]):
        return False
    return word.norm[-1:] == _PLAIN_OF_POTENTIAL.get(word.lemma[-2:-1])


class Meanings:
    """`particle_cases[particles[before, verb]]` is the case of a compound particle, if that is not -1."""

    def __init__(self, text: str, source: str = "<meanings>") -> None:
        self.text = text
        self.has_moods = not _FIRST_VERSION.search(text.replace("\r", "\n"))
        self.endings: list[Ending] = []
        self.always: list[Ending] = []
        self.wholes: list[Ending] = []
        self.cancelling: set[str] = set()
        self.shared: set[str] = set()
        self.under: list[tuple[str, Names, str]] = []  # a link, what governs the clause, its mood
        self.idioms: dict[str, set[tuple[str, str]]] = {}  # by verb: nouns with their particles
        self.respellings: dict[str, tuple[str, str, str]] = {}  # by class: a field, from, to
        self.spellings: set[str] = set()  # those that items name
        self._known = {"any", "potential", *GAPS} if self.has_moods else set()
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
        self.mentioned = self.spellings.union(
            *(values for pattern, _ in self._patterns for _, values in pattern.values)
        )
        self.particle_cases = [case for case, _, _ in self._compounds]
        self.compounds = {(before, verb) for _, before, verbs in self._compounds for verb in verbs}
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
        if kind in ("word", "except") and len(parts) > 1:
            name = f"<{parts[0]}>" if kind == "word" else f"-{self._class(parts[0])}"
            self._patterns.append((WordPattern(" ".join(parts[1:])), name))
            self._known.add(parts[0])
        elif kind in ("ending", "always") and "->" in parts[1:]:
            arrow = parts.index("->")
            ending = self._ending(parts[:arrow], parts[arrow + 1 :])
            (self.endings if kind == "ending" else self.always).append(ending)
        elif kind == "whole" and len(parts) > 1:
            self.wholes.append(self._ending(parts, ()))
        elif kind in ("cancels", "shared") and parts:
            (self.cancelling if kind == "cancels" else self.shared).update(parts)
        elif kind == "under" and len(parts) == 4 and parts[2] == "->":
            names, mood = self._item(parts[1]).names, one_of(parts[3], MOODS)
            self.under += [(one_of(link, LINKS), names, mood) for link in parts[0].split("|")]
        elif kind == "idiom" and len(parts) > 2:
            nouns, verbs = parts[0].split("|"), "|".join(parts[2:]).split("|")
            for noun, verb in product(nouns, verbs):
                self.idioms.setdefault(verb, set()).add((noun, parts[1]))
        elif kind in ("lemma", "norm") and len(parts) > 2:
            name = f"< respelled {len(self.respellings):04}>"
            self.respellings[name] = kind, parts[0], parts[1]
            self._patterns.append((WordPattern(" ".join(parts[2:])), name))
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
            raise ValueError(_EXPECTED)

    def _ending(self, parts: tuple[str, ...], effects: tuple[str, ...]) -> Ending:
        before = Item(frozenset([ANY_WORD]))
        if parts[1:2] == ("<",):
            before, parts = self._item(parts[0]), parts[2:]
        place = parts.index(">") if ">" in parts else len(parts)
        items, ahead = (list(map(self._item, some)) for some in (parts[:place], parts[place + 1 :]))
        if all(item.is_optional for item in items):
            raise ValueError("an ending needs an item that cannot be absent")
        if any(item.is_optional for item in (before, *ahead)):
            raise ValueError("an item before `<` or after `>` cannot be absent")
        fields: dict[str, Any] = {"features": effects}
        if self.has_moods:
            fields = effects_of(effects)
        if "only_with" in fields:
            fields["only_with"] = self._class(fields["only_with"])
        return Ending((before, *items, *ahead), len(ahead), **fields)

    def _class(self, name: str) -> str:
        if name not in self._known:
            raise ValueError(f"no `word` line above defines the class `{name}`")
        return f"<{name}>"

    def _item(self, text: str) -> Item:
        names = text.removesuffix("?").split("|")
        classes = {name for name in names if name.isascii() or name in self._known}
        spellings = {name for name in names if name not in classes and name[0] != "<"}
        self.spellings |= spellings
        return Item(frozenset((*map(self._class, classes), *spellings)), text.endswith("?"))

    def _classes_of(self, word: Word) -> set[str]:
        found = set(self._classes.matches(word))
        if self.has_moods and is_potential(word):
            found.add("<potential>")
        return {name for name in found if name[0] != "-" and f"-{name}" not in found}

    def names_of(self, word: Word) -> Names:
        """Those that the file uses. Classes are in angle brackets, so that no text is taken for one."""
        spellings = self.spellings.intersection((word.surface, word.lemma, word.norm))
        return frozenset((ANY_WORD, *self._classes_of(word), *spellings))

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


@lru_cache(maxsize=2048)
def _flags_of(classes: tuple[str, ...]) -> int:
    return sum(
        bit
        for name, bit in _FLAGS.items()
        if f"<{name}>" in classes and f"-<{name}>" not in classes
    )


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
