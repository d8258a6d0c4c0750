"""The `kakariuke` component: finds each sentence's tree, and writes it onto the tokens."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from .._labels import ALL_DEPS, CASES, RELATIONS
from ..errors import PipelineError
from ..grammar import Grammar
from ..search import EXACT_LIMIT, Fix, Forbid, Graph, Tree
from ..search._branch_and_bound import DEFAULT_BUDGET
from ..search._strategy import Strategy
from . import notes
from .analysis import Analysis, take_over
from .component import Component
from .constraints import arc_constraints
from .explain import explain_sentence
from .export import sentences_of
from .graphs import Graphs
from .scoring import score_examples
from .token_labels import Labeller
from .views import noun_chunks

Ints = NDArray[np.intp]

_LABEL_OF = {relation: label for label, relation in enumerate(RELATIONS)}


class _Result:
    """The trees of a batch. Heads are numbered within the batch, and a root's is -1."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.labeller = Labeller(analysis)
        self.bounds: list[int] = analysis.grouping.bounds.tolist()
        self.heads = np.full(self.bounds[-1], -1, dtype=np.intp)
        self.labels = np.zeros(self.bounds[-1], dtype=np.intp)
        self.probabilities: NDArray[np.float64] | None = None
        self.sentences: list[tuple[Any, ...]] = [()] * (len(self.bounds) - 1)

    def _arrays(self, sentence: int, tree: Tree) -> tuple[slice, Ints, Ints]:
        rows = slice(*self.bounds[sentence : sentence + 2])
        heads = np.array([rows.start + arc.head for arc in tree.arcs] + [-1], dtype=np.intp)
        return (
            rows,
            heads,
            np.array([_LABEL_OF[arc.relation] for arc in tree.arcs] + [0], dtype=np.intp),
        )

    def set_tree(
        self, sentence: int, tree: Tree, alternatives: Sequence[Tree] | None = None
    ) -> None:
        rows, self.heads[rows], self.labels[rows] = self._arrays(sentence, tree)
        listed = alternatives and [
            (
                each.score,
                each.heads,
                [ALL_DEPS[dep] for dep in self.labeller.deps(*self._arrays(sentence, each))],
            )
            for each in alternatives
        ]
        self.sentences[sentence] = (tree.score, tree.status, listed or None)

    def write(self, docs: Sequence[Doc]) -> None:
        analysis = self.analysis
        self.labeller.write(docs, self.heads, self.labels)
        probabilities = None if self.probabilities is None else self.probabilities.tolist()
        sentence = 0
        for number, doc in enumerate(docs):
            first, end = analysis.doc_bounds[number : number + 2]
            offset, user_data = analysis.tokens.doc_offsets[number], doc.user_data
            if len(user_data) > end - first:
                notes.clear_notes(doc, notes.SENTENCE, notes.PROBABILITY)
            while self.bounds[sentence] < end:
                start = analysis.starts[self.bounds[sentence]] - offset
                user_data["._.", notes.SENTENCE, start, None] = self.sentences[sentence]
                sentence += 1
            if probabilities:
                for each in range(first, end):
                    user_data["._.", notes.PROBABILITY, analysis.starts[each] - offset, None] = (
                        probabilities[each]
                    )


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
        for dep in ALL_DEPS:
            vocab.strings.add(dep)
        vocab.get_noun_chunks = noun_chunks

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
        return {"grammar": self._grammar.text if self._grammar else None}

    def _restore_texts(self, texts: dict[str, str | None], source: str) -> None:
        text = texts.get("grammar")
        self._loaded_grammar = Grammar(text, source) if text else None

    def _strategy(self) -> Strategy:
        budget = DEFAULT_BUDGET if self.budget is None else self.budget
        return Strategy(self.search, budget, self.nbest, self.probabilities)

    def _graphs(self, analysis: Analysis) -> Graphs:
        return Graphs(analysis, self._weights, self._grammar, self.exclusive_slots)

    def _annotate(self, docs: Sequence[Doc]) -> None:
        analysis = take_over(docs)
        graphs, result, strategy = self._graphs(analysis), _Result(analysis), self._strategy()
        constraints: dict[int, list[Fix | Forbid]] = defaultdict(list)
        for sentence, constraint in arc_constraints(docs, analysis):
            constraints[sentence].append(constraint)
        if self.probabilities:
            result.probabilities = np.ones(len(result.heads))
        one_by_one: Iterable[int] = range(len(result.sentences))
        if strategy.is_plain and result.sentences:
            one_by_one = sorted({*self._search_together(graphs, result), *constraints})
        for sentence in one_by_one:
            found = strategy.search(graphs.graph(sentence), constraints.get(sentence, []))
            result.set_tree(sentence, found.tree, found.alternatives)
            if result.probabilities is not None:
                result.probabilities[slice(*result.bounds[sentence : sentence + 2])] = (
                    found.probabilities
                )
        for vocab in {
            id(doc.vocab): doc.vocab for doc in docs if doc.vocab is not self.vocab
        }.values():
            for dep in ALL_DEPS:
                vocab.strings.add(dep)
        result.write(docs)

    def _search_together(self, graphs: Graphs, result: _Result) -> list[int]:
        """The usual case, for the whole batch at once. Returns the sentences that have no tree."""
        marginals = graphs.marginals() if self.probabilities else None
        chosen, weights = graphs.best_trees()
        attached = chosen[:, 0] >= 0
        arcs = chosen[attached, 0]
        result.heads[attached], result.labels[attached] = (
            graphs.pairs.head_rows[arcs],
            chosen[attached, 1],
        )
        if marginals is not None and result.probabilities is not None:
            result.probabilities[attached] = marginals[arcs]
        firsts, sizes = graphs.pairs.sentences[:, 4], graphs.pairs.sentences[:, 0]
        result.sentences = [
            (score, "optimal" if size <= EXACT_LIMIT else "approximate", None)
            for score, size in zip(
                np.add.reduceat(weights, firsts).tolist(), sizes.tolist(), strict=True
            )
        ]
        return (
            []
            if len(arcs) + len(sizes) == len(chosen)
            else np.flatnonzero(~attached[firsts] & (sizes > 1)).tolist()
        )

    def graphs(self, doc: Doc) -> list[Graph]:
        """The graph of each sentence that has bunsetsu, for a search of your own."""
        graphs = self._graphs(Analysis.from_notes([doc]))
        return [graphs.graph(sentence) for sentence in range(len(graphs.pairs.sentences))]

    def set_trees(self, doc: Doc, trees: Sequence[Tree]) -> None:
        """Write one tree for each of `graphs(doc)` onto the tokens. Their arcs may cross."""
        result = _Result(Analysis.from_notes([doc]))
        sizes = np.diff(result.bounds).tolist()
        if [len(tree.heads) for tree in trees] != sizes or not all(
            index == arc.dependent < arc.head < len(tree.heads) and arc.relation in _LABEL_OF
            for tree in trees
            for index, arc in enumerate(tree.arcs)
        ):
            raise PipelineError(f"expected trees from this Doc's graphs, of {sizes} bunsetsu")
        for sentence, tree in enumerate(trees):
            result.set_tree(sentence, tree)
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
