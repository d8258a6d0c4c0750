"""Train the head of context on top of finished weights that have an argument scorer."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from spacy.util import minibatch
from thinc.api import Adam

from ..._core.files import write_whole
from ..._core.processor import one_blas_thread
from ..._formats.knp.layout import as_written
from ..._learning.context import NOISE, ContextLearner, errors_of
from ..._learning.lessons import Lesson, lesson_of
from ..._model.context_weights import NAME
from ..._model.model import BUNDLED, Model
from ..._model.weights import Weights
from ...errors import InputError
from ..data.corpus import corpus_documents, has_split
from .fit import rate_factor
from .recipes import Recipe, Say

_FINE_TUNING = 0.15  # times the usual rate
_TEMPERATURES = np.geomspace(0.8, 2, 25)


@dataclass(frozen=True)
class ContextSchedule:
    epochs: int = 6
    rate: float = 0.004
    dropout: float = 0.25
    noise: float = NOISE
    batch_documents: int = 24


def corpus_lessons(
    corpora: Sequence[Path], split: str, encoding: str | None = None
) -> list[Lesson]:
    """A corpus with no splits is all `train`."""
    lessons = []
    for corpus in corpora:
        if has_split(corpus, split) or split == "train":
            documents = corpus_documents(
                corpus, split if has_split(corpus, split) else None, encoding
            )
            lessons += [lesson_of(as_written(one).sentences) for one in documents]
    return [lesson for lesson in lessons if lesson.slots]


def _temperature(learner: ContextLearner, dev: Sequence[Lesson]) -> float:
    losses = np.zeros(len(_TEMPERATURES))
    for lessons in minibatch(dev, 50):
        if batch := learner.read(lessons):
            scores = learner.network.score(batch.reading.inputs)[0]
            losses += [errors_of(batch, scores / one)[1].sum() for one in _TEMPERATURES]
    return round(float(_TEMPERATURES[losses.argmin()]), 3) if losses.any() else 1.0


def train_context(
    weights: Weights,
    lessons: Sequence[Lesson],
    dev: Sequence[Lesson],
    schedule: ContextSchedule,
    seed: int,
    say: Say,
) -> Weights:
    """The same weights with a new head, or with their own one fine-tuned."""
    say(f"training the head of context on {len(lessons)} passages")
    learner = ContextLearner(Model("the tree weights", weights), lessons, True, seed)
    optimizer = Adam(schedule.rate, beta2=0.99, L2=0.05, grad_clip=0.0, use_averages=False)
    size = max(1, min(schedule.batch_documents, len(lessons) // 8))
    with one_blas_thread:
        for epoch in range(schedule.epochs):
            np.random.seed([seed, epoch])
            chance, loss = random.Random(f"context {seed} {epoch}"), 0.0
            batches = list(minibatch(chance.sample(lessons, len(lessons)), size))
            for step, batch in enumerate(batches):
                elapsed = (epoch + (step + 0.5) / len(batches)) / schedule.epochs
                optimizer.learn_rate = schedule.rate * rate_factor(elapsed)
                loss += learner.learn(batch, schedule.dropout, schedule.noise)
                learner.network.model.finish_update(optimizer)
            say(f"context, epoch {epoch + 1} of {schedule.epochs}: loss {loss / len(lessons):.3f}")
        head = learner.weights()
        if dev:
            head = replace(head, temperature=_temperature(learner, dev))
    return replace(weights, heads=weights.heads | {NAME: head.to_bytes()})


def training_lessons(recipe: Recipe) -> list[Lesson]:
    if lessons := corpus_lessons(recipe.corpora, "train", recipe.encoding):
        return lessons
    raise InputError("no document has context to learn from: KNP files need <rel> tags")


def train_own_context(lessons: Sequence[Lesson], recipe: Recipe, output: Path, say: Say) -> None:
    """Write the weights of `start_from`, or else the bundled ones, with their head fine-tuned.

    If they have no such head, they get a new one.
    """
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("the output must be a file in a folder that exists", output)
    dev = [
        lesson
        for path in recipe.dev or [path for path in recipe.corpora if has_split(path, "dev")]
        for lesson in corpus_lessons(
            [path], "dev" if has_split(path, "dev") else "train", recipe.encoding
        )
    ]
    weights = Model(recipe.start_from or BUNDLED).weights
    pace = _FINE_TUNING if NAME in weights.heads else 1.0
    schedule = ContextSchedule(recipe.epochs, pace * ContextSchedule.rate)
    weights = train_context(weights, lessons, dev, schedule, recipe.seed, say)
    about = weights.about | {"context from": [path.name for path in recipe.corpora]}
    write_whole(output, replace(weights, about=about).versioned().to_bytes())
    say(f"wrote {output}")
