"""Which rules apply to which pairs of bunsetsu, for all rules and pairs of a batch at once.

Features unify independently of each other. So each (feature, value) is unified once with every
pattern, and what a structure matches is the intersection of what its values do.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._features import Features, Pattern, Value, match_pair, unify_values
from ._reader import Rule

Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

_MAX_CACHED = 50_000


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
        self._patterns = list(numbers)
        self._names = sorted(
            {name for each in numbers for name in (*each.features, *each.required)}
        )
        self._masks: dict[tuple[str, Value | None], int] = {}
        self._nearest, self._farthest = np.array([rule.distance for rule in rules]).reshape(-1, 2).T
        self._final = np.array([rule.final for rule in rules], dtype=bool)
        self._tied = [
            i for i, rule in enumerate(rules) if rule.governor.variables or rule.dependent.variables
        ]

    def _mask(self, name: str, value: Value | None) -> int:
        mask = self._masks.get((name, value))
        if mask is None:
            if len(self._masks) > _MAX_CACHED:
                self._masks = {}
            mask = self._masks[name, value] = sum(
                1 << index
                for index, each in enumerate(self._patterns)
                if (
                    name not in each.required
                    if value is None
                    else unify_values(value, each.features._values.get(name)) is not None
                )
            )
        return mask

    def _matches(self, structures: Sequence[Features]) -> Bools:
        """[bunsetsu, pattern]"""
        width = len(self._patterns) // 8 + 1
        rows = []
        for structure in structures:
            mask, values = (1 << len(self._patterns)) - 1, structure._values
            for name in self._names:
                mask &= self._mask(name, values.get(name))
            rows.append(mask.to_bytes(width, "little"))
        packed = np.frombuffer(b"".join(rows), dtype=np.uint8).reshape(-1, width)
        return np.unpackbits(packed, axis=1, bitorder="little").view(bool)

    def applying(
        self, structures: Sequence[Features], dependents: Ints, heads: Ints, is_final: Bools
    ) -> Bools:
        """[pair, rule]"""
        matches = self._matches(structures)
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
        for index in self._tied:
            applies[:, index] &= self._agree(
                self._rules[index], structures, dependents, heads, applies[:, index]
            )
        return applies

    @staticmethod
    def _agree(
        rule: Rule, structures: Sequence[Features], dependents: Ints, heads: Ints, tried: Bools
    ) -> Bools:
        patterns = (rule.governor, rule.dependent)
        names = [name for pattern in patterns for name, _ in pattern.variables]
        tied = [tuple(map(each._values.get, names)) for each in structures]
        agree = np.zeros(len(heads), dtype=bool)
        known: dict[object, bool] = {}
        for pair, head, dependent in zip(
            np.flatnonzero(tried).tolist(),
            heads[tried].tolist(),
            dependents[tried].tolist(),
            strict=True,
        ):
            key = (tied[head], tied[dependent])
            if key not in known:
                known[key] = (
                    match_pair(patterns, (structures[head], structures[dependent])) is not None
                )
            agree[pair] = known[key]
        return agree
