"""Choose the raw sentences on which a teacher's time is best spent: those that a student doubts."""

import random
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np
from spacy.util import minibatch

from ..._engine.engine import Engine
from .raw_text import raw_sentences

_MIN_CHARACTERS, _MAX_CHARACTERS = 12, 100
_SHARD_SENTENCES = 500
# The teacher's time grows with a sentence's characters, and with this many more for each sentence.
_OVERHEAD = 8


def candidates(path: Path, seed: int) -> list[str]:
    """The file's distinct sentences of a useful length, shuffled."""
    found = dict.fromkeys(raw_sentences(path))
    sentences = [text for text in found if _MIN_CHARACTERS <= len(text) <= _MAX_CHARACTERS]
    random.Random(seed).shuffle(sentences)
    return sentences


def doubts(engine: Engine, sentences: Sequence[str]) -> list[float]:
    """The number of arcs that the engine expects to get wrong in each, for each character."""
    found = []
    for batch in minibatch(sentences, 500):
        analysis = engine.analyse_whole(batch)
        errors = 1 - analysis.trees.arrays()[2]
        by_sentence = np.add.reduceat(errors, analysis.groups.grouping.bounds[:-1])
        found += [
            error / (len(text) + _OVERHEAD) for error, text in zip(by_sentence, batch, strict=True)
        ]
    return found


def choose_shards(
    engine: Engine, quotas: Mapping[Path, int], pool: int, seed: int, taken: Collection[str] = ()
) -> list[list[str]]:
    """From each file, the most doubted of `pool` times its quota. Every shard mixes the files."""
    chosen: list[str] = []
    for path, quota in quotas.items():
        sentences = [text for text in candidates(path, seed) if text not in taken][: pool * quota]
        ranked = np.argsort(doubts(engine, sentences), kind="stable")[::-1]
        chosen += [sentences[number] for number in ranked[:quota]]
    random.Random(seed).shuffle(chosen)
    return list(minibatch(chosen, _SHARD_SENTENCES))
