"""The candidate arcs of a batch of sentences."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Ints
from .batch_kernel import list_pairs, plan_pairs
from .chart import EXACT_LIMIT, LONG_REACH


class Pairs(NamedTuple):
    """Sorted by sentence, dependent and head. In a long sentence, heads are near or are the last."""

    sentences: Ints  # [sentence, (size, reach, first pair, end of pairs, first bunsetsu)]
    dependents: Ints  # numbered within the sentence
    heads: Ints
    dependent_rows: Ints  # numbered within the batch
    head_rows: Ints

    @property
    def sizes(self) -> Ints:
        """[sentence]: how many bunsetsu it has."""
        return self.sentences[:, 0]

    @property
    def first_bunsetsu(self) -> Ints:
        return self.sentences[:, 4]

    def of_sentence(self, sentence: int) -> slice:
        _, _, start, stop, _ = self.sentences[sentence].tolist()
        return slice(start, stop)

    def subset(self, kept: Ints) -> "Pairs":
        """The pairs with these numbers, which must be in order."""
        sentences = self.sentences.copy()
        sentences[:, 2:4] = kept.searchsorted(sentences[:, 2:4])
        return Pairs(sentences, *(ends[kept] for ends in self[1:]))


def candidate_pairs(bounds: Ints) -> Pairs:
    """Sentence s has the bunsetsu bounds[s] .. bounds[s + 1] - 1."""
    sentences = np.empty((len(bounds) - 1, 5), dtype=np.intp)
    count = plan_pairs(bounds, EXACT_LIMIT, LONG_REACH, sentences)
    ends = np.empty((4, count), dtype=np.intp)
    list_pairs(sentences, ends)
    return Pairs(sentences, ends[0], ends[1], ends[2], ends[3])
