"""`kakariuke evaluate --kwja`"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._document.sentence import Document
from .._engine.base_phrases.divider import HEAD as BASE_PHRASES
from .._engine.engine import Analyser, Engine
from .._jobs.engines import open_engine
from .._jobs.output import write_out
from .._model.model import BUNDLED, Model
from .._training.evaluation.kwja import KwjaTally, compare
from ..errors import InputError

_TRAINED_LAYERS = (
    "context",
    "entities",
)  # each is a setting, and the name of a part of the weights
_FILE_NAME = re.compile(r"\w[\w.-]*")


def _open(settings: dict[str, Any]) -> tuple[Analyser, Model]:
    """With every layer that the weights have a part for."""
    settings = {**settings, "split_sentences": False, "arguments": True}
    engine = open_engine(settings)
    model = engine.stages[-1].model if isinstance(engine, Engine) else None
    heads = model.weights.heads if model else {}
    if layers := {name: True for name in _TRAINED_LAYERS if name in heads}:
        engine = open_engine(settings | layers)
    return engine, model if model and BASE_PHRASES in heads else Model(BUNDLED)


def check_folder(predictions: Path, files: Iterable[Path]) -> None:
    if predictions.exists() and not predictions.is_dir():
        raise InputError("--predictions names a folder, and this is a file", predictions)
    if predictions.resolve() in {file.resolve().parent for file in files}:
        raise InputError("it holds the corpus, which the predictions would overwrite", predictions)


def kwja_figures(
    settings: dict[str, Any],
    documents: Iterable[Document],
    gold_bunsetsu: bool,
    predictions: Path | None,
) -> dict[str, Any]:
    tally, written = KwjaTally(), set[str]()
    for name, golds, predicted in compare(*_open(settings), documents, gold_bunsetsu):
        tally.add(golds, predicted)
        if predictions:
            if name in written or not _FILE_NAME.fullmatch(name):
                cause = "is used twice" if name in written else "cannot name a file"
                raise InputError(f"the document id {name!r} {cause}", golds[0].place)
            written.add(name)
            predictions.mkdir(parents=True, exist_ok=True)
            write_out(
                (block.written().encode() for block in predicted), predictions / f"{name}.knp"
            )
    return tally.figures()
