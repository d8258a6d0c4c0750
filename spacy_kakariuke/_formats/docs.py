"""Make Docs of trees that were read from a file. spaCy is imported only then."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any

from .._document.layers import LAYERS
from .._document.meaning.content import describe
from .._document.sentence import Chunk, Document, Sentence
from .._engine.stage import TREE
from .._engine.trees.given import analysis_of
from ..errors import InputError
from .converting import DESCRIPTION, add_tokens_to_asides, record_fields, usable_batches
from .docbin import META

if TYPE_CHECKING:
    from spacy.tokens import Doc

_WIDEST_GAP = 1_000_000  # characters between two sentences of a document
_REDESCRIBED = "bunsetsu lose the lemma, features or mood that they had: a Doc works out its own"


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
        add_tokens_to_asides(sentences, self._tokenizer.segmenter)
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
    return any(getattr(read, name) not in (None, getattr(made, name)) for name in DESCRIPTION)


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
    for batch in usable_batches(documents, skipped, mends):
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
