"""Train the small model from start to finish: data, labelling, epochs, checkpoints, calibration."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ... import __version__
from ..._core.files import digest_of, write_whole
from ..._document.sentence import Sentence
from ..._model.model import BUNDLED, Model, path_of
from ..._model.trainable.network import Network
from ..._model.trainable.targets import Targets
from ..._model.trainable.vocabulary import frequent_features, prepare_all
from ..._model.weights import Sizes, Weights
from ...errors import InputError
from ..data import labelling
from ..data.corpus import has_split, read_corpus, training_sentences
from ..data.dates import join_dates
from ..data.gold import gold_versions
from ..data.raw_text import raw_sentences, shards_of
from . import pretrain
from .arguments import ArgumentSchedule, annotated, train_arguments
from .calibration import calibrate, report_epoch
from .fit import Schedule, fit

Say = Callable[[str], None]

_FINE_TUNING = 0.25  # times the usual rates
_DISTILLING_DROPOUT = 0.15  # with so much text, the network can hardly overfit
_MIN_PRETRAINING_BYTES = 200_000


@dataclass(frozen=True)
class Distillation:
    teacher: str
    folder: Path
    limit: int | None
    targets: str


@dataclass(frozen=True)
class Recipe:
    corpora: Sequence[Path]
    dev: Sequence[Path]
    texts: Sequence[Path]
    start_from: str | None
    epochs: int
    seed: int
    encoding: str | None
    join_dates: bool = False
    distillation: Distillation | None = None
    arguments: bool = False


def _label(
    recipe: Recipe, plan: Distillation, counts: Counter[str]
) -> tuple[list[Targets], list[str]]:
    """The model-labelled targets, and the names of their shards."""
    if plan.targets not in ("marginals", "trees"):
        raise InputError(f"the targets are marginals or trees, not {plan.targets!r}")
    identity = digest_of(path_of(plan.teacher))
    shards = {
        labelling.shard_path(plan.folder, identity, shard): shard
        for shard in shards_of(recipe.texts, plan.limit, recipe.encoding)
    }
    plan.folder.mkdir(parents=True, exist_ok=True)
    missing = [path for path in shards if not path.exists()]
    if missing:
        labeller, done = labelling.open_teacher(plan.teacher), len(shards) - len(missing)
        for path in tqdm(missing, "labelling", len(shards), initial=done, unit="shard"):
            labelling.write_shard(path, shards[path], labeller)
    soft = plan.targets == "marginals"
    all_targets = [
        targets for path in shards for targets in labelling.read_shard(path, soft, counts)
    ]
    return all_targets, [plan.targets, *(path.name for path in shards)]


def _first_network(recipe: Recipe, all_targets: Sequence[Targets], say: Say) -> Network:
    np.random.seed(recipe.seed)
    if recipe.start_from:
        network = Model(recipe.start_from).network
        network.embedding.extend(frequent_features(all_targets))
        return network
    network = Network(Sizes(), recipe.seed)
    network.embedding.extend(frequent_features(all_targets), randomly=True)
    if sum(path.stat().st_size for path in recipe.texts) >= _MIN_PRETRAINING_BYTES:
        say("counting words in the raw text")
        sentences = (
            sentence for path in recipe.texts for sentence in raw_sentences(path, recipe.encoding)
        )
        pretrain.install(
            network.embedding, *pretrain.word_vectors(sentences, network.sizes.embedding_width)
        )
    return network


def _check_output(output: Path) -> None:
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("the output must be a file in a folder that exists", output)


def _dev(recipe: Recipe) -> dict[str, list[Sentence]]:
    return {
        path.name: list(
            read_corpus(path, "dev" if has_split(path, "dev") else None, recipe.encoding)
        )
        for path in recipe.dev or [corpus for corpus in recipe.corpora if has_split(corpus, "dev")]
    }


def _with_scorer(
    weights: Weights, recipe: Recipe, golds: Sequence[Sentence], output: Path, say: Say
) -> Weights:
    schedule = ArgumentSchedule(recipe.epochs)
    if weights.arguments:
        schedule = replace(schedule, rate=_FINE_TUNING * schedule.rate)
    dev = [sentence for corpus in _dev(recipe).values() for sentence in corpus]
    weights = train_arguments(weights, golds, dev, schedule, recipe.seed, output, say)
    return replace(
        weights, about=weights.about | {"arguments from": [path.name for path in recipe.corpora]}
    )


def train_scorer(recipe: Recipe, output: Path, say: Say) -> None:
    """The tree network stays as it is: that of `start_from`, or else the bundled one."""
    _check_output(output)
    weights = Model(recipe.start_from or BUNDLED).weights
    golds = annotated(training_sentences(recipe.corpora, recipe.encoding, Counter()))
    write_whole(output, _with_scorer(weights, recipe, golds, output, say).versioned().to_bytes())
    say(f"wrote {output}")


def train_model(recipe: Recipe, output: Path, say: Say) -> None:
    _check_output(output)
    counts: Counter[str] = Counter()
    sentences = training_sentences(recipe.corpora, recipe.encoding, counts)
    with_arguments = annotated(sentences) if recipe.arguments else []
    gold = gold_versions(sentences, recipe.seed, counts)
    dev = _dev(recipe)
    silver, shards = (
        _label(recipe, recipe.distillation, counts) if recipe.distillation else ([], [])
    )
    if not gold[0] and not silver:
        raise InputError("there is no sentence to train on")
    if recipe.join_dates:
        *gold, silver = (list(map(join_dates, version)) for version in (*gold, silver))
    for cause, count in (+counts).items():
        say(f"{count} {cause}")
    say(f"training on {len(gold[0])} gold and {len(silver)} model-labelled sentences")
    about = {
        "made by": f"spacy-kakariuke {__version__}",
        "corpora": [path.name for path in recipe.corpora],
        "raw text": [path.name for path in recipe.texts],
        "model-labelled": len(silver),
        "started from": Path(recipe.start_from).name if recipe.start_from else None,
        "dates joined": recipe.join_dates,
        "epochs": recipe.epochs,
        "seed": recipe.seed,
    }
    run = json.dumps(
        [
            about,
            shards,
            [
                (targets.words, targets.heads.tolist(), targets.labels.argmax(1).tolist())
                for targets in gold[0]
            ],
        ]
    )
    run_id = hashlib.sha256(run.encode()).hexdigest()[:12]
    checkpoint = output.with_name(f"{output.name}.checkpoint-{run_id}")
    network = _first_network(recipe, [*gold[0], *silver], say)
    versions, labelled = (
        [prepare_all(version, network) for version in gold],
        prepare_all(silver, network),
    )
    del gold, silver, sentences

    schedule = Schedule(
        recipe.epochs,
        dropout=_DISTILLING_DROPOUT if labelled else Schedule.dropout,
        seed=recipe.seed,
        pace=_FINE_TUNING if recipe.start_from else 1.0,
    )
    # The last epoch is on the corpus as it is.
    fit(
        network,
        lambda epoch: labelled + versions[(recipe.epochs - 1 - epoch) % 2],
        schedule,
        checkpoint,
        report_epoch(network, schedule, dev, say),
        say,
    )
    weights = Weights(**network.parameters(), about=about)
    if recipe.start_from:  # all that training does not decide is kept
        weights = replace(Model(recipe.start_from).weights, **network.parameters(), about=about)
    weights = weights.halved()
    if dev:
        weights = replace(weights, calibration=calibrate(weights, list(dev.values())))
    if with_arguments:
        weights = _with_scorer(weights, recipe, with_arguments, output, say)
    write_whole(output, weights.versioned().to_bytes())
    checkpoint.unlink(missing_ok=True)
    say(f"wrote {output}")
