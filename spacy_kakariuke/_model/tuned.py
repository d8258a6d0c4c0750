"""The small model, arranged for parsing. A test holds its scores to those of `network.py`.

The first convolution is linear in each word, so its three shares are computed once a word and
cached. Labels are scored only for the pairs that are asked for.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from .._lexicon import Words
from .._word import Word
from ..search._pairs import Pairs
from .layers import Floats, Ints, param
from .lstm import schedule
from .network import Grouping, Network
from .vector import kernels

# BLAS first copies the weights into its own layout, which for a few rows takes longer than the product.
_FEW_ROWS = 40
# A long text goes through the network in parts, whose activations stay in the processor's cache.
_ROWS_AT_ONCE = 3000


def _aligned(array: Floats) -> Floats:
    """A copy that starts a cache line. NumPy's own alignment makes half of the vector loads straddle two."""
    buffer = np.empty(array.size + 16, np.float32)
    start = -buffer.ctypes.data % 64 // 4
    copy = buffer[start : start + array.size].reshape(array.shape)
    copy[...] = array
    return copy


class _Affine:
    def __init__(self, weights: Floats, bias: Floats | None = None) -> None:
        self.columns = _aligned(weights.T)
        self.bias = np.zeros(len(self.columns), np.float32) if bias is None else bias.ravel()
        self._has_bias = bias is not None

    def __call__(self, rows: Floats) -> Floats:
        if len(rows) <= _FEW_ROWS:
            out = np.empty((len(rows), len(self.bias)), np.float32)
            kernels.multiply(rows, self.columns, self.bias, out)
            return out
        out = rows @ self.columns.T
        if self._has_bias:
            out += self.bias
        return out


class _BiLSTM:
    def __init__(self, weights: Floats, recurrent: Floats, bias: Floats) -> None:
        self._half = recurrent.shape[1]
        scale = np.repeat(np.array([0.5, 0.5, 0.5, 1], dtype=np.float32), self._half)
        self._gates = _Affine(np.hstack(list(weights * scale)), bias * scale)
        self._recurrent = _aligned(recurrent * scale)

    def add_to(self, rows: Floats, bounds: Ints) -> None:
        gates = self._gates(rows).reshape(len(rows), 2, -1)
        out = rows.reshape(len(rows), 2, -1)
        state = np.zeros((2, 2, len(bounds) - 1, self._half), np.float32)
        recurrent = np.zeros((2, len(bounds) - 1, 4 * self._half), np.float32)
        if len(bounds) == 2:
            kernels.lstm_sequence(gates, self._recurrent, recurrent, state, out)
            return
        order, steps = schedule(bounds)
        for start, stop in pairwise(steps):
            if start:
                recurrent = state[0, :, : stop - start] @ self._recurrent
            kernels.lstm_step(gates, recurrent, order, start, stop, state, out)


class _PairScores:
    def __init__(self, network: "TunedNetwork", roles: Floats, pairs: Pairs) -> None:
        self._network = network
        self._arrays = (roles, network.distances, pairs.dependent_rows, pairs.head_rows)
        self.arcs = np.empty(len(pairs.heads), np.float32)
        kernels.pair_scores(*self._arrays, network.arc_weights, self.arcs)

    def labels(self, chosen: Ints) -> Floats:
        if len(chosen) > _ROWS_AT_ONCE:
            starts = range(0, len(chosen), _ROWS_AT_ONCE)
            return np.concatenate([self.labels(chosen[at : at + _ROWS_AT_ONCE]) for at in starts])
        features = np.empty((len(chosen), *self._network.arc_weights.shape), np.float32)
        kernels.pair_features(*self._arrays, chosen, features)
        return self._network.labels(features.reshape(len(chosen), self._network.arc_weights.size))


def _parts(bounds: Ints) -> Iterator[tuple[slice, Ints]]:
    """Runs of whole sentences: their rows, and their bounds within those rows."""
    if bounds[-1] <= _ROWS_AT_ONCE:
        yield slice(None), bounds
        return
    cuts = np.unique(bounds.searchsorted([*range(0, bounds[-1], _ROWS_AT_ONCE), bounds[-1]]))
    for first, end in pairwise(cuts):
        yield slice(bounds[first], bounds[end]), bounds[first : end + 1] - bounds[first]


class TunedNetwork:
    """A `Scorer`. It is a snapshot: make another when the weights have changed."""

    def __init__(self, network: Network) -> None:
        self._embedding = network.embedding
        shares = [np.hstack(np.split(param(each, "W"), 3)) for each in network.convolutions]
        # In doubles, so that a word's cached row does not depend on which words came with it.
        self._first = shares[0].astype(np.float64)
        self._convolutions = [_Affine(each) for each in shares[1:]]
        self._biases = [param(each, "b") for each in network.convolutions]
        self._lstms = [_BiLSTM(*(param(each, name) for name in "WUb")) for each in network.lstms]
        self._start, self._pool, self._roles = (
            _Affine(param(each, "W"), param(each, "b"))
            for each in (network.start, network.pool, network.roles)
        )
        self.distances = param(network.distance, "E")
        output = param(network.output, "W")
        self.arc_weights = output[:, 0].reshape(2, -1).copy()
        self.labels = _Affine(output[:, 1:], param(network.output, "b")[1:])

    def _first_parts(self, words: Sequence[Word]) -> Floats:
        parts = self._embedding.vectors(self._embedding.rows(words)) @ self._first
        return parts.astype(np.float32).reshape(len(words), 3, len(self._biases[0]))

    def encode(self, words: Words) -> Floats:
        vectors = np.zeros((len(words.ids), len(self._biases[0])), np.float32)
        cached = words.lexicon.column(self._first_parts)
        for rows, bounds in _parts(words.bounds):
            out = vectors[rows]
            kernels.convolve(cached, words.ids[rows], bounds, self._biases[0], out)
            for layer, bias in zip(self._convolutions, self._biases[1:], strict=True):
                kernels.convolve(
                    layer(out).reshape(len(out), 3, -1), np.arange(len(out)), bounds, bias, out
                )
        return vectors

    def score_starts(self, encoded: Floats) -> Floats:
        return self._start(encoded).ravel()

    def score_pairs(self, encoded: Floats, grouping: Grouping, pairs: Pairs) -> _PairScores:
        parts = []
        for rows, bounds in _parts(grouping.bounds):
            roots = grouping.roots[rows]
            pooled = np.empty((len(roots), 4, encoded.shape[1]), np.float32)
            kernels.pool(encoded, grouping.word_bounds[rows.start :], roots, pooled)
            vectors = self._pool(pooled.reshape(len(roots), -1))
            for layer in self._lstms:
                layer.add_to(vectors, bounds)
            parts.append(self._roles(vectors).reshape(len(roots), 4, -1))
        return _PairScores(self, parts[0] if len(parts) == 1 else np.concatenate(parts), pairs)
