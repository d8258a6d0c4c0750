"""The stages that make what a student learns from. Each is skipped if the working folder has its result.

scout         a quick student of the gold corpora alone
clauses       the nouns and predicates that raw text labels by itself, as the scout finds them
chosen        the raw sentences that the scout doubts most
text_vectors  frozen word vectors, from counts in the raw text
teacher       a fine-tuned transformer, whose embeddings give more frozen vectors
labels        the teacher's scores on the chosen sentences
"""

import hashlib
import io
import json
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout
from spacy.util import minibatch

from ..._core.arrays import Floats
from ..._core.files import write_whole
from ..._document.sentence import Sentence
from ..._model.model import Model
from ..._model.teacher import HEADER, load_teacher, require_torch
from ..._model.trainable.network import Network
from ..._model.trainable.targets import Targets
from ..._model.trainable.vocabulary import frequent_features, prepare_all
from ..._model.weights import Sizes, Weights
from ...errors import InputError
from ..data import labelling
from ..data.choosing import candidates, choose_shards
from ..data.corpus import has_split, read_corpus, training_sentences
from ..data.dates import join_dates
from ..data.gold import gold_versions
from ..data.raw_text import raw_sentences
from ..data.word_tags import Tags, read_word_tags, tag_vectors
from ..fitting import pretrain
from ..fitting.calibration import engine_for, report_epoch
from ..fitting.fit import Schedule, fit
from ..synthetic.clauses import Clause, find_clauses
from .recipe import BuildRecipe


def _without_plain_labels(targets: Targets) -> Targets:
    labels = targets.labels.copy()
    labels[:, 0] = 0
    return replace(targets, labels=labels)


class Materials:
    def __init__(
        self, recipe: BuildRecipe, corpora: Path, work: Path, say: Callable[[str], None]
    ) -> None:
        self.recipe, self.corpora, self.work, self.say = recipe, corpora, work, say
        self.seed = recipe.gold.seed
        if (start := recipe.student.start_from) and not (work / start).is_file():
            raise InputError(
                "the recipe's student starts from these weights: put them there", work / start
            )
        if (dictionary := recipe.student.dictionary) and not (corpora / dictionary).is_file():
            raise InputError("the recipe names this dictionary: put it there", corpora / dictionary)
        self.names = [*recipe.gold.corpora, *recipe.gold.partly_labelled]
        self.files = [corpora / name for name in recipe.raw.quotas]

    def path(self, name: str, *settings: Any) -> Path:
        """Named by the settings that it depends on, so that a changed recipe meets no stale result."""
        digest = hashlib.sha256(repr([self.recipe.gold, *settings]).encode()).hexdigest()[:10]
        stem, dot, suffix = name.partition(".")
        return self.work / f"{stem}-{digest}{dot}{suffix}"

    @cached_property
    def gold(self) -> list[list[Targets]]:
        """As they are, and as users would have typed them."""
        settings, counts = self.recipe.gold, Counter[str]()
        whole, partial = (
            gold_versions(
                training_sentences([self.corpora / name for name in names], None, counts),
                self.seed,
                counts,
            )
            for names in (settings.corpora, settings.partly_labelled)
        )
        return [
            list(
                map(join_dates, [*one, *list(map(_without_plain_labels, other)) * settings.repeats])
            )
            for one, other in zip(whole, partial, strict=True)
        ]

    @cached_property
    def dev(self) -> dict[str, list[Sentence]]:
        names = [name for name in self.names if has_split(self.corpora / name, "dev")]
        return {name: list(read_corpus(self.corpora / name, "dev")) for name in names}

    def train(
        self, network: Network, of_epoch: Callable[[int], Any], schedule: Schedule, path: Path
    ) -> Weights:
        checkpoint = path.with_suffix(".checkpoint")
        fit(
            network,
            of_epoch,
            schedule,
            checkpoint,
            report_epoch(network, schedule, self.dev, self.say),
            self.say,
        )
        weights = Weights(**network.parameters()).halved()
        write_whole(path, weights.to_bytes())
        checkpoint.unlink()
        return weights

    @cached_property
    def scout(self) -> Weights:
        epochs = self.recipe.raw.scout_epochs
        path = self.path("scout.npz", epochs)
        if path.exists():
            return Model(str(path)).weights
        np.random.seed(self.seed)
        network = Network(Sizes(), self.seed)
        network.embedding.extend(frequent_features(self.gold[0]), randomly=True)
        versions = [prepare_all(version, network) for version in self.gold]
        return self.train(
            network, lambda epoch: versions[epoch % 2], Schedule(epochs, seed=self.seed), path
        )

    @cached_property
    def clauses(self) -> tuple[list[Clause], list[str]]:
        """With the nouns that serve as adverbs."""
        raw = self.recipe.raw
        settings = (raw.scout_epochs, list(raw.quotas), raw.clause_sentences, Clause._fields)
        path = self.path("clauses.json", *settings)
        if not path.exists():
            self.say("finding the clauses that label themselves")
            engine, clauses, adverbs = engine_for(self.scout, True), [], []
            for file in self.files:
                sentences = [
                    text for text in candidates(file, self.seed) if "が" in text or "を" in text
                ]
                for batch in minibatch(sentences[: raw.clause_sentences], 500):
                    found = find_clauses(engine, batch)
                    clauses += found[0]
                    adverbs += found[1]
            write_whole(path, json.dumps([clauses, adverbs], ensure_ascii=False).encode())
        rows, adverbs = json.loads(path.read_bytes())
        return [Clause(*row) for row in rows], adverbs

    @cached_property
    def teacher(self) -> Path:
        settings = self.recipe.teacher
        folder = self.path("teacher", settings)
        if not (folder / HEADER).exists():
            require_torch()
            from ..fitting.teacher import train_teacher

            about = {"corpora": self.names, "epochs": settings.epochs, "seed": self.seed}
            train_teacher(
                self.gold, folder, settings.encoder, settings.layers, settings.frozen_layers, about
            )
        return folder

    @cached_property
    def chosen(self) -> list[list[str]]:
        """Chosen in rounds, so that a recipe with one more round keeps the labels that it has."""
        raw, shards = self.recipe.raw, list[list[str]]()
        for number, quotas in enumerate([raw.quotas, *raw.later_quotas]):
            settings = (raw.scout_epochs, raw.quotas, raw.pool, *raw.later_quotas[:number])
            path = self.path("chosen.json", *settings)
            if not path.exists():
                self.say("choosing the sentences to label")
                files = {self.corpora / name: quota for name, quota in quotas.items()}
                engine, taken = engine_for(self.scout, True), set(chain(*shards))
                found = choose_shards(engine, files, raw.pool, self.seed, taken)
                write_whole(path, json.dumps(found, ensure_ascii=False).encode())
            shards += json.loads(path.read_bytes())
        return shards[: raw.shards]

    @cached_property
    def labels(self) -> list[Path]:
        """Several processes can make them together: each takes the shards that no other has."""
        folder, teacher = self.work / "labels", None
        folder.mkdir(exist_ok=True)
        shards = {
            labelling.shard_path(folder, self.teacher.name, texts): texts for texts in self.chosen
        }
        for patience in (0, -1):
            for number, path in enumerate(shards, 1):
                with suppress(Timeout), FileLock(path.with_suffix(".lock"), timeout=patience):
                    if not path.exists():
                        teacher = teacher or labelling.open_teacher(self.teacher)
                        labelling.write_shard(path, shards[path], teacher)
                        self.say(f"labelled shard {number} of {len(shards)}")
        return list(shards)

    @cached_property
    def text_vectors(self) -> tuple[list[str], Floats]:
        width = self.recipe.student.text_vectors
        path = self.path("text-vectors.npz", list(self.recipe.raw.quotas), width)
        if not path.exists():
            self.say("counting words in the raw text")
            sentences = (text for file in self.files for text in dict.fromkeys(raw_sentences(file)))
            features, vectors = pretrain.word_vectors(sentences, width)
            buffer = io.BytesIO()
            np.savez(
                buffer,
                features=np.frombuffer(json.dumps(features).encode(), np.uint8),
                vectors=vectors,
            )
            write_whole(path, buffer.getvalue())
        with np.load(path, allow_pickle=False) as archive:
            return json.loads(archive["features"].tobytes()), archive["vectors"]

    @cached_property
    def word_tags(self) -> dict[str, Tags]:
        name = self.recipe.student.dictionary
        return read_word_tags(self.corpora / name, self.text_vectors[0]) if name else {}

    @cached_property
    def vectors(self) -> tuple[list[str], Floats]:
        """The text's, the dictionary's and the teacher's side by side; zeros where one lacks a word."""
        sources = [self.text_vectors, tag_vectors(self.word_tags)]
        features = list(dict.fromkeys(feature for own, _ in sources for feature in own))
        if width := self.recipe.student.teacher_vectors:
            teacher = load_teacher(self.teacher)
            from ..._model.teacher.vectors import subword_vectors

            norms = [feature for feature in features if feature.startswith("norm=")]
            texts = [feature.partition("=")[2].rpartition("/")[0] for feature in norms]
            sources.append((norms, subword_vectors(teacher, texts, width)))
        row_of, blocks = {feature: row for row, feature in enumerate(features)}, []
        for own, vectors in sources:
            blocks.append(np.zeros((len(features), vectors.shape[1]), np.float32))
            blocks[-1][[row_of[feature] for feature in own]] = vectors
        return features, np.hstack(blocks)
