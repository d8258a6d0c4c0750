"""The second stage of the engine: from bunsetsu to trees."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..._core.arrays import Doubles, Ints
from ..._core.labels import CASES, EXCLUSIVE_SLOTS, LABEL_OF_RELATION
from ..._document.sentence import Argument, Sentence
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar, require_language
from ..._model.model import Model
from ..._search.branch_and_bound import DEFAULT_BUDGET
from ..._search.constraints import Fix, Forbid
from ..._search.graph import Tree
from ..._search.strategy import Found, Strategy
from ...errors import PipelineError
from ..bunsetsu.constraints import arc_constraints
from ..bunsetsu.grouping import Groups
from .certainty import certainty_of_ends
from .explain import explain_sentence
from .graphs import Graphs, Trees
from .table import Parse, Searched
from .token_labels import Labeller


class TreeFinder:
    """Proposes graphs by a model, a grammar, or a model under an overlay, and searches them."""

    language = "ja"

    def __init__(
        self,
        model: Model | None,
        grammar: str | None = None,
        overlay: str | None = None,
        search: str = "chart",
        budget: int | None = None,
        nbest: int = 0,
        probabilities: bool = False,
        exclusive_slots: Sequence[str] = EXCLUSIVE_SLOTS,
    ) -> None:
        if grammar and overlay:
            raise PipelineError("an overlay corrects the model, so it cannot go with a grammar")
        if not grammar and model is None:
            raise PipelineError("the parser needs weights or a grammar")
        if unknown := set(exclusive_slots) - set(CASES):
            raise PipelineError(
                f"{', '.join(sorted(unknown))} is not a slot; they are {', '.join(CASES)}"
            )
        self.model = None if grammar else model
        self.search, self.budget = search, budget
        self.nbest, self.probabilities = nbest, probabilities
        self.exclusive_slots = tuple(exclusive_slots)
        self._strategy()
        self._grammar_source = grammar or overlay
        self._grammar: Grammar | None = None
        # The file may be gone if a saved pipeline is about to bring its own copy.
        if self._grammar_source and Path(self._grammar_source).is_file():
            self._grammar = self.grammar

    @property
    def grammar(self) -> Grammar | None:
        if self._grammar_source and self._grammar is None:
            self._use(Grammar.load(self._grammar_source))
        return self._grammar

    def _use(self, grammar: Grammar, is_stored: bool = False) -> None:
        require_language(grammar, self.language, is_stored)
        self._grammar = grammar

    def file_texts(self) -> dict[str, str | None]:
        """The contents of the user's files, which are stored with a pipeline."""
        return {
            "grammar": self.grammar.text if self.grammar else None,
            "setting": self._grammar_source,
        }

    def restore_file_texts(self, texts: dict[str, str | None], source: str) -> None:
        # A setting that differs from the stored one has been overridden on loading.
        if self._grammar_source in (None, texts.get("setting", self._grammar_source)):
            self._grammar = None
            if text := texts.get("grammar"):
                self._use(Grammar(text, source), is_stored=True)

    def _strategy(self) -> Strategy:
        if self.search == "morphemes":
            raise PipelineError('the search "morphemes" needs a Korean grammar, such as `ko`')
        budget = DEFAULT_BUDGET if self.budget is None else self.budget
        return Strategy(self.search, budget, self.nbest, self.probabilities)

    def structures(self, groups: Groups) -> list[Features]:
        """The grammar's feature structure of each bunsetsu, if there is a grammar."""
        grammar = self.grammar
        return [grammar.features(*phrase) for phrase in groups.phrases()] if grammar else []

    def labeller(self, groups: Groups, structures: Sequence[Features]) -> Labeller:
        return Labeller(groups)

    def graphs(self, groups: Groups, constrained: Sequence[int] = ()) -> Graphs:
        structures, slots = self.structures(groups), self.exclusive_slots
        return Graphs(groups, self.model, self.grammar, structures, slots, set(constrained))

    def find(self, groups: Groups) -> Parse:
        constraints: dict[int, list[Fix | Forbid]] = defaultdict(list)
        if groups.constraints:
            for sentence, constraint in arc_constraints(groups.constraints, groups.table):
                constraints[sentence].append(constraint)
        graphs, strategy = self.graphs(groups, list(constraints)), self._strategy()
        # The usual search takes the whole batch at once; any other takes one sentence at a time.
        trees = graphs.best_trees() if strategy.is_plain else None
        draft = _Draft(groups, self.labeller(groups, graphs.structures), trees)
        if self.probabilities:
            draft.probabilities = (
                graphs.probabilities(trees) if trees else np.ones(groups.table.size)
            )
        for sentence in {*trees.treeless, *constraints} if trees else range(groups.table.sentences):
            draft.put(sentence, strategy.search(graphs.graph(sentence), constraints[sentence]))
        if draft.probabilities is not None and self.model and groups.table.size:
            draft.probabilities *= certainty_of_ends(groups, self.model, draft.heads)
        return draft.finish()

    def with_trees(self, groups: Groups, trees: Sequence[Tree]) -> Parse:
        """One tree for each sentence, from a search of the user's own. Their arcs may cross."""
        sizes = np.diff(groups.grouping.bounds).tolist()
        if [len(tree.heads) for tree in trees] != sizes or not all(
            index == arc.dependent < arc.head <= len(tree.arcs)
            and arc.relation in LABEL_OF_RELATION
            for tree in trees
            for index, arc in enumerate(tree.arcs)
        ):
            raise PipelineError(f"expected trees from this Doc's graphs, of {sizes} bunsetsu")
        draft = _Draft(groups, self.labeller(groups, self.structures(groups)), None)
        for sentence, tree in enumerate(trees):
            draft.put(sentence, Found(tree, None, []))
        return draft.finish()

    def explain(self, groups: Groups, sentences: Sequence[Sentence]) -> Iterator[str]:
        """For each sentence of the batch, the rules and weights behind its arcs, and their rivals."""
        constrained = [number for number, _ in arc_constraints(groups.constraints, groups.table)]
        graphs, bounds = self.graphs(groups, constrained), groups.grouping.bounds.tolist()
        for number, sentence in enumerate(sentences):
            structures = graphs.structures[bounds[number] : bounds[number + 1]]
            lines = explain_sentence(
                sentence, graphs.graph(number), self.grammar, structures, self.model is not None
            )
            yield "".join(line + "\n" for line in lines)


class _Draft:
    """The trees of a batch, while single sentences may still be searched again."""

    def __init__(self, groups: Groups, labeller: Labeller, trees: Trees | None) -> None:
        self._table, self._bounds, self._labeller = groups.table, groups.grouping.bounds, labeller
        if trees is None:
            self.heads, self._labels = np.zeros((2, groups.table.size), dtype=np.intp)
        else:
            self.heads, self._labels = trees.heads, trees.labels
        self._scores = trees.scores if trees else [0.0] * groups.table.sentences
        self.probabilities: Doubles | None = None
        self._searched: dict[int, Searched] = {}

    def _arrays(self, first: int, tree: Tree) -> tuple[Ints, Ints]:
        heads = [first + arc.head for arc in tree.arcs] + [-1]
        labels = [LABEL_OF_RELATION[arc.relation] for arc in tree.arcs] + [0]
        return np.array(heads, dtype=np.intp), np.array(labels, dtype=np.intp)

    def put(
        self, sentence: int, found: Found, arguments: dict[int, tuple[Argument, ...]] | None = None
    ) -> None:
        first, end = self._bounds[sentence : sentence + 2].tolist()
        self.heads[first:end], self._labels[first:end] = self._arrays(first, found.tree)
        alternatives = [
            (tree.score, tree.heads, self._labeller.deps(first, *self._arrays(first, tree)))
            for tree in found.alternatives or ()
        ]
        self._scores[sentence] = found.tree.score
        self._searched[sentence] = (found.tree.status, alternatives or None, arguments)
        if self.probabilities is not None:
            self.probabilities[first:end] = found.probabilities

    def finish(self) -> Parse:
        arcs = self._labeller.token_arcs(self.heads, self._labels)
        return Parse(
            self._table,
            self.heads,
            self._labels,
            arcs,
            self._scores,
            self._searched,
            self.probabilities,
        )
