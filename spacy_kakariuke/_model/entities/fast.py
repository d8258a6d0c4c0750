"""The entity head, arranged for parsing. A test holds it to `trainable/entities.py`."""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Floats
from ..._core.lexicon import Words
from ..._core.word import Word
from ..fast.network import FastNetwork, kernels, lstm_parts
from ..fast.products import padded
from ..features import FeatureRows
from ..kernels import gather_sum
from .lookup import WHOLE, feature_rows
from .weights import WIDTH, EntityWeights

BITS = 8


class _Kernels(NamedTuple):
    """They own the rows that they work in, so each thread has its own."""

    shared: kernels.Embedder
    own: kernels.Embedder
    tagger: kernels.Tagger


class FastEntities:
    """It reads the embedding of the tree network, but none of its layers."""

    def __init__(self, weights: EntityWeights, network: FastNetwork, bits: int = BITS) -> None:
        self.weights, self._network, layers = weights, network, weights.layers
        self._rows = FeatureRows(weights.features)
        self._table = weights.embedding.astype(np.float16).view(np.uint16)
        shared, own = np.split(layers["words.W"], [-weights.embedding.shape[1]])
        self._shared, self._own = kernels.Affine(shared, layers["words.b"]), kernels.Affine(own)
        parts = np.hstack(np.split(layers["convolution.W"], 3))
        self._parts = kernels.Affine(parts, 0.0, bits)
        self._lstm = lstm_parts({name: layers[f"lstm.{name}"] for name in "WUb"}, bits)
        self._output = kernels.Affine(layers["output.W"], layers["output.b"])
        self._thread = threading.local()

    @property
    def _kernels(self) -> _Kernels:
        if not hasattr(self._thread, "kernels"):
            weights = self.weights
            convolution = kernels.Convolution(self._parts, weights.layers["convolution.b"], None)
            lstm = kernels.BiLSTM(*self._lstm, None)
            self._thread.kernels = _Kernels(
                kernels.Embedder(self._network.table, self._shared),
                kernels.Embedder(self._table, self._own),
                kernels.Tagger(
                    weights.gazetteer.kinds, weights.clues, convolution, lstm, self._output
                ),
            )
        return self._thread.kernels

    def _vectors(self, words: Sequence[Word]) -> Any:
        """All that depends on a word alone, as the bits of 16-bit floats."""
        gazetteer, places = self.weights.gazetteer, np.arange(len(words), dtype=np.intp)
        shared, own = feature_rows(words, self._network.rows.row_of, self._rows.row_of)
        total, part = np.empty((2, len(words), WIDTH), np.float32)
        self._kernels.shared.embed(shared, total, places)
        self._kernels.own.embed(own, part, places)
        total += part
        gather_sum(self.weights.clues, gazetteer.clue_rows(gazetteer.kinds_of(words), WHOLE), total)
        return total.astype(np.float16).view(np.uint16)

    def score(self, words: Words) -> Floats:
        """[word, tag], as `_search/bilou.py` lays them out. There must be a word."""
        scores = np.empty((len(words.ids), padded(self._output.width)), np.float32)
        vectors, kinds = words.lexicon.column(self._vectors), self.weights.gazetteer.match(words)
        self._kernels.tagger.score(vectors, words.ids[:, None], kinds, words.bounds, scores)
        return scores
