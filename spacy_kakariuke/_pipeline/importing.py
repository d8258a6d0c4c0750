"""From a plain sentence to a Doc that holds its tree."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from spacy.attrs import LEMMA, MORPH, NORM, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc

from .._labels import RELATIONS
from .._sentence import Sentence
from ..rules import Rules
from . import notes
from .analysis import Analysis
from .record import add_strings
from .token_labels import Labeller
from .tokens import Tokens, set_sentences

_KEPT = [TAG, LEMMA, NORM, MORPH, POS]


def doc_with_cuts(nlp: Language, sentence: Sentence) -> Doc:
    """The tokenized sentence. A token that a bunsetsu starts inside is tokenized again in parts."""
    text = sentence.text
    needed = {chunk.end - len(sentence.text_of(chunk).lstrip()) for chunk in sentence.chunks}
    needed |= {chunk.start + len(sentence.text_of(chunk).rstrip()) for chunk in sentence.chunks}
    doc, cuts = nlp.make_doc(text), {0, len(text)}
    while missing := needed - cuts - {edge for t in doc for edge in (t.idx, t.idx + len(t))}:
        cuts |= missing
        parts = [nlp.make_doc(text[start:end]) for start, end in pairwise(sorted(cuts))]
        doc = Doc.from_docs(parts, ensure_whitespace=False, attrs=_KEPT)  # type: ignore[arg-type]
    return doc


def docs_of(nlp: Language, sentences: Sequence[Sentence]) -> list[Doc]:
    """One Doc for each sentence. None may have a `defect`, or a bunsetsu of white space alone."""
    docs = [doc_with_cuts(nlp, sentence) for sentence in sentences]
    firsts = [[c.end - len(s.text_of(c).lstrip()) for c in s.chunks] for s in sentences]
    for doc in docs:
        set_sentences(doc, [0][: len(doc)])
    tokens = Tokens(docs, "given", firsts)
    characters = [
        offset + start
        for offset, each in zip(tokens.doc_offsets, firsts, strict=False)
        for start in each[1:]
    ]
    forced = np.where(np.isin(tokens.starts[tokens.shown], characters), 1, -1).astype(np.int8)
    analysis = Analysis.by_rules(tokens, Rules.load(), None, forced)
    heads = np.full(len(analysis.starts), -1, dtype=np.intp)
    labels = np.zeros(len(heads), dtype=np.intp)
    for doc, sentence, first, starts in zip(
        docs, sentences, analysis.doc_bounds, firsts, strict=False
    ):
        for row, (chunk, start) in enumerate(zip(sentence.chunks, starts, strict=True), first):
            if chunk.head >= 0:
                heads[row], labels[row] = first + chunk.head, RELATIONS.index(chunk.relation)
            if chunk.prob is not None:
                notes.set_note(doc, notes.PROBABILITY, start, chunk.prob)
    add_strings(nlp.vocab)
    Labeller(analysis).write(docs, heads, labels)
    return docs
