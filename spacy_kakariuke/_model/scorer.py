"""What the engine asks of a model, whether it is the small one or a teacher."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._core.arrays import Doubles, Floats, Ints
from .._core.lexicon import Words
from .._search.pairs import Pairs
from . import kernels


class Grouping(NamedTuple):
    """Bunsetsu over the concatenated words of a batch."""

    word_bounds: Ints  # bunsetsu b has the words word_bounds[b] .. word_bounds[b + 1] - 1
    roots: Ints
    bounds: Ints  # sentence s has the bunsetsu bounds[s] .. bounds[s + 1] - 1


class PairScores(Protocol):
    @property
    def arcs(self) -> Floats:
        """[pair]"""

    def labels(self, chosen: Ints) -> Floats:
        """[chosen pair, relation]"""


class Scorer(Protocol):
    def encode(self, words: Words) -> Any:
        """One pass over a batch, which serves both of the methods below."""

    def score_starts(self, encoded: Any) -> Floats:
        """[word]: the log-odds that a bunsetsu starts there."""

    def score_pairs(self, encoded: Any, grouping: Grouping, pairs: Pairs) -> PairScores: ...


@dataclass(frozen=True)
class Calibration:
    """Turns scores into weights: an arc's weight is that of its best label, less the label's regret.

    So the best tree of arcs alone, with each arc's best label, is the best tree if it breaks no slot.
    """

    temperature: float = 1.0
    label_scale: float = 2.0
    start_temperature: float | None = None  # of the boundaries, if it is not that of the arcs

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name == "start_temperature" and value is None:
                continue
            if not isinstance(value, int | float) or not 1e-3 <= value <= 1e3:
                raise ValueError(f"the {name} must be from 0.001 to 1000, not {value!r}")

    def arc_weights(self, scores: Floats, pairs: Pairs) -> Doubles:
        """Log-probabilities among each dependent's heads."""
        weights = np.empty(len(scores))
        kernels.log_softmax_runs(scores, 1 / self.temperature, pairs.dependent_rows, weights)
        return weights

    def label_weights(self, scores: Floats, arcs: Doubles) -> Doubles:
        weights = np.empty(scores.shape)
        kernels.add_regrets(np.ascontiguousarray(scores), self.label_scale, arcs, weights)
        return weights
