"""The targets of gold corpora."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..._document.sentence import Sentence
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._learning.targets import targets_of
from ..._model.trainable.targets import Targets
from ..._rules.rules import Rules
from .augment import as_typed, restore_asides


def targets_of_sentences(sentences: Sequence[Sentence], counts: Counter[str]) -> list[Targets]:
    segmenter, found = SudachiSegmenter(), []
    for first in range(0, len(sentences), 500):
        batch = sentences[first : first + 500]
        tokens = segmenter.tokens([sentence.text for sentence in batch])
        found += targets_of(tokens, [[replace(sentence, offset=0)] for sentence in batch], counts)
    return found


def share_allowed(sentences: Sequence[Sentence], rules: Rules) -> float:
    """The share of the gold bunsetsu that Cont and Termi allow."""
    allowed = sum(
        rules.allows(targets.words[first:end])
        for targets in targets_of_sentences(sentences, Counter())
        for first, end in pairwise([*targets.first_words, len(targets.words)])
    )
    return allowed / sum(len(sentence.chunks) for sentence in sentences)


def gold_versions(
    sentences: Sequence[Sentence], seed: int, counts: Counter[str]
) -> list[list[Targets]]:
    """The corpus as it is, and as users would have typed it. Epochs alternate between the two."""
    chance = random.Random(seed)
    typed = [as_typed(sentence, chance) for sentence in restore_asides(sentences)]
    return [targets_of_sentences(sentences, counts), targets_of_sentences(typed, Counter())]
