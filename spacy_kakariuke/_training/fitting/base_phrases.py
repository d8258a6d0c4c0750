"""Train the two linear models of base phrases."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Ints
from ..._core.batches import batched
from ..._document.layers import BASE_PHRASES
from ..._document.sentence import Sentence
from ..._engine.base_phrases.choices import OUTER, PARALLEL, Choices
from ..._engine.base_phrases.divider import place_phrases
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._engine.trees.given import analysis_of, bunsetsu_spans
from ..._model.base_phrases import TABLE_SIZE, PhraseWeights

_BATCH_SENTENCES = 32
_EPOCHS = 8
_RATE = 0.1
_DAMPING = 0.3  # AdaGrad's first sum of squares, which keeps a rare feature's weight small


class _Examples(NamedTuple):
    """Candidates that compete in groups. In a group with no right one, choosing none is right."""

    features: Ints
    groups: Ints
    are_right: NDArray[np.bool_]


def _is_usable(sentence: Sentence) -> bool:
    spans = [(chunk.start, chunk.end) for chunk in sentence.chunks]
    return (
        BASE_PHRASES.is_in(sentence)
        and not sentence.defect()
        and spans == bunsetsu_spans(sentence)
        and all(
            one.base_phrases and one.base_phrases[0].start == one.start for one in sentence.chunks
        )
        and all(part.start < part.end for one in sentence.chunks for part in one.base_phrases)
    )


def _examples(batch: Sequence[Sentence], segmenter: SudachiSegmenter) -> Iterator[_Examples]:
    """Those of boundaries, and then those of arcs."""
    analysis = analysis_of(batch, segmenter)
    choices = Choices(analysis)
    parts = [[part for chunk in one.chunks for part in chunk.base_phrases] for one in batch]
    firsts, starts = place_phrases(analysis, choices, [[p.start for p in own] for own in parts])
    words, features = choices.boundaries()
    yield _Examples(features, np.arange(len(words)), np.isin(choices.word_starts[words], starts))
    heads: list[int] = []
    for own in parts:
        heads += [len(heads) + part.head for part in own]
    are_parallel = np.array([part.type in "PI" for own in parts for part in own])
    arcs = choices.arcs(firsts)
    are_right = (arcs.heads == np.array(heads)[arcs.dependents]) & (
        (arcs.kinds == OUTER) | ((arcs.kinds == PARALLEL) == are_parallel[arcs.dependents])
    )
    kept = np.isin(arcs.dependents, arcs.dependents[are_right])
    yield _Examples(arcs.features[:, kept], arcs.dependents[kept], are_right[kept])


def _fit(batches: Sequence[_Examples], may_choose_none: bool) -> Floats:
    """A softmax over each group, by AdaGrad."""
    weights, squares = np.zeros(TABLE_SIZE), np.full(TABLE_SIZE, _DAMPING)
    chance = np.random.default_rng(0)
    for _ in range(_EPOCHS):
        for number in chance.permutation(len(batches)):
            features, groups, are_right = batches[number]
            odds = np.exp(weights[features].sum(axis=0).clip(-40, 40))
            errors = odds / (np.bincount(groups, odds)[groups] + may_choose_none) - are_right
            used, places = np.unique(features, return_inverse=True)
            gradient = np.bincount(places.ravel(), np.tile(errors, len(features)))
            squares[used] += gradient**2
            weights[used] -= _RATE * gradient / np.sqrt(squares[used])
    return weights.astype(np.float32)


def fit_base_phrases(sentences: Iterable[Sentence]) -> PhraseWeights | None:
    """None if no sentence has a divided bunsetsu, as in a corpus that does not mark base phrases."""
    usable = list(filter(_is_usable, sentences))
    if not any(len(chunk.base_phrases) > 1 for one in usable for chunk in one.chunks):
        return None
    shuffled = (usable[number] for number in np.random.default_rng(0).permutation(len(usable)))
    segmenter = SudachiSegmenter()
    examples = [tuple(_examples(batch, segmenter)) for batch in batched(shuffled, _BATCH_SENTENCES)]
    boundaries, arcs = zip(*examples, strict=True)
    return PhraseWeights(_fit(boundaries, True), _fit(arcs, False))
