"""The best spans over a row of words, and the probability of each tag; compiled through `bilou.pxd`.

The tags are those of Ratinov and Roth (2009). A word Begins a span, is Inside one, is its Last word,
is a span of one Unit, or is Outside. Column 4 * type + BEGIN of `scores` has the first, and so on.
OUTSIDE has no column, and scores 0. A set of spans scores the sum of its words' tags.

No score is given to a pair of neighbouring tags. So before each word there is one *closed* state and an
*open* one for each type, and a word costs O(types), where Viterbi's algorithm takes O(types²).
Sentence s has the words bounds[s] .. bounds[s + 1] - 1. Nothing is checked here.
"""

import math

import numpy as np

from .._core.arrays import Doubles, Floats, Ints

BEGIN, INSIDE, LAST, UNIT = range(4)
_IMPOSSIBLE = float("-inf")


def best_spans(scores: Floats, bounds: Ints, types: int) -> Ints:
    """Rows of (first word, last word, type), in order. On a tie, a word stays outside."""
    spans = np.empty((scores.shape[0], 3), dtype=np.intp)
    found, opened, firsts = spans, np.empty(types), np.empty(types, dtype=np.intp)
    count, begin, inside, last, unit = scores.shape[0], BEGIN, INSIDE, LAST, UNIT
    # Rows are first indexed by a span's last word. Going backward, those that are chosen move to the end.
    for sentence in range(bounds.shape[0] - 2, -1, -1):
        closed = 0.0
        for kind in range(types):
            opened[kind] = _IMPOSSIBLE
        for word in range(bounds[sentence], bounds[sentence + 1]):
            best, found[word, 2] = closed, -1
            for kind in range(types):
                alone = closed + float(scores[word, 4 * kind + unit])
                ended = opened[kind] + float(scores[word, 4 * kind + last])
                if alone > best:
                    best, found[word, 0], found[word, 2] = alone, word, kind
                if ended > best:
                    best, found[word, 0], found[word, 2] = ended, firsts[kind], kind
                begun = closed + float(scores[word, 4 * kind + begin])
                going_on = opened[kind] + float(scores[word, 4 * kind + inside])
                firsts[kind] = word if begun > going_on else firsts[kind]
                opened[kind] = max(begun, going_on)
            closed = best
        word = bounds[sentence + 1] - 1
        while word >= bounds[sentence]:
            if found[word, 2] >= 0:
                first, kind, count = found[word, 0], found[word, 2], count - 1
                found[count, 0], found[count, 1], found[count, 2] = first, word, kind
                word = first
            word -= 1
    return spans[count:]


def sum_paths(weights: Doubles, bounds: Ints, shares: Doubles) -> float:
    """The log of the total weight of all sets of spans, summed over the sentences.

    `weights` has exp(score), or 0 for a forbidden tag, and OUTSIDE's weight as its last column. Each
    sentence must allow some set. `shares` gets the probability of each of those tags.
    """
    types, outside = weights.shape[1] // 4, weights.shape[1] - 1
    begin, inside, last, unit, logarithm = BEGIN, INSIDE, LAST, UNIT, 0.0
    # The open states, then the closed one. They are scaled to add up to 1, so that none overflows.
    before = np.zeros((weights.shape[0] + 1, types + 1))
    scales, after = np.empty(weights.shape[0]), np.empty(types + 1)
    for sentence in range(bounds.shape[0] - 1):
        first, end = bounds[sentence], bounds[sentence + 1]
        for kind in range(types + 1):
            before[first, kind] = after[kind] = kind == types
        for word in range(first, end):
            closed, total = before[word, types] * weights[word, outside], 0.0
            for kind in range(types):
                closed += before[word, types] * weights[word, 4 * kind + unit]
                closed += before[word, kind] * weights[word, 4 * kind + last]
                opened = before[word, types] * weights[word, 4 * kind + begin]
                opened += before[word, kind] * weights[word, 4 * kind + inside]
                before[word + 1, kind] = opened if word + 1 < end else 0.0
                total += before[word + 1, kind]
            before[word + 1, types], scales[word] = closed, total + closed
            logarithm += math.log(scales[word])
            for kind in range(types + 1):
                before[word + 1, kind] /= scales[word]
        for word in range(end - 1, first - 1, -1):
            closed = after[types] / scales[word]
            total = weights[word, outside] * closed
            shares[word, outside] = before[word, types] * total
            for kind in range(types):
                opened = after[kind] / scales[word]
                begun = weights[word, 4 * kind + begin] * opened
                going_on = weights[word, 4 * kind + inside] * opened
                ended = weights[word, 4 * kind + last] * closed
                alone = weights[word, 4 * kind + unit] * closed
                shares[word, 4 * kind + begin] = before[word, types] * begun
                shares[word, 4 * kind + inside] = before[word, kind] * going_on
                shares[word, 4 * kind + last] = before[word, kind] * ended
                shares[word, 4 * kind + unit] = before[word, types] * alone
                after[kind] = going_on + ended
                total += begun + alone
            after[types] = total
    return logarithm
