"""Make the bundled entity head from nothing.

A first round reads the labelled corpora. The head then labels raw text, and a second round reads that too.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path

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

# Paths are relative to the folder of corpora. A number is how many times an epoch reads a corpus.
_IREX_CORPORA = {"KWDLC": 1.3, "WikipediaAnnotatedCorpus": 0.9, "KNBC": 1.3}
_STORED_LABELS = "labels/entities.jsonl", 1.5
_STOCKMARK, _GSD = "entities/stockmark.jsonl.gz", "entities/ja_gsd-ud-train.ne.spacy"
_JUMAN, _HYPERNYMS, _NAMES = "jumandic", "labels/hypernyms.txt", "labels/names.txt"
_RAW = "unlabelled"
# How many sentences of each raw file the head labels for itself
_QUOTAS = {
    "news": 25_000,
    "dialogue": 90_000,
    "wikipedia": 15_000,
    "reviews": 4000,
    "annual_reports": 2000,
    "fiction": 4000,
}
_FIRST = EntitySchedule(epochs=10, dropout=0.3, swapped_share=0.3)
_SECOND = EntitySchedule(epochs=6, rate=0.002, dropout=0.3, swapped_share=0.2)
_CAUTION = 1.0  # what is at last taken from the score of every entity
_EMPTY_SHARE = 0.5  # of the sentences with no entity, which teach little
_LONGEST_RAW = 120  # characters

_Part = tuple[Sequence[Annotated], float]  # with how many times an epoch reads it


def _draw(parts: Sequence[_Part], chance: random.Random) -> list[Annotated]:
    return [
        example
        for examples, times in parts
        for example in examples
        for _ in range(int(times * (1 if example.spans else _EMPTY_SHARE) + chance.random()))
    ]


class _Build:
    def __init__(self, trees: Weights, folder: Path, say: Callable[[str], None]) -> None:
        self.model, self.folder = Model("the tree weights", trees), folder
        self.say = say

    @cached_property
    def irex(self) -> list[_Part]:
        """The corpora that follow IREX's guidelines."""
        parts = []
        for name, times in _IREX_CORPORA.items():
            whole = read_annotated(self.folder / name, "train")
            parts.append(([one for example in whole for one in by_sentence(example)], times))
        stored = list(read_stored_labels(self.folder / _STORED_LABELS[0], self.folder / _RAW))
        self.say(f"{len(stored)} stored labels fit the raw text")
        return [*parts, (stored, _STORED_LABELS[1])]

    @cached_property
    def others(self) -> list[Annotated]:
        stockmark, gsd = self.folder / _STOCKMARK, self.folder / _GSD
        return [*read_stockmark(stockmark), *read_gsd(gsd)]

    @property
    def labelled(self) -> list[Annotated]:
        return [*(example for examples, _ in self.irex for example in examples), *self.others]

    @cached_property
    def dictionaries(self) -> tuple[Gazetteer, list[Names]]:
        """The gazetteer, and the sources of names to swap."""
        folder = self.folder
        endings, listed = read_lists(folder / _HYPERNYMS), read_lists(folder / _NAMES)
        gazetteer, of_juman = read_dictionaries(folder / _JUMAN, endings, listed)
        return gazetteer, [names_in(self.labelled), of_juman, listed]

    def report(self, model: Model) -> Model:
        for name in _IREX_CORPORA:
            if has_split(self.folder / name, "dev"):
                dev = read_annotated(self.folder / name, "dev")
                self.say(f"{name}: entity F1 {entity_figures(engine_of(model), dev)['entity']}")
        return model

    def first_round(self) -> Model:
        gazetteer, names = self.dictionaries
        learner = EntityLearner(EntityNetwork(self.model.weights, gazetteer))
        learner.prepare(self.labelled)
        parts = [*self.irex, (self.others, 1.0)]
        fit_entities(learner, lambda _, chance: _draw(parts, chance), names, _FIRST, 0, self.say)
        return self.report(with_head(self.model, learner.network.weights()))

    def label(self, teacher: Model) -> list[Annotated]:
        """The raw sentences in which it is sure of an entity, and a few of the others."""
        chance, found = random.Random(0), []
        for name, quota in _QUOTAS.items():
            path = self.folder / _RAW / f"{name}.txt.gz"
            short = (text for text in raw_sentences(path) if len(text) <= _LONGEST_RAW)
            found += [
                example
                for example in label_texts(head_of(teacher), list(islice(short, quota)))
                if any(span.types for span in example.spans) or chance.random() < 0.1
            ]
        chance.shuffle(found)
        self.say(f"the head labelled {len(found)} sentences for itself")
        return found

    def second_round(self, teacher: Model) -> Model:
        """Each epoch reads its own share of the raw text, and little of the corpora that are not IREX's."""
        raw, schedule = self.label(teacher), _SECOND
        learner = EntityLearner.start(teacher)

        def examples_of(epoch: int, chance: random.Random) -> list[Annotated]:
            return _draw([*self.irex, (self.others, 0.25)], chance) + raw[epoch :: schedule.epochs]

        fit_entities(learner, examples_of, self.dictionaries[1], schedule, 1, self.say)
        head = _cautious(learner.network.weights(), _CAUTION)
        return self.report(with_head(self.model, head))


def _cautious(head: EntityWeights, cost: float) -> EntityWeights:
    """With a cost on each entity. The head is too sure of itself on text that it has not seen."""
    bias = head.layers["output.b"].copy()
    bias.reshape(-1, 4)[:, [BEGIN, UNIT]] -= cost
    return replace(head, layers=head.layers | {"output.b": bias})


def build_head(trees: Weights, corpora: Path, work: Path, say: Callable[[str], None]) -> bytes:
    """`work` keeps the first round's head, for a run that is stopped."""
    build, version = (
        _Build(trees, corpora, say),
        replace(trees, heads={}).versioned().about["version"],
    )
    path = work / f"entities-first-{version}.npz"
    if not path.exists():
        write_whole(path, build.first_round().weights.heads[NAME])
    first = Model(str(path), replace(trees, heads={NAME: path.read_bytes()}))
    return build.second_round(first).weights.heads[NAME]
