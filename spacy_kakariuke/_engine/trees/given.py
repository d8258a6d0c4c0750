"""Give trees that come from elsewhere, such as a corpus, the engine's tokens and labels."""

from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Ints
from ..._core.labels import LABEL_OF_RELATION
from ..._document.sentence import Sentence
from ..bunsetsu.grouping import Groups
from ..tokens.batch import Tokens
from .table import Parse
from .token_labels import Labeller


def bunsetsu_spans(sentence: Sentence) -> list[tuple[int, int]]:
    """Without the white space at their ends. One of white space alone is left out."""
    texts = [sentence.text_of(chunk) for chunk in sentence.chunks]
    return [
        (chunk.end - len(text.lstrip()), chunk.start + len(text.rstrip()))
        for chunk, text in zip(sentence.chunks, texts, strict=True)
        if text.strip()
    ]


def cuts_of(sentence: Sentence) -> set[int]:
    """Where its tokens must be cut, so that none lies across two bunsetsu."""
    return {edge for span in bunsetsu_spans(sentence) for edge in span}


def tree_of(sentences: Sequence[Sentence]) -> tuple[Ints, Ints]:
    """Each bunsetsu's head and label, numbered through the sentences."""
    heads: list[int] = []
    for sentence in sentences:
        heads += [len(heads) + chunk.head if chunk.head >= 0 else -1 for chunk in sentence.chunks]
    labels = [LABEL_OF_RELATION[chunk.relation] for one in sentences for chunk in one.chunks]
    return np.array(heads, dtype=np.intp), np.array(labels, dtype=np.intp)


def parse_of(sentences: Sequence[Sentence], tokens: Tokens) -> Parse:
    """Each sentence is one text of the tokens. None may have a `defect`, or a blank bunsetsu."""
    spans = list(map(bunsetsu_spans, sentences))
    offsets = zip(tokens.table.text_offsets, spans, strict=False)
    groups = Groups.given(tokens, [offset + start for offset, own in offsets for start, _ in own])
    arrays = tree_of(sentences)
    if len(arrays[0]) != groups.table.size:  # the compiled loops trust these arrays
        raise ValueError("the bunsetsu do not cover their sentences")
    token_arcs = Labeller(groups).token_arcs(*arrays)
    return Parse(groups.table, *arrays, token_arcs, [None] * groups.table.sentences, {}, None)
