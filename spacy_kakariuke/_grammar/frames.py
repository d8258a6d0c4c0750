"""Case frames: the slots that a predicate has, and the fillers that each prefers (Hirakawa, 2.2.2).

A slot weighs an arc from its filler to the predicate, and the gap of the predicate's relative clause.
Cost: O(s) for a pair of bunsetsu whose frames have s slots with a condition.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from .._core.arrays import Doubles
from .._core.labels import CASES, LABEL_OF_RELATION, RELATIONS, Relation
from .._search.pairs import Pairs
from .features import Features, Pattern
from .matching import PatternSet
from .reader import GrammarFile, Slot

# [(as governor, as relative clause), case]
CASE_LABELS = np.array(
    [
        [LABEL_OF_RELATION[Relation(case=case)] for case in CASES],
        [LABEL_OF_RELATION[Relation(gap=case)] for case in CASES],
    ]
)
_NUMBER_OF_CASE = {case: number for number, case in enumerate(CASES)}


def lemma_of(features: Features) -> str:
    return min(features.atoms("lex"), default="")


class Frames:
    """Frames are numbered from 1. Frame 0 has no weights and lacks nothing."""

    def __init__(self, file: GrammarFile) -> None:
        self._slots = file.frames
        self._numbers = {lemma: number for number, lemma in enumerate(file.frames, 1)}
        plain = np.zeros((len(file.frames) + 1, len(CASES)))
        fillers: dict[Pattern, int] = {}
        conditions: list[tuple[int, int, int]] = []  # frame, filler, case
        weights = []
        for number, frame in enumerate(file.frames.values(), 1):
            for _, case, filler, weight in frame:
                if filler is None:
                    plain[number, _NUMBER_OF_CASE[case]] += weight
                else:
                    index = fillers.setdefault(filler, len(fillers))
                    conditions.append((number, index, _NUMBER_OF_CASE[case]))
                    weights.append(weight)
            for case in set(file.slots).intersection(CASES) - {slot.case for slot in frame}:
                plain[number, _NUMBER_OF_CASE[case]] = -np.inf
        self._rows = np.zeros((len(plain), 2, len(RELATIONS)))
        for side, labels in enumerate(CASE_LABELS):
            self._rows[:, side, labels] = plain
        frames, self._fillers, self._cases = np.array(conditions, np.intp).reshape(-1, 3).T
        self._bounds = frames.searchsorted(np.arange(len(plain) + 1))
        self._weights = np.array(weights)
        self._patterns = PatternSet(list(fillers))

    def row(self, features: Features) -> Doubles:
        """[(as governor, as relative clause), label], before the conditions on fillers."""
        return self._rows[self._numbers.get(lemma_of(features), 0)]

    def weigh(self, structures: Sequence[Features], pairs: Pairs) -> Doubles:
        """[pair, label]; minus infinity for a slot that the predicate lacks."""
        frames = np.array([self._numbers.get(lemma_of(s), 0) for s in structures], dtype=np.intp)
        heads, dependents = pairs.head_rows, pairs.dependent_rows
        weights = self._rows[frames[heads], 0] + self._rows[frames[dependents], 1]
        if not len(self._weights):
            return weights
        matches = self._patterns.matches(structures)
        sides = ((heads, dependents), (dependents, heads))
        for labels, (predicates, fillers) in zip(CASE_LABELS, sides, strict=True):
            # One item for each pair and each condition in its predicate's frame
            firsts = self._bounds[frames[predicates]]
            counts = self._bounds[frames[predicates] + 1] - firsts
            pair = np.repeat(np.arange(len(counts)), counts)
            slot = np.arange(len(pair)) + np.repeat(firsts - (counts.cumsum() - counts), counts)
            met = matches[fillers[pair], self._fillers[slot]]
            pair, slot = pair[met], slot[met]
            np.add.at(weights, (pair, labels[self._cases[slot]]), self._weights[slot])
        return weights

    def filled(self, predicate: Features, case: str | None, filler: Features) -> Iterator[Slot]:
        """The parts of the predicate's frame that weigh this filler in this case."""
        for slot in self._slots.get(lemma_of(predicate), ()):
            if slot.case == case and (not slot.filler or slot.filler.match(filler) is not None):
                yield slot
