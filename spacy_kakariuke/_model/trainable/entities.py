"""The entity head, as it is trained. `entities/fast.py` computes the same scores faster.

word      its vector in the tree network, which stays frozen, beside the sum of its own features'
          -> an affine map, plus a vector for each clue that the gazetteer gives it
context   a convolution of window 3, then a BiLSTM over the sentence, each added to its input
tags      an affine map to the scores of Begin, Inside, Last and Unit, for each type
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from thinc.api import Optimizer

from ..._core.arrays import Floats, Ints
from ..._core.lexicon import Words
from ..._core.word import Word
from .. import kernels
from ..entities.gazetteer import Gazetteer
from ..entities.lookup import PLACES, SHARED_FEATURES, WHOLE, feature_rows
from ..entities.weights import OWN_WIDTH, WIDTH, EntityWeights
from ..features import FeatureRows
from ..weights import Weights
from .embedding import Embedding
from .layers import Layer, affine, convolution, param, parameters_only, set_param, sum_rows
from .lstm import bilstm, pack
from .network import dropout

_EMBEDDING_RATE = 5  # times the optimiser's
_NEW_TYPE_SCORE = -3.0  # of each of its tags, since most words are outside


class EntityInputs(NamedTuple):
    shared: Ints  # [word, feature] in the tree network's embedding
    own: Ints
    kinds: Ints  # [word, place] in the gazetteer
    bounds: Ints


def _forget(inputs: EntityInputs, rate: float) -> EntityInputs:
    """Show some words as unknown to training, to the tree network or to the dictionaries.

    So the head learns to tell a name by its context.
    """
    shared, own, kinds = inputs.shared.copy(), inputs.own.copy(), inputs.kinds.copy()
    draws = np.random.random((len(own), 7))
    own[draws[:, 0] < 1.5 * rate, :2] = 0
    shared[draws[:, 0] < 0.4 * rate, :2] = 0
    kinds[draws[:, 0] < 0.2 * rate] = 0
    own[:, :6] *= draws[:, 1:] >= rate / 2
    return inputs._replace(shared=shared, own=own, kinds=kinds)


class _LookUp:
    """A lexicon keeps its rows for as long as it lives, so new features need a new one."""

    def __init__(self, shared: FeatureRows, own: FeatureRows, gazetteer: Gazetteer) -> None:
        self._shared, self._own, self._gazetteer = shared, own, gazetteer

    def rows(self, words: Sequence[Word]) -> NDArray[np.int32]:
        shared, own = feature_rows(words, self._shared.row_of, self._own.row_of)
        return np.column_stack([shared, own, self._gazetteer.kinds_of(words)]).astype(np.int32)


class EntityNetwork:
    """`model` is the Thinc model; its layers hold every weight but the two embeddings."""

    def __init__(self, trees: Weights, gazetteer: Gazetteer, seed: int = 0) -> None:
        random = np.random.default_rng(seed)
        self.types: list[str] = []
        self.gazetteer = gazetteer
        self._shared_rows = FeatureRows(trees.features)
        self._shared = trees.embedding.astype(np.float32)
        self.embedding = Embedding([], np.zeros((1, OWN_WIDTH), np.float32))
        self.clues = Embedding([], np.zeros((1 + PLACES * len(gazetteer.clues), WIDTH), np.float32))
        self.layers = {
            "words": affine(random, self._shared.shape[1] + OWN_WIDTH, WIDTH),
            "convolution": convolution(random, WIDTH, WIDTH),
            "lstm": bilstm(random, WIDTH),
            "output": affine(random, WIDTH, 0),
        }
        self.add_features(())

    @property
    def model(self) -> Layer:
        model = parameters_only("entities")
        model.layers.extend(self.layers.values())
        return model

    @classmethod
    def of(cls, trees: Weights, weights: EntityWeights) -> "EntityNetwork":
        network = cls(trees, weights.gazetteer)
        network.types, network.clues.table = list(weights.types), weights.clues.copy()
        network.embedding = Embedding(weights.features, weights.embedding.copy())
        network.add_features(())
        for key, array in weights.layers.items():
            layer, name = key.split(".")
            set_param(network.layers[layer], name, array.copy())
        return network

    def weights(self) -> EntityWeights:
        """A snapshot."""
        layers = {
            f"{key}.{name}": param(layer, name).copy()
            for key, layer in self.layers.items()
            for name in layer.param_names
        }
        features, embedding = list(self.embedding.rows.row_of), self.embedding.table.copy()
        clues = self.clues.table.copy()
        return EntityWeights(list(self.types), features, embedding, self.gazetteer, clues, layers)

    def add_features(self, features: Sequence[str]) -> None:
        """They start at zero, so the scores do not change."""
        self.embedding.extend(features)
        self._look_up = _LookUp(self._shared_rows, self.embedding.rows, self.gazetteer)

    def set_types(self, types: Sequence[str]) -> None:
        """Those that it had keep their weights. The layer is a new one, which an optimiser has not met."""
        old, new = self.layers["output"], affine(np.random.default_rng(0), WIDTH, 4 * len(types))
        param(new, "W")[...] *= 0.1
        param(new, "b")[...] = _NEW_TYPE_SCORE
        for number, name in enumerate(types):
            if name in self.types:
                source = 4 * self.types.index(name)
                for key in "Wb":
                    kept = param(old, key)[..., source : source + 4]
                    param(new, key)[..., 4 * number : 4 * number + 4] = kept
        self.layers["output"], self.types = new, list(types)

    def read(self, words: Words) -> EntityInputs:
        rows = words.lexicon.column(self._look_up.rows).take(words.ids, axis=0).astype(np.intp)
        kinds = self.gazetteer.match(words)
        kinds[:, WHOLE] = rows[:, -1]
        shared, own = rows[:, :SHARED_FEATURES].copy(), rows[:, SHARED_FEATURES:-1].copy()
        return EntityInputs(shared, own, kinds, words.bounds)

    def score(
        self, inputs: EntityInputs, drop: float = 0.0
    ) -> tuple[Floats, Callable[[Floats], None]]:
        """[word, tag]"""
        inputs, layers = _forget(inputs, drop) if drop else inputs, self.layers
        shared = np.zeros((len(inputs.own), self._shared.shape[1]), np.float32)
        kernels.gather_sum(self._shared, inputs.shared, shared)
        own, backprop_own = self.embedding.read(inputs.own, 0.0)
        clue_rows = self.gazetteer.clue_rows(inputs.kinds, np.arange(PLACES)[:, None])
        owners, *_ = present = clue_rows.nonzero()
        clues, backprop_clues = self.clues.read(clue_rows[present][:, None], 0.0)
        joined, undrop_joined = dropout(np.hstack([shared, own]), drop)
        vectors, backprop_words = layers["words"](joined, True)
        vectors += sum_rows(clues, owners[:, None], len(vectors))
        near, backprop_near = layers["convolution"]((vectors, inputs.bounds), True)
        vectors, undrop_near = dropout(vectors + near, drop / 2)
        far, backprop_far = layers["lstm"]((vectors, pack(inputs.bounds)), True)
        vectors, undrop_far = dropout(vectors + far, drop / 2)
        scores, backprop_output = layers["output"](vectors, True)

        def backprop(gradient: Floats) -> None:
            gradient = undrop_far(backprop_output(gradient))
            gradient = undrop_near(gradient + backprop_far(gradient))
            gradient = gradient + backprop_near(gradient)
            backprop_clues(gradient[owners])
            backprop_own(undrop_joined(backprop_words(gradient))[:, -OWN_WIDTH:])

        return scores, backprop

    def finish_update(self, optimizer: Optimizer) -> None:
        for layer in self.layers.values():
            layer.finish_update(optimizer)
        embedding_rate = _EMBEDDING_RATE * optimizer.learn_rate
        self.embedding.finish_update(embedding_rate)
        self.clues.finish_update(embedding_rate)
