"""Fit the head of `convention="ud"`: averaged perceptrons over the trees that the weights find."""

from pathlib import Path
from typing import Any

import numpy as np

from ..._core.batches import batched
from ..._document.sentence import Sentence
from ..._engine.bunsetsu.grouper import Grouper
from ..._engine.engine import Engine
from ..._engine.settings import Settings
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._engine.trees.finder import TreeFinder
from ..._engine.universal.converter import chooser_of
from ..._engine.universal.models import HEAD_FORMAT, WIDTHS, Models, linear_of
from ..._engine.universal.table import UniversalTable
from ..._model.heads import Head
from ..._model.model import Model
from ..._model.weights import Weights
from ..data.universal import lessons_of, read_older_release
from .universal_templates import TEMPLATES

TRAIN = Path("entities", "ja_gsd-ud-train.ne.spacy")

_EPOCHS = 6
_BATCH_SENTENCES = 100
_SCALE = 2  # weights are stored in steps of one over this
_ROOM = 400_000  # features of one model
_WITHOUT_TREE = 0.15  # the share of sentences that are shown as an aside would be
_MOST_FEATURES = 16_000  # that one model keeps: those with the largest weights


def _stored(models: Models) -> Head:
    arrays: dict[str, Any] = {}
    for name, model in zip(WIDTHS, models, strict=True):
        keys, weights = model.averaged()
        weights = weights[:, : WIDTHS[name]]
        kept = np.sort(np.argsort(-np.abs(weights).max(axis=1), kind="stable")[:_MOST_FEATURES])
        arrays[f"{name}_keys"] = keys[kept]
        rounded = np.rint(weights[kept] * _SCALE).clip(-127, 127).astype(np.int8)
        arrays[f"{name}_nonzero"] = np.packbits(rounded != 0)
        arrays[f"{name}_weights"] = rounded[rounded != 0]
    return Head({"format": HEAD_FORMAT, **TEMPLATES}, arrays)


def fit_head(weights: Weights, sentences: list[Sentence]) -> bytes:
    """From nothing. Each sentence has UD's tree."""
    model, settings = Model("the new weights", weights), Settings(split_sentences=False)
    engine = Engine([SudachiSegmenter(), Grouper(model, settings), TreeFinder(model, settings)])
    random = np.random.default_rng(0)
    models = Models(
        *(
            linear_of(TEMPLATES[name], np.empty(0, np.int32), np.empty((0, width), np.int8), _ROOM)
            for name, width in WIDTHS.items()
        )
    )
    batches = []
    for numbers in batched(random.permutation(len(sentences)).tolist(), _BATCH_SENTENCES):
        golds = [sentences[number] for number in numbers]
        analysis = engine.analyse_whole([gold.text for gold in golds])
        chooser = chooser_of(analysis, models)
        chooser.learn_from(lessons_of(analysis, golds))
        batches.append((UniversalTable(analysis.trees), chooser, analysis.trees.table.sentences))
    for _ in range(_EPOCHS):
        for number in random.permutation(len(batches)):
            table, chooser, size = batches[number]
            has_tree = (random.random(size) >= _WITHOUT_TREE).astype(np.intp)
            table.practise(chooser, random.permutation(size).astype(np.intp), has_tree)
    return _stored(models).to_bytes()


def build_head(weights: Weights, corpora: Path) -> bytes:
    """The bundled head."""
    return fit_head(weights, list(read_older_release(corpora / TRAIN)))
