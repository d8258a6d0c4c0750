"""Group words into bunsetsu by dynamic programming; compiled through `_grouping_kernel.pxd`.

A word can be of several classes, and Cont and Termi speak of classes, so the choice at one boundary
bears on the next. This is Viterbi's algorithm over (word, class), in linear time. Between two words
the bunsetsu either goes on, which needs Cont, or ends, which needs Termi and a class that can begin
the next. The best path breaks the fewest rules, none if it can; among those it has the best score.
Ties go to the class that is listed first, and to going on.
"""

import numpy as np

from .._core.arrays import Doubles, Floats, Ints, Signs

try:
    import cython
except ImportError:
    from .._core import uncompiled as cython  # type: ignore[no-redef]

FORBIDDEN = np.inf


class GroupingKernel:
    """Costs come from the rules: 0 is usual, 1 rare, and infinity forbidden."""

    def __init__(
        self, cont: Doubles, termi: Doubles, begin: Doubles, governs: Ints, rarity: float
    ) -> None:
        self.cont = cont  # [class, class]
        self.termi = termi
        self.begin = begin
        self.governs = governs  # [class]: whether its words can be the root of a bunsetsu
        self.rarity = rarity  # what a rare choice takes off the score

    def group(
        self,
        bounds: Ints,
        classes: Ints,
        scores: Floats,
        forced: Signs,
        out: Ints,
    ) -> None:
        """Sentence s has the words bounds[s]..bounds[s + 1] - 1.

        `classes[word]` lists 2 * class + (1 if rare), and ends at -1. A bunsetsu that starts at a
        word gains `scores[word]`; `forced` is 1 where one must and -1 where none may.
        `out[word]` becomes (starts a bunsetsu, is its root, class).
        """
        shape = (classes.shape[0], classes.shape[1])
        self.broken = np.empty(shape, dtype=np.intp)
        self.score = np.empty(shape)
        self.back = np.empty(shape, dtype=np.intp)  # 2 * the choice before + (1 if it starts)
        with cython.nogil:
            for sentence in range(bounds.shape[0] - 1):
                if bounds[sentence] < bounds[sentence + 1]:
                    self.forward(bounds[sentence], bounds[sentence + 1], classes, scores, forced)
                    self.backward(bounds[sentence], bounds[sentence + 1], classes, out)

    def offer(
        self, word: int, choice: int, broken: int, score: float, cost: float, back: int
    ) -> None:
        if cost == FORBIDDEN:
            broken += 1
        else:
            score -= self.rarity * cost
        fewest = self.broken[word, choice]
        if fewest < 0 or broken < fewest or (broken == fewest and score > self.score[word, choice]):
            self.broken[word, choice] = broken
            self.score[word, choice] = score
            self.back[word, choice] = back

    def forward(
        self,
        first: int,
        end: int,
        classes: Ints,
        scores: Floats,
        forced: Signs,
    ) -> None:
        for word in range(first, end):
            for choice in range(classes.shape[1]):
                self.broken[word, choice] = -1
                if classes[word, choice] < 0:
                    continue
                after = classes[word, choice] >> 1
                own = -self.rarity * (classes[word, choice] & 1)
                if word == first:
                    self.offer(word, choice, 0, own, self.begin[after], 1)
                    continue
                for previous in range(classes.shape[1]):
                    if classes[word - 1, previous] < 0:
                        break
                    before = classes[word - 1, previous] >> 1
                    broken = self.broken[word - 1, previous]
                    score = self.score[word - 1, previous] + own
                    if forced[word] <= 0:
                        self.offer(
                            word, choice, broken, score, self.cont[before, after], 2 * previous
                        )
                    if forced[word] >= 0:
                        cost = self.termi[before] + self.begin[after]
                        self.offer(
                            word, choice, broken, score + scores[word], cost, 2 * previous + 1
                        )

    def backward(self, first: int, end: int, classes: Ints, out: Ints) -> None:
        last = end - 1
        choice = 0
        for other in range(classes.shape[1]):
            if classes[last, other] < 0:
                break
            broken = self.broken[last, other]
            self.broken[last, other] = -1  # offered again, with the cost of ending the sentence
            cost = self.termi[classes[last, other] >> 1]
            self.offer(last, other, broken, self.score[last, other], cost, self.back[last, other])
            fewer = self.broken[last, choice] - self.broken[last, other]
            if fewer > 0 or (fewer == 0 and self.score[last, other] > self.score[last, choice]):
                choice = other
        has_root = False
        for word in range(last, first - 1, -1):
            starts = self.back[word, choice] & 1
            out[word, 0] = starts
            out[word, 2] = classes[word, choice] >> 1
            out[word, 1] = not has_root and (starts == 1 or self.governs[out[word, 2]] == 1)
            has_root = starts == 0 and (has_root or out[word, 1] == 1)
            choice = self.back[word, choice] >> 1
