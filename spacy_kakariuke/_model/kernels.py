"""The loops between the network's matrix products; compiled through `kernels.pxd`.

Inner loops run along rows with no branches, so that the compiler turns them into vector
instructions. Nothing is checked here.
"""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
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


def multiply(rows: Floats, columns: Floats, bias: Floats, out: Floats) -> None:
    """rows @ columns.T + bias, two rows by four columns at a time. At an edge, some are done twice."""
    last_row, last_column = rows.shape[0] - 1, columns.shape[0] - 1
    for a in range(0, columns.shape[0], 4):
        b, c, d = min(a + 1, last_column), min(a + 2, last_column), min(a + 3, last_column)
        for p in range(0, rows.shape[0], 2):
            q = min(p + 1, last_row)
            pa, pb, pc, pd = bias[a], bias[b], bias[c], bias[d]
            qa, qb, qc, qd = pa, pb, pc, pd
            for x in range(rows.shape[1]):
                pa += rows[p, x] * columns[a, x]
                pb += rows[p, x] * columns[b, x]
                pc += rows[p, x] * columns[c, x]
                pd += rows[p, x] * columns[d, x]
                qa += rows[q, x] * columns[a, x]
                qb += rows[q, x] * columns[b, x]
                qc += rows[q, x] * columns[c, x]
                qd += rows[q, x] * columns[d, x]
            out[p, a], out[p, b], out[p, c], out[p, d] = pa, pb, pc, pd
            out[q, a], out[q, b], out[q, c], out[q, d] = qa, qb, qc, qd


def lstm_cell(
    given: Floats, row: int, side: int, sequence: int, gates: Floats, state: Floats, out: Floats
) -> None:
    """One step of one direction (`side`); the new hidden state is added to `out[row, side]`.

    `state` is [(hidden, cell), side, sequence, x]. `gates` comes in as the hidden state's share, and
    `given` has the input's. The weights of the sigmoid gates are halved already.
    """
    width = state.shape[3]
    half = 0.5
    for x in range(4 * width):
        gates[side, sequence, x] = tanh(gates[side, sequence, x] + given[row, side, x])
    for x in range(width):
        enter = half * gates[side, sequence, x] + half
        forget = half * gates[side, sequence, width + x] + half
        cell = forget * state[1, side, sequence, x] + enter * gates[side, sequence, 3 * width + x]
        state[1, side, sequence, x] = cell
    for x in range(width):
        leave = half * gates[side, sequence, 2 * width + x] + half
        state[0, side, sequence, x] = leave * tanh(state[1, side, sequence, x])
    for x in range(width):
        out[row, side, x] += state[0, side, sequence, x]


def lstm_step(
    given: Floats, gates: Floats, rows: Ints, start: int, stop: int, state: Floats, out: Floats
) -> None:
    """One step of a `Schedule`."""
    for side in range(2):
        for sequence in range(stop - start):
            lstm_cell(given, rows[side, start + sequence], side, sequence, gates, state, out)


def lstm_sequence(
    given: Floats, weights: Floats, gates: Floats, state: Floats, out: Floats
) -> None:
    """Every step of a single sequence. The recurrent product takes four rows of weights at a time."""
    last = weights.shape[1] - 1
    for side in range(2):
        for step in range(given.shape[0]):
            for x in range(gates.shape[2]):
                gates[side, 0, x] = 0
            for a in range(0, last + 1 if step else 0, 4):
                b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
                ha, hb = state[0, side, 0, a], state[0, side, 0, b] * (b > a)
                hc, hd = state[0, side, 0, c] * (c > b), state[0, side, 0, d] * (d > c)
                for x in range(gates.shape[2]):
                    near = ha * weights[side, a, x] + hb * weights[side, b, x]
                    gates[side, 0, x] += near + hc * weights[side, c, x] + hd * weights[side, d, x]
            row = given.shape[0] - 1 - step if side else step
            lstm_cell(given, row, side, 0, gates, state, out)


def pair_features(
    roles: Floats, distances: Floats, dependents: Ints, heads: Ints, chosen: Ints, out: Floats
) -> None:
    """`roles[bunsetsu]` is its added and its multiplied vector as dependent, then as head."""
    zero = 0.0
    for row in range(chosen.shape[0]):
        dependent, head = dependents[chosen[row]], heads[chosen[row]]
        distance = min(head - dependent, distances.shape[0] - 1)
        for x in range(roles.shape[2]):
            out[row, 0, x] = max(
                roles[dependent, 0, x] + roles[head, 2, x] + distances[distance, x], zero
            )
        for x in range(roles.shape[2]):
            out[row, 1, x] = roles[dependent, 1, x] * roles[head, 3, x]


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


def log_softmax_runs(scores: Floats, scale: float, keys: Ints, out: Doubles) -> None:
    """Of the scaled scores, over each run of equal keys."""
    start = 0
    while start < keys.shape[0]:
        stop, largest = start, scale * float(scores[start])
        while stop < keys.shape[0] and keys[stop] == keys[start]:
            out[stop] = scale * float(scores[stop])
            largest = max(largest, out[stop])
            stop += 1
        total = 0.0
        for k in range(start, stop):
            total += math.exp(out[k] - largest)
        total = largest + math.log(total)
        for k in range(start, stop):
            out[k] -= total
        start = stop


def add_regrets(scores: Floats, scale: float, bases: Doubles, out: Doubles) -> None:
    """Each row's base, less the scaled distance of each score from the row's best."""
    for row in range(scores.shape[0]):
        largest = scores[row, 0]
        for x in range(scores.shape[1]):
            largest = max(largest, scores[row, x])
        for x in range(scores.shape[1]):
            out[row, x] = bases[row] + scale * float(scores[row, x] - largest)
