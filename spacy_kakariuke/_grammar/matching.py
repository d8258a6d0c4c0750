"""Which rules apply to which pairs of bunsetsu, for all rules and pairs of a batch at once.

Features unify independently of each other. So each (feature, value) is unified once with every
pattern, and what a structure matches is the intersection of what its values do.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Ints
from .features import Features, Pattern, Value, unify_values
from .reader import Rule

Bools = NDArray[np.bool_]

_MAX_CACHED = 50_000


class PatternSet:
    """Matches structures against all its patterns in one step for each feature that they name."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        self._patterns = patterns
        self._mentions: dict[str, list[tuple[int, Pattern]]] = {}
        for index, pattern in enumerate(patterns):
            for name in {*pattern.features, *pattern.required}:
                self._mentions.setdefault(name, []).append((index, pattern))
        self._masks: dict[tuple[str, Value | None], int] = {}

    def _mask(self, name: str, value: Value | None) -> int:
        """A bit for each pattern that allows this value, or the feature's absence."""
        if len(self._masks) > _MAX_CACHED:
            self._masks = {}
        mask = (1 << len(self._patterns) + 1) - 1  # one bit more, so that no mask is zero
        for index, pattern in self._mentions[name]:
            if (
                name in pattern.required
                if value is None
                else unify_values(value, pattern.features.get(name)) is None
            ):
                mask ^= 1 << index
        self._masks[name, value] = mask
        return mask

    def matches(self, structures: Sequence[Features]) -> Bools:
        """[bunsetsu, pattern]"""
        width = len(self._patterns) // 8 + 1
        rows = []
        for structure in structures:
            mask, values = (1 << len(self._patterns)) - 1, structure._values
            for key in zip(self._mentions, map(values.get, self._mentions), strict=True):
                mask &= self._masks.get(key) or self._mask(*key)
            rows.append(mask.to_bytes(width, "little"))
        packed = np.frombuffer(b"".join(rows), dtype=np.uint8).reshape(-1, width)
        return np.unpackbits(packed, axis=1, bitorder="little").view(bool)


class Matcher:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = rules
        numbers: dict[Pattern, int] = {}
        self._governors, self._dependents = (
            np.array(
                [numbers.setdefault(getattr(rule, side), len(numbers)) for rule in rules],
                dtype=np.intp,
            )
            for side in ("governor", "dependent")
        )
        # (rule, pattern, whether some bunsetsu between the two must match it or none may)
        between = [
            (index, numbers.setdefault(pattern, len(numbers)), wanted)
            for index, rule in enumerate(rules)
            for wanted, patterns in ((True, rule.across), (False, rule.without))
            for pattern in patterns
        ]
        self._between = np.array([pattern for _, pattern, _ in between], dtype=np.intp)
        self._wanted = np.array([wanted for *_, wanted in between], dtype=bool)
        self._conditioned, self._first_conditions = np.unique(
            np.array([rule for rule, *_ in between], dtype=np.intp), return_index=True
        )
        self._patterns = PatternSet(list(numbers))
        self._nearest, self._farthest = np.array([rule.distance for rule in rules]).reshape(-1, 2).T
        self._final = np.array([rule.final for rule in rules], dtype=bool)
        self._ties = [(index, ties) for index, rule in enumerate(rules) if (ties := _ties(rule))]

    def applying(
        self, structures: Sequence[Features], dependents: Ints, heads: Ints, is_final: Bools
    ) -> Bools:
        """[pair, rule]"""
        matches = self._patterns.matches(structures)
        applies = matches[:, self._governors][heads] & matches[:, self._dependents][dependents]
        distances, kinds = np.unique(heads - dependents, return_inverse=True)
        applies &= ((self._nearest <= distances[:, None]) & (distances[:, None] <= self._farthest))[
            kinds
        ]
        applies[:, self._final] &= is_final[:, None]
        seen = matches[:, self._between].cumsum(axis=0, dtype=np.int32)
        holds = (seen[heads - 1] > seen[dependents]) == self._wanted
        applies[:, self._conditioned] &= np.logical_and.reduceat(
            holds, self._first_conditions, axis=1
        )
        for index, ties in self._ties:
            pairs = applies[:, index].nonzero()[0]
            ends = (heads[pairs].tolist(), dependents[pairs].tolist())
            for places in ties:
                values = [
                    [structures[at]._values.get(name) for at in ends[side]] for side, name in places
                ]
                applies[pairs, index] &= np.array(list(map(_agree, *values)), dtype=bool)
        return applies


def _ties(rule: Rule) -> list[list[tuple[int, str]]]:
    """For each variable, the features that it ties: (0 of the governor or 1 of the dependent, name)."""
    places: dict[str, list[tuple[int, str]]] = {}
    for side, pattern in enumerate((rule.governor, rule.dependent)):
        for name, variable in pattern.variables:
            places.setdefault(variable, []).append((side, name))
    return list(places.values())


@lru_cache(maxsize=4096)
def _agree(*values: Value | None) -> bool:
    bound = None
    for value in values:
        bound = unify_values(bound, value)
        if bound is None and value is not None:
            return False
    return True
