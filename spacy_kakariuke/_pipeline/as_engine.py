"""A spaCy pipeline behind the engine's interface, for the jobs that need Docs after all."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from .._document.sentence import Document
from .._engine.analysis import Place
from .._engine.engine import Analyser
from .._engine.tokens.segmenter import SudachiSegmenter
from .doc import notes
from .doc.tree import sentences_of
from .tokenizer import SudachiTokenizer


class PipelineEngine(Analyser):
    """Each text is a Doc of its own, even if it continues the one before."""

    def __init__(self, nlp: Language) -> None:
        self.nlp = nlp

    def docs(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
    ) -> list[Doc]:
        nlp, tokenizer = self.nlp, self.nlp.tokenizer
        if not cuts and all(listed is None for listed in constraints):
            return list(nlp.pipe(texts))
        if cuts and nlp.lang == "ja":
            if not isinstance(tokenizer, SudachiTokenizer):
                tokenizer = SudachiTokenizer(nlp.vocab, SudachiSegmenter())
            docs = tokenizer.docs_of(tokenizer.segmenter.tokens(texts, cuts))
        else:
            docs = list(map(nlp.make_doc, texts))
        for doc, listed in zip(docs, constraints, strict=False):
            if listed is not None:
                doc._.set(notes.CONSTRAINTS, listed)
        return list(nlp.pipe(docs))

    def parts(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
        places: Sequence[Place] = (),
        with_morphemes: bool = False,
        whole: bool = False,
    ) -> Iterator[tuple[int, Document]]:
        for number, doc in enumerate(self.docs(texts, constraints, cuts)):
            place = places[number] if places else Place(number, number, 0)
            sentences = sentences_of(doc, with_morphemes, whole)
            for sentence in sentences:
                sentence.move(place.offset)
            yield number, Document(sentences, place.document)

    def explain(self, texts: Sequence[str], constraints: Sequence[Any] = ()) -> list[str]:
        parser: Any = next(pipe for _, pipe in self.nlp.pipeline if hasattr(pipe, "explain"))
        return [parser.explain(doc) for doc in self.docs(texts, constraints)]
