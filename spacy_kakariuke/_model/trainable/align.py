"""Put a gold tree onto Sudachi's words, by character offsets."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._core.labels import LABEL_OF_RELATION, RELATIONS
from ..._core.word import ASIDE, Word
from ..._document.sentence import Sentence
from .targets import Targets

_TRAILING_TAGS = ("助詞", "助動詞", "接尾辞", "補助記号-読点", "補助記号-句点", "補助記号-括弧閉")


def align(
    gold: Sentence, words: list[Word], offsets: Sequence[int], counts: Counter[str]
) -> Targets:
    """`offsets` places each word in the gold text. `counts` counts what cannot be taught."""
    first_words: list[int] = []
    group_of = []
    for chunk in gold.chunks:
        word = bisect_left(offsets, chunk.start)
        has_word = word < len(words) and offsets[word] < chunk.end
        inside_token = word > 0 and offsets[word - 1] + len(words[word - 1].surface) > chunk.start
        # Of the gold 電流|（交流）の, a model sees only 電流|の, which is no boundary to learn.
        trails_aside = (
            has_word
            and word > 0
            and words[word - 1].followed_by == ASIDE
            and words[word].tag.startswith(_TRAILING_TAGS)
        )
        if not first_words:
            first_words.append(0)
        elif has_word and not (inside_token or trails_aside) and word > first_words[-1]:
            first_words.append(word)
        else:
            counts["bunsetsu joined to the one before: they start inside a token or an aside"] += 1
        group_of.append(len(first_words) - 1)

    count = len(first_words)
    heads = np.zeros((count, count), dtype=np.float32)
    labels = np.zeros((count, len(RELATIONS)), dtype=np.float32)
    # Of bunsetsu that were joined, the last one carries the arc out.
    for group, chunk in dict(zip(group_of, gold.chunks, strict=True)).items():
        if 0 <= chunk.head < len(group_of) and group_of[chunk.head] > group:
            heads[group, group_of[chunk.head]] = 1
            labels[group, LABEL_OF_RELATION[chunk.relation]] = 1
        elif group < count - 1:
            counts["arcs not taught: they are missing or do not point right"] += 1
    starts = np.zeros(len(words), dtype=np.float32)
    starts[first_words] = 1
    return Targets(words, starts, np.array(first_words, dtype=np.intp), heads, labels)
