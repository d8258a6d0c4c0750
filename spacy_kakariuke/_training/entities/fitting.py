"""The training loop of the entity head."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from thinc.api import Adam

from ..._core.processor import one_blas_thread
from ..._learning.entities import EntityLearner
from ..._learning.spans import Annotated
from ..fitting.fit import rate_factor
from .augment import Names, space_latin, swap_names


@dataclass(frozen=True)
class EntitySchedule:
    epochs: int = 10
    rate: float = 0.004
    dropout: float = 0.2
    swapped_share: float = 0.2  # of the texts, whose names are changed for others
    spaced_share: float = 0.05
    batch_characters: int = 2000

    def __post_init__(self) -> None:
        if not 0 <= self.dropout < 0.6:
            raise ValueError("the dropout of the entity head must be below 0.6")


def _batches(examples: list[Annotated], most: int, chance: random.Random) -> list[list[Annotated]]:
    """Of texts of about one length, since the LSTM takes as many steps as the longest has words."""
    most = min(most, sum(len(example.text) for example in examples) // 8)
    batches: list[list[Annotated]] = []
    size = most
    for example in sorted(examples, key=lambda one: len(one.text) * chance.uniform(0.7, 1.3)):
        if size >= most:
            batches.append([])
            size = 0
        batches[-1].append(example)
        size += len(example.text)
    chance.shuffle(batches)
    return batches


def fit_entities(
    learner: EntityLearner,
    examples_of_epoch: Callable[[int, random.Random], Sequence[Annotated]],
    names: Sequence[Names],
    schedule: EntitySchedule,
    seed: int,
    say: Callable[[str], None],
) -> None:
    """The rate rises quickly and then falls to zero, so the last weights are the ones to keep."""
    optimizer = Adam(schedule.rate, beta2=0.99, L2=0.05, grad_clip=0.0, use_averages=False)
    for epoch in range(schedule.epochs):
        np.random.seed([seed, epoch])
        chance, loss, examples = random.Random(f"entities {seed} {epoch}"), 0.0, []
        for example in examples_of_epoch(epoch, chance):
            if chance.random() < schedule.swapped_share:
                example = swap_names(example, names, chance)
            examples.append(
                space_latin(example) if chance.random() < schedule.spaced_share else example
            )
        batches = _batches(examples, schedule.batch_characters, chance)
        with one_blas_thread:
            for step, batch in enumerate(batches):
                factor = rate_factor((epoch + (step + 0.5) / len(batches)) / schedule.epochs)
                optimizer.learn_rate = factor * schedule.rate
                loss += learner.learn(batch, schedule.dropout)
                learner.network.finish_update(optimizer)
        say(f"entities, epoch {epoch + 1} of {schedule.epochs}: loss {loss / len(examples):.3f}")
