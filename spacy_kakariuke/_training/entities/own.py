"""Train the entity head on a user's corpora, which may have types of their own."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..._core.files import write_whole
from ..._engine.bunsetsu.grouper import Grouper
from ..._engine.engine import Engine
from ..._engine.entities.finder import EntityFinder, with_head
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._engine.trees.finder import TreeFinder
from ..._learning.entities import EntityLearner
from ..._learning.spans import Annotated
from ..._model.entities.weights import NAME
from ..._model.model import BUNDLED, Model
from ...errors import InputError
from ..data.corpus import has_split
from ..fitting.recipes import Recipe, Say
from .augment import names_in
from .examples import by_sentence, read_annotated
from .fitting import EntitySchedule, fit_entities
from .scoring import entity_figures

_FINE_TUNING = 0.5  # times the usual rate


def engine_of(model: Model) -> Engine:
    return Engine([SudachiSegmenter(), Grouper(model), TreeFinder(model), EntityFinder(model)])


def training_examples(recipe: Recipe, say: Say) -> list[Annotated]:
    """A sentence each. Of a corpus that has splits, only `train`."""
    counts: Counter[str] = Counter()
    examples = [
        sentence
        for path in recipe.corpora
        for example in read_annotated(
            path, "train" if has_split(path, "train") else None, recipe.encoding, counts=counts
        )
        for sentence in by_sentence(example)
    ]
    for cause, count in (+counts).items():
        say(f"{count} {cause}")
    return examples


def train_entities(
    examples: Sequence[Annotated], recipe: Recipe, output: Path, say: Say, keep_types: bool = False
) -> None:
    """Write the weights of `start_from`, or else the bundled ones, with their entity head fine-tuned.

    If they have no such head, they get a new one.
    """
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("the output must be a file in a folder that exists", output)
    dev = {
        path.name: read_annotated(path, "dev" if has_split(path, "dev") else None, recipe.encoding)
        for path in recipe.dev or [path for path in recipe.corpora if has_split(path, "dev")]
    }
    model = Model(recipe.start_from or BUNDLED)
    learner = EntityLearner.start(model, seed=recipe.seed)
    learner.prepare(examples, keep_types)
    say(f"training on {len(examples)} sentences, with the types {', '.join(learner.network.types)}")
    pace = _FINE_TUNING if NAME in model.weights.heads else 1.0
    schedule = EntitySchedule(recipe.epochs, pace * EntitySchedule.rate)
    fit_entities(learner, lambda *_: examples, [names_in(examples)], schedule, recipe.seed, say)
    model = with_head(model, learner.network.weights())
    for name, golds in dev.items():
        golds = [gold._replace(unjudged=learner.unjudged) for gold in golds]
        say(f"{name}: entity F1 {entity_figures(engine_of(model), golds)['entity']}")
    about = model.about | {"entities from": [path.name for path in recipe.corpora]}
    write_whole(output, replace(model.weights, about=about).versioned().to_bytes())
    say(f"wrote {output}")
