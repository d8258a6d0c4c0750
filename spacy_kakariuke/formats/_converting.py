"""Give trees that were read from a file Sudachi's tokens, so that any format can be written."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from spacy.tokens import Doc
from spacy.util import minibatch

from .._pipeline.export import sentences_of
from .._pipeline.importing import docs_of
from .._pipeline.loading import load
from .._sentence import Sentence
from ..errors import InputError
from ._docbin import META


def _without_blanks(sentence: Sentence) -> Sentence:
    """A bunsetsu of white space alone hands its dependents on to its own head."""
    kept = [index for index, chunk in enumerate(sentence.chunks) if sentence.text_of(chunk).strip()]
    number_of = {index: number for number, index in enumerate(kept)}
    chunks = []
    for index in kept:
        head = sentence.chunks[index].head
        while head >= 0 and head not in number_of:
            head = sentence.chunks[head].head
        chunks.append(
            replace(
                sentence.chunks[index],
                head=number_of.get(head, -1 if index == kept[-1] else len(kept) - 1),
            )
        )
    return replace(sentence, chunks=chunks)


def _usable(sentences: Iterable[Sentence], skipped: Counter[str] | None) -> Iterator[Sentence]:
    for sentence in sentences:
        if defect := sentence.defect():
            if skipped is None:
                raise InputError(f"the sentence is not a tree: {defect}", sentence.place)
            skipped[f"sentences skipped: {defect}"] += 1
            continue
        cleaned = _without_blanks(sentence)
        if skipped is not None:
            skipped["bunsetsu of white space alone were left out"] += len(sentence.chunks) - len(
                cleaned.chunks
            )
        yield cleaned


def to_docs(
    sentences: Iterable[Sentence], skipped: Counter[str] | None
) -> Iterator[tuple[Sentence, Doc]]:
    """Sentences that are not trees are counted in `skipped`, or are an error if that is None."""
    nlp = load()  # only its tokenizer is used, so the weights are never read
    for batch in minibatch(_usable(sentences, skipped), 200):
        for sentence, doc in zip(batch, docs_of(nlp, batch), strict=True):
            if sentence.meta is not None:
                doc.user_data[META] = sentence.meta
            yield sentence, doc


def with_tokens(sentence: Sentence, doc: Doc, number: int) -> Sentence:
    """The sentence with its Doc's tokens and labels, and all else as it was read."""
    made = sentences_of(doc, with_morphemes=True, whole=True)[0]
    return replace(
        sentence,
        chunks=made.chunks,
        morphemes=made.morphemes,
        doc=number if sentence.doc < 0 else sentence.doc,
    )
