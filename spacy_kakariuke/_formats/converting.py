"""Give trees that were read from a file Sudachi's tokens, so that any format can be written."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from spacy.tokens import Doc
from spacy.util import minibatch

from .._document.meaning.content import describe_chunks
from .._document.sentence import Argument, Sentence
from .._engine.tokens.segmenter import SudachiSegmenter
from .._engine.trees.given import bunsetsu_spans, cuts_of, parse_of
from .._pipeline.doc import notes
from .._pipeline.doc.arguments import write_arguments
from .._pipeline.doc.mark import Marker
from .._pipeline.doc.writing import write_trees
from .._pipeline.loading import load
from ..errors import InputError
from .docbin import META


def _renumbered(arguments: Iterable[Argument], number_of: dict[int, int]) -> tuple[Argument, ...]:
    kept = []
    for argument in arguments:
        answers = [
            answer if isinstance(answer, str) else number_of[answer]
            for answer in argument.answers
            if isinstance(answer, str) or answer in number_of
        ]
        if answers:
            kept.append(Argument.of(argument.case, answers, argument.prob, argument.is_required))
    return tuple(kept)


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
                arguments=_renumbered(sentence.chunks[index].arguments, number_of),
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
    tokenizer: Any = load().tokenizer  # the weights are never read
    marker = Marker(tokenizer.vocab)
    for batch in minibatch(_usable(sentences, skipped), 200):
        texts = [sentence.text for sentence in batch]
        tokens = tokenizer.segmenter.tokens(texts, list(map(cuts_of, batch)))
        docs = tokenizer.docs_of(tokens)
        write_trees(docs, parse_of(batch, tokens), marker)
        for sentence, doc in zip(batch, docs, strict=True):
            for chunk, (start, _) in zip(sentence.chunks, bunsetsu_spans(sentence), strict=True):
                if chunk.prob is not None:
                    notes.set_note(doc, notes.PROBABILITY, start, chunk.prob)
            if sentence.has_arguments:
                write_arguments(
                    sentence, [start for start, _ in bunsetsu_spans(sentence)], doc.user_data
                )
            if sentence.meta is not None:
                doc.user_data[META] = sentence.meta
            yield sentence, doc


def with_tokens(sentences: Iterable[Sentence], skipped: Counter[str]) -> Iterator[Sentence]:
    """The sentences with Sudachi's tokens and our labels, and all else as it was read."""
    segmenter, numbers = SudachiSegmenter(), count()
    for batch in minibatch(_usable(sentences, skipped), 200):
        tokens = segmenter.tokens([sentence.text for sentence in batch], list(map(cuts_of, batch)))
        parse = parse_of(batch, tokens)
        for text, (sentence, number) in enumerate(zip(batch, numbers, strict=False)):
            (made,) = parse.sentences(text, with_morphemes=True, whole=True)
            for chunk, read in zip(made.chunks, sentence.chunks, strict=True):
                chunk.prob, chunk.is_predicate, chunk.arguments = (
                    read.prob,
                    read.is_predicate,
                    read.arguments,
                )
            if sentence.has_arguments:
                describe_chunks(made, made.morphemes)
            doc = number if sentence.doc < 0 else sentence.doc
            yield replace(sentence, chunks=made.chunks, morphemes=made.morphemes, doc=doc)
