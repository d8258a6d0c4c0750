"""Predicates, their candidate arguments, and the choice among them; compiled through `candidates.pxd`.

Nothing is checked here, and every head must lie to the right in its sentence. A stored argument
scorer depends on every detail of the rows that are given to bunsetsu and to pairs.
"""

from typing import Any

import numpy as np

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable

from ..._core.arrays import Doubles, Ints
from ..._core.labels import OUTSIDE

# The flags of a word, as `Meanings.traits` gives them
PREDICATE, NOUN, TRAILING, FUNCTION, DOUBTFUL, CERTAIN = 1, 2, 4, 8, 16, 32
PERHAPS = 2  # in `is_predicate`, until `choose`: it is one only if it gets a core argument
# An arc's label: 0 is plain, then come the cases, the gaps, and coordination. One more means no arc.
CASES, CONJUNCT, NO_ARC = 12, 25, 28
CORE_CASES = 4
# The scorer's labels are the cases, and then these two.
COMPOUND, PARTICLE = 12, 13
FIRST_WORD_ROW = 64
LONGEST_PATH = 8
REACH = 60  # the most bunsetsu between a predicate and a candidate


class Candidates:
    """Each predicate has a *run* of pairs: the bunsetsu of its sentence, the writer and the reader.

    `pairs[pair]` is (predicate, candidate, the last of the candidate's conjuncts). The writer and
    the reader are the candidates `size` and `size` + 1.
    """

    def __init__(self, heads: Ints, labels: Ints, bounds: Ints) -> None:
        self.heads, self.labels, self.bounds, self.size = heads, labels, bounds, len(heads)
        facts = np.zeros((6, self.size), dtype=np.intp)
        self.is_predicate, self.filled, self.last_conjunct = facts[0], facts[1], facts[2]
        # Of a noun: 1 + the number of the compound particle after it, and the bunsetsu of its verb
        self.compound, self.verb = facts[3], facts[4]
        self.is_certain = facts[5]  # of such a verb: it is a particle, whatever the scorer says

    def label(self, bunsetsu: int) -> int:
        return self.labels[bunsetsu] if self.heads[bunsetsu] >= 0 else NO_ARC

    def find_predicates(self, word_bounds: Ints, roots: Ints, traits: Ints, table: Ints) -> None:
        """`traits[word]` and `table` are the `traits` and `particles` of `Meanings`."""
        for own in range(self.size):
            head, label, root = self.heads[own], self.label(own), roots[own]
            first, end = word_bounds[own], word_bounds[own + 1]
            if 1 <= label <= CASES:
                self.filled[head] |= 16 | (1 << (label - 1) if label <= CORE_CASES else 0)
            flags, verb = 0, end - 1
            for word in range(root, end):
                flags |= traits[word, 0]
            while verb > first and traits[verb, 0] & TRAILING:
                verb -= 1
            particle = table[traits[verb - 1, 1], traits[verb, 1]] if verb and head >= 0 else -1
            if 0 <= particle < 62 and verb > 1:
                real = traits[verb - 2, 2] | traits[roots[head], 3]
                particle = -1 if real >> particle & 1 else particle
            if particle >= 0 and verb == root + 2 and traits[root, 0] & NOUN:
                self.compound[own], self.verb[own] = particle + 1, own
                continue
            if particle >= 0 and verb == first and self.heads[own - 1] == own:
                self.compound[own - 1], self.verb[own - 1] = particle + 1, own
                self.is_certain[own] = flags & CERTAIN
            ends_clause = head < 0 or (self.filled[own] > 0 and not flags & FUNCTION)
            if flags & PREDICATE or (traits[root, 0] & NOUN and ends_clause):
                self.is_predicate[own] = 1
            elif flags & DOUBTFUL or self.filled[own] or head < 0 or CASES < label < CONJUNCT:
                self.is_predicate[own] = PERHAPS
        for own in range(self.size - 1, -1, -1):
            is_conjunct = self.label(own) == CONJUNCT
            self.last_conjunct[own] = self.last_conjunct[self.heads[own]] if is_conjunct else own

    def may_be_particle(self, own: int) -> bool:
        return own > 0 and self.compound[own - 1] > 0 and self.verb[own - 1] == own

    def describe_bunsetsu(self, word_bounds: Ints, roots: Ints, words: Ints, rows: Ints) -> None:
        """`words[word]` is its number in the scorer's vocabulary. `rows` must be zero."""
        for own in range(self.size):
            root = roots[own]
            rows[own, 0] = 1 + self.label(own)
            rows[own, 1] = 30 + (self.filled[own] & 15)
            rows[own, 2] = 46 + self.is_predicate[own] + 3 * self.may_be_particle(own)
            rows[own, 3] = 52 + min(max(self.heads[own] - own, 0), 6)
            if word_bounds[own] < root:
                rows[own, 4] = FIRST_WORD_ROW + words[word_bounds[own]]
            for word in range(root, min(word_bounds[own + 1], root + rows.shape[1] - 5)):
                rows[own, 5 + word - root] = FIRST_WORD_ROW + words[word]

    def list_pairs(self, columns: int) -> tuple[Ints, Ints, Ints]:
        """The bounds of the runs, the pairs, and each pair's rows in the scorer's table."""
        count = predicates = 0
        for sentence in range(self.bounds.shape[0] - 1):
            first, end = self.bounds[sentence], self.bounds[sentence + 1]
            for own in range(first, end):
                if self.is_predicate[own]:
                    count += min(end, own + REACH) - max(first, own - REACH) + 1
                    predicates += 1
        arrays = (
            np.zeros(predicates + 1, dtype=np.intp),
            np.empty((count, 3), dtype=np.intp),
            np.zeros((count, columns), dtype=np.intp),
        )
        self.runs, self.pairs, self.rows = arrays
        count = predicates = 0
        for sentence in range(self.bounds.shape[0] - 1):
            first, end = self.bounds[sentence], self.bounds[sentence + 1]
            for own in range(first, end):
                if self.is_predicate[own]:
                    count = self.add_run(own, max(first, own - REACH), min(end, own + REACH), count)
                    predicates += 1
                    self.runs[predicates] = count
        return arrays

    def add_run(self, predicate: int, first: int, end: int, pair: int) -> int:
        for other in range(first, end):
            if other != predicate:
                self.pairs[pair, 0], self.pairs[pair, 1] = predicate, other
                self.pairs[pair, 2] = self.last_conjunct[other]
                self.describe_pair(predicate, other, pair)
                pair += 1
        for other in range(2):
            self.pairs[pair, 0] = predicate
            self.pairs[pair, 1] = self.pairs[pair, 2] = self.size + other
            self.rows[pair, 0] = 22 + other
            pair += 1
        return pair

    def describe_pair(self, predicate: int, candidate: int, pair: int) -> None:
        """Both climb until they meet. The *plain* steps are those that are not coordination."""
        left, right, up, down, plain_up, plain_down = candidate, predicate, 0, 0, 0, 0
        last_up = last_down = first_up = first_down = NO_ARC
        while left != right and up + down < LONGEST_PATH:
            if left < right:
                last_up, left, up = self.labels[left], self.heads[left], up + 1
                if last_up < CONJUNCT:
                    first_up, plain_up = first_up if plain_up else last_up, plain_up + 1
            else:
                last_down, right, down = self.labels[right], self.heads[right], down + 1
                if last_down < CONJUNCT:
                    first_down, plain_down = first_down if plain_down else last_down, plain_down + 1
        block = 16 * (NO_ARC + 1)
        shape = 48 + (4 * min(up, 3) + min(down, 3)) * (NO_ARC + 1)
        plain = 48 + (4 * min(plain_up, 3) + min(plain_down, 3)) * (NO_ARC + 1)
        between = 0
        for other in range(min(predicate, candidate) + 1, max(predicate, candidate)):
            between += self.is_predicate[other] == 1
        noun = self.last_conjunct[candidate]
        through = 1 + (self.heads[self.verb[noun]] == predicate) if self.compound[noun] else 0
        self.rows[pair, 0] = 11 + min(max(predicate - candidate, -10), 10)
        self.rows[pair, 1] = 24 + 8 * through + 2 * min(between, 3) + (candidate > predicate)
        self.rows[pair, 2] = shape + self.label(candidate)
        self.rows[pair, 3] = shape + block + self.label(predicate)
        self.rows[pair, 4] = shape + 2 * block + last_up
        self.rows[pair, 5] = shape + 3 * block + last_down
        self.rows[pair, 6] = plain + 4 * block + first_up
        self.rows[pair, 7] = plain + 5 * block + first_down

    def sum_rivals(self, values: Doubles, out: Doubles) -> None:
        """out[pair] is the sum over the pairs of its run, but for itself and its conjuncts."""
        sums = np.zeros((self.size + 3, values.shape[1]))
        whole = self.size + 2
        for run in range(self.runs.shape[0] - 1):
            for pair in range(self.runs[run], self.runs[run + 1]):
                group = self.pairs[pair, 2]
                for label in range(values.shape[1]):
                    sums[group, label] = sums[whole, label] = 0
            for pair in range(self.runs[run], self.runs[run + 1]):
                group = self.pairs[pair, 2]
                for label in range(values.shape[1]):
                    sums[group, label] += values[pair, label]
                    sums[whole, label] += values[pair, label]
            for pair in range(self.runs[run], self.runs[run + 1]):
                group = self.pairs[pair, 2]
                for label in range(values.shape[1]):
                    out[pair, label] = sums[whole, label] - sums[group, label]

    def choose(self, odds: Doubles, least: float, least_outside: float, chosen: Ints) -> int:
        """Write (pair, label, case) for each argument, two at most for a pair, and count them.

        A compound particle stops being a predicate here. Its case is CASES + its number.
        """
        count = 0
        best = np.empty(odds.shape[0], dtype=np.intp)
        for run in range(self.runs.shape[0] - 1):
            first, end = self.runs[run], self.runs[run + 1]
            predicate, has_core = self.pairs[first, 0], False
            for pair in range(first, end):
                best[pair] = self.best_case(odds, least if pair < end - 2 else least_outside, pair)
                has_core = has_core or 0 <= best[pair] < CORE_CASES
                is_its_noun = self.pairs[pair, 1] == predicate - 1
                is_particle = odds[pair, PARTICLE] > 1 or self.is_certain[predicate] > 0
                if is_its_noun and is_particle and self.may_be_particle(predicate):
                    self.is_predicate[predicate] = 0
            if self.is_predicate[predicate] == PERHAPS:
                self.is_predicate[predicate] = has_core
            if not self.is_predicate[predicate]:
                continue
            for pair in range(
                end - 3, first - 1, -1
            ):  # from the right, so that chains are followed
                head = self.heads[self.pairs[pair, 1]]
                if best[pair] < 0 and self.label(self.pairs[pair, 1]) == CONJUNCT:
                    other = pair + head - self.pairs[pair, 1]
                    if head < predicate and self.pairs[pair, 2] < predicate:
                        best[pair] = best[other]
            for pair in range(first, end):
                noun = self.pairs[pair, 2]
                if best[pair] >= 0:
                    chosen[count, 0], chosen[count, 1], chosen[count, 2] = (
                        pair,
                        best[pair],
                        best[pair],
                    )
                    count += 1
                if noun < predicate and self.compound[noun]:
                    verb = self.verb[noun]
                    is_given = self.heads[verb] == predicate or odds[pair, COMPOUND] > least
                    if is_given and verb < predicate and not self.is_predicate[verb]:
                        chosen[count, 0], chosen[count, 1] = pair, COMPOUND
                        chosen[count, 2] = CASES + self.compound[noun] - 1
                        count += 1
        return count

    def best_case(self, odds: Doubles, least: float, pair: int) -> int:
        """Or -1. The scorer may overrule an arc's core case, but leaves it any other."""
        best, predicate, candidate = 0, self.pairs[pair, 0], self.pairs[pair, 1]
        for label in range(1, CASES):
            if odds[pair, label] > odds[pair, best]:
                best = label
        if odds[pair, best] > least:
            return best
        if candidate < predicate and self.heads[candidate] == predicate:
            label = self.labels[candidate]
            if CORE_CASES < label <= CASES:
                return label - 1
        return -1

    def arguments(self, pairs: Ints, cases: list[str], probabilities: list[float]) -> list[Any]:
        """Each bunsetsu's (filler, case, probability), or None if it is no predicate.

        The parameters have an item for each chosen argument.
        """
        found: list[Any] = []
        for own in range(self.size):
            found.append([] if self.is_predicate[own] else None)
        for row in range(pairs.shape[0]):
            filler = pairs[row, 1]
            named: Any = filler if filler < self.size else OUTSIDE[filler - self.size]
            found[pairs[row, 0]].append((named, cases[row], probabilities[row]))
        return found

    def notes(self, table: BunsetsuTable, found: list[Any]) -> list[Any]:
        """Those of the layer of arguments, from what `arguments` gives."""
        notes: list[Any] = []
        for own in range(self.size):
            rows = []
            for filler, case, prob in found[own] or ():
                place = (
                    filler if isinstance(filler, str) else table.start(filler) - table.start(own)
                )
                rows.append((case, place, prob))
            is_predicate = found[own] is not None
            notes.append(
                (is_predicate, tuple(rows)) if is_predicate or self.heads[own] < 0 else None
            )
        return notes

    def predicates(self) -> Ints:
        """[bunsetsu]: 1 for a predicate."""
        return np.asarray(self.is_predicate)

    def compound_nouns(self) -> tuple[Ints, Ints]:
        return np.asarray(self.compound), np.asarray(self.verb)
