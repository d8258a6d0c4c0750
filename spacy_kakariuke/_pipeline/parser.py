"""The `kakariuke` component: finds each sentence's tree, and writes it onto the tokens."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from .._labels import ALL_DEPS, CASES, LABEL_OF_RELATION
from ..errors import PipelineError
from ..grammar import Grammar
from ..search import Fix, Forbid, Graph, Tree
from ..search._branch_and_bound import DEFAULT_BUDGET
from ..search._strategy import Strategy
from .analysis import Analysis, take_over
from .certainty import certainty_of_ends
from .component import Component
from .constraints import arc_constraints, constraints_of
from .explain import explain_sentence
from .export import sentences_of
from .graphs import Graphs
from .record import add_strings
from .result import Result
from .scoring import score_examples
from .views import noun_chunks


class KakariukeParser(Component):
    """`docs/usage.md` describes the settings."""

    _trains_arcs = True

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        *,
        weights: str | None,
        grammar: str | None,
        overlay: str | None,
        search: str,
        budget: int | None,
        nbest: int,
        probabilities: bool,
        exclusive_slots: Sequence[str],
    ) -> None:
        if grammar and overlay:
            raise PipelineError("an overlay corrects the model, so it cannot go with a grammar")
        if not grammar and weights is None:
            raise PipelineError("the component needs weights or a grammar")
        if unknown := set(exclusive_slots) - set(CASES):
            raise PipelineError(
                f"{', '.join(sorted(unknown))} is not a slot; they are {', '.join(CASES)}"
            )
        super().__init__(vocab, name, None if grammar else weights)
        self.search, self.budget, self.nbest, self.probabilities = (
            search,
            budget,
            nbest,
            probabilities,
        )
        self.exclusive_slots = tuple(exclusive_slots)
        self._strategy()
        self._grammar_source = grammar or overlay
        self._loaded_grammar: Grammar | None = None
        # The file may be gone if the pipeline is about to be restored, with its own copy.
        if self._grammar_source and Path(self._grammar_source).is_file():
            self._loaded_grammar = self._grammar
        add_strings(vocab)
        vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]

    @property
    def labels(self) -> tuple[str, ...]:
        return ALL_DEPS

    @property
    def _grammar(self) -> Grammar | None:
        if self._grammar_source and self._loaded_grammar is None:
            grammar = Grammar.load(self._grammar_source)
            grammar._require("ja")
            self._loaded_grammar = grammar
        return self._loaded_grammar

    def _texts(self) -> dict[str, str | None]:
        return {
            "grammar": self._grammar.text if self._grammar else None,
            "setting": self._grammar_source,
        }

    def _restore_texts(self, texts: dict[str, str | None], source: str) -> None:
        if self._grammar_source not in (None, texts.get("setting")):  # overridden on loading
            return
        text = texts.get("grammar")
        self._loaded_grammar = Grammar(text, source) if text else None

    def _strategy(self) -> Strategy:
        budget = DEFAULT_BUDGET if self.budget is None else self.budget
        return Strategy(self.search, budget, self.nbest, self.probabilities)

    def _graphs(self, analysis: Analysis) -> Graphs:
        return Graphs(analysis, self._weights, self._grammar, self.exclusive_slots)

    def _annotate(self, docs: Sequence[Doc]) -> None:
        analysis = take_over(docs)
        graphs, strategy = self._graphs(analysis), self._strategy()
        constraints: dict[int, list[Fix | Forbid]] = defaultdict(list)
        given = list(map(constraints_of, docs))
        for sentence, constraint in arc_constraints(given, analysis) if any(given) else ():
            constraints[sentence].append(constraint)
        # The usual search takes the whole batch at once; any other takes one sentence at a time.
        trees = graphs.best_trees() if strategy.is_plain else None
        result = Result(analysis, trees)
        if trees and self.probabilities:
            result.probabilities = graphs.probabilities(trees)
        for sentence in {*trees.treeless, *constraints} if trees else range(len(result.sizes)):
            result.set_tree(
                sentence, *strategy.search(graphs.graph(sentence), constraints[sentence])
            )
        if result.probabilities is not None and self._weights and result.sizes:
            result.probabilities *= certainty_of_ends(given, analysis, self._weights, result.heads)
        for doc in docs:
            if doc.vocab is not self.vocab:
                add_strings(doc.vocab)
        result.write(docs)

    def graphs(self, doc: Doc) -> list[Graph]:
        """The graph of each sentence that has bunsetsu, for a search of your own."""
        graphs = self._graphs(Analysis.from_notes([doc]))
        return [graphs.graph(sentence) for sentence in range(len(graphs.pairs.sentences))]

    def set_trees(self, doc: Doc, trees: Sequence[Tree]) -> None:
        """Write one tree for each of `graphs(doc)` onto the tokens. Their arcs may cross."""
        result = Result(Analysis.from_notes([doc]))
        sizes = result.sizes
        if [len(tree.heads) for tree in trees] != sizes or not all(
            index == arc.dependent < arc.head < len(tree.heads)
            and arc.relation in LABEL_OF_RELATION
            for tree in trees
            for index, arc in enumerate(tree.arcs)
        ):
            raise PipelineError(f"expected trees from this Doc's graphs, of {sizes} bunsetsu")
        for sentence, tree in enumerate(trees):
            result.set_tree(sentence, tree)
        add_strings(doc.vocab)
        result.write([doc])

    def explain(self, doc: Doc) -> str:
        """The rules and weights behind each arc of a parsed Doc, and its nearest rival."""
        graphs, sentences = self._graphs(Analysis.from_notes([doc])), sentences_of(doc)
        if not doc.has_annotation("DEP") and sentences:
            raise PipelineError("the Doc has no tree to explain: run the pipeline on it first")
        lines: list[str] = []
        for number, sentence in enumerate(sentences):
            size, _, _, _, first = graphs.pairs.sentences[number].tolist()
            structures = graphs.structures[first : first + size]
            lines += explain_sentence(
                sentence, graphs.graph(number), self._grammar, structures, self._weights is not None
            )
        return "".join(line + "\n" for line in lines)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        examples = list(examples)
        tokens = Scorer.score_deps(
            examples, "dep", getter=_label_of_token, ignore_labels=("punct",)
        )
        return {**tokens, **score_examples(examples, ("arc", "case", "gap", "coordination"))}


def _label_of_token(token: Any, attribute: str) -> str:
    return token.dep_
