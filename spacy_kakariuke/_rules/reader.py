"""Read a rule file. `docs/rules.md` describes the format."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from .._core.word import WordPattern
from .._text.statements import statements
from ..errors import InputError

FORMAT_VERSION = 1
ROLES = ("independent", "prefix", "suffix", "auxiliary", "particle", "mark")
MAX_CLASSES = 4

# What the rules make of a choice.
USUAL, RARE, FORBIDDEN = 0.0, 1.0, math.inf


@dataclass
class RuleFile:
    roles: dict[str, str] = field(default_factory=dict)  # by class
    groups: dict[str, list[str]] = field(default_factory=dict)
    words: list[tuple[WordPattern, dict[str, float]]] = field(default_factory=list)
    cont: dict[tuple[str, str], float] = field(default_factory=dict)
    termi: dict[str, float] = field(default_factory=dict)
    power: list[str] = field(default_factory=list)

    def classes(self, names: str) -> Iterator[tuple[str, float]]:
        if not names.split():
            raise ValueError("a list of classes is empty")
        for spelled in names.split():
            name = spelled.removesuffix("?")
            if name not in self.groups:
                raise ValueError(f"`{name}` is not a class or a group declared above")
            yield from (
                (member, USUAL if name == spelled else RARE) for member in self.groups[name]
            )

    def declare(self, name: str, members: list[str]) -> None:
        if name in self.groups:
            raise ValueError(f"`{name}` is declared twice")
        self.groups[name] = members

    def read(self, keyword: str, rest: str) -> None:
        left, arrow, right = rest.partition("->")
        if keyword in ("word", "cont", "group") and not arrow:
            raise ValueError(f"`{keyword}` needs `->` between its two sides")
        if keyword in ROLES:
            for name in rest.split():
                self.declare(name, [name])
                self.roles[name] = keyword
        elif keyword == "group":
            self.declare(left.strip(), [name for name, _ in self.classes(right)])
        elif keyword == "word":
            readings = dict(self.classes(right))
            if len(readings) > MAX_CLASSES:
                raise ValueError(f"a word can be of at most {MAX_CLASSES} classes")
            self.words.append((WordPattern(left), readings))
        elif keyword == "cont":
            for before, first_cost in self.classes(left):
                for after, second_cost in self.classes(right):
                    self.cont[before, after] = max(first_cost, second_cost)
        elif keyword == "termi":
            self.termi.update(self.classes(rest))
        elif keyword == "power":
            self.power += [name for name, _ in self.classes(rest)]
        else:
            known = ", ".join((*ROLES, "group", "word", "cont", "termi", "power"))
            raise ValueError(f"`{keyword}` is not a statement; they are {known}")


def read_rules(text: str, source: str) -> RuleFile:
    file = RuleFile()
    for number, statement in statements(text, source, "rules", FORMAT_VERSION):
        keyword, rest = [*statement.split(maxsplit=1), ""][:2]
        try:
            file.read(keyword, rest)
        except ValueError as error:
            raise InputError(str(error), source, number) from None
    if not file.words or not file.termi:
        raise InputError("the file needs at least one `word` and one `termi` statement", source)
    return file
