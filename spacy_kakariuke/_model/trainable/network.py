"""The small model, as it is trained. `fast/network.py` computes the same scores faster.

words     sum of feature vectors -> convolutions of window 3 -> a score for starting a bunsetsu
bunsetsu  its first, root, last and mean word -> BiLSTMs over the bunsetsu
pairs     ReLU(dependent + head + distance) beside dependent * head -> arc and label scores
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model, NumpyOps

from ..._core.arrays import Floats, Ints
from ..._core.labels import RELATIONS
from ..._search.pairs import Pairs
from ..scorer import Grouping
from ..weights import MAX_DISTANCE, Sizes, Weights
from .embedding import Embedding
from .layers import (
    Layer,
    add_gradient,
    affine,
    convolution,
    dropout_mask,
    new_layer,
    param,
    set_param,
    sum_rows,
)
from .lstm import bilstm, pack


def dropout(rows: Floats, rate: float) -> tuple[Floats, Callable[[Floats], Floats]]:
    if not rate:
        return rows, lambda gradient: gradient
    mask = dropout_mask(rows.shape, rate)
    return rows * mask, lambda gradient: gradient * mask


def pool_words(words: Floats, grouping: Grouping) -> Floats:
    """[bunsetsu]: its first, root, last and mean word."""
    firsts, lengths = grouping.word_bounds[:-1], np.diff(grouping.word_bounds)
    owners = np.repeat(np.arange(len(lengths)), lengths)
    mean = sum_rows(words, owners[:, None], len(lengths)) * (1 / lengths[:, None]).astype(
        np.float32
    )
    return np.hstack([words[firsts], words[grouping.roots], words[firsts + lengths - 1], mean])


class Network:
    """`model` is the Thinc model; its layers hold every weight but the embedding."""

    def __init__(self, sizes: Sizes, seed: int = 0) -> None:
        random = np.random.default_rng(seed)
        self.sizes = sizes
        self.embedding = Embedding([], np.zeros((1, sizes.embedding_width), dtype=np.float32))
        widths = [sizes.embedding_width] + [sizes.word_width] * (sizes.convolutions - 1)
        self.convolutions = [convolution(random, width, sizes.word_width) for width in widths]
        self.start = affine(random, sizes.word_width, 1)
        self.pool = affine(random, 4 * sizes.word_width, sizes.bunsetsu_width)
        self.lstms = [bilstm(random, sizes.bunsetsu_width) for _ in range(sizes.lstms)]
        self.roles = affine(random, sizes.bunsetsu_width, 4 * sizes.pair_width)
        distances = np.zeros((MAX_DISTANCE + 1, sizes.pair_width), dtype=np.float32)
        self.distance = new_layer("distance", _look_up, E=distances)
        self.output = affine(random, 2 * sizes.pair_width, 1 + len(RELATIONS))
        layers = [
            *self.convolutions,
            self.start,
            self.pool,
            *self.lstms,
            self.roles,
            self.distance,
            self.output,
        ]
        self.model: Layer = Model("kakariuke", _forward, layers=layers, ops=NumpyOps())
        self.model.attrs["network"] = self

    @classmethod
    def of(cls, weights: Weights) -> "Network":
        network = cls(weights.sizes)
        for layer, parameters in zip(network.model.layers, weights.layers, strict=True):
            for name, array in parameters.items():
                set_param(layer, name, array.copy())
        network.embedding = Embedding(weights.features, weights.embedding.astype(np.float32))
        return network

    def parameters(self) -> dict[str, Any]:
        """The fields of `Weights` that training decides. The arrays are not copies."""
        return {
            "sizes": self.sizes,
            "layers": [
                {name: param(layer, name) for name in layer.param_names}
                for layer in self.model.layers
            ],
            "features": list(self.embedding.rows.row_of),
            "embedding": self.embedding.folded_table(),
        }

    def trained_layers(self) -> list[Layer]:
        projection = self.embedding.projection
        return [*self.model.layers, *([] if projection is None else [projection])]

    def encode(
        self, rows: Ints, bounds: Ints, drop: float
    ) -> tuple[Floats, Callable[[Floats], None]]:
        vectors, backprop_embedding = self.embedding.read(rows, drop / 2)
        vectors, undrop = dropout(vectors, drop)
        backprops = []
        for depth, layer in enumerate(self.convolutions):
            out, backprop_layer = layer((vectors, bounds), True)
            vectors = vectors + out if depth else out
            backprops.append(backprop_layer)

        def backprop(gradient: Floats) -> None:
            for backprop_layer in reversed(backprops[1:]):
                gradient = gradient + backprop_layer(gradient)
            backprop_embedding(undrop(backprops[0](gradient)))

        return vectors, backprop

    def read_bunsetsu(
        self, words: Floats, grouping: Grouping, drop: float
    ) -> tuple[Floats, Callable[[Floats], Floats]]:
        firsts, lasts = grouping.word_bounds[:-1], grouping.word_bounds[1:] - 1
        lengths = lasts - firsts + 1
        owners = np.repeat(np.arange(len(lengths)), lengths)
        share = (1 / lengths[:, None]).astype(np.float32)
        pooled, undrop_pooled = dropout(pool_words(words, grouping), drop)
        vectors, backprop_pool = self.pool(pooled, True)
        packing = pack(grouping.bounds)
        steps = []
        for layer in self.lstms:
            dropped, undrop = dropout(vectors, drop / 2)
            out, backprop_layer = layer((dropped, packing), True)
            vectors = vectors + out
            steps.append((backprop_layer, undrop))
        vectors, undrop_last = dropout(vectors, drop)

        def backprop(gradient: Floats) -> Floats:
            gradient = undrop_last(gradient)
            for backprop_layer, undrop in reversed(steps):
                gradient = gradient + undrop(backprop_layer(gradient))
            *picked, d_mean = np.split(undrop_pooled(backprop_pool(gradient)), 4, axis=1)
            d_words = (d_mean * share)[owners]
            for places, part in zip((firsts, grouping.roots, lasts), picked, strict=True):
                d_words[places] += part
            return d_words

        return vectors, backprop

    def score_pairs(
        self, bunsetsu: Floats, pairs: Pairs
    ) -> tuple[Floats, Callable[[Floats], Floats]]:
        """[pair, 1 + relation]: the arc's score, then its labels'."""
        roles, backprop_roles = self.roles(bunsetsu, True)
        width = self.sizes.pair_width
        dependent, head = (
            roles[pairs.dependent_rows, : 2 * width],
            roles[pairs.head_rows, 2 * width :],
        )
        distance, backprop_distance = self.distance(
            np.minimum(pairs.heads - pairs.dependents, MAX_DISTANCE), True
        )
        added = np.maximum(dependent[:, :width] + head[:, :width] + distance, 0)
        scores, backprop_output = self.output(
            np.hstack([added, dependent[:, width:] * head[:, width:]]), True
        )

        def backprop(gradient: Floats) -> Floats:
            d_added, d_product = np.split(backprop_output(gradient), 2, axis=1)
            d_added = d_added * (added > 0)
            backprop_distance(d_added)
            d_roles = [
                sum_rows(
                    np.hstack([d_added, d_product * other[:, width:]]), rows[:, None], len(roles)
                )
                for rows, other in ((pairs.dependent_rows, head), (pairs.head_rows, dependent))
            ]
            return backprop_roles(np.hstack(d_roles))

        return scores, backprop


def _look_up(layer: Layer, rows: Ints, is_train: bool) -> tuple[Floats, Callable[[Floats], None]]:
    table = param(layer, "E")
    return table[rows], lambda gradient: add_gradient(
        layer, "E", sum_rows(gradient, rows[:, None], len(table))
    )


class Inputs(NamedTuple):
    rows: Ints  # [word, feature]
    bounds: Ints  # of each sentence's words
    grouping: Grouping | None = None  # None scores the starts alone
    pairs: Pairs | None = None
    drop: float = 0.0


def _forward(
    model: Layer, given: Inputs, is_train: bool
) -> tuple[tuple[Floats, Any], Callable[..., None]]:
    """The scores of starts and of pairs; the callback takes a gradient for each."""
    network: Network = model.attrs["network"]
    drop = given.drop if is_train else 0.0
    words, backprop_words = network.encode(given.rows, given.bounds, drop)
    starts, backprop_starts = network.start(words, True)
    pairs = None
    if given.grouping is not None and given.pairs is not None:
        bunsetsu, backprop_bunsetsu = network.read_bunsetsu(words, given.grouping, drop)
        pairs, backprop_pairs = network.score_pairs(bunsetsu, given.pairs)

    def backprop(gradients: tuple[Floats, Floats | None]) -> None:
        d_words = backprop_starts(gradients[0][:, None])
        if gradients[1] is not None:
            d_words += backprop_bunsetsu(backprop_pairs(gradients[1]))
        backprop_words(d_words)

    return (starts[:, 0], pairs), backprop
