"""The candidate arcs of a batch of sentences."""

from typing import NamedTuple

import numpy as np

from ._batch_kernel import list_pairs, plan_pairs
from ._chart import EXACT_LIMIT, LONG_REACH, Ints


class Pairs(NamedTuple):
    """Sorted by sentence, dependent and head. In a long sentence, heads are near or are the last."""

    sentences: Ints  # [sentence, (size, reach, first pair, end of pairs, first bunsetsu)]
    dependents: Ints  # numbered within the sentence
    heads: Ints
    dependent_rows: Ints  # numbered within the batch
    head_rows: Ints


def candidate_pairs(bounds: Ints) -> Pairs:
    """Sentence s has the bunsetsu bounds[s] .. bounds[s + 1] - 1."""
    sentences = np.empty((len(bounds) - 1, 5), dtype=np.intp)
    count = plan_pairs(bounds, EXACT_LIMIT, LONG_REACH, sentences)
    ends = np.empty((4, count), dtype=np.intp)
    list_pairs(sentences, ends)
    return Pairs(sentences, ends[0], ends[1], ends[2], ends[3])
