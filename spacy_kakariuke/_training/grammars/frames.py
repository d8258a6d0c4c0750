"""The case frames that a corpus gives: which slots get a weight, and the lines that state them.

A predicate has a weight for each case, and one for each case and semantic marker that the corpus has
seen it with. `tune` fits them together with the rules.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Doubles, Floats, Ints
from ..._core.labels import CASES, RELATIONS
from ..._grammar.features import Features
from ..._grammar.frames import CASE_LABELS, lemma_of
from ..._grammar.grammar import Grammar, statements_of
from ..._grammar.markers import MARKER
from ..._search.pairs import Pairs

_MIN_ARGUMENTS = 8  # for a predicate to get a frame
_MIN_ARGUMENTS_TO_LACK = 60  # for an unseen slot to count as absent
_MIN_FILLERS = 2  # for a slot to prefer a marker
_MIN_WEIGHT = 0.25  # to be worth writing down
# Per squared weight, against the loss of the whole corpus
_CASE_DECAY = 0.5
_MARKER_DECAY = 1.0


class Gold(NamedTuple):
    structures: list[Features]
    heads: list[int]
    labels: list[int]  # -1 where it is not known


class SlotUses(NamedTuple):
    """Slot `slots[n]` weighs arc `arcs[n]`, which indexes the flattened [pair, label]."""

    arcs: Ints
    slots: Ints


def _marker_of(features: Features) -> str:
    return min(features.atoms(MARKER), default="")


def _arguments(golds: Sequence[Gold]) -> Iterator[tuple[str, str, str]]:
    """The predicate, the case and the filler's marker of each argument and gap."""
    for structures, heads, labels in golds:
        for dependent, (head, label) in enumerate(zip(heads, labels, strict=True)):
            _, case, gap = RELATIONS[label]
            if head >= 0 and (slot := case or gap):
                predicate, filler = (head, dependent) if case else (dependent, head)
                yield lemma_of(structures[predicate]), slot, _marker_of(structures[filler])


class FrameSlots:
    """Numbers the weights. Predicates and markers count from 1, and 0 stands for none."""

    def __init__(self, grammar: Grammar, golds: Sequence[Gold]) -> None:
        file, arguments = statements_of(grammar), Counter(_arguments(golds))
        totals = Counter(lemma for lemma, _, _ in arguments.elements())
        lemmas = [
            lemma
            for lemma in sorted(totals, key=lambda lemma: (-totals[lemma], lemma))
            if totals[lemma] >= _MIN_ARGUMENTS and re.fullmatch(r"\w+", lemma)
        ]
        markers = sorted({marker for _, _, marker in arguments} - {""})
        self._predicates = {lemma: number for number, lemma in enumerate(lemmas, 1)}
        self._markers = {marker: number for number, marker in enumerate(markers, 1)}
        # [predicate, marker, case]
        seen = np.zeros((len(lemmas) + 1, len(markers) + 1, len(CASES)), dtype=np.intp)
        for (lemma, case, marker), count in arguments.items():
            predicate = self._predicates.get(lemma, 0)
            seen[predicate, self._markers.get(marker, 0), CASES.index(case)] += count
        seen[0] = 0
        # A frame that does not list one of these removes it.
        self._removable = np.isin(CASES, file.slots)
        is_common = seen.sum(axis=(1, 2)) >= _MIN_ARGUMENTS_TO_LACK
        self._lacking = is_common[:, None] & self._removable & (seen.sum(axis=1) == 0)
        self._weighed = seen >= _MIN_FILLERS
        self._weighed[1:, 0] = ~self._lacking[1:]
        self._numbers = np.where(self._weighed, self._weighed.cumsum().reshape(seen.shape) - 1, -1)

    def __len__(self) -> int:
        return int(self._weighed.sum())

    def decays(self) -> Doubles:
        return np.where(self._weighed.nonzero()[1] > 0, _MARKER_DECAY, _CASE_DECAY)

    def _predicates_of(self, structures: Sequence[Features]) -> Ints:
        return np.array([self._predicates.get(lemma_of(s), 0) for s in structures], dtype=np.intp)

    def remove_lacking(self, structures: Sequence[Features], pairs: Pairs, arcs: Doubles) -> None:
        """Set to minus infinity, in [pair, label], the arcs that the written frames will remove."""
        lacking = self._lacking[self._predicates_of(structures)]
        for labels, rows in zip(CASE_LABELS, (pairs.head_rows, pairs.dependent_rows), strict=True):
            pair, case = lacking[rows].nonzero()
            arcs[pair, labels[case]] = -np.inf

    def uses(
        self, structures: Sequence[Features], dependents: Ints, heads: Ints, arcs: Doubles
    ) -> SlotUses:
        """Which slots weigh the arcs that exist in `arcs`, a table of [pair, label]."""
        frames = self._predicates_of(structures)
        markers = np.array([self._markers.get(_marker_of(s), 0) for s in structures], dtype=np.intp)
        found = []
        sides = ((heads, dependents), (dependents, heads))
        for labels, (predicates, fillers) in zip(CASE_LABELS, sides, strict=True):
            plain = self._numbers[frames[predicates], 0]
            marked = self._numbers[frames[predicates], markers[fillers]]
            for slots in (plain, np.where(marked == plain, -1, marked)):
                pair, case = ((slots >= 0) & (arcs[:, labels] > -np.inf)).nonzero()
                found.append((pair * len(RELATIONS) + labels[case], slots[pair, case]))
        return SlotUses(*map(np.concatenate, zip(*found, strict=True)))

    def lines(self, weights: Floats) -> Iterator[str]:
        conditions = ["", *(f" [{MARKER}={marker}]" for marker in self._markers)]
        for lemma, predicate in self._predicates.items():
            parts, says_something = [], self._lacking[predicate].any()
            for case, marker in np.argwhere(self._weighed[predicate].T).tolist():
                weight = weights[self._numbers[predicate, marker, case]]
                if abs(weight) >= _MIN_WEIGHT:
                    parts.append(f"{CASES[case]}{conditions[marker]} {weight:+.1f}")
                    says_something = True
                elif not marker and self._removable[case]:
                    parts.append(CASES[case])
            if says_something:
                yield f"frame {lemma} {' '.join(parts)}"
