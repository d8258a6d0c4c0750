"""Give trees that were read from a file Sudachi's tokens, so that any format can be written."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any

from .._document.layers import LAYERS
from .._document.meaning.content import describe
from .._document.sentence import Chunk, Document, Sentence
from .._engine.stage import TREE
from .._engine.tokens.segmenter import SudachiSegmenter
from .._engine.trees.given import analysis_of
from ..errors import InputError
from .docbin import META
from .tidying import mended, without_blanks

if TYPE_CHECKING:
    from spacy.tokens import Doc

_BATCH_SENTENCES = 200
_WIDEST_GAP = 1_000_000  # characters between two sentences of a document
_DESCRIPTION = ("lemma", "features", "norm", "expression", "mood")  # what `describe` works out
_REDESCRIBED = "bunsetsu lose the lemma, features or mood that they had: a Doc works out its own"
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


def _batches(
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
    _add_tokens_to_asides(sentences, segmenter)


def _keep_description(chunk: Chunk, read: Chunk) -> None:
    """What a file says of a bunsetsu may come from other meanings than ours, or from a person."""
    if read.lemma is not None:
        chunk.is_predicate = read.is_predicate
        for name in _DESCRIPTION:
            if getattr(read, name) is not None:
                setattr(chunk, name, getattr(read, name))
    if read.clause_end is not None:
        chunk.clause_end, chunk.link, chunk.source = read.clause_end, read.link, read.source


def _add_tokens_to_asides(sentences: Sequence[Sentence], segmenter: SudachiSegmenter) -> None:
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
    for batch in _batches(documents, skipped, mends):
        _add_tokens([one for document in batch for one in document.sentences], segmenter)
        yield from batch


def numbered(documents: Iterable[Document]) -> Iterator[Document]:
    for number, document in enumerate(documents):
        yield replace(document, number=number) if document.number < 0 else document


def _spaced_out(document: Document) -> list[Sentence]:
    """Each sentence with line breaks up to the next, so that the distances in its notes stay true."""
    sentences = [one for one in document.sentences if one.chunks] or document.sentences[:1]
    spaced = []
    for sentence, following in pairwise(sentences):
        gap = following.offset - sentence.offset - len(sentence.text)
        if gap > _WIDEST_GAP:
            raise InputError(f"it starts {gap} characters after the last sentence", following.place)
        spaced.append(replace(sentence, text=sentence.text + "\n" * gap))
    return [*spaced, sentences[-1]]


class _DocMaker:
    def __init__(self) -> None:
        from .._pipeline.doc.storing import DocWriter
        from .._pipeline.loading import load

        nlp = load()  # the weights are never read
        self._tokenizer: Any = nlp.tokenizer
        self._writer = DocWriter(nlp.vocab, [TREE, *(layer.name for layer in LAYERS)])

    def docs_of(self, sentences: Sequence[Sentence], counts: Counter[str]) -> list["Doc"]:
        _add_tokens_to_asides(sentences, self._tokenizer.segmenter)
        analysis = analysis_of(sentences, self._tokenizer.segmenter, for_docs=True)
        docs = self._tokenizer.docs_of(analysis.tokens)
        self._writer.write(docs, [analysis], are_new=True)
        for text, (sentence, doc) in enumerate(zip(sentences, docs, strict=True)):
            _note_outcome(sentence, doc)
            if any(chunk.lemma is not None for chunk in sentence.chunks):
                (made,) = analysis.sentences(text, with_morphemes=True, whole=True)
                describe(made)
                counts[_REDESCRIBED] += sum(map(_differs, sentence.chunks, made.chunks))
        return docs


def _differs(read: Chunk, made: Chunk) -> bool:
    return any(getattr(read, name) not in (None, getattr(made, name)) for name in _DESCRIPTION)


def _note_outcome(sentence: Sentence, doc: "Doc") -> None:
    from .._pipeline.doc import notes

    for chunk in sentence.chunks:
        if chunk.prob is not None:
            notes.set_note(doc, notes.PROBABILITY, chunk.start, chunk.prob)
    trees = sentence.nbest and tuple(
        (tree["score"], *(tuple(tree[key]) for key in ("heads", "deps", "readings") if key in tree))
        for tree in sentence.nbest
    )
    outcome = (sentence.score, sentence.status, trees)
    # The note also marks the tree as ours, should an edit give it another root.
    if sentence.chunks and (sentence.knp or outcome != (None, None, None)):
        notes.set_note(doc, notes.SENTENCE, sentence.chunks[0].start, outcome)


def _joined(docs: list["Doc"]) -> "Doc":
    from spacy.tokens import Doc

    return docs[0] if len(docs) == 1 else Doc.from_docs(docs, ensure_whitespace=False)


def to_docs(
    documents: Iterable[Document],
    skipped: Counter[str] | None,
    whole: bool = False,
    mends: bool = False,
) -> Iterator["Doc"]:
    """A Doc for each sentence, or with `whole` for each document.

    Sentences that are not trees are counted in `skipped`, or else are an error.
    """
    maker = _DocMaker()
    for batch in _batches(documents, skipped, mends):
        groups = [_spaced_out(one) if whole else one.sentences for one in batch]
        made = iter(
            maker.docs_of(
                list(chain.from_iterable(groups)), Counter() if skipped is None else skipped
            )
        )
        for document, group in zip(batch, groups, strict=True):
            docs = [next(made) for _ in group]
            meta = record_fields(document) if whole else document.meta
            for doc in [_joined(docs)] if whole else docs:
                if meta is not None:
                    doc.user_data[META] = meta
                yield doc


def record_fields(document: Document) -> dict[str, Any] | None:
    """A corpus's document stands for a record whose one other field is its id."""
    return {"id": document.id} if document.id and document.meta is None else document.meta
