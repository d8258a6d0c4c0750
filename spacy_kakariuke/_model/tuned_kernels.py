"""The network's forward pass; compiled through `tuned_kernels.pxd`. Nothing is checked here.

Sentences go through all layers in short runs, whose activations stay in the processor's cache. Inner
loops run along rows with no branches, so that the compiler turns them into vector instructions.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacy_kakariuke._model import products

Floats = NDArray[np.float32]
Ints = NDArray[np.intp]

RUN_ROWS = 96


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


def end_of_run(bounds: Ints, sentence: int) -> int:
    """A run is as many sentences as fit in RUN_ROWS, or one that is longer."""
    end = sentence + 1
    while end + 1 < bounds.shape[0] and bounds[end + 1] - bounds[sentence] <= RUN_ROWS:
        end += 1
    return end


class Scratch:
    """Rows to work in. Whatever owns one must serve one thread at a time."""

    def __init__(self, width: int, rows: int = 0) -> None:
        self.rows: Any = products.aligned((max(rows, RUN_ROWS), products.padded(width)))

    def holding(self, rows: int) -> Floats:
        """The rows for a long sentence are not kept."""
        return self.rows if rows <= RUN_ROWS else Scratch(self.rows.shape[1], rows).rows


class Affine:
    def __init__(self, weights: Floats, bias: Floats | float = 0.0) -> None:
        self.depth, self.width = weights.shape
        self.weights, self.scales, self.bias = products.pack(weights, bias, products.interleaves())

    def apply(self, rows: Floats, first: int, count: int, out: Floats, at: int) -> None:
        """`out` must be `products.padded`."""
        products.affine(
            rows, first, count, self.depth, self.weights, self.scales, self.bias, out, at
        )


class WordEncoder:
    """A word's *parts* are what it gives, in a convolution, to the next word, itself, and the one before."""

    def __init__(self, later: list[Affine], biases: Floats, start: Floats) -> None:
        self.later = later  # from a word's vector to its parts, for each layer after the first
        self.biases = biases
        self.start = start  # the weights, then the bias
        self.parts = Scratch(3 * biases.shape[1])

    def encode(self, cached: Floats, ids: Ints, bounds: Ints, out: Floats, starts: Floats) -> None:
        """`cached[id]` has a word's parts in the first layer. `out` must be zero."""
        sentence = 0
        while sentence + 1 < bounds.shape[0]:
            end = end_of_run(bounds, sentence)
            offset, count = bounds[sentence], bounds[end] - bounds[sentence]
            parts = self.parts.holding(count)
            for depth in range(self.biases.shape[0]):
                if depth:
                    layer = self.later[depth - 1]
                    layer.apply(out, offset, count, parts, 0)
                for each in range(sentence, end):
                    first, last = bounds[each], bounds[each + 1] - 1
                    if depth:
                        self.convolve(depth, parts, ids, offset, first, last, out)
                    else:
                        self.convolve(depth, cached, ids, offset, first, last, out)
            for word in range(offset, offset + count):
                total = self.start[out.shape[1]]
                for x in range(out.shape[1]):
                    total += self.start[x] * out[word, x]
                starts[word] = total
            sentence = end

    def convolve(
        self, depth: int, parts: Floats, ids: Ints, offset: int, first: int, last: int, out: Floats
    ) -> None:
        """Add ReLU(bias + three neighbours' parts) to the words of one sentence."""
        zero, width = 0.0, out.shape[1]
        for word in range(first, last + 1):
            before, own, after = max(word - 1, first), word, min(word + 1, last)
            if depth:
                before, own, after = before - offset, own - offset, after - offset
            else:
                before, own, after = ids[before], ids[own], ids[after]
            has_before, has_after = word > first, word < last
            for x in range(width):
                total = self.biases[depth, x] + parts[own, width + x]
                total += has_before * parts[before, x] + has_after * parts[after, 2 * width + x]
                out[word, x] += max(total, zero)


class BiLSTM:
    """The weights of the sigmoid gates come halved, so that one tanh serves all four gates."""

    def __init__(self, of_input: Affine, forward: Affine, backward: Affine) -> None:
        self.of_input, self.forward, self.backward = of_input, forward, backward
        self.given = Scratch(of_input.width)
        self.gates = Scratch(forward.width).holding(0)
        self.hidden = Scratch(forward.depth).holding(0)
        self.cells = Scratch(forward.depth).holding(0)

    def add_to(self, rows: Floats, bounds: Ints, sentence: int, end: int) -> None:
        """`rows` has the bunsetsu of one run, whose sentences all take their steps together."""
        offset, longest = bounds[sentence], 0
        for each in range(sentence, end):
            longest = max(longest, bounds[each + 1] - bounds[each])
        given = self.given.holding(bounds[end] - offset)
        self.of_input.apply(rows, 0, bounds[end] - offset, given, 0)
        for side in range(2):
            recurrent = self.backward if side else self.forward
            going_on = 0  # `hidden` lists the states of the sentences that have another step
            for step in range(longest):
                recurrent.apply(self.hidden, 0, going_on, self.gates, 0)
                place = going_on = 0
                for each in range(sentence, end):
                    size = bounds[each + 1] - bounds[each]
                    if step < size:
                        row = bounds[each] - offset + (size - 1 - step if side else step)
                        self.cell(given, row, side, step == 0, place, each - sentence, going_on)
                        for x in range(recurrent.depth):
                            rows[row, side * recurrent.depth + x] += self.hidden[going_on, x]
                        place, going_on = place + 1, going_on + (step + 1 < size)

    def cell(
        self, given: Floats, row: int, side: int, first: bool, place: int, own: int, to: int
    ) -> None:
        """`gates[place]` has the last hidden state's share, and `given[row]` the input's."""
        width, half = self.forward.depth, 0.5
        if first:
            self.gates[place, :] = 0
            self.cells[own, :] = 0
        for x in range(4 * width):
            self.gates[place, x] = tanh(self.gates[place, x] + given[row, 4 * width * side + x])
        for x in range(width):
            enter = half * self.gates[place, x] + half
            forget = half * self.gates[place, width + x] + half
            kept = forget * self.cells[own, x]
            self.cells[own, x] = kept + enter * self.gates[place, 3 * width + x]
        for x in range(width):
            leave = half * self.gates[place, 2 * width + x] + half
            self.hidden[to, x] = leave * tanh(self.cells[own, x])


class BunsetsuEncoder:
    """A bunsetsu's *roles* are its added and its multiplied vector as a dependent, then as a head."""

    def __init__(self, pool: Affine, lstms: list[BiLSTM], roles: Affine) -> None:
        self.pool, self.lstms, self.roles = pool, lstms, roles
        self.pooled, self.vectors = Scratch(pool.depth), Scratch(pool.width)

    def encode(
        self, words: Floats, word_bounds: Ints, roots: Ints, bounds: Ints, roles: Floats
    ) -> None:
        sentence = 0
        while sentence + 1 < bounds.shape[0]:
            end = end_of_run(bounds, sentence)
            offset, count = bounds[sentence], bounds[end] - bounds[sentence]
            pooled, vectors = self.pooled.holding(count), self.vectors.holding(count)
            for row in range(count):
                first, last = word_bounds[offset + row], word_bounds[offset + row + 1] - 1
                pool_words(words, first, roots[offset + row], last, pooled, row)
            self.pool.apply(pooled, 0, count, vectors, 0)
            for layer in self.lstms:
                layer.add_to(vectors, bounds, sentence, end)
            self.roles.apply(vectors, 0, count, roles, offset)
            sentence = end


def pool_words(words: Floats, first: int, root: int, last: int, out: Floats, row: int) -> None:
    """out[row] becomes the first, root, last and mean word."""
    width, share = words.shape[1], 1.0 / (last - first + 1)
    for part in range(3):
        word = first if part == 0 else root if part == 1 else last
        for x in range(width):
            out[row, part * width + x] = words[word, x]
    for x in range(width):
        out[row, 3 * width + x] = share * words[first, x]
    for word in range(first + 1, last + 1):
        for x in range(width):
            out[row, 3 * width + x] += share * words[word, x]


class PairScorer:
    def __init__(self, distances: Floats, arc: Floats, label: Affine) -> None:
        self.distances, self.arc, self.label = distances, arc, label
        self.features = Scratch(label.depth).holding(0)
        self.scores = Scratch(label.width).holding(0)

    def describe(self, roles: Floats, dependent: int, head: int, row: int) -> None:
        zero, width = 0.0, self.distances.shape[1]
        distance = min(head - dependent, self.distances.shape[0] - 1)
        for x in range(width):
            added = roles[dependent, x] + roles[head, 2 * width + x] + self.distances[distance, x]
            self.features[row, x] = max(added, zero)
        for x in range(width):
            self.features[row, width + x] = roles[dependent, width + x] * roles[head, 3 * width + x]

    def arcs(self, roles: Floats, dependents: Ints, heads: Ints, out: Floats) -> None:
        for pair in range(heads.shape[0]):
            self.describe(roles, dependents[pair], heads[pair], 0)
            total = 0.0
            for x in range(self.arc.shape[0]):
                total += self.arc[x] * self.features[0, x]
            out[pair] = total

    def labels(
        self, roles: Floats, dependents: Ints, heads: Ints, chosen: Ints, out: Floats
    ) -> None:
        first = 0
        while first < chosen.shape[0]:
            count = min(RUN_ROWS, chosen.shape[0] - first)
            for row in range(count):
                pair = chosen[first + row]
                self.describe(roles, dependents[pair], heads[pair], row)
            self.label.apply(self.features, 0, count, self.scores, 0)
            for row in range(count):
                for x in range(out.shape[1]):
                    out[first + row, x] = self.scores[row, x]
            first += count
