"""Train the argument scorer on top of finished tree weights."""

import hashlib
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from spacy.util import minibatch
from thinc.api import Adam

from ..._core.labels import EXCLUSIVE_SLOTS
from ..._core.processor import one_blas_thread
from ..._document.sentence import Sentence
from ..._learning.arguments import NOISE, ArgumentLearner
from ..._model.model import Model
from ..._model.weights import Weights
from ...errors import InputError
from ..data.augment import as_typed
from .fit import Checkpoint, rate_factor

_TEMPERATURES = np.geomspace(0.5, 3, 80)
_LIKELY = 0.25  # odds; the many pairs below these are never shown, and must not set the temperature


@dataclass(frozen=True)
class ArgumentSchedule:
    epochs: int = 12
    rate: float = 0.003
    dropout: float = 0.2
    noise: float = NOISE
    typed_share: float = 0.4
    batch_sentences: int = 64

    def __post_init__(self) -> None:
        if not (0 <= self.dropout < 0.99 and 0 <= self.noise < 0.99):
            raise ValueError("dropout and noise are shares, and must be below 0.99")


def annotated(sentences: Sequence[Sentence]) -> list[Sentence]:
    golds = [sentence for sentence in sentences if sentence.has_arguments and sentence.chunks]
    if not golds:
        raise InputError("no sentence has arguments to learn from: KNP files need <rel> tags")
    return golds


def _temperature(learner: ArgumentLearner, dev: Sequence[Sentence]) -> float:
    """That under which the likely arguments of the core cases have the least cross-entropy."""
    margins: list[Any] = [np.empty(0)]
    for golds in minibatch(dev, 200):
        if (batch := learner.read(golds)) and len(batch.targets):
            odds, targets = (
                a[:, : len(EXCLUSIVE_SLOTS)] for a in (learner.odds(batch), batch.targets)
            )
            kept = (odds > _LIKELY) & ~np.isnan(targets)
            margins.append(np.log(odds[kept]) * (2 * targets[kept] - 1))
    margin = np.concatenate(margins)
    losses = [np.logaddexp(0, -margin / temperature).sum() for temperature in _TEMPERATURES]
    return round(float(_TEMPERATURES[np.argmin(losses)]), 3) if len(margin) else 1.0


def train_arguments(
    weights: Weights,
    golds: Sequence[Sentence],
    dev: Sequence[Sentence],
    schedule: ArgumentSchedule,
    seed: int,
    output: Path,
    say: Callable[[str], None],
) -> Weights:
    """The same weights with a new argument scorer, or with their own one fine-tuned.

    A checkpoint beside `output` lets a stopped run carry on.
    """
    say(f"training the argument scorer on {len(golds)} sentences")
    learner = ArgumentLearner(Model("the tree weights", weights), golds, True, seed)
    layers = list(learner.network.layers.values())
    optimizer = Adam(schedule.rate, beta2=0.99, L2=0.05, grad_clip=0.0, use_averages=False)
    facts = [(gold.text, [chunk.arguments for chunk in gold.chunks]) for gold in golds]
    run = hashlib.sha256(weights.to_bytes() + repr([schedule, seed, facts]).encode()).hexdigest()
    path = output.with_name(f"{output.name}.checkpoint-{run[:12]}")
    checkpoint = Checkpoint(path, layers, optimizer)
    done = checkpoint.restore() if path.exists() else 0
    if done:
        say(f"resuming after epoch {done}")
    size = max(1, min(schedule.batch_sentences, len(golds) // 8))
    for epoch in range(done, schedule.epochs):
        np.random.seed([seed, epoch])
        chance, loss = random.Random(f"arguments {seed} {epoch}"), 0.0
        batches = list(minibatch(chance.sample(golds, len(golds)), size))
        with one_blas_thread:
            for step, batch in enumerate(batches):
                elapsed = (epoch + (step + 0.5) / len(batches)) / schedule.epochs
                optimizer.learn_rate = schedule.rate * rate_factor(elapsed)
                typed = [
                    as_typed(gold, chance) if chance.random() < schedule.typed_share else gold
                    for gold in batch
                ]
                loss += learner.learn(typed, schedule.dropout, schedule.noise)
                learner.network.model.finish_update(optimizer)
        checkpoint.save(epoch + 1)
        say(f"arguments, epoch {epoch + 1} of {schedule.epochs}: loss {loss / len(golds):.3f}")
    scorer = learner.network.weights().halved()
    if dev := [sentence for sentence in dev if sentence.has_arguments and sentence.chunks]:
        with one_blas_thread:
            scorer = replace(scorer, temperature=_temperature(learner, dev))
    path.unlink(missing_ok=True)
    return replace(weights, arguments=scorer)
