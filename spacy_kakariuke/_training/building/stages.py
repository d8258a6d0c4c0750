"""The last stages of a build. Each is skipped if the working folder has its result.

student       the tree network that is kept
arguments     the student with an argument scorer, if the recipe asks for one
heads         that, with the heads that the recipe names
"""

import hashlib
import json
import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ... import __version__
from ..._core.files import write_whole
from ..._model.model import Model
from ..._model.trainable.network import Network
from ..._model.trainable.targets import Targets
from ..._model.trainable.vocabulary import frequent_features
from ..._model.weights import Sizes, Weights
from ..data import labelling
from ..data.corpus import training_sentences
from ..data.dates import join_dates
from ..data.word_tags import beings, read_intransitives
from ..fitting.arguments import annotated, train_arguments
from ..fitting.calibration import calibrate
from ..fitting.fit import Schedule
from ..synthetic.drafts import Draft
from ..synthetic.short_sentences import ClauseSampler, intransitive_sentences
from .heads import with_heads
from .materials import Materials
from .mixture import Changes, Mixture
from .recipe import FinishSettings

STAGES = (
    "scout",
    "clauses",
    "chosen",
    "text_vectors",
    "teacher",
    "labels",
    "student",
    "arguments",
    "heads",
)


class Build(Materials):
    @cached_property
    def student(self) -> Weights:
        recipe, settings = self.recipe, self.recipe.student
        depends_on = [recipe.teacher, recipe.raw, replace(settings, bits=0)]
        path = self.path("student.npz", *depends_on)
        weights = Model(str(path)).weights if path.exists() else self._train_student(path)
        if finish := recipe.finish:
            path = self.path("finished.npz", *depends_on, finish)
            weights = (
                Model(str(path)).weights if path.exists() else self._finish(weights, finish, path)
            )
        of_trees = {name: part for name, part in asdict(recipe).items() if name != "heads"}
        about = {
            "made by": f"spacy-kakariuke {__version__}",
            "corpora": self.names,
            "raw text": [file.name for file in self.files],
            "started from": settings.start_from,
            "model-labelled": sum(map(len, self.chosen)),
            "recipe": hashlib.sha256(json.dumps(of_trees).encode()).hexdigest()[:12],
        }
        weights = replace(weights, about=about, bits=settings.bits)
        dev = list(self.dev.values())
        return replace(weights, calibration=calibrate(weights, dev)) if dev else weights

    @cached_property
    def arguments(self) -> Weights:
        """It learns only from the corpora that are wholly labelled, so that a missing argument is absent."""
        student, schedule, names = self.student, self.recipe.arguments, self.recipe.gold.corpora
        if schedule is None:
            return student
        path = self.path("arguments.npz", student.versioned().about["version"], schedule)
        if not path.exists():
            golds = training_sentences([self.corpora / name for name in names], None, Counter())
            dev = [sentence for name in names for sentence in self.dev.get(name, ())]
            weights = train_arguments(
                student, annotated(golds), dev, schedule, self.seed, path, self.say
            )
            write_whole(path, weights.to_bytes())
        return Model(str(path)).weights

    @cached_property
    def heads(self) -> Weights:
        return with_heads(
            self.arguments, self.recipe.heads.names, self.corpora, self.work, self.say
        )

    def _first_network(self, sentences: Sequence[Targets]) -> Network:
        """What is added to given weights starts at zero, so that they parse as they did."""
        settings, start = self.recipe.student, self.recipe.student.start_from
        np.random.seed(self.seed)
        network = (
            Model(str(self.work / start)).network
            if start
            else Network(Sizes(**settings.sizes), self.seed)
        )
        network.embedding.extend(frequent_features(sentences), randomly=not start)
        network.embedding.add_frozen(
            *self.vectors, None if start else np.random.default_rng(self.seed)
        )
        return network

    def _model_labelled(self, shards: Sequence[Path]) -> list[Targets]:
        counts = Counter[str]()
        sentences = [
            join_dates(targets)
            for shard in shards
            for targets in labelling.read_shard(shard, True, counts)
        ]
        for cause, count in counts.items():
            self.say(f"{count} {cause}")
        return sentences

    def _made_up(
        self, count: int, intransitives: int = 0
    ) -> Callable[[random.Random], list[Draft]]:
        clauses, adverbs = self.clauses if count or intransitives else ([], [])
        sampler = ClauseSampler(clauses, adverbs, beings(self.word_tags))
        dictionary = self.recipe.student.dictionary if intransitives else None
        past_of = read_intransitives(self.corpora / dictionary) if dictionary else {}
        return lambda chance: [
            *sampler.sample(count, chance),
            *intransitive_sentences(clauses, past_of, intransitives, chance),
        ]

    def _teach(
        self,
        network: Network,
        model_labelled: Sequence[Targets],
        changes: Changes,
        schedule: Schedule,
        path: Path,
    ) -> Weights:
        mixture = Mixture(network, self.gold, model_labelled, changes, schedule)
        self.say(
            f"training on {len(self.gold[0])} gold and {len(model_labelled)} model-labelled sentences"
        )
        return self.train(network, mixture.of_epoch, schedule, path)

    def _train_student(self, path: Path) -> Weights:
        settings, model_labelled = self.recipe.student, self._model_labelled(self.labels)
        network = self._first_network([*self.gold[0], *model_labelled])
        changes = Changes(
            settings.swapped_share, settings.kana_share, self._made_up(settings.clauses)
        )
        schedule = Schedule(**settings.schedule, seed=self.seed)
        return self._teach(network, model_labelled, changes, schedule, path)

    def _finish(self, student: Weights, settings: FinishSettings, path: Path) -> Weights:
        """The teacher errs, so the last steps are taken mostly on gold trees."""
        model_labelled = self._model_labelled(self.labels[: settings.shards])
        changes = Changes(0.0, 0.0, self._made_up(settings.clauses, settings.intransitives))
        schedule = Schedule(**settings.schedule, seed=self.seed)
        return self._teach(Network.of(student), model_labelled, changes, schedule, path)
