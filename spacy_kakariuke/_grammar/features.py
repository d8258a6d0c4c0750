"""Feature structures and their unification (Kwon and Yoon, section II).

A value is a set of alternative atoms (`ga|wo`), or a further structure. Structures never change once
made, so constructions share them freely. A rule adds two things: `name==value` holds only where the
feature is already there, and `name=?x` ties a feature of the governor to one of the dependent.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Union

Atoms = frozenset[str]
Value = Union[Atoms, "Features"]

MAX_DEPTH = 20
TOKEN = re.compile(r"[\[\]]|[^\s\[\]]+")
_FEATURE = re.compile(r"([^=?]+)(==|\?=|=)(.*)")


class Features(Mapping[str, Value]):
    """A feature structure, which cannot be changed. `Features.parse` is the easy way to make one.

    Args:
        values: Each feature's value, which is a frozenset of alternatives or another structure.
    """

    __slots__ = ("_hash", "_values")

    def __init__(self, values: Mapping[str, Value] | Iterable[tuple[str, Value]] = ()) -> None:
        self._values = dict(values)
        self._hash = hash(frozenset(self._values.items()))

    @staticmethod
    def parse(text: str) -> "Features":
        """Read a structure as a grammar file writes it.

        Args:
            text: For example, `[cat=noun case=ga|wo owner=[animate=+]]`.

        Returns:
            The structure.

        Raises:
            ValueError: The text is not one well-formed structure.
        """
        tokens = TOKEN.findall(text)[::-1]
        features = read_structure(tokens).plain()
        if tokens:
            raise ValueError(f"`{tokens[-1]}` follows the closing bracket")
        return features

    def __getitem__(self, name: str) -> Value:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Features) and self._values == other._values

    def __reduce__(self) -> tuple[type, tuple[object]]:
        return Features, (self._values,)  # hashes of strings differ between processes

    def __repr__(self) -> str:
        spelled = (
            f"{n}={v if isinstance(v, Features) else '|'.join(sorted(v))}" for n, v in self.items()
        )
        return f"[{' '.join(spelled)}]"

    def atoms(self, name: str) -> Atoms:
        """Read a simple feature.

        Args:
            name: The feature.

        Returns:
            Its alternative values. The set is empty if the feature is absent or holds a structure.
        """
        value = self._values.get(name)
        return value if isinstance(value, frozenset) else frozenset()

    def without(self, *names: str) -> "Features":
        """Leave out some features.

        Args:
            *names: The features to leave out.

        Returns:
            A new structure that has the rest.
        """
        return Features((name, value) for name, value in self._values.items() if name not in names)


def unify_values(one: Value | None, other: Value | None) -> Value | None:
    """None stands for an absent value on the way in, and for failure on the way out."""
    if one is None or other is None:
        return other if one is None else one
    if isinstance(one, Features) and isinstance(other, Features):
        return unify(one, other)
    if isinstance(one, Features) or isinstance(other, Features):
        return None
    return one & other or None


def unify(one: Features, other: Features) -> Features | None:
    """Merge two feature structures.

    Args:
        one: A structure.
        other: Another.

    Returns:
        The structure that holds what both hold, or None if they contradict each other.
    """
    merged = dict(one._values)
    for name, value in other._values.items():
        if (unified := unify_values(merged.get(name), value)) is None:
            return None
        merged[name] = unified
    return Features(merged)


class Pattern(NamedTuple):
    """A structure as a grammar file writes it."""

    features: Features
    required: frozenset[str] = frozenset()  # name==value
    defaults: frozenset[str] = frozenset()  # name?=value
    variables: tuple[tuple[str, str], ...] = ()  # (name, variable)

    @property
    def names(self) -> set[str]:
        return {*self.features, *(name for name, _ in self.variables)}

    def plain(self) -> Features:
        if self.required or self.defaults or self.variables:
            raise ValueError("`==`, `?=` and variables cannot be used here")
        return self.features

    def strict(self) -> "Pattern":
        return self._replace(required=frozenset(self.names))

    def match(self, features: Features) -> Features | None:
        return (
            unify(features, self.features)
            if all(name in features for name in self.required)
            else None
        )


def match_pair(
    patterns: tuple[Pattern, Pattern], structures: tuple[Features, Features]
) -> tuple[Features, Features] | None:
    """Unify governor and dependent each with its pattern, and tied features with each other."""
    governor, dependent = (
        pattern.match(structure) for pattern, structure in zip(patterns, structures, strict=True)
    )
    if governor is None or dependent is None:
        return None
    bindings: dict[str, Value] = {}
    for pattern, features in zip(patterns, (governor, dependent), strict=True):
        for name, variable in pattern.variables:
            if name in features:
                if (value := unify_values(bindings.get(variable), features[name])) is None:
                    return None
                bindings[variable] = value
    if bindings:
        governor, dependent = (
            Features(
                {**features, **{n: bindings[v] for n, v in pattern.variables if v in bindings}}
            )
            for pattern, features in zip(patterns, (governor, dependent), strict=True)
        )
    return governor, dependent


def read_structure(tokens: list[str], depth: int = 0) -> Pattern:
    """Take one `[...]` off the end of `tokens`, which are in reverse order."""
    if not tokens or tokens[-1] != "[":
        raise ValueError(
            f"expected `[`, found {f'`{tokens[-1]}`' if tokens else 'the end of the line'}"
        )
    if depth > MAX_DEPTH:
        raise ValueError(f"structures are nested deeper than the limit of {MAX_DEPTH}")
    tokens.pop()
    values: dict[str, Value] = {}
    variables: dict[str, str] = {}
    marked: dict[str, set[str]] = {"=": set(), "==": set(), "?=": set()}
    while tokens and tokens[-1] != "]":
        if not (found := _FEATURE.fullmatch(token := tokens.pop())):
            raise ValueError(f"`{token}` is not NAME=VALUE; is a `]` missing?")
        name, sign, text = found.groups()
        if name in values or name in variables:
            raise ValueError(f"`{name}` is given twice")
        marked[sign].add(name)
        if text.startswith("?") and len(text) > 1:
            variables[name] = text
        elif text and all(text.split("|")):
            values[name] = frozenset(text.split("|"))
        elif not text and tokens[-1:] == ["["]:
            values[name] = read_structure(tokens, depth + 1).plain()
        else:
            raise ValueError(f"`{token}` has an empty value")
    if not tokens:
        raise ValueError("a `]` is missing")
    tokens.pop()
    return Pattern(
        Features(values), frozenset(marked["=="]), frozenset(marked["?="]), tuple(variables.items())
    )
