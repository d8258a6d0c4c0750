"""The small model, arranged for parsing. A test holds its scores to those of `network.py`.

The first convolution is linear in each word, so its three shares are computed once a word and cached.
Labels are scored only for the pairs that are asked for.
"""

from collections.abc import Sequence

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._lexicon import Words
from .._word import Word
from .layers import Floats, Ints, Layer, param
from .lstm import Schedule, schedule
from .network import Grouping, Network
from ..search._pairs import Pairs
from .vector import kernels


class _Convolution:
    def __init__(self, layer: Layer) -> None:
        self.bias = param(layer, "b")
        self.weights = np.hstack(np.split(param(layer, "W"), 3))

    def parts(self, rows: NDArray[Any]) -> NDArray[Any]:
        return (rows @ self.weights).reshape(len(rows), 3, len(self.bias))


class _BiLSTM:
    def __init__(self, layer: Layer) -> None:
        self.half = param(layer, "U").shape[1]
        scale = np.repeat(np.array([0.5, 0.5, 0.5, 1], dtype=np.float32), self.half)
        self.weights = np.hstack(list(param(layer, "W") * scale))
        self.recurrent = param(layer, "U") * scale
        self.bias = param(layer, "b")[:, 0] * scale

    def add_to(self, rows: Floats, plan: Schedule) -> None:
        gates = (rows @ self.weights).reshape(len(rows), 2, -1)
        out = rows.reshape(len(rows), 2, -1)
        state = np.zeros((2, 2, plan.steps[1], self.half), dtype=np.float32)
        hidden = state[0]
        recurrent = np.zeros((2, plan.steps[1], 4 * self.half), dtype=np.float32)
        for start, stop in zip(plan.steps, plan.steps[1:], strict=False):
            if start:
                recurrent = hidden[:, : stop - start] @ self.recurrent
            kernels.lstm_step(gates, self.bias, recurrent, plan.rows, start, stop, state, out)


class _PairScores:
    def __init__(self, network: "TunedNetwork", roles: Floats, pairs: Pairs) -> None:
        self._network, self._roles, self._pairs = network, roles, pairs
        self.arcs = np.empty(len(pairs.heads), dtype=np.float32)
        ends = (pairs.dependent_rows, pairs.head_rows)
        kernels.pair_scores(roles, network.distances, *ends, network.arc_weights, self.arcs)

    def labels(self, chosen: Ints) -> Floats:
        network, width = self._network, self._roles.shape[2]
        out = np.empty((len(chosen), len(network.label_bias)), dtype=np.float32)
        for start in range(0, len(chosen), 1024):  # few enough to stay in the processor's cache
            some = chosen[start : start + 1024]
            features = np.empty((len(some), 2, width), dtype=np.float32)
            ends = (self._pairs.dependent_rows[some], self._pairs.head_rows[some])
            kernels.pair_features(self._roles, network.distances, *ends, features)
            np.matmul(
                features.reshape(-1, 2 * width),
                network.label_weights,
                out=out[start : start + 1024],
            )
        out += network.label_bias
        return out


class TunedNetwork:
    """A `Scorer`. It is a snapshot: make another when the weights have changed."""

    def __init__(self, network: Network) -> None:
        self.embedding = network.embedding
        self.first, *self.convolutions = map(_Convolution, network.convolutions)
        self.first.weights = self.first.weights.astype(np.float64)
        self.lstms = [_BiLSTM(layer) for layer in network.lstms]
        self.start, self.pool, self.roles = (
            (param(layer, "W"), param(layer, "b"))
            for layer in (network.start, network.pool, network.roles)
        )
        self.distances = param(network.distance, "E")
        output = param(network.output, "W")
        self.arc_weights = output[:, 0].reshape(2, -1).copy()
        self.label_weights = output[:, 1:].copy()
        self.label_bias = param(network.output, "b")[1:]

    def _first_parts(self, words: Sequence[Word]) -> Floats:
        # In doubles, so that a word's row does not depend on which words came with it.
        vectors = self.embedding.vectors(self.embedding.rows(words)).astype(np.float64)
        return self.first.parts(vectors).astype(np.float32)

    def encode(self, words: Words) -> Floats:
        vectors = np.zeros((len(words.ids), len(self.first.bias)), dtype=np.float32)
        cached = words.lexicon.column(self._first_parts)
        kernels.convolve(cached, words.ids, words.bounds, self.first.bias, vectors)
        in_order = np.arange(len(vectors))
        for layer in self.convolutions:
            kernels.convolve(layer.parts(vectors), in_order, words.bounds, layer.bias, vectors)
        return vectors

    def score_starts(self, encoded: Floats) -> Floats:
        return encoded @ self.start[0][:, 0] + self.start[1]

    def score_pairs(self, encoded: Floats, grouping: Grouping, pairs: Pairs) -> _PairScores:
        count = len(grouping.roots)
        pooled = np.empty((count, 4, encoded.shape[1]), dtype=np.float32)
        kernels.pool(encoded, grouping.word_bounds, grouping.roots, pooled)
        vectors = pooled.reshape(count, -1) @ self.pool[0]
        vectors += self.pool[1]
        plan = schedule(grouping.bounds)
        for layer in self.lstms:
            layer.add_to(vectors, plan)
        roles = vectors @ self.roles[0]
        roles += self.roles[1]
        return _PairScores(self, roles.reshape(count, 4, -1), pairs)
