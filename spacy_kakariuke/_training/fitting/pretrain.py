"""First vectors for words, from the company that they keep in raw text.

Words are counted against their neighbours by position, and against the content words around them.
The positive pointwise mutual information of those counts is reduced by a randomised SVD.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from spacy.util import minibatch

from ..._core.arrays import Floats, Ints
from ..._core.word import Word
from ..._engine.tokens.batch import Batch
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._model.features import word_features
from ..._model.trainable.embedding import Embedding

_MAX_WORDS = 72_000
_MIN_COUNT = 3
_NEIGHBOURS, _TOPICS = 700, 3000  # how many of the commonest words serve as each kind of context
_FUNCTION_TAGS = ("助詞", "助動詞", "補助記号")


class _Numbering:
    """Numbers each word by its first feature, the normalised form."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def column(self, words: Sequence[Word]) -> Ints:
        found = [
            self.numbers.setdefault(word_features(word)[0], len(self.numbers)) for word in words
        ]
        return np.array(found, dtype=np.intp)


def _read(sentences: Iterable[str]) -> tuple[list[str], Ints, Ints]:
    """The features by frequency; the rank of each word of the text; and its sentence."""
    segmenter, numbering = SudachiSegmenter(), _Numbering()
    numbers, lengths = [], []
    for batch in minibatch(sentences, 1000):
        words = Batch(segmenter.tokens(batch), "given").words
        numbers.append(words.lexicon.column(numbering.column)[words.ids])
        lengths.append(np.diff(words.bounds))
    text, sizes = np.concatenate(numbers), np.concatenate(lengths)
    counts = np.bincount(text)
    order = np.argsort(-counts, kind="stable")
    names = list(numbering.numbers)
    features = [names[number] for number in order[:_MAX_WORDS] if counts[number] >= _MIN_COUNT]
    return features, np.argsort(order)[text], np.repeat(np.arange(len(sizes)), sizes)


def _count(
    table: Floats, text: Ints, sentences: Ints, offset: int, first_column: int, columns: int
) -> None:
    here = np.arange(max(0, -offset), len(text) - max(0, offset))
    words, contexts = text[here], text[here + offset]
    kept = (
        (sentences[here] == sentences[here + offset]) & (words < len(table)) & (contexts < columns)
    )
    cells, counts = np.unique(
        words[kept] * table.shape[1] + first_column + contexts[kept], return_counts=True
    )
    table.ravel()[cells] += counts


def word_vectors(sentences: Iterable[str], width: int) -> tuple[list[str], Floats]:
    features, text, owners = _read(sentences)
    table = np.zeros((len(features), 4 * _NEIGHBOURS + _TOPICS), dtype=np.float32)
    for index, offset in enumerate((-2, -1, 1, 2)):
        _count(table, text, owners, offset, index * _NEIGHBOURS, _NEIGHBOURS)
    function_words = [
        rank for rank, feature in enumerate(features) if feature.endswith(_FUNCTION_TAGS)
    ]
    is_content = ~np.isin(text, function_words)
    for offset in (-2, -1, 1, 2):
        _count(table, text[is_content], owners[is_content], offset, 4 * _NEIGHBOURS, _TOPICS)
    contexts = table.sum(axis=0) ** 0.75 + 1e-9  # smoothed, so that rare contexts do not dominate
    table /= table.sum(axis=1, keepdims=True) + 1e-9
    table *= contexts.sum() / contexts
    np.log(np.maximum(table, 1, out=table), out=table)
    table /= np.sqrt(np.einsum("ij,ij->i", table, table))[:, None] + 1e-9
    basis = np.random.default_rng(0).normal(size=(table.shape[1], width + 16)).astype(np.float32)
    for _ in range(3):
        basis = np.linalg.qr(table.T @ (table @ basis))[0]
    left, strengths, _ = np.linalg.svd(table @ basis, full_matrices=False)
    # The first only tells how common a word is.
    vectors = (left * np.sqrt(strengths))[:, 1 : width + 1]
    vectors = np.pad(vectors, ((0, 0), (0, width - vectors.shape[1])))
    return features, vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)


def install(
    embedding: Embedding, features: Sequence[str], vectors: Floats, scale: float = 0.15
) -> None:
    """`scale` is the root mean square of a vector's elements."""
    embedding.extend(features)
    embedding.table[[embedding.rows.row_of[feature] for feature in features]] = vectors * (
        scale * vectors.shape[1] ** 0.5
    )
