"""What the pipeline asks of a model, whether it is the small one or a teacher."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._lexicon import Words
from ..search._pairs import Pairs
from . import kernels
from .layers import Floats, Ints
from .network import Grouping


class PairScores(Protocol):
    arcs: Floats  # [pair]

    def labels(self, chosen: Ints) -> Floats:
        """[chosen pair, relation]"""


class Scorer(Protocol):
    def encode(self, words: Words) -> Any:
        """One pass over a batch, which serves both of the methods below."""

    def score_starts(self, encoded: Any) -> Floats:
        """[word]: the log-odds that a bunsetsu starts there."""

    def score_pairs(self, encoded: Any, grouping: Grouping, pairs: Pairs) -> PairScores: ...


class Calibration(NamedTuple):
    """Turns scores into weights: an arc's weight is that of its best label, less the label's regret.

    So the best tree of arcs alone, with each arc's best label, is the best tree if it breaks no slot.
    """

    temperature: float = 1.0
    label_scale: float = 2.0

    def arc_weights(self, scores: Floats, pairs: Pairs) -> NDArray[np.float64]:
        """Log-probabilities among each dependent's heads."""
        weights = np.empty(len(scores))
        kernels.log_softmax_runs(scores, 1 / self.temperature, pairs.dependent_rows, weights)
        return weights

    def label_weights(self, scores: Floats, arcs: NDArray[np.float64]) -> NDArray[np.float64]:
        weights = np.empty(scores.shape)
        kernels.add_regrets(np.ascontiguousarray(scores), self.label_scale, arcs, weights)
        return weights
