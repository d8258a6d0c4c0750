"""Group words into bunsetsu by dynamic programming; compiled through `_grouping_kernel.pxd`.

A word can be of several classes, and Cont and Termi speak of classes, so the choice at one boundary
bears on the next. This is Viterbi's algorithm over (word, class), in linear time. Between two words
the bunsetsu either goes on, which needs Cont, or ends, which needs Termi and a class that can begin
the next. The best path breaks the fewest rules, none if it can; among those it has the best score.
Ties go to the class that is listed first, and to going on.
"""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.intp]
Floats = NDArray[np.float64]

FORBIDDEN = np.inf


class GroupingKernel:
    """Costs come from the rules: 0 is usual, 1 rare, and infinity forbidden."""

    def __init__(
        self, cont: Floats, termi: Floats, begin: Floats, governs: Ints, rarity: float
    ) -> None:
        self.cont = cont  # [class, class]
        self.termi = termi
        self.begin = begin
        self.governs = governs  # [class]: whether its words can be the root of a bunsetsu
        self.rarity = rarity  # what a rare choice takes off the score

    def group(
        self,
        bounds: Ints,
        readings: Ints,
        scores: NDArray[np.float32],
        forced: NDArray[np.int8],
        out: Ints,
    ) -> None:
        """Sentence s has the words bounds[s]..bounds[s + 1] - 1.

        `readings[word]` lists 2 * class + (1 if rare), and ends at -1. A bunsetsu that starts at a
        word gains `scores[word]`; `forced` is 1 where one must and -1 where none may.
        `out[word]` becomes (starts a bunsetsu, is its root, class).
        """
        shape = (readings.shape[0], readings.shape[1])
        self.broken = np.empty(shape, dtype=np.intp)
        self.score = np.empty(shape)
        self.back = np.empty(shape, dtype=np.intp)  # 2 * the reading before + (1 if it starts)
        for sentence in range(bounds.shape[0] - 1):
            if bounds[sentence] < bounds[sentence + 1]:
                self.forward(bounds[sentence], bounds[sentence + 1], readings, scores, forced)
                self.backward(bounds[sentence], bounds[sentence + 1], readings, out)

    def offer(
        self, word: int, reading: int, broken: int, score: float, cost: float, back: int
    ) -> None:
        if cost == FORBIDDEN:
            broken += 1
        else:
            score -= self.rarity * cost
        fewest = self.broken[word, reading]
        if (
            fewest < 0
            or broken < fewest
            or (broken == fewest and score > self.score[word, reading])
        ):
            self.broken[word, reading] = broken
            self.score[word, reading] = score
            self.back[word, reading] = back

    def forward(
        self,
        first: int,
        end: int,
        readings: Ints,
        scores: NDArray[np.float32],
        forced: NDArray[np.int8],
    ) -> None:
        for word in range(first, end):
            for reading in range(readings.shape[1]):
                self.broken[word, reading] = -1
                if readings[word, reading] < 0:
                    continue
                after = readings[word, reading] >> 1
                own = -self.rarity * (readings[word, reading] & 1)
                if word == first:
                    self.offer(word, reading, 0, own, self.begin[after], 1)
                    continue
                for previous in range(readings.shape[1]):
                    if readings[word - 1, previous] < 0:
                        break
                    before = readings[word - 1, previous] >> 1
                    broken = self.broken[word - 1, previous]
                    score = self.score[word - 1, previous] + own
                    if forced[word] <= 0:
                        self.offer(
                            word, reading, broken, score, self.cont[before, after], 2 * previous
                        )
                    if forced[word] >= 0:
                        cost = self.termi[before] + self.begin[after]
                        self.offer(
                            word, reading, broken, score + scores[word], cost, 2 * previous + 1
                        )

    def backward(self, first: int, end: int, readings: Ints, out: Ints) -> None:
        last = end - 1
        reading = 0
        for other in range(readings.shape[1]):
            if readings[last, other] < 0:
                break
            broken = self.broken[last, other]
            self.broken[last, other] = -1  # offered again, with the cost of ending the sentence
            cost = self.termi[readings[last, other] >> 1]
            self.offer(last, other, broken, self.score[last, other], cost, self.back[last, other])
            fewer = self.broken[last, reading] - self.broken[last, other]
            if fewer > 0 or (fewer == 0 and self.score[last, other] > self.score[last, reading]):
                reading = other
        has_root = False
        for word in range(last, first - 1, -1):
            starts = self.back[word, reading] & 1
            out[word, 0] = starts
            out[word, 2] = readings[word, reading] >> 1
            out[word, 1] = not has_root and (starts == 1 or self.governs[out[word, 2]] == 1)
            has_root = starts == 0 and (has_root or out[word, 1] == 1)
            reading = self.back[word, reading] >> 1
