"""A spaCy pipeline behind the engine's interface, for the jobs that need Docs after all.

Those are the jobs that write a DocBin, and those whose saved pipeline has components of its own.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc

from .._document.sentence import Sentence
from .._engine.engine import ARGUMENTS, COMPONENTS, Engine, make_engine, read_config
from .._engine.settings import read_settings
from .doc import notes
from .doc.tree import sentences_of
from .factories import TOKENIZER
from .loading import make_pipeline
from .tokenizer import SudachiTokenizer

_KNOWN_TOKENIZERS = (TOKENIZER, "spacy.ja.JapaneseTokenizer")


class ParsedDocs(NamedTuple):
    docs: list[Doc]

    def sentences(
        self, text: int, with_morphemes: bool = False, whole: bool = False
    ) -> list[Sentence]:
        return sentences_of(self.docs[text], with_morphemes, whole)


class PipelineEngine:
    def __init__(self, nlp: Language) -> None:
        self.nlp = nlp

    def parse(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
    ) -> ParsedDocs:
        nlp, tokenizer = self.nlp, self.nlp.tokenizer
        if not cuts and all(listed is None for listed in constraints):
            return ParsedDocs(list(nlp.pipe(texts)))
        if cuts and nlp.lang == "ja":
            ours = (
                tokenizer
                if isinstance(tokenizer, SudachiTokenizer)
                else SudachiTokenizer(nlp.vocab)
            )
            docs = ours.docs_of(ours.segmenter.tokens(texts, cuts))
        else:
            docs = list(map(nlp.make_doc, texts))
        for doc, listed in zip(docs, constraints, strict=False):
            if listed is not None:
                doc._.set(notes.CONSTRAINTS, listed)
        return ParsedDocs(list(nlp.pipe(docs)))

    def explain(self, texts: Sequence[str], constraints: Sequence[Any] = ()) -> list[str]:
        parser: Any = next(pipe for _, pipe in self.nlp.pipeline if hasattr(pipe, "explain"))
        return [parser.explain(doc) for doc in self.parse(texts, constraints).docs]


def open_engine(given: Mapping[str, Any], needs_docs: bool = False) -> Engine | PipelineEngine:
    """`given` has the arguments of `load`. The engine itself is used wherever it gives the same."""
    rest = dict(given)
    settings = read_settings(rest.pop("model", None), rest)
    if settings.pipeline:
        config = read_config(settings.pipeline)["nlp"]
        active = set(config["pipeline"]) - set(config.get("disabled", ()))
        is_known = config["tokenizer"].get("@tokenizers") in _KNOWN_TOKENIZERS
        needs_docs = needs_docs or not is_known or active - {ARGUMENTS} != set(COMPONENTS)
    return PipelineEngine(make_pipeline(settings)) if needs_docs else make_engine(settings)
