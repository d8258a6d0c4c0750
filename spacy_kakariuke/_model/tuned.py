"""The small model, arranged for parsing. A test holds its scores to those of `network.py`.

The first convolution is linear in each word, so its three parts are computed once a word and
cached. Labels are scored only for the pairs that are asked for.
"""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._labels import RELATIONS
from .._lexicon import Words
from .._word import Word
from ..search._pairs import Pairs
from .layers import Floats, Ints, Layer, param
from .network import Grouping, Network
from .products import padded
from .vector import tuned_kernels as kernels


class _Encoded(NamedTuple):
    vectors: Floats
    starts: Floats


def _affine(layer: Layer) -> kernels.Affine:
    return kernels.Affine(param(layer, "W"), param(layer, "b"))


def _bilstm(layer: Layer) -> kernels.BiLSTM:
    weights, recurrent, bias = (param(layer, name) for name in "WUb")
    halved = np.repeat(np.array([0.5, 0.5, 0.5, 1], dtype=np.float32), recurrent.shape[1])
    of_input = kernels.Affine(np.hstack(list(weights * halved)), (bias * halved).ravel())
    return kernels.BiLSTM(of_input, *map(kernels.Affine, recurrent * halved))


class _PairScores:
    def __init__(self, network: "TunedNetwork", roles: Floats, pairs: Pairs, arcs: Floats) -> None:
        self._network, self._roles, self._pairs, self.arcs = network, roles, pairs, arcs

    def labels(self, chosen: Ints) -> Floats:
        scores, pairs = np.empty((len(chosen), len(RELATIONS)), np.float32), self._pairs
        with self._network.lock:
            self._network.pairs.labels(
                self._roles, pairs.dependent_rows, pairs.head_rows, chosen, scores
            )
        return scores


class TunedNetwork:
    """A `Scorer`. It is a snapshot: make another when the weights have changed."""

    def __init__(self, network: Network) -> None:
        # The kernels keep their scratch rows. Compiled, they hold the GIL, so the lock costs nothing.
        self.lock = threading.Lock()
        self._embedding, self._sizes = network.embedding, network.sizes
        self._first, *later = (
            kernels.Affine(np.hstack(np.split(param(each, "W"), 3)))
            for each in network.convolutions
        )
        self._words = kernels.WordEncoder(
            later,
            np.stack([param(each, "b") for each in network.convolutions]),
            np.append(param(network.start, "W"), param(network.start, "b")),
        )
        self._bunsetsu = kernels.BunsetsuEncoder(
            _affine(network.pool), list(map(_bilstm, network.lstms)), _affine(network.roles)
        )
        self._roles_width = padded(4 * network.sizes.pair_width)
        output = param(network.output, "W")
        self.pairs = kernels.PairScorer(
            param(network.distance, "E"),
            output[:, 0].copy(),
            kernels.Affine(output[:, 1:], param(network.output, "b")[1:]),
        )

    def _first_parts(self, words: Sequence[Word]) -> Floats:
        vectors = self._embedding.vectors(self._embedding.rows(words))
        parts = np.empty((len(words), padded(self._first.width)), np.float32)
        self._first.apply(vectors, 0, len(words), parts, 0)
        return parts

    def encode(self, words: Words) -> _Encoded:
        vectors = np.zeros((len(words.ids), self._sizes.word_width), np.float32)
        starts = np.empty(len(vectors), np.float32)
        cached = words.lexicon.column(self._first_parts)
        with self.lock:
            self._words.encode(cached, words.ids, words.bounds, vectors, starts)
        return _Encoded(vectors, starts)

    def score_starts(self, encoded: _Encoded) -> Floats:
        return encoded.starts

    def score_pairs(self, encoded: _Encoded, grouping: Grouping, pairs: Pairs) -> _PairScores:
        roles = np.empty((len(grouping.roots), self._roles_width), np.float32)
        arcs = np.empty(len(pairs.heads), np.float32)
        with self.lock:
            self._bunsetsu.encode(encoded.vectors, *grouping, roles)
            self.pairs.arcs(roles, pairs.dependent_rows, pairs.head_rows, arcs)
        return _PairScores(self, roles, pairs, arcs)
