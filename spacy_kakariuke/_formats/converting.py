"""Give trees that were read from a file Sudachi's tokens, so that any format can be written."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from .._document.meaning.content import describe
from .._document.sentence import Chunk, Document, Sentence
from .._engine.tokens.segmenter import SudachiSegmenter
from .._engine.trees.given import analysis_of
from ..errors import InputError
from .tidying import mended, without_blanks

_BATCH_SENTENCES = 200
DESCRIPTION = ("lemma", "features", "norm", "expression", "mood")  # what `describe` works out
_MENDED = "sentences are not trees, and are mended; their lines of KNP keep the real heads"


def _usable(document: Document, skipped: Counter[str] | None, mends: bool) -> Document:
    """With `mends`, a sentence whose lines of KNP keep its real heads need not be a tree."""
    counts = Counter[str]() if skipped is None else skipped
    # JSON Lines shows that layer only in the sentences where something was found.
    has_context = any(sentence.has_context for sentence in document.sentences)
    kept = []
    for sentence in document.sentences:
        defect = sentence.defect()
        if defect and not (mends and sentence.knp):
            if skipped is None:
                raise InputError(f"the sentence is not a tree: {defect}", sentence.place)
            skipped[f"sentences skipped: {defect}"] += 1
            continue
        counts[_MENDED] += bool(defect)
        kept.append(without_blanks(mended(sentence)))
        blanks = len(sentence.chunks) - len(kept[-1].chunks)
        kept[-1].has_context = has_context and sentence.has_arguments
        counts["sentences have no words, and lose their ids"] += bool(
            mends and sentence.knp and not kept[-1].chunks
        )
        counts["bunsetsu of white space alone were left out"] += blanks
    return replace(document, sentences=kept)


def usable_batches(
    documents: Iterable[Document], skipped: Counter[str] | None, mends: bool = False
) -> Iterator[list[Document]]:
    batch, size = [], 0
    for document in documents:
        usable = _usable(document, skipped, mends)
        batch += [usable] * bool(usable.sentences)
        size += len(usable.sentences)
        if size >= _BATCH_SENTENCES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _add_tokens(sentences: Sequence[Sentence], segmenter: SudachiSegmenter) -> None:
    """The sentences must be `_usable`, and so no longer the reader's own."""
    analysis = analysis_of(sentences, segmenter)
    analysis.notes.clear()  # the sentences keep their layers
    for text, sentence in enumerate(sentences):
        (made,) = analysis.sentences(text, with_morphemes=True, whole=True)
        read = sentence.chunks
        sentence.morphemes, sentence.language = made.morphemes, "ja"
        sentence.universal = None  # a file's own tokens are not these
        sentence.chunks = [
            replace(own, type=new.type, case=new.case, gap=new.gap, dep=new.dep, content=None)
            for own, new in zip(read, made.chunks, strict=True)
        ]
        if any(chunk.lemma is not None for chunk in read):
            describe(sentence)
            for chunk, own in zip(sentence.chunks, read, strict=True):
                _keep_description(chunk, own)
    add_tokens_to_asides(sentences, segmenter)


def _keep_description(chunk: Chunk, read: Chunk) -> None:
    """What a file says of a bunsetsu may come from other meanings than ours, or from a person."""
    if read.lemma is not None:
        chunk.is_predicate = read.is_predicate
        for name in DESCRIPTION:
            if getattr(read, name) is not None:
                setattr(chunk, name, getattr(read, name))
    if read.clause_end is not None:
        chunk.clause_end, chunk.link, chunk.source = read.clause_end, read.link, read.source


def add_tokens_to_asides(sentences: Sequence[Sentence], segmenter: SudachiSegmenter) -> None:
    hosts = [chunk for sentence in sentences for chunk in sentence.chunks if chunk.asides]
    for chunk in hosts:
        chunk.asides = tuple(one for one in map(without_blanks, chunk.asides) if one.chunks)
    if asides := [aside for chunk in hosts for aside in chunk.asides]:
        _add_tokens(asides, segmenter)


def with_tokens(
    documents: Iterable[Document], skipped: Counter[str], mends: bool = False
) -> Iterator[Document]:
    """The documents with Sudachi's tokens and our labels, and all else as it was read."""
    segmenter = SudachiSegmenter()
    for batch in usable_batches(documents, skipped, mends):
        _add_tokens([one for document in batch for one in document.sentences], segmenter)
        yield from batch


def numbered(documents: Iterable[Document]) -> Iterator[Document]:
    for number, document in enumerate(documents):
        yield replace(document, number=number) if document.number < 0 else document


def record_fields(document: Document) -> dict[str, Any] | None:
    """A corpus's document stands for a record whose one other field is its id."""
    return {"id": document.id} if document.id and document.meta is None else document.meta
