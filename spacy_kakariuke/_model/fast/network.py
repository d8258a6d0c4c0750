"""The small model, arranged for parsing. A test holds its scores to those of `trainable/network.py`.

The first convolution is linear in each word, so its three parts are cached for the words
in use. Labels are scored only for the pairs that are asked for.
"""

import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..._core.arrays import Floats, Ints
from ..._core.labels import RELATIONS
from ..._core.lexicon import Lexicon, Words
from ..._core.processor import processor_has
from ..._core.word import Word
from ..._search.pairs import Pairs
from ..features import FeatureRows
from ..scorer import Grouping
from ..weights import Weights
from . import kernels
from .products import aligned, padded
from .slots import Slots

if not TYPE_CHECKING and processor_has("AVX2", "FMA3"):
    with suppress(ImportError):  # it is not built on every platform
        from . import kernels_avx2 as kernels

CACHED_WORDS = 12_000  # at 1.5 kB each, in each thread


def describe_build() -> str:
    if str(kernels.__file__).endswith(".py"):
        return "plain Python (slow)"
    return "compiled, AVX2" if kernels.__name__.endswith("avx2") else "compiled"


def lstm_parts(
    layer: dict[str, Floats], bits: int
) -> tuple[kernels.Affine, kernels.Affine, kernels.Affine]:
    """As `kernels.BiLSTM` takes them."""
    halved = np.repeat(np.array([0.5, 0.5, 0.5, 1], np.float32), layer["U"].shape[1])
    of_input = kernels.Affine(
        np.hstack(list(layer["W"] * halved)), (layer["b"] * halved).ravel(), bits
    )
    forward, backward = (kernels.Affine(matrix, 0.0, bits) for matrix in layer["U"] * halved)
    return of_input, forward, backward


class Encoded(NamedTuple):
    vectors: Floats  # [word, word_width]
    starts: Floats


class _Cache(NamedTuple):
    slots: Slots
    parts: Any  # [slot]: a word's parts in the first convolution


_Caches = WeakKeyDictionary[Lexicon, _Cache]


class _Kernels(NamedTuple):
    """They own the rows that they work in, so each thread has its own."""

    embedder: kernels.Embedder
    words: kernels.WordEncoder
    bunsetsu: kernels.BunsetsuEncoder
    pairs: kernels.PairScorer
    caches: _Caches


class FastPairScores(NamedTuple):
    arcs: Floats
    roles: Floats  # [bunsetsu, 4 * pair_width]
    pairs: Pairs
    network: "FastNetwork"

    def labels(self, chosen: Ints) -> Floats:
        chosen = chosen.astype(np.intp, copy=False)  # NumPy 1 on Windows counts in 32 bits
        scores, pairs = np.empty((len(chosen), len(RELATIONS)), np.float32), self.pairs
        self.network.kernels.pairs.labels(
            self.roles, pairs.dependent_rows, pairs.head_rows, chosen, scores
        )
        return scores


class FastNetwork:
    """A `Scorer`. It is a snapshot: make another when the weights have changed."""

    def __init__(self, weights: Weights) -> None:
        self._sizes = sizes = weights.sizes
        self._thread = threading.local()
        self.rows = FeatureRows(weights.features)
        self.table = weights.embedding.astype(np.float16, copy=False).view(np.uint16)
        convolutions = weights.layers[: sizes.convolutions]
        start, pool, *lstms, roles, distance, output = weights.layers[sizes.convolutions :]

        def affine(matrix: Floats, bias: Floats | float = 0.0) -> kernels.Affine:
            return kernels.Affine(matrix, bias, weights.bits)

        first, *later = (np.hstack(np.split(layer["W"], 3)) for layer in convolutions)
        self._first = kernels.Affine(
            first
        )  # it runs only for new words, so it may as well be exact
        self._convolutions = list(map(affine, later))
        self._biases = np.stack([layer["b"] for layer in convolutions])
        self._start = np.append(start["W"], start["b"])
        self._pool, self._roles = affine(pool["W"], pool["b"]), affine(roles["W"], roles["b"])
        self._lstms = [lstm_parts(layer, weights.bits) for layer in lstms]
        self._distances, self._arc = distance["E"], output["W"][:, 0].copy()
        self._label = kernels.Affine(output["W"][:, 1:], output["b"][1:])

    @property
    def kernels(self) -> _Kernels:
        try:
            return self._thread.kernels
        except AttributeError:
            convolution, lstm = None, None
            for depth in reversed(range(1, len(self._biases))):
                parts = self._convolutions[depth - 1]
                convolution = kernels.Convolution(parts, self._biases[depth], convolution)
            for of_input, forward, backward in reversed(self._lstms):
                lstm = kernels.BiLSTM(of_input, forward, backward, lstm)
            assert lstm is not None
            self._thread.kernels = _Kernels(
                kernels.Embedder(self.table, self._first),
                kernels.WordEncoder(self._biases[0], convolution, self._start),
                kernels.BunsetsuEncoder(self._pool, lstm, self._roles),
                kernels.PairScorer(self._distances, self._arc, self._label),
                WeakKeyDictionary(),
            )
            return self._thread.kernels

    def _feature_rows(self, words: Sequence[Word]) -> Ints:
        return self.rows.of(words)

    def _first_parts(self, rows: Ints, out: Floats, slots: Ints) -> None:
        self.kernels.embedder.embed(rows, out, slots)

    def _cached_parts(self, words: Words, caches: _Caches) -> tuple[Floats, Ints]:
        """A table of parts, and each word's row in it."""
        lexicon, ids, _ = words
        rows, known = lexicon.column(self._feature_rows), len(lexicon.words)
        places, new = np.empty(len(ids), np.intp), np.empty(len(ids), np.intp)
        # It is taken out meanwhile, so that an interruption cannot leave it half filled.
        cache = caches.pop(lexicon, None)
        count = cache.slots.assign(ids, places, new) if cache and cache.slots.words >= known else -1
        if cache is None or count < 0:
            size = max(min(2 * known, CACHED_WORDS), len(set(ids.tolist())) * 5 // 4)
            table = aligned((size, padded(self._first.width)))
            cache = _Cache(Slots(size, 2 * known), table)
            count = cache.slots.assign(ids, places, new)
        if count:
            new = new[:count]
            self._first_parts(rows.take(ids.take(new), axis=0), cache.parts, places.take(new))
        caches[lexicon] = cache
        return cache.parts, places

    def encode(self, words: Words) -> Encoded:
        vectors = np.empty((len(words.ids), self._sizes.word_width), np.float32)
        starts, own = np.empty(len(vectors), np.float32), self.kernels
        own.words.encode(*self._cached_parts(words, own.caches), words.bounds, vectors, starts)
        return Encoded(vectors, starts)

    def score_starts(self, encoded: Encoded) -> Floats:
        return encoded.starts

    def roles(self, encoded: Encoded, grouping: Grouping) -> Floats:
        roles = np.empty((len(grouping.roots), padded(self._roles.width)), np.float32)
        self.kernels.bunsetsu.encode(encoded.vectors, *grouping, roles)
        return roles

    def score_pairs(self, encoded: Encoded, grouping: Grouping, pairs: Pairs) -> FastPairScores:
        roles, arcs = self.roles(encoded, grouping), np.empty(len(pairs.heads), np.float32)
        self.kernels.pairs.arcs(roles, pairs.dependent_rows, pairs.head_rows, arcs)
        return FastPairScores(arcs, roles, pairs, self)
