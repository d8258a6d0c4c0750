"""The `kakariuke_ko` component: Korean by grammar, with each token a bunsetsu of its own."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.util import minibatch
from spacy.vocab import Vocab

from .._labels import DEP_OF_RELATION, PLAIN_DEPS, ROOT_DEP, SPACE_DEP
from .._model.vector import one_blas_thread
from .._word import Word
from ..errors import PipelineError
from ..grammar import Features, Grammar
from ..search import Graph, Tree
from ..search._branch_and_bound import DEFAULT_BUDGET
from ..search._strategy import Strategy
from . import notes
from .explain import explain_sentence
from .export import sentences_of
from .factories import KOREAN_TOKENIZER
from .korean_tokenizer import root_of
from .record import add_strings, write_tree

_SENTENCES_AT_ONCE = 32


def structures_of(grammar: Grammar, sentence: Span) -> list[Features]:
    structures = []
    for token in sentence:
        if token.is_space:
            continue
        tags, forms = token.tag_.split("+"), token.lemma_.split("+")
        if not token.tag or len(tags) != len(forms):
            raise PipelineError(
                'the tokens are not Kiwi\'s: make the Doc with spacy_kakariuke.load(grammar="ko")'
            )
        words = [Word(form, tag, "", form, form) for form, tag in zip(forms, tags, strict=True)]
        structures.append(grammar.features(words, root_of(words)))
    return structures


class KoreanParser:
    def __init__(
        self,
        vocab: Vocab,
        name: str,
        grammar: str,
        search: str,
        budget: int | None,
        nbest: int,
        probabilities: bool,
    ) -> None:
        self.name = name
        self._source = grammar
        self._loaded: Grammar | None = None
        self._strategy = Strategy(
            search, DEFAULT_BUDGET if budget is None else budget, nbest, probabilities
        )

    @property
    def _grammar(self) -> Grammar:
        self._loaded = self._loaded or Grammar.load(self._source)
        self._loaded._require("ko")
        return self._loaded

    def _sentences(self, doc: Doc) -> Iterator[tuple[Span, list[Features]]]:
        return (
            (sentence, structures_of(self._grammar, sentence))
            for sentence in (doc.sents if len(doc) else ())
        )

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 32) -> Iterator[Doc]:
        for docs in minibatch(stream, min(batch_size, _SENTENCES_AT_ONCE)):
            sentences = [list(self._sentences(doc)) for doc in docs]
            waiting = (structures for each in sentences for _, structures in each if structures)
            graphs = (
                graph
                for some in minibatch(waiting, _SENTENCES_AT_ONCE)
                for graph in self._grammar._graphs(some)
            )
            with one_blas_thread:
                for doc, each in zip(docs, sentences, strict=True):
                    self._write(doc, each, graphs)
            yield from docs

    def _write(
        self, doc: Doc, sentences: list[tuple[Span, list[Features]]], graphs: Iterator[Graph]
    ) -> None:
        add_strings(doc.vocab)
        array = np.zeros((len(doc), 3), dtype=np.int64)
        deps = array.view(np.uint64)[:, 1]
        deps[:] = doc.vocab.strings[SPACE_DEP]
        notes.clear_notes(doc, notes.SENTENCE, notes.PROBABILITY)
        for sentence, structures in sentences:
            words = np.array(
                [token.i for token in sentence if not token.is_space] or [sentence.start]
            )
            array[sentence.start : sentence.end, 0] = words[-1] - np.arange(
                sentence.start, sentence.end
            )
            if not structures:
                continue
            found = self._strategy.search(next(graphs))
            array[words, 0] = words[found.tree.heads] - words
            deps[words] = [doc.vocab.strings[dep] for dep in _deps(found.tree, structures)]
            listed = [(t.score, t.heads, _deps(t, structures)) for t in found.alternatives or ()]
            result = (found.tree.score, found.tree.status, listed or None)
            notes.set_note(doc, notes.SENTENCE, doc[words[0]].idx, result)
            for word, probability in zip(words, found.probabilities, strict=False):
                notes.set_note(doc, notes.PROBABILITY, doc[word].idx, probability)
        write_tree([doc], array)

    def explain(self, doc: Doc) -> str:
        """The rules and weights behind each arc of a parsed Doc, and its nearest rival."""
        each = [structures for _, structures in self._sentences(doc) if structures]
        return "".join(
            line + "\n"
            for sentence, structures in zip(sentences_of(doc), each, strict=True)
            for line in explain_sentence(
                sentence, self._grammar.graph(structures), self._grammar, structures, False
            )
        )

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._grammar.text.encode()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "KoreanParser":
        self._loaded = Grammar(data.decode(errors="replace"), f"the stored component {self.name!r}")
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "KoreanParser":
        self._loaded = Grammar.load(Path(path))
        return self


def _deps(tree: Tree, structures: list[Features]) -> list[str]:
    """A plain arc takes its label from the dependent's feature `label`."""
    plain = [min(each.atoms("label") & set(PLAIN_DEPS), default="nmod") for each in structures]
    return [*(DEP_OF_RELATION[arc.relation] or plain[arc.dependent] for arc in tree.arcs), ROOT_DEP]


def korean_pipeline(settings: dict[str, Any]) -> Language:
    settings = dict(settings)
    tokenizer = {
        "@tokenizers": KOREAN_TOKENIZER,
        "split_sentences": settings.pop("split_sentences", True),
    }
    if unknown := set(settings) - {"grammar", "search", "budget", "nbest", "probabilities"}:
        raise PipelineError(f"{', '.join(sorted(unknown))} cannot be used with a Korean grammar")
    nlp = spacy.blank("ko", config={"nlp": {"tokenizer": tokenizer}})
    nlp.add_pipe("kakariuke_ko", config=settings)
    return nlp
