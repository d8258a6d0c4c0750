"""What each epoch of a student reads: gold and model-labelled sentences, and those made from them."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..._model.trainable.loss import TargetArrays
from ..._model.trainable.network import Network
from ..._model.trainable.targets import Targets
from ..._model.trainable.vocabulary import prepare_all
from ..fitting.fit import Schedule
from ..synthetic.drafts import Draft, read_drafts
from ..synthetic.swaps import swap_particles


@dataclass(frozen=True)
class Changes:
    swapped_share: float  # of the sentences
    kana_share: float  # of the bunsetsu of those
    made_up: Callable[[random.Random], list[Draft]]  # an epoch's short sentences


class Mixture:
    """`gold` has the corpora as they are and as typed. The last epoch reads them as they are."""

    def __init__(
        self,
        network: Network,
        gold: Sequence[Sequence[Targets]],
        model_labelled: Sequence[Targets],
        changes: Changes,
        schedule: Schedule,
    ) -> None:
        self._network, self._changes, self._schedule = network, changes, schedule
        shared = self._with_arrays(model_labelled)
        self._versions = [self._with_arrays(version) + shared for version in gold]

    def _with_arrays(self, sentences: Sequence[Targets]) -> list[tuple[Targets, TargetArrays]]:
        return list(zip(sentences, prepare_all(sentences, self._network), strict=True))

    def of_epoch(self, epoch: int) -> list[TargetArrays]:
        chance = random.Random(f"swaps {self._schedule.seed} {epoch}")
        unchanged, drafts = [], self._changes.made_up(chance)
        for targets, arrays in self._versions[(self._schedule.epochs - 1 - epoch) % 2]:
            if chance.random() < self._changes.swapped_share:
                drafts.append(swap_particles(targets, chance, self._changes.kana_share))
            else:
                unchanged.append(arrays)
        return unchanged + prepare_all(list(read_drafts(drafts)), self._network)
