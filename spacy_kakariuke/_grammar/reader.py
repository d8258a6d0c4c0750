"""Read a grammar file. `docs/grammar.md` describes the format."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from .._core.labels import CASES, EXCLUSIVE_SLOTS, RELATION_OF_DEP, Relation
from .._core.word import WordPattern
from .._text.statements import statements
from ..errors import InputError
from .features import TOKEN, Features, Pattern, read_structure

# Version 2 added `marker`, and the block `morphemes` with its `morpheme`, `label` and `inside`.
FORMAT_VERSION = 2
LANGUAGES = ("ja", "ko", "none")
PLACES = ("prefix", "word", "suffix")
MAX_WEIGHT = 1e6
_VERSION_1 = re.compile(r"(?:^|[\r\n])\ufeff?[ \t]*grammar\s+1\b")
_OF_WORDS = ("language", *PLACES, "marker", "prefer", "frame", "morphemes")
_OF_BOTH = ("default", "slots", "entry", "rule")
_OF_MORPHEMES = ("morpheme", "label", "end")

RELATION_OF_NAME = {
    **RELATION_OF_DEP,
    **{case: Relation(case=case) for case in CASES},
    **{f"gap:{case}": Relation(gap=case) for case in CASES},
}


@dataclass
class Rule:
    """A row of the table of governor, relation and dependent; or a preference, which only weighs."""

    line: int
    text: str
    makes_arcs: bool
    governor: Pattern
    relation: str
    dependent: Pattern
    weight: float = 0.0
    slot: str | None = None  # `as`
    moves: bool = False
    inside: bool = False  # joins the morphemes of one word
    distance: tuple[float, float] = (1, math.inf)
    final: bool = False
    across: list[Pattern] = field(default_factory=list)
    without: list[Pattern] = field(default_factory=list)


class Slot(NamedTuple):
    """Part of a case frame."""

    line: int
    case: str
    filler: Pattern | None  # the semantic condition
    weight: float


@dataclass
class GrammarFile:
    language: str = "ja"
    is_version_1: bool = False
    defaults: Features = field(default_factory=Features)
    slots: tuple[str, ...] = EXCLUSIVE_SLOTS
    entries: dict[str, list[Features]] = field(default_factory=dict)
    words: dict[str, list[tuple[WordPattern, Pattern]]] = field(
        default_factory=lambda: {p: [] for p in (*PLACES, "morpheme")}
    )
    rules: list[Rule] = field(default_factory=list)
    frames: dict[str, list[Slot]] = field(default_factory=dict)
    markers: dict[str, frozenset[str]] = field(default_factory=dict)  # by noun
    # What a slot or relation of the morpheme chart is, as an arc between words
    labels: dict[str, Relation] = field(default_factory=dict)
    morphemes: "GrammarFile | None" = None  # the block for the morpheme chart
    # The first line of each statement, option and given feature: `entry`, `as`, `bound=`
    first_lines: dict[str, int] = field(default_factory=dict)

    def tests(self, name: str) -> list[tuple[int, Pattern]]:
        """The patterns of rules, preferences and frames that look at this feature, with their lines."""
        patterns = [
            *(
                (rule.line, pattern)
                for rule in self.rules
                for pattern in (rule.governor, rule.dependent, *rule.across, *rule.without)
            ),
            *((s.line, s.filler) for frame in self.frames.values() for s in frame if s.filler),
        ]
        return [(line, pattern) for line, pattern in patterns if name in pattern.names]


def _take(tokens: list[str], what: str) -> str:
    if not tokens or tokens[-1] in ("[", "]"):
        raise ValueError(f"expected {what}")
    return tokens.pop()


def _take_weight(tokens: list[str]) -> float | None:
    if not tokens or tokens[-1][0] not in "+-.0123456789":
        return None
    text = tokens.pop()
    try:
        weight = float(text)
    except ValueError:
        weight = math.nan
    if not abs(weight) <= MAX_WEIGHT:
        raise ValueError(f"`{text}` is not a weight: a number no larger than {MAX_WEIGHT:g}")
    return weight


def _distance(text: str) -> tuple[float, float]:
    low, dash, high = text.partition("-")
    if not low.isdecimal() or not (high.isdecimal() or not high):
        raise ValueError(f"`{text}` is not a distance such as 1, 2-5 or 6-")
    return int(low), int(high) if high else math.inf if dash else int(low)


def _rule(file: GrammarFile, tokens: list[str], line: int, text: str, makes_arcs: bool) -> Rule:
    governor, relation, dependent = (
        read_structure(tokens),
        _take(tokens, "a relation"),
        read_structure(tokens),
    )
    if governor.defaults or dependent.defaults:
        raise ValueError("`?=` can be used only in `prefix`, `word` and `suffix`")
    if file.language != "none" and (makes_arcs or relation != "*"):
        _relation(relation)
    if not makes_arcs:
        governor, dependent = governor.strict(), dependent.strict()
    weight = _take_weight(tokens)
    if weight is None and not makes_arcs:
        raise ValueError("a preference needs a weight after its dependent")
    rule = Rule(line, text, makes_arcs, governor, relation, dependent, weight or 0.0)
    options = (
        ("as", "moves", "inside") if makes_arcs else ("distance", "final", "across", "without")
    )
    while tokens:
        if (option := tokens.pop()) not in options:
            raise ValueError(f"expected one of {', '.join(options)}, found `{option}`")
        file.first_lines.setdefault(option, line)
        if option == "as":
            rule.slot = _take(tokens, "a slot after `as`")
        elif option == "distance":
            rule.distance = _distance(_take(tokens, "a distance"))
        elif option in ("across", "without"):
            getattr(rule, option).append(Pattern(read_structure(tokens).plain()).strict())
        else:
            setattr(rule, option, True)
    return rule


@lru_cache(maxsize=256)
def _filler(*tokens: str) -> Pattern:
    """Derived frames repeat a few conditions thousands of times."""
    return Pattern(read_structure(list(tokens)).plain()).strict()


def _take_filler(tokens: list[str]) -> Pattern | None:
    if tokens[-1:] != ["["]:
        return None
    if tokens[-3:-2] == ["]"] and tokens[-2] != "]":
        return _filler(*reversed([tokens.pop() for _ in range(3)]))
    return Pattern(read_structure(tokens).plain()).strict()


def _frame(file: GrammarFile, tokens: list[str], line: int) -> None:
    lemmas, slots = _take(tokens, "a predicate's lemma").split("|"), []
    while tokens:
        if (name := tokens.pop()) not in RELATION_OF_NAME or not (
            case := RELATION_OF_NAME[name].case
        ):
            raise ValueError(f"`{name}` is not a case; they are {', '.join(CASES)}")
        slots.append(Slot(line, case, _take_filler(tokens), _take_weight(tokens) or 0.0))
    for lemma in lemmas:
        file.frames.setdefault(lemma, []).extend(slots)


def _marker(file: GrammarFile, tokens: list[str]) -> None:
    name = _take(tokens, "a marker's name")
    if not re.fullmatch(r"[\w-]+", name) or not tokens:
        raise ValueError("expected a marker's name, in letters and digits, and then its nouns")
    marker = frozenset([name])
    while tokens:
        for noun in filter(None, _take(tokens, "a noun").split("|")):
            file.markers[noun] = file.markers[noun] | marker if noun in file.markers else marker


def _relation(name: str) -> Relation:
    if name not in RELATION_OF_NAME:
        raise ValueError(f"`{name}` is not a relation; they are {', '.join(RELATION_OF_NAME)}")
    return RELATION_OF_NAME[name]


def _read(file: GrammarFile, statement: str, line: int) -> None:
    keyword, rest = [*statement.split(maxsplit=1), ""][:2]
    file.first_lines.setdefault(keyword, line)
    given: Mapping[str, object] = {}
    if keyword in file.words:
        conditions, arrow, rest = rest.partition("->")
        if not arrow:
            raise ValueError(f"`{keyword}` needs `->` between its conditions and its features")
    tokens = TOKEN.findall(rest)[::-1]
    if keyword in file.words:
        pattern = read_structure(tokens)
        given = pattern._replace(defaults=frozenset()).plain()
        file.words[keyword].append((WordPattern(conditions), pattern))
    elif keyword == "language":
        file.language = _take(tokens, "a language")
        if file.language not in LANGUAGES or file.rules:
            raise ValueError(
                f"the language must be one of {', '.join(LANGUAGES)}, and come before the rules"
            )
    elif keyword == "default":
        given = file.defaults = Features({**file.defaults, **read_structure(tokens).plain()})
    elif keyword == "slots":
        file.slots = tuple(_take(tokens, "a slot") for _ in range(len(tokens)))
    elif keyword == "entry":
        spelling = _take(tokens, "a morpheme")
        features = Features({"lex": frozenset([spelling]), **read_structure(tokens).plain()})
        file.entries.setdefault(spelling, []).append(features)
    elif keyword in ("rule", "prefer"):
        file.rules.append(_rule(file, tokens, line, statement, keyword == "rule"))
    elif keyword == "frame":
        _frame(file, tokens, line)
    elif keyword == "marker":
        _marker(file, tokens)
    elif keyword == "label":
        relation = _relation(_take(tokens, "a relation between words"))
        file.labels |= {_take(tokens, "a slot or relation"): relation for _ in range(len(tokens))}
    for name in given:
        file.first_lines.setdefault(f"{name}=", line)
    if tokens:
        raise ValueError(f"`{tokens[-1]}` is left over at the end")


def read_grammar(text: str, source: str) -> GrammarFile:
    file = current = GrammarFile(is_version_1=bool(_VERSION_1.search(text)))
    for line, statement in statements(text, source, "grammar", FORMAT_VERSION):
        keyword = statement.split(maxsplit=1)[0]
        known = (*_OF_BOTH, *(_OF_WORDS if current is file else _OF_MORPHEMES))
        try:
            if keyword not in known:
                where = "" if current is file else " of a `morphemes` block"
                raise ValueError(
                    f"`{keyword}` is not a statement{where}; they are {', '.join(known)}"
                )
            _read(current, statement, line)
        except ValueError as error:
            raise InputError(str(error), source, line) from None
        if keyword == "morphemes":
            current = file.morphemes = file.morphemes or GrammarFile(language="none", slots=())
        elif keyword == "end":
            current = file
    if current is not file:
        raise InputError("`morphemes` has no `end`", source, file.first_lines["morphemes"])
    return file
