"""How likely it is that an arc's two bunsetsu are the right ones.

Marginals take the bunsetsu as given, but about half of the wrong arcs are wrong because a boundary
is. No temperature can account for those, since the last arc of a sentence always has a marginal of 1.
"""

import numpy as np

from ..._core.arrays import Doubles, Ints
from ..._model.model import Model
from ..bunsetsu.grouping import Groups


def certainty_of_ends(groups: Groups, model: Model, heads: Ints) -> Doubles:
    """[bunsetsu]: the product over the decisions, to cut or to go on, that make it and its head."""
    bounds, calibration = groups.grouping.word_bounds, model.calibration
    temperature = calibration.start_temperature or calibration.temperature
    odds = model.scorer.score_starts(groups.encode(model.scorer)) / np.float64(-temperature)
    odds[bounds[:-1]] *= -1
    # Where the model lost to the rules or to an entity, it is taken to have no opinion.
    doubt = np.append(np.log1p(np.exp(-np.maximum(odds, 0))), 0.0)
    doubt[groups.batch.words.bounds] = 0
    doubt[groups.forced.nonzero()] = 0
    after = doubt[bounds[1:]]
    own = np.add.reduceat(doubt[:-1], bounds[:-1]) + after
    shared = after * (heads == np.arange(1, len(heads) + 1))  # neighbours have a boundary in common
    return np.where(heads < 0, 1.0, np.exp(shared - own - own[heads]))
