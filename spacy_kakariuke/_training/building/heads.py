"""Build the heads, which are the trained parts of the optional stages, on finished tree weights."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from ..._core.files import write_whole
from ..._model.weights import Weights
from ...errors import InputError
from ..data.corpus import training_sentences
from ..entities import bundled as entities
from ..fitting import universal
from ..fitting.base_phrases import fit_base_phrases
from . import context

Say = Callable[[str], None]

_DIVIDED_CORPORA = ("KWDLC", "WikipediaAnnotatedCorpus", "KNBC")


def _base_phrases(weights: Weights, corpora: Path, work: Path, say: Say) -> bytes:
    paths = [corpora / name for name in _DIVIDED_CORPORA]
    fitted = fit_base_phrases(training_sentences(paths, None, Counter()))
    if fitted is None:
        raise InputError("the corpora divide no bunsetsu into base phrases", corpora)
    return fitted.to_bytes()


def _universal(weights: Weights, corpora: Path, work: Path, say: Say) -> bytes:
    return universal.build_head(weights, corpora)


# Each takes the weights with the heads before it, the folder of corpora, and the working folder.
HEADS: dict[str, Callable[[Weights, Path, Path, Say], bytes]] = {
    "entities": entities.build_head,
    "base_phrases": _base_phrases,
    "ud": _universal,
    "context": context.build_head,
}


def with_heads(
    weights: Weights, names: Iterable[str], corpora: Path, work: Path, say: Say
) -> Weights:
    """A head that the working folder has for these tree weights is not made again."""
    version = replace(weights, heads={}).versioned().about["version"]
    for name in names:
        path = work / f"{name}-{version}.npz"
        if not path.exists():
            say(f"building the head {name}")
            write_whole(path, HEADS[name](weights, corpora, work, say))
        weights = replace(weights, heads=weights.heads | {name: path.read_bytes()})
    return weights
