"""Train the small model from start to finish: data, labelling, epochs, checkpoints, calibration."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from spacy.language import Language
from spacy.vocab import Vocab
from tqdm import tqdm

from .. import __version__
from .._files import digest_of, write_whole
from .._model import storage
from .._model.lesson import Lesson
from .._model.network import Network, Sizes
from .._model.scorer import Calibration, Scorer
from .._model.storage import StoredModel
from .._model.vocabulary import frequent_features, prepare_all
from .._pipeline.loading import load
from .._pipeline.tokenizer import SudachiTokenizer
from .._pipeline.weights import BUNDLED, BUNDLED_PATH, Weights
from .._sentence import Sentence
from .._teacher import load_teacher
from ..errors import InputError
from . import evaluate, labelling, pretrain
from .corpus import has_split, read_corpus, training_sentences
from .dates import join_dates
from .fit import Schedule, fit
from .gold import gold_versions
from .raw_text import raw_sentences, shards_of

Say = Callable[[str], None]

_TEMPERATURES = np.arange(0.8, 2.6, 0.1).round(1).tolist()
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


def _labeller(place: Path) -> Scorer:
    if not place.is_dir():
        return Weights(str(place)).scorer
    teacher = load_teacher(place)
    teacher.network.subwords.allow_rounding()
    return teacher


def _label(
    recipe: Recipe, plan: Distillation, notes: Counter[str]
) -> tuple[list[Lesson], list[str]]:
    """The model-labelled lessons, and the names of their shards."""
    if plan.targets not in ("marginals", "trees"):
        raise InputError(f"the targets are marginals or trees, not {plan.targets!r}")
    place = BUNDLED_PATH if plan.teacher == BUNDLED else Path(plan.teacher)
    identity = digest_of(place)
    shards = {
        labelling.shard_path(plan.folder, identity, each): each
        for each in shards_of(recipe.texts, plan.limit, recipe.encoding)
    }
    plan.folder.mkdir(parents=True, exist_ok=True)
    missing = [path for path in shards if not path.exists()]
    if missing:
        labeller, done = _labeller(place), len(shards) - len(missing)
        for path in tqdm(missing, "labelling", len(shards), initial=done, unit="shard"):
            labelling.write_shard(path, shards[path], labeller)
    tokenizer, soft = SudachiTokenizer(Vocab()), plan.targets == "marginals"
    lessons = [
        each for path in shards for each in labelling.read_shard(path, tokenizer, soft, notes)
    ]
    return lessons, [plan.targets, *(path.name for path in shards)]


def _first_network(recipe: Recipe, lessons: Sequence[Lesson], say: Say) -> Network:
    np.random.seed(recipe.seed)
    if recipe.start_from:
        network = Weights(recipe.start_from).model.network
        network.embedding.extend(frequent_features(lessons))
        return network
    network = Network(Sizes(), recipe.seed)
    network.embedding.extend(frequent_features(lessons), randomly=True)
    if sum(path.stat().st_size for path in recipe.texts) >= _MIN_PRETRAINING_BYTES:
        say("counting words in the raw text")
        sentences = (each for path in recipe.texts for each in raw_sentences(path, recipe.encoding))
        pretrain.install(
            network.embedding, *pretrain.word_vectors(sentences, network.sizes.embedding_width)
        )
    return network


def _pipeline(model: StoredModel, probabilities: bool = False) -> Language:
    nlp = load(split_sentences=False, probabilities=probabilities)
    nlp.get_pipe("kakariuke")._weights.replace(model)  # type: ignore[attr-defined]
    return nlp


def calibrate(model: StoredModel, dev: Sequence[Sequence[Sentence]]) -> Calibration:
    """The temperature whose probabilities match accuracy best, on the corpus where they match least."""
    errors: list[float] = []
    for temperature in _TEMPERATURES:
        nlp = _pipeline(model._replace(calibration=Calibration(temperature)), probabilities=True)
        errors.append(
            max(
                evaluate.calibration(evaluate.compare(nlp, each))["calibration_error"]
                for each in dev
            )
        )
        if errors[-1] > min(errors) + 0.3:
            break
    return Calibration(_TEMPERATURES[errors.index(min(errors))])


def train_model(recipe: Recipe, output: Path, say: Say) -> None:
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("the output must be a file in a folder that exists", output)
    notes: Counter[str] = Counter()
    gold = gold_versions(
        training_sentences(recipe.corpora, recipe.encoding, notes), recipe.seed, notes
    )
    dev = {
        path.name: list(
            read_corpus(path, "dev" if has_split(path, "dev") else None, recipe.encoding)
        )
        for path in recipe.dev or [each for each in recipe.corpora if has_split(each, "dev")]
    }
    silver, shards = _label(recipe, recipe.distillation, notes) if recipe.distillation else ([], [])
    if not gold[0] and not silver:
        raise InputError("there is no sentence to train on")
    if recipe.join_dates:
        *gold, silver = (list(map(join_dates, each)) for each in (*gold, silver))
    for cause, count in (+notes).items():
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
            [(each.words, each.heads.tolist(), each.labels.argmax(1).tolist()) for each in gold[0]],
        ]
    )
    run_id = hashlib.sha256(run.encode()).hexdigest()[:12]
    checkpoint = output.with_name(f"{output.name}.checkpoint-{run_id}")
    if checkpoint.exists():
        network, _, state = storage.load(checkpoint.read_bytes(), str(checkpoint))
        done = state["epochs done"]
        say(f"resuming after epoch {done}")
    else:
        network, done = _first_network(recipe, [*gold[0], *silver], say), 0
    versions, labelled = [prepare_all(each, network) for each in gold], prepare_all(silver, network)
    del gold, silver

    def after_epoch(epoch: int, loss: float) -> None:
        model = StoredModel(network, Calibration(), {"epochs done": epoch})
        write_whole(checkpoint, storage.dump(model))
        scores = [
            f", {name} dev arc F1 {evaluate.figures(evaluate.compare(_pipeline(model), each))['arc']}"
            for name, each in dev.items()
        ]
        say(f"epoch {epoch} of {recipe.epochs}: loss {loss:.3f}{''.join(scores)}")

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
        after_epoch,
        done,
    )
    storage.round_to_half(network)
    model = StoredModel(
        network,
        Weights(recipe.start_from).calibration if recipe.start_from else Calibration(),
        about,
    )
    if dev:
        model = model._replace(calibration=calibrate(model, list(dev.values())))
    version = hashlib.sha256(storage.dump(model)).hexdigest()[:12]
    write_whole(output, storage.dump(model._replace(about={"version": version, **about})))
    checkpoint.unlink(missing_ok=True)
    say(f"wrote {output}")
