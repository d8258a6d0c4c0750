"""Made-up sentences with their trees.

Sudachi reads each afresh. It often errs where a particle is missing, and a model must learn from the
words that it will be given.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from spacy.util import minibatch

from ..._core.arrays import Floats
from ..._core.labels import LABEL_OF_RELATION, RELATIONS, Relation
from ..._core.word import Word
from ..._engine.tokens.batch import Batch
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._model.trainable.targets import Targets

_segmenter = cache(SudachiSegmenter)


class Part(NamedTuple):
    text: str  # a bunsetsu
    head: int = 0  # how far to the right; 0 for the root
    relation: Relation | None = None  # None teaches no label


class Draft(NamedTuple):
    """`heads` and `labels` are as in `Targets`."""

    bunsetsu: list[str]
    heads: Floats
    labels: Floats

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "Draft":
        heads = np.zeros((len(parts), len(parts)), np.float32)
        labels = np.zeros((len(parts), len(RELATIONS)), np.float32)
        for number, part in enumerate(parts[:-1]):
            heads[number, number + part.head] = 1
            if part.relation:
                labels[number, LABEL_OF_RELATION[part.relation]] = 1
        return cls([part.text for part in parts], heads, labels)


def words_of(texts: Sequence[str]) -> Iterator[list[tuple[Word, int]]]:
    """Each text's words as a model is shown them, with the characters at which they start."""
    for some in minibatch(texts, 1000):
        tokens = _segmenter().tokens(some)
        batch = Batch(tokens, "given")
        starts, origins = batch.word_starts, tokens.table.text_offsets[: len(some)]
        (words,) = batch.words._replace(bounds=np.array([0, len(starts)])).sentences()
        bounds = pairwise([*starts.searchsorted(origins), len(starts)])
        for origin, (first, end) in zip(origins, bounds, strict=True):
            yield list(zip(words[first:end], (starts[first:end] - origin).tolist(), strict=True))


def read_drafts(drafts: Sequence[Draft]) -> Iterator[Targets]:
    """A draft is left out if one of its bunsetsu does not start with a word."""
    texts = ["".join(draft.bunsetsu) for draft in drafts]
    for draft, read in zip(drafts, words_of(texts), strict=True):
        word_at = {offset: number for number, (_, offset) in enumerate(read)}
        offsets = accumulate(map(len, draft.bunsetsu[:-1]), initial=0)
        first_words = np.array([word_at.get(offset, -1) for offset in offsets], np.intp)
        if (first_words >= 0).all():
            starts = np.zeros(len(read), np.float32)
            starts[first_words] = 1
            yield Targets(
                [word for word, _ in read], starts, first_words, draft.heads, draft.labels
            )
