"""The lessons of gold corpora."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from spacy.util import minibatch
from spacy.vocab import Vocab

from .._model.lesson import Lesson
from .._pipeline.lessons import lessons_of
from .._pipeline.tokenizer import SudachiTokenizer
from .._sentence import Sentence
from ..rules import Rules
from .augment import as_typed, restore_asides


def lessons_of_sentences(sentences: Sequence[Sentence], notes: Counter[str]) -> list[Lesson]:
    tokenizer = SudachiTokenizer(Vocab())
    return [
        lesson
        for batch in minibatch(sentences, 500)
        for lesson in lessons_of(
            [tokenizer(s.text) for s in batch], [[replace(s, offset=0)] for s in batch], notes
        )
    ]


def share_allowed(sentences: Sequence[Sentence], rules: Rules) -> float:
    """The share of the gold bunsetsu that Cont and Termi allow."""
    allowed = sum(
        rules.allows(lesson.words[first:end])
        for lesson in lessons_of_sentences(sentences, Counter())
        for first, end in pairwise([*lesson.first_words, len(lesson.words)])
    )
    return allowed / sum(len(each.chunks) for each in sentences)


def gold_versions(
    sentences: Sequence[Sentence], seed: int, notes: Counter[str]
) -> list[list[Lesson]]:
    """The corpus as it is, and as users would have typed it. Epochs alternate between the two."""
    chance = random.Random(seed)
    typed = [as_typed(sentence, chance) for sentence in restore_asides(sentences)]
    return [lessons_of_sentences(sentences, notes), lessons_of_sentences(typed, Counter())]
