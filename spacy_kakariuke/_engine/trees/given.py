"""Give trees that come from elsewhere, such as a corpus, the engine's tokens and labels."""

from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Ints
from ..._core.labels import LABEL_OF_RELATION
from ..._document.layers import LAYERS
from ..._document.sentence import OPTIONAL, Sentence
from ..analysis import Analysis
from ..bunsetsu.grouping import Groups
from ..tokens.segmenter import Segmenter
from .table import TreeTable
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


def given_trees(groups: Groups, sentences: Sequence[Sentence]) -> TreeTable:
    """The sentences must have the bunsetsu of `groups`, and no `defect`."""
    arrays = tree_of(sentences)
    if len(arrays[0]) != groups.table.size:  # the compiled loops trust these arrays
        raise ValueError("the bunsetsu do not cover their sentences")
    token_arcs = Labeller(groups).token_arcs(*arrays)
    return TreeTable(groups.table, *arrays, token_arcs, [None] * groups.table.sentences, {}, None)


def _cuts_with_entities(sentence: Sentence) -> set[int]:
    """An entity of a Doc is made of whole tokens, and a corpus has such as the 日 of 訪日."""
    shown = (one for one in sentence.entities or () if one.label != OPTIONAL)
    return cuts_of(sentence) | {edge for one in shown for edge in (one.start, one.end)}


def analysis_of(
    sentences: Sequence[Sentence], segmenter: Segmenter, for_docs: bool = False
) -> Analysis:
    """Each sentence is one text, and keeps its layers.

    None may have a `defect`, or a bunsetsu with white space at an end.
    """
    cuts = list(map(_cuts_with_entities if for_docs else cuts_of, sentences))
    analysis = Analysis([one.text for one in sentences], cuts=cuts)
    segmenter.run(analysis)
    offsets = zip(analysis.tokens.table.text_offsets, sentences, strict=False)
    starts = [offset + chunk.start for offset, one in offsets for chunk in one.chunks]
    analysis.groups = Groups.given(analysis.tokens, starts)
    analysis.trees = given_trees(analysis.groups, sentences)
    for layer in LAYERS:
        if any(map(layer.is_in, sentences)):
            notes = analysis.notes[layer] = []
            for one in sentences:
                has_layer = one.chunks and layer.is_in(one)
                notes += layer.notes_of(one) if has_layer else [None] * len(one.chunks)
    return analysis
