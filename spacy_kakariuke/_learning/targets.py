"""Training targets from gold sentences, showing a model just what it is shown when it parses."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from .._document.sentence import Sentence
from .._engine.tokens.batch import Batch, Tokens
from .._model.trainable.align import align
from .._model.trainable.targets import Targets


def targets_of(
    tokens: Tokens, golds: Sequence[Sequence[Sentence]], counts: Counter[str]
) -> list[Targets]:
    """Each text has its gold sentences, and the tokens must give the same ones."""
    batch = Batch(tokens, "given")
    starts = batch.word_starts
    (words,) = batch.words._replace(bounds=np.array([0, len(starts)])).sentences()
    found = []
    for offset, sentences in zip(tokens.table.text_offsets, golds, strict=False):
        for gold in sentences:
            origin = offset + gold.offset
            first, end = starts.searchsorted([origin, origin + len(gold.text)])
            if first < end and gold.chunks:
                found.append(
                    align(gold, words[first:end], (starts[first:end] - origin).tolist(), counts)
                )
            else:
                counts["sentences skipped: they have no words"] += 1
    return found
