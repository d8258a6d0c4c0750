"""How likely it is that an arc's two bunsetsu are the right ones.

Marginals take the bunsetsu as given, but about half of the wrong arcs are wrong because a boundary
is. No temperature can account for those, since the last arc of a sentence always has a marginal of 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .analysis import Analysis
from .constraints import Constraint, force_boundaries
from .weights import Weights


def certainty_of_ends(
    constraints: Sequence[Sequence[Constraint]],
    analysis: Analysis,
    weights: Weights,
    heads: NDArray[np.intp],
) -> NDArray[np.float64]:
    """[bunsetsu]: the product over the decisions, to cut or to go on, that make it and its head."""
    tokens, bounds, scorer = analysis.tokens, analysis.grouping.word_bounds, weights.scorer
    odds = scorer.score_starts(analysis.encode(scorer)) / np.float64(
        -weights.calibration.temperature
    )
    odds[bounds[:-1]] *= -1
    # Where the model lost to the rules or to an entity, it is taken to have no opinion.
    doubt = np.append(np.logaddexp(0, -np.maximum(odds, 0)), 0.0)
    doubt[tokens.words.bounds] = 0
    doubt[force_boundaries(tokens, constraints).nonzero()] = 0
    after = doubt[bounds[1:]]
    own = np.add.reduceat(doubt[:-1], bounds[:-1]) + after
    shared = after * (heads == np.arange(1, len(heads) + 1))  # neighbours have a boundary in common
    return np.where(heads < 0, 1.0, np.exp(shared - own - own[heads]))
