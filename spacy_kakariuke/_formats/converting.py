"""Give trees that were read from a file Sudachi's tokens, so that any format can be written."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, groupby
from typing import TYPE_CHECKING, Any

from .._core.batches import batched
from .._document.layers import LAYERS
from .._document.sentence import Argument, Document, Sentence
from .._engine.stage import TREE
from .._engine.tokens.segmenter import SudachiSegmenter
from .._engine.trees.given import analysis_of, bunsetsu_spans
from ..errors import InputError
from .docbin import META

if TYPE_CHECKING:
    from spacy.tokens import Doc

_BATCH_SENTENCES = 200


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
    """A bunsetsu of white space alone hands its dependents on to its own head. Others lose it."""
    kept = [index for index, chunk in enumerate(sentence.chunks) if sentence.text_of(chunk).strip()]
    number_of = {index: number for number, index in enumerate(kept)}
    chunks = []
    for index, (start, end) in zip(kept, bunsetsu_spans(sentence), strict=True):
        head = sentence.chunks[index].head
        while head >= 0 and head not in number_of:
            head = sentence.chunks[head].head
        chunks.append(
            replace(
                sentence.chunks[index],
                start=start,
                end=end,
                head=number_of.get(head, -1 if index == kept[-1] else len(kept) - 1),
                arguments=_renumbered(sentence.chunks[index].arguments, number_of),
            )
        )
    return replace(sentence, chunks=chunks)


def _usable(
    documents: Iterable[Document], skipped: Counter[str] | None
) -> Iterator[tuple[Document, Sentence]]:
    for document in documents:
        for sentence in document.sentences:
            if defect := sentence.defect():
                if skipped is None:
                    raise InputError(f"the sentence is not a tree: {defect}", sentence.place)
                skipped[f"sentences skipped: {defect}"] += 1
                continue
            cleaned = _without_blanks(sentence)
            if skipped is not None:
                blanks = len(sentence.chunks) - len(cleaned.chunks)
                skipped["bunsetsu of white space alone were left out"] += blanks
            yield document, cleaned


def to_docs(documents: Iterable[Document], skipped: Counter[str] | None) -> Iterator["Doc"]:
    """A Doc for each sentence. Those that are not trees are counted in `skipped`, or else are an error."""
    from .._pipeline.doc import notes
    from .._pipeline.doc.storing import DocWriter
    from .._pipeline.loading import load

    tokenizer: Any = load().tokenizer  # the weights are never read
    writer = DocWriter(tokenizer.vocab, [TREE, *(layer.name for layer in LAYERS)])
    for batch in batched(_usable(documents, skipped), _BATCH_SENTENCES):
        analysis = analysis_of([sentence for _, sentence in batch], tokenizer.segmenter)
        docs = tokenizer.docs_of(analysis.tokens)
        writer.write(docs, [analysis], are_new=True)
        for (document, sentence), doc in zip(batch, docs, strict=True):
            for chunk in sentence.chunks:
                if chunk.prob is not None:
                    notes.set_note(doc, notes.PROBABILITY, chunk.start, chunk.prob)
            if document.meta is not None:
                doc.user_data[META] = document.meta
            yield doc


def _retokenized(pairs: Iterable[tuple[Document, Sentence]]) -> Iterator[tuple[Document, Sentence]]:
    segmenter = SudachiSegmenter()
    for batch in batched(pairs, _BATCH_SENTENCES):
        analysis = analysis_of([sentence for _, sentence in batch], segmenter)
        for text, (document, sentence) in enumerate(batch):
            (made,) = analysis.sentences(text, with_morphemes=True, whole=True)
            for chunk, read in zip(made.chunks, sentence.chunks, strict=True):
                chunk.prob = read.prob
            yield (
                document,
                replace(sentence, chunks=made.chunks, morphemes=made.morphemes, language="ja"),
            )


def with_tokens(documents: Iterable[Document], skipped: Counter[str]) -> Iterator[Document]:
    """The documents with Sudachi's tokens and our labels, and all else as it was read."""
    runs = groupby(_retokenized(_usable(documents, skipped)), lambda pair: id(pair[0]))
    for number, (_, run) in zip(count(), runs, strict=False):
        owners, sentences = zip(*run, strict=True)
        document = owners[0]
        own_number = number if document.number < 0 else document.number
        yield replace(document, sentences=list(sentences), number=own_number)
