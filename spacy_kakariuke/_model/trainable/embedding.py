"""The table of feature vectors. A word's vector is the sum of its features'."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from ..._core.arrays import Floats, Ints
from .. import kernels
from ..features import FeatureRows
from .layers import Layer, add_gradient, glorot, param, parameters_only, sum_rows

_LEXICAL_FEATURES = 4
_DECAY = 0.99
_FROZEN_LENGTH = 1.5
# Training often hides what a word has learnt, and shows only its frozen vector, as for an unseen word.
_FROZEN_ONLY = 0.25
_COMMON_WORDS = 400  # these are never unseen


def _forget_words(rows: Ints, rate: float) -> Ints:
    """Hide some words' own features, so that the model also learns to read unknown words."""
    rows = rows.copy()
    draws = np.random.random((len(rows), 1 + _LEXICAL_FEATURES))
    rows[draws[:, 0] < rate, :2] = 0
    rows[:, :_LEXICAL_FEATURES] *= draws[:, 1:] >= rate / 2
    return rows


class Embedding:
    """Row 0 is zero, and stands for every feature that the table lacks.

    It has an optimiser of its own, RMSProp on the rows that a batch touched: Thinc's Adam is dense,
    and a pass over this table would cost more than all the rest of a step.
    """

    def __init__(self, features: Sequence[str], table: Floats) -> None:
        self.rows = FeatureRows(features)
        self.table = table
        self.projection: Layer | None = None  # from `_frozen` to the width of the table
        self._frozen = np.zeros((0, 0), dtype=np.float32)
        self._may_be_unseen = np.zeros(0, dtype=bool)
        self._gradients: list[tuple[Ints, Floats]] = []
        self._mean_square = np.zeros(0, dtype=np.float32)
        self._updates = np.zeros(0, dtype=np.float32)

    def extend(self, features: Iterable[str], randomly: bool = False) -> None:
        """New features start at zero, so that the model's output does not change, or at random."""
        for feature in features:
            self.rows.row_of.setdefault(feature, len(self.rows.row_of) + 1)
        shape = (len(self.rows.row_of) + 1 - len(self.table), self.table.shape[1])
        new = np.random.normal(0, 0.05, shape) if randomly else np.zeros(shape)
        self.table = np.concatenate([self.table, new], dtype=np.float32)

    def add_frozen(
        self, features: Sequence[str], vectors: Floats, random: np.random.Generator | None
    ) -> None:
        """Give normalised forms and surfaces vectors that never change, behind a learnt projection.

        What it learns then holds for the words that no training sentence has. The commonest words come
        first. Without `random`, the projection starts at zero. Extend no more after this.
        """
        self.extend(features)
        self._frozen = np.zeros((len(self.table), vectors.shape[1]), dtype=np.float32)
        rows = [self.rows.row_of[feature] for feature in features]
        self._frozen[rows] = vectors * _FROZEN_LENGTH
        self._may_be_unseen = np.isin(np.arange(len(self.table)), rows[_COMMON_WORDS:])
        shape = (vectors.shape[1], self.table.shape[1])
        first = np.zeros(shape, np.float32) if random is None else glorot(random, *shape)
        self.projection = parameters_only("projection", W=first)

    def folded_table(self) -> Floats:
        """With the projected vectors added in, so that parsing pays nothing for them."""
        if self.projection is None:
            return self.table
        return self.table + self._frozen @ param(self.projection, "W")

    def read(self, rows: Ints, forgotten: float) -> tuple[Floats, Callable[[Floats], None]]:
        """The words' vectors. `forgotten` is the share of the words that are read as unknown."""
        rows = _forget_words(rows, forgotten) if forgotten else rows
        projection = self.projection
        vectors = np.zeros((len(rows), self.table.shape[1]), dtype=np.float32)
        if projection is not None:
            # A batch repeats its words, so each is projected once.
            distinct, places = np.unique(rows[:, :2], return_inverse=True)
            places = places.reshape(len(rows), 2)
            frozen = self._frozen[distinct]
            vectors += (frozen @ param(projection, "W"))[places].sum(axis=1)
            if forgotten:
                drawn = np.random.random(len(rows)) < _FROZEN_ONLY
                rows[drawn & self._may_be_unseen[rows[:, 0]], :2] = 0
        learnt = np.zeros_like(vectors)
        kernels.gather_sum(self.table, rows, learnt)

        def backprop(gradient: Floats) -> None:
            self._gradients.append((rows, gradient))
            if projection is not None:
                add_gradient(projection, "W", frozen.T @ sum_rows(gradient, places, len(frozen)))

        return vectors + learnt, backprop

    def state(self) -> dict[str, Floats]:
        return {"table": self.table, "mean square": self._mean_square, "updates": self._updates}

    def restore(self, state: Mapping[str, Floats]) -> None:
        self.table = state["table"].reshape(self.table.shape)
        self._mean_square, self._updates = state["mean square"], state["updates"]

    def finish_update(self, rate: float) -> None:
        if not self._gradients:
            return
        rows, gradient = map(np.concatenate, zip(*self._gradients, strict=True))
        self._gradients = []
        touched, places = np.unique(rows, return_inverse=True)
        total = sum_rows(gradient, places.reshape(rows.shape), len(touched))
        if missing := len(self.table) - len(self._updates):
            self._mean_square = np.pad(self._mean_square, (0, missing))
            self._updates = np.pad(self._updates, (0, missing))
        self._updates[touched] += 1
        square = np.einsum("ij,ij->i", total, total) / total.shape[1]
        self._mean_square[touched] = _DECAY * self._mean_square[touched] + (1 - _DECAY) * square
        size = np.sqrt(self._mean_square[touched] / (1 - _DECAY ** self._updates[touched]))
        # The floor keeps a rare word that is already parsed well from taking a full step.
        self.table[touched] -= total * (rate / (size + 0.01))[:, None]
        self.table[0] = 0
