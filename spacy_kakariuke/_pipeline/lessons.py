"""Make lessons from gold sentences, showing the model just what it is shown when it parses."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example

from .._model.align import align
from .._model.lesson import Lesson
from .._sentence import Sentence
from ..errors import PipelineError
from .export import sentences_of
from .tokens import Tokens, set_sentences


def lessons_of(
    docs: Sequence[Doc], golds: Sequence[Sequence[Sentence]], skipped: Counter[str]
) -> list[Lesson]:
    """Each Doc is the tokenized text of its gold sentences, whose bounds are set on it here."""
    for doc, sentences in zip(docs, golds, strict=True):
        starts = doc.to_array("IDX").searchsorted([0, *(each.offset for each in sentences[1:])])
        set_sentences(doc, starts[starts < len(doc)])
    tokens = Tokens(docs, "given")
    words = tokens.words._replace(bounds=np.array([0, len(tokens.shown)])).sentences()[0]
    starts = tokens.starts[tokens.shown]
    lessons = []
    for offset, sentences in zip(tokens.doc_offsets, golds, strict=False):
        for gold in sentences:
            first, end = starts.searchsorted(
                [offset + gold.offset, offset + gold.offset + len(gold.text)]
            )
            if first < end and gold.chunks:
                offsets = (starts[first:end] - offset - gold.offset).tolist()
                lessons.append(align(gold, words[first:end], offsets, skipped))
            else:
                skipped["sentences skipped: they have no words"] += 1
    return lessons


def lessons_of_examples(examples: Sequence[Example], skipped: Counter[str]) -> list[Lesson]:
    docs, golds = [], []
    for example in examples:
        gold = sentences_of(example.reference) if example.reference.has_annotation("DEP") else []
        if not gold:
            skipped["examples skipped: they hold no kakari-uke tree"] += (
                example.reference.has_annotation("DEP")
            )
        elif example.predicted.text != example.reference.text:
            raise PipelineError(
                f"an example's two Docs differ in text: {example.reference.text[:40]!r}"
            )
        else:
            docs.append(example.predicted.copy())
            golds.append(gold)
    return [
        lesson
        for start in range(0, len(docs), 500)
        for lesson in lessons_of(docs[start : start + 500], golds[start : start + 500], skipped)
    ]
