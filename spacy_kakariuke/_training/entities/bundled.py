"""Make the bundled entity head from nothing. The section [entities] of configs/bundled.cfg explains it."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from ..._core.files import write_whole
from ..._engine.entities.finder import head_of, with_head
from ..._learning.entities import EntityLearner
from ..._learning.spans import Annotated
from ..._model.entities.gazetteer import Gazetteer
from ..._model.entities.weights import NAME, EntityWeights
from ..._model.model import Model
from ..._model.trainable.entities import EntityNetwork
from ..._model.weights import Weights
from ..._search.bilou import BEGIN, UNIT
from ..data.corpus import has_split
from ..data.raw_text import raw_sentences
from .augment import Names, names_in
from .dictionaries import read_dictionaries, read_lists
from .examples import by_sentence, read_annotated
from .fitting import EntitySchedule, fit_entities
from .model_labels import label_texts, read_stored_labels
from .other_corpora import read_gsd, read_stockmark
from .own import engine_of
from .scoring import entity_figures

_EMPTY_SHARE = 0.5  # of the sentences with no entity, which teach little
_LONGEST_RAW = 120  # characters

_Part = tuple[Sequence[Annotated], float]  # with how many times an epoch reads it


@dataclass(frozen=True)
class EntitySettings:
    corpora: dict[str, float]
    stockmark: str
    gsd: str
    dictionary: str
    hypernyms: str
    names: str
    labels: str
    raw_folder: str
    quotas: dict[str, int]
    caution: float
    first: dict[str, Any]
    second: dict[str, Any]

    def __post_init__(self) -> None:
        EntitySchedule(**self.first), EntitySchedule(**self.second)  # so a mistake is found at once


def _draw(parts: Sequence[_Part], chance: random.Random) -> list[Annotated]:
    return [
        example
        for examples, times in parts
        for example in examples
        for _ in range(int(times * (1 if example.spans else _EMPTY_SHARE) + chance.random()))
    ]


class _Build:
    def __init__(
        self, trees: Weights, folder: Path, settings: EntitySettings, say: Callable[[str], None]
    ) -> None:
        self.model, self.folder = Model("the tree weights", trees), folder
        self.settings, self.say = settings, say

    @cached_property
    def irex(self) -> list[_Part]:
        """The corpora that follow IREX's guidelines."""
        settings, parts = self.settings, []
        for name, times in settings.corpora.items():
            whole = read_annotated(self.folder / name, "train")
            parts.append(([one for example in whole for one in by_sentence(example)], times))
        stored = read_stored_labels(
            self.folder / settings.labels, self.folder / settings.raw_folder
        )
        return [*parts, (list(stored), 1.5)]

    @cached_property
    def others(self) -> list[Annotated]:
        stockmark, gsd = self.folder / self.settings.stockmark, self.folder / self.settings.gsd
        return [*read_stockmark(stockmark), *read_gsd(gsd)]

    @property
    def labelled(self) -> list[Annotated]:
        return [*(example for examples, _ in self.irex for example in examples), *self.others]

    @cached_property
    def dictionaries(self) -> tuple[Gazetteer, list[Names]]:
        """The gazetteer, and the sources of names to swap."""
        folder, settings = self.folder, self.settings
        endings, listed = (
            read_lists(folder / settings.hypernyms),
            read_lists(folder / settings.names),
        )
        gazetteer, of_juman = read_dictionaries(folder / settings.dictionary, endings, listed)
        return gazetteer, [names_in(self.labelled), of_juman, listed]

    def report(self, model: Model) -> Model:
        for name in self.settings.corpora:
            if has_split(self.folder / name, "dev"):
                dev = read_annotated(self.folder / name, "dev")
                self.say(f"{name}: entity F1 {entity_figures(engine_of(model), dev)['entity']}")
        return model

    def first_round(self, seed: int) -> Model:
        gazetteer, names = self.dictionaries
        learner = EntityLearner(EntityNetwork(self.model.weights, gazetteer, seed))
        learner.prepare(self.labelled)
        parts, schedule = [*self.irex, (self.others, 1.0)], EntitySchedule(**self.settings.first)
        fit_entities(
            learner, lambda _, chance: _draw(parts, chance), names, schedule, seed, self.say
        )
        return self.report(with_head(self.model, learner.network.weights()))

    def label(self, teacher: Model) -> list[Annotated]:
        """The raw sentences in which it is sure of an entity, and a few of the others."""
        chance, found = random.Random(0), []
        for name, quota in self.settings.quotas.items():
            path = self.folder / self.settings.raw_folder / f"{name}.txt.gz"
            short = (text for text in raw_sentences(path) if len(text) <= _LONGEST_RAW)
            found += [
                example
                for example in label_texts(head_of(teacher), list(islice(short, quota)))
                if any(span.types for span in example.spans) or chance.random() < 0.1
            ]
        chance.shuffle(found)
        self.say(f"the head labelled {len(found)} sentences for itself")
        return found

    def second_round(self, teacher: Model, seed: int) -> Model:
        """Each epoch reads its own share of the raw text, and little of the corpora that are not IREX's."""
        raw, schedule = self.label(teacher), EntitySchedule(**self.settings.second)
        learner = EntityLearner.start(teacher)

        def examples_of(epoch: int, chance: random.Random) -> list[Annotated]:
            return _draw([*self.irex, (self.others, 0.25)], chance) + raw[epoch :: schedule.epochs]

        fit_entities(learner, examples_of, self.dictionaries[1], schedule, seed + 1, self.say)
        head = _cautious(learner.network.weights(), self.settings.caution)
        return self.report(with_head(self.model, head))


def _cautious(head: EntityWeights, cost: float) -> EntityWeights:
    """With a cost on each entity. The head is too sure of itself on text that it has not seen."""
    bias = head.layers["output.b"].copy()
    bias.reshape(-1, 4)[:, [BEGIN, UNIT]] -= cost
    return replace(head, layers=head.layers | {"output.b": bias})


def build_entities(
    trees: Weights,
    folder: Path,
    settings: EntitySettings,
    seed: int,
    first_path: Path,
    say: Callable[[str], None],
) -> Weights:
    """The same weights with a new head. `first_path` keeps the first round's, for a stopped run."""
    build = _Build(trees, folder, settings, say)
    if not first_path.exists():
        write_whole(first_path, build.first_round(seed).weights.heads[NAME])
    first = replace(trees, heads=trees.heads | {NAME: first_path.read_bytes()})
    return build.second_round(Model(str(first_path), first), seed).weights
