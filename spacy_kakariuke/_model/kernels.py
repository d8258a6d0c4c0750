"""The loops between the network's matrix products; compiled through `kernels.pxd`.

Inner loops run along rows with no branches, so that the compiler turns them into vector
instructions. Nothing is checked here.
"""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ints = NDArray[np.intp]


def gather_sum(table: Floats, rows: Ints, out: Floats) -> None:
    for target in range(rows.shape[0]):
        for k in range(rows.shape[1]):
            source = rows[target, k]
            for x in range(table.shape[1]):
                out[target, x] += table[source, x]


def scatter_add(rows: Floats, targets: Ints, out: Floats) -> None:
    for source in range(targets.shape[0]):
        for k in range(targets.shape[1]):
            target = targets[source, k]
            for x in range(rows.shape[1]):
                out[target, x] += rows[source, x]


def convolve(parts: Floats, ids: Ints, bounds: Ints, bias: Floats, out: Floats) -> None:
    """Add ReLU(bias + three neighbours' parts) to `out`.

    `parts[id]` is what a word gives to the next word, to itself, and to the one before.
    """
    zero = 0.0
    for sentence in range(bounds.shape[0] - 1):
        first, last = bounds[sentence], bounds[sentence + 1] - 1
        for word in range(first, last + 1):
            before, own, after = ids[max(word - 1, first)], ids[word], ids[min(word + 1, last)]
            has_before, has_after = word > first, word < last
            for x in range(out.shape[1]):
                total = (
                    has_before * parts[before, 0, x]
                    + parts[own, 1, x]
                    + has_after * parts[after, 2, x]
                )
                total += bias[x]
                out[word, x] += max(total, zero)


def pool(words: Floats, word_bounds: Ints, roots: Ints, out: Floats) -> None:
    """out[bunsetsu] is its first, root, last and mean word."""
    for bunsetsu in range(roots.shape[0]):
        first, root, last = word_bounds[bunsetsu], roots[bunsetsu], word_bounds[bunsetsu + 1] - 1
        share = 1.0 / (last - first + 1)
        for part in range(3):
            word = first if part == 0 else root if part == 1 else last
            for x in range(words.shape[1]):
                out[bunsetsu, part, x] = words[word, x]
        for x in range(words.shape[1]):
            out[bunsetsu, 3, x] = share * words[first, x]
        for word in range(first + 1, last + 1):
            for x in range(words.shape[1]):
                out[bunsetsu, 3, x] += share * words[word, x]


def tanh(x: float) -> float:
    """Lambert's continued fraction, cut off where it reaches 1. The error is below 1e-4."""
    limit, one = 4.97, 1.0
    a, b, c = 17325.0 / 135135, 378.0 / 135135, 1.0 / 135135
    d, e, f = 62370.0 / 135135, 3150.0 / 135135, 28.0 / 135135
    x = min(max(x, -limit), limit)
    square = x * x
    return (
        x
        * (one + square * (a + square * (b + square * c)))
        / (one + square * (d + square * (e + square * f)))
    )


def lstm_step(
    gates: Floats,
    bias: Floats,
    recurrent: Floats,
    rows: Ints,
    start: int,
    stop: int,
    state: Floats,
    out: Floats,
) -> None:
    """Advance both directions by one step, and add the new hidden state to `out`.

    `state` is [(hidden, cell), direction, sequence, x]. `recurrent` is the hidden state's share of
    the gates, and is used up. The weights of the sigmoid gates are halved already.
    """
    width = state.shape[3]
    half = 0.5
    for direction in range(2):
        for sequence in range(stop - start):
            row = rows[direction, start + sequence]
            for x in range(4 * width):
                total = (
                    recurrent[direction, sequence, x]
                    + gates[row, direction, x]
                    + bias[direction, x]
                )
                recurrent[direction, sequence, x] = tanh(total)
            for x in range(width):
                enter = half * recurrent[direction, sequence, x] + half
                forget = half * recurrent[direction, sequence, width + x] + half
                cell = forget * state[1, direction, sequence, x]
                state[1, direction, sequence, x] = (
                    cell + enter * recurrent[direction, sequence, 3 * width + x]
                )
            for x in range(width):
                leave = half * recurrent[direction, sequence, 2 * width + x] + half
                state[0, direction, sequence, x] = leave * tanh(state[1, direction, sequence, x])
            for x in range(width):
                out[row, direction, x] += state[0, direction, sequence, x]


def pair_features(
    roles: Floats, distances: Floats, dependents: Ints, heads: Ints, out: Floats
) -> None:
    """`roles[bunsetsu]` is its added and its multiplied vector as dependent, then as head."""
    zero = 0.0
    for pair in range(heads.shape[0]):
        dependent, head = dependents[pair], heads[pair]
        distance = min(head - dependent, distances.shape[0] - 1)
        for x in range(roles.shape[2]):
            out[pair, 0, x] = max(
                roles[dependent, 0, x] + roles[head, 2, x] + distances[distance, x], zero
            )
        for x in range(roles.shape[2]):
            out[pair, 1, x] = roles[dependent, 1, x] * roles[head, 3, x]


def pair_scores(
    roles: Floats, distances: Floats, dependents: Ints, heads: Ints, weights: Floats, out: Floats
) -> None:
    """`pair_features` times one column of weights, without storing the features."""
    zero = 0.0
    for pair in range(heads.shape[0]):
        dependent, head = dependents[pair], heads[pair]
        distance = min(head - dependent, distances.shape[0] - 1)
        total = zero
        for x in range(roles.shape[2]):
            added = max(roles[dependent, 0, x] + roles[head, 2, x] + distances[distance, x], zero)
            total += (
                weights[0, x] * added + weights[1, x] * roles[dependent, 1, x] * roles[head, 3, x]
            )
        out[pair] = total


def log_softmax_runs(values: NDArray[np.float64], keys: Ints) -> None:
    """In place, over each run of equal keys."""
    start = 0
    while start < keys.shape[0]:
        stop, largest = start, values[start]
        while stop < keys.shape[0] and keys[stop] == keys[start]:
            largest = max(largest, values[stop])
            stop += 1
        total = 0.0
        for k in range(start, stop):
            total += math.exp(values[k] - largest)
        total = largest + math.log(total)
        for k in range(start, stop):
            values[k] -= total
        start = stop
