"""The network's forward pass; compiled through `kernels.pxd`. Nothing is checked here.

Sentences go through all layers in short runs, whose activations stay in the processor's cache. Inner
loops run along rows with no branches, so that the compiler turns them into vector instructions.
They run without the GIL, so layers are linked to the next one instead of being listed.
"""

from typing import Any

import numpy as np

from spacy_kakariuke._model.fast import products

from ..._core.arrays import Floats, Ints

try:
    import cython
except ImportError:
    from ..._core import uncompiled as cython  # type: ignore[no-redef]

RUN_ROWS = 192
EMBEDDED_ROWS = 8


def end_of_run(bounds: Ints, sentence: int) -> int:
    """A run is as many sentences as fit in RUN_ROWS, or one that is longer."""
    end = sentence + 1
    while end + 1 < bounds.shape[0] and bounds[end + 1] - bounds[sentence] <= RUN_ROWS:
        end += 1
    return end


def longest_run(bounds: Ints) -> int:
    longest = RUN_ROWS
    for sentence in range(bounds.shape[0] - 1):
        longest = max(longest, bounds[sentence + 1] - bounds[sentence])
    return longest


class Scratch:
    """Rows to work in. Whatever owns one must serve one thread at a time."""

    def __init__(self, width: int) -> None:
        self.rows: Any = products.aligned((RUN_ROWS, products.padded(width)))

    def resize(self, rows: int) -> None:
        """The rows for a long sentence are kept only until the next batch."""
        if rows != self.rows.shape[0]:
            self.rows = products.aligned((rows, self.rows.shape[1]))


class Affine:
    def __init__(self, weights: Floats, bias: Floats | float = 0.0, bits: int = 16) -> None:
        self.depth, self.width = weights.shape
        self.bits, self.layout = bits, products.layout()
        self.weights, self.scales, self.bias = products.pack(weights, bias, bits, self.layout)

    def apply(self, rows: Floats, first: int, count: int, out: Floats, at: int) -> None:
        """`out` must be `products.padded`."""
        products.affine(
            rows,
            first,
            count,
            self.depth,
            self.bits,
            self.layout,
            self.weights,
            self.scales,
            self.bias,
            out,
            at,
        )


class Embedder:
    def __init__(self, table: Any, layer: Affine) -> None:
        """The table has the bits of 16-bit floats."""
        self.table, self.layer = table, layer
        self.vectors, self.parts = Scratch(layer.depth).rows, Scratch(layer.width).rows

    def embed(self, rows: Ints, out: Floats, slots: Ints) -> None:
        """Add up each word's rows of the table, apply the layer, and write to the word's slot."""
        first = 0
        with cython.nogil:
            while first < slots.shape[0]:
                count = min(EMBEDDED_ROWS, slots.shape[0] - first)
                products.sum_halves(self.table, rows, first, count, self.vectors)
                for row in range(count):
                    products.prefetch(out, slots[first + row])
                self.layer.apply(self.vectors, 0, count, self.parts, 0)
                for row in range(count):
                    slot = slots[first + row]
                    for x in range(out.shape[1]):
                        out[slot, x] = self.parts[row, x]
                first += count


def convolve(
    parts: Floats, before: int, own: int, after: int, bias: Floats, out: Floats, word: int
) -> None:
    """Add ReLU(bias + three neighbours' parts) to a word. A neighbour that it lacks is -1.

    A word's *parts* are what it gives to the next word, to itself, and to the one before.
    """
    zero, width = 0.0, out.shape[1]
    has_before, has_after = before >= 0, after >= 0
    before, after = max(before, 0), max(after, 0)
    for x in range(width):
        total = bias[x] + parts[own, width + x]
        total += has_before * parts[before, x] + has_after * parts[after, 2 * width + x]
        out[word, x] += max(total, zero)


class Convolution:
    """A layer after the first."""

    def __init__(self, to_parts: Affine, bias: Floats, following: "Convolution | None") -> None:
        self.to_parts, self.bias, self.following = to_parts, bias, following

    def add_to(self, out: Floats, bounds: Ints, first: int, end: int, parts: Floats) -> None:
        """For the sentences `first` to `end` - 1."""
        offset = bounds[first]
        self.to_parts.apply(out, offset, bounds[end] - offset, parts, 0)
        for sentence in range(first, end):
            for word in range(bounds[sentence], bounds[sentence + 1]):
                before = word - offset - 1 if word > bounds[sentence] else -1
                after = word - offset + 1 if word + 1 < bounds[sentence + 1] else -1
                convolve(parts, before, word - offset, after, self.bias, out, word)
        if self.following is not None:
            self.following.add_to(out, bounds, first, end, parts)


class WordEncoder:
    def __init__(self, bias: Floats, later: Convolution | None, start: Floats) -> None:
        self.bias, self.later = bias, later
        self.start = start  # the weights, then the bias
        self.parts = Scratch(3 * len(bias))

    def encode(self, cached: Floats, ids: Ints, bounds: Ints, out: Floats, starts: Floats) -> None:
        """`cached[id]` has a word's parts in the first layer."""
        self.parts.resize(longest_run(bounds))
        first = 0
        with cython.nogil:
            while first + 1 < bounds.shape[0]:
                end = end_of_run(bounds, first)
                for sentence in range(first, end):
                    self.first_layer(cached, ids, bounds[sentence], bounds[sentence + 1], out)
                if self.later is not None:
                    self.later.add_to(out, bounds, first, end, self.parts.rows)
                for word in range(bounds[first], bounds[end]):
                    total = self.start[out.shape[1]]
                    for x in range(out.shape[1]):
                        total += self.start[x] * out[word, x]
                    starts[word] = total
                first = end

    def first_layer(self, cached: Floats, ids: Ints, first: int, end: int, out: Floats) -> None:
        for word in range(first, end):
            if word + 3 < ids.shape[0]:
                products.prefetch(cached, ids[word + 3])
            for x in range(out.shape[1]):
                out[word, x] = 0
            before = ids[word - 1] if word > first else -1
            after = ids[word + 1] if word + 1 < end else -1
            convolve(cached, before, ids[word], after, self.bias, out, word)


class BiLSTM:
    """The weights of the sigmoid gates come halved, so that one tanh serves all four gates."""

    def __init__(
        self, of_input: Affine, forward: Affine, backward: Affine, following: "BiLSTM | None"
    ) -> None:
        self.of_input, self.forward, self.backward = of_input, forward, backward
        self.following = following
        self.gates = Scratch(forward.width).rows
        self.hidden = Scratch(forward.depth).rows
        self.cells = Scratch(forward.depth).rows

    def add_to(self, rows: Floats, bounds: Ints, first: int, end: int, given: Floats) -> None:
        """`rows` has the bunsetsu of one run, whose sentences all take their steps together."""
        offset, longest = bounds[first], 0
        for sentence in range(first, end):
            longest = max(longest, bounds[sentence + 1] - bounds[sentence])
        self.of_input.apply(rows, 0, bounds[end] - offset, given, 0)
        for side in range(2):
            going_on = 0  # `hidden` lists the states of the sentences that have another step
            for step in range(longest):
                if side:
                    self.backward.apply(self.hidden, 0, going_on, self.gates, 0)
                else:
                    self.forward.apply(self.hidden, 0, going_on, self.gates, 0)
                place = going_on = 0
                for sentence in range(first, end):
                    size = bounds[sentence + 1] - bounds[sentence]
                    if step < size:
                        row = bounds[sentence] - offset + (size - 1 - step if side else step)
                        own = sentence - first
                        if step == 0:
                            self.start(place, own)
                        products.step(
                            self.forward.layout,
                            self.gates,
                            place,
                            given,
                            row,
                            side,
                            self.cells,
                            own,
                            self.hidden,
                            going_on,
                            rows,
                            self.forward.depth,
                        )
                        place, going_on = place + 1, going_on + (step + 1 < size)
        if self.following is not None:
            self.following.add_to(rows, bounds, first, end, given)

    def start(self, place: int, own: int) -> None:
        for x in range(4 * self.forward.depth):
            self.gates[place, x] = 0
        for x in range(self.forward.depth):
            self.cells[own, x] = 0


class BunsetsuEncoder:
    """A bunsetsu's *roles* are its added and its multiplied vector as a dependent, then as a head."""

    def __init__(self, pool: Affine, lstm: BiLSTM, roles: Affine) -> None:
        self.pool, self.lstm, self.roles = pool, lstm, roles
        self.pooled, self.vectors = Scratch(pool.depth), Scratch(pool.width)
        self.given = Scratch(4 * pool.width)

    def encode(
        self, words: Floats, word_bounds: Ints, roots: Ints, bounds: Ints, roles: Floats
    ) -> None:
        rows, first = longest_run(bounds), 0
        self.pooled.resize(rows)
        self.vectors.resize(rows)
        self.given.resize(rows)
        with cython.nogil:
            while first + 1 < bounds.shape[0]:
                end = end_of_run(bounds, first)
                offset, count = bounds[first], bounds[end] - bounds[first]
                for row in range(count):
                    word, last = word_bounds[offset + row], word_bounds[offset + row + 1] - 1
                    pool_words(words, word, roots[offset + row], last, self.pooled.rows, row)
                self.pool.apply(self.pooled.rows, 0, count, self.vectors.rows, 0)
                self.lstm.add_to(self.vectors.rows, bounds, first, end, self.given.rows)
                self.roles.apply(self.vectors.rows, 0, count, roles, offset)
                first = end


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
        self.features = Scratch(label.depth).rows
        self.scores = Scratch(label.width).rows

    def describe(self, roles: Floats, dependent: int, head: int, row: int) -> None:
        zero, width = 0.0, self.distances.shape[1]
        distance = min(head - dependent, self.distances.shape[0] - 1)
        for x in range(width):
            added = roles[dependent, x] + roles[head, 2 * width + x] + self.distances[distance, x]
            self.features[row, x] = max(added, zero)
        for x in range(width):
            self.features[row, width + x] = roles[dependent, width + x] * roles[head, 3 * width + x]

    def arcs(self, roles: Floats, dependents: Ints, heads: Ints, out: Floats) -> None:
        with cython.nogil:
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
        with cython.nogil:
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


class ArgumentScorer:
    """A bunsetsu's roles here are its added and its multiplied vector as an argument, then as a predicate."""

    def __init__(
        self,
        pool: Affine,
        lstm: BiLSTM,
        roles: Affine,
        output: Affine,
        of_bunsetsu: Floats,
        of_pairs: Floats,
    ) -> None:
        self.pool, self.lstm, self.roles, self.output = pool, lstm, roles, output
        self.of_bunsetsu, self.of_pairs = of_bunsetsu, of_pairs
        self.pooled, self.vectors = Scratch(pool.depth), Scratch(pool.width)
        self.given = Scratch(4 * pool.width)
        self.features, self.scores = Scratch(output.depth).rows, Scratch(output.width).rows

    def encode(
        self,
        words: Floats,
        tree_roles: Floats,
        word_bounds: Ints,
        roots: Ints,
        bounds: Ints,
        rows: Ints,
        roles: Floats,
    ) -> None:
        longest, first, of_words = longest_run(bounds), 0, 4 * words.shape[1]
        self.pooled.resize(longest)
        self.vectors.resize(longest)
        self.given.resize(longest)
        with cython.nogil:
            while first + 1 < bounds.shape[0]:
                end = end_of_run(bounds, first)
                offset, count = bounds[first], bounds[end] - bounds[first]
                for row in range(count):
                    word, last = word_bounds[offset + row], word_bounds[offset + row + 1] - 1
                    pool_words(words, word, roots[offset + row], last, self.pooled.rows, row)
                    for x in range(self.pool.depth - of_words):
                        self.pooled.rows[row, of_words + x] = tree_roles[offset + row, x]
                self.pool.apply(self.pooled.rows, 0, count, self.vectors.rows, 0)
                for row in range(count):
                    add_rows(self.of_bunsetsu, rows, offset + row, self.vectors.rows, row)
                self.lstm.add_to(self.vectors.rows, bounds, first, end, self.given.rows)
                self.roles.apply(self.vectors.rows, 0, count, roles, offset)
                first = end

    def score(self, roles: Floats, pairs: Ints, rows: Ints, out: Floats) -> None:
        first, zero, width = 0, 0.0, self.of_pairs.shape[1]
        with cython.nogil:
            while first < pairs.shape[0]:
                count = min(RUN_ROWS, pairs.shape[0] - first)
                for row in range(count):
                    own, other = pairs[first + row, 0], pairs[first + row, 1]
                    for x in range(width):
                        self.features[row, x] = roles[other, x] + roles[own, 2 * width + x]
                    add_rows(self.of_pairs, rows, first + row, self.features, row)
                    for x in range(width):
                        self.features[row, x] = max(self.features[row, x], zero)
                    for x in range(width):
                        product = roles[other, width + x] * roles[own, 3 * width + x]
                        self.features[row, width + x] = product
                self.output.apply(self.features, 0, count, self.scores, 0)
                for row in range(count):
                    for x in range(out.shape[1]):
                        out[first + row, x] = self.scores[row, x]
                first += count


def add_rows(table: Floats, rows: Ints, item: int, out: Floats, at: int) -> None:
    """Add an item's rows of the table to out[at]. Row 0 is zero."""
    for column in range(rows.shape[1]):
        row = rows[item, column]
        if row:
            for x in range(table.shape[1]):
                out[at, x] += table[row, x]


class Tagger:
    """The entity head. A word's *kind* in each of its places names its rows of `clues`."""

    def __init__(
        self, kinds: Ints, clues: Floats, convolution: Convolution, lstm: BiLSTM, output: Affine
    ) -> None:
        self.kinds, self.clues = kinds, clues
        self.convolution, self.lstm, self.output = convolution, lstm, output
        self.vectors, self.parts = Scratch(output.depth), Scratch(4 * output.depth)
        self.bounds = np.empty(RUN_ROWS + 1, np.intp)  # those of one run

    def score(self, cached: Any, ids: Ints, kinds: Ints, bounds: Ints, out: Floats) -> None:
        """`cached[ids[word, 0]]` has the bits of a word's vector. No sentence may be empty."""
        rows, first = longest_run(bounds), 0
        self.vectors.resize(rows)
        self.parts.resize(rows)
        with cython.nogil:
            while first + 1 < bounds.shape[0]:
                end = end_of_run(bounds, first)
                offset, count = bounds[first], bounds[end] - bounds[first]
                for sentence in range(first, end + 1):
                    self.bounds[sentence - first] = bounds[sentence] - offset
                products.sum_halves(cached, ids, offset, count, self.vectors.rows)
                for row in range(count):
                    self.add_clues(kinds, offset + row, row)
                self.convolution.add_to(
                    self.vectors.rows, self.bounds, 0, end - first, self.parts.rows
                )
                self.lstm.add_to(self.vectors.rows, self.bounds, 0, end - first, self.parts.rows)
                self.output.apply(self.vectors.rows, 0, count, out, offset)
                first = end

    def add_clues(self, kinds: Ints, word: int, row: int) -> None:
        clues = (self.clues.shape[0] - 1) // kinds.shape[1]
        for place in range(kinds.shape[1]):
            for column in range(self.kinds.shape[1] if kinds[word, place] else 0):
                clue = self.kinds[kinds[word, place], column]
                if clue:
                    for x in range(self.clues.shape[1]):
                        self.vectors.rows[row, x] += self.clues[place * clues + clue, x]
