"""Loops over a batch of sentences; compiled through `_batch_kernel.pxd`. Nothing is checked here."""

from .._core.arrays import Doubles, Ints

# The columns of `sentences`. A subtree that touches neither end spans at most REACH arcs.
SIZE, REACH, FIRST_PAIR, END_OF_PAIRS, FIRST_BUNSETSU = 0, 1, 2, 3, 4


def plan_pairs(bounds: Ints, exact_limit: int, long_reach: int, sentences: Ints) -> int:
    """Fill in `sentences`, and return the number of pairs."""
    count = 0
    for s in range(bounds.shape[0] - 1):
        size = bounds[s + 1] - bounds[s]
        reach = long_reach if size > exact_limit else size - 1
        (
            sentences[s, SIZE],
            sentences[s, REACH],
            sentences[s, FIRST_PAIR],
            sentences[s, FIRST_BUNSETSU],
        ) = (
            size,
            reach,
            count,
            bounds[s],
        )
        for dependent in range(size):
            count += min(size - 1 - dependent, reach + 1)
        sentences[s, END_OF_PAIRS] = count
    return count


def list_pairs(sentences: Ints, ends: Ints) -> None:
    pair = 0
    for s in range(sentences.shape[0]):
        size, reach, offset = sentences[s, SIZE], sentences[s, REACH], sentences[s, FIRST_BUNSETSU]
        for dependent in range(size):
            for distance in range(1, min(size - 1 - dependent, reach + 1) + 1):
                head = dependent + distance if distance <= reach else size - 1
                ends[0, pair], ends[1, pair] = dependent, head
                ends[2, pair], ends[3, pair] = offset + dependent, offset + head
                pair += 1


def most_items(sentences: Ints) -> int:
    """The number of rows that the chart's tables need."""
    most = 1
    for s in range(sentences.shape[0]):
        most = max(most, sentences[s, SIZE] * (sentences[s, REACH] + 3))
    return most


def take_heaviest(sentences: Ints, heads: Ints, weights: Doubles, chosen: Ints) -> list[int]:
    """chosen[bunsetsu, 0] becomes its heaviest pair. If none of those cross, no tree is better.

    Returns the sentences that are left to the chart, with -1 in all their rows: those where the arcs
    cross, tie or are missing, and those that are too long for an exact search.
    """
    left = []
    for s in range(sentences.shape[0]):
        size, end, first = (
            sentences[s, SIZE],
            sentences[s, END_OF_PAIRS],
            sentences[s, FIRST_BUNSETSU],
        )
        chosen[first + size - 1, 0] = -1
        is_settled, dependent = sentences[s, REACH] == size - 1, size - 2
        while is_settled and dependent >= 0:
            start = end - (size - 1 - dependent)
            best, is_settled = start, weights[start] > -1e300
            for pair in range(start + 1, end):
                if weights[pair] >= weights[best]:
                    best, is_settled = pair, weights[pair] > weights[best]
            reached = dependent + 1
            while reached < heads[best]:
                reached = heads[chosen[first + reached, 0]]
            is_settled = is_settled and reached == heads[best]
            chosen[first + dependent, 0], end, dependent = best, start, dependent - 1
        if not is_settled:
            chosen[first : first + size, 0] = -1
            left.append(s)
    return left


def find_broken(
    sentences: Ints, heads: Ints, labels: Ints, kind_of_label: Ints, kind_masks: Ints, filled: Ints
) -> list[int]:
    """The sentences whose arcs fill a slot twice, or that have none. `filled` must be zero."""
    broken = []
    for s in range(sentences.shape[0]):
        first = sentences[s, FIRST_BUNSETSU]
        for dependent in range(first, first + sentences[s, SIZE] - 1):
            head, kind = heads[dependent], kind_of_label[labels[dependent]]
            if (
                head < 0
                or filled[head] & kind_masks[kind, 0]
                or filled[dependent] & kind_masks[kind, 1]
            ):
                broken.append(s)
                break
            filled[head] |= kind_masks[kind, 0]
    return broken


def follow_pairs(
    sentences: Ints, chosen: Ints, head_rows: Ints, weights: Doubles, out: Ints
) -> list[float]:
    """out[0] is each bunsetsu's chosen pair, or 0, and out[1] its head, or -1. Returns each tree's score."""
    scores = []
    for s in range(sentences.shape[0]):
        total = 0.0
        for bunsetsu in range(
            sentences[s, FIRST_BUNSETSU], sentences[s, FIRST_BUNSETSU] + sentences[s, SIZE]
        ):
            pair = chosen[bunsetsu, 0]
            out[0, bunsetsu], out[1, bunsetsu] = max(pair, 0), -1 if pair < 0 else head_rows[pair]
            total += 0.0 if pair < 0 else weights[pair]
        scores.append(float(total))
    return scores
