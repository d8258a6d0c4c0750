"""The stage that finds each sentence's tree."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ..._core.arrays import Ints
from ..._core.labels import CASES, LABEL_OF_RELATION
from ..._document.sentence import Sentence
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar, require_language
from ..._model.model import Model
from ..._search.branch_and_bound import DEFAULT_BUDGET
from ..._search.constraints import Fix, Forbid
from ..._search.graph import Tree
from ..._search.strategy import Found, Strategy
from ...errors import PipelineError
from ..analysis import Analysis
from ..bunsetsu.constraints import arc_constraints
from ..bunsetsu.grouping import Groups
from ..settings import DEFAULTS, FINDER, Settings
from ..stage import BUNSETSU, TREE, Stage
from ..stored import Texts, UserFile
from .certainty import certainty_of_ends
from .explain import explain_sentence
from .graphs import Graphs, Trees
from .table import Searched, TreeTable
from .token_labels import Labeller


def _arrays(first: int, tree: Tree) -> tuple[Ints, Ints]:
    heads = [first + arc.head for arc in tree.arcs] + [-1]
    labels = [LABEL_OF_RELATION[arc.relation] for arc in tree.arcs] + [0]
    return np.array(heads, dtype=np.intp), np.array(labels, dtype=np.intp)


def constraints_by_sentence(groups: Groups) -> dict[int, list[Fix | Forbid]]:
    found: dict[int, list[Fix | Forbid]] = defaultdict(list)
    if groups.constraints:
        for sentence, constraint in arc_constraints(groups.constraints, groups.table):
            found[sentence].append(constraint)
    return found


class TreeFinder(Stage):
    """Proposes graphs by a model, a grammar, or a model under an overlay, and searches them."""

    name = FINDER
    requires: tuple[str, ...] = (BUNSETSU,)
    provides: tuple[str, ...] = (TREE,)

    def __init__(self, model: Model | None = None, settings: Settings = DEFAULTS) -> None:
        if settings.grammar and settings.overlay:
            raise PipelineError("an overlay corrects the model, so it cannot go with a grammar")
        if not settings.grammar and model is None:
            raise PipelineError("the parser needs weights or a grammar")
        if unknown := set(settings.exclusive_slots) - set(CASES):
            raise PipelineError(
                f"{', '.join(sorted(unknown))} is not a slot; they are {', '.join(CASES)}"
            )
        super().__init__(None if settings.grammar else model, settings)
        self._strategy()
        source = settings.grammar or settings.overlay
        self.grammar_file = UserFile(source, partial(self._load_grammar, settings))

    @classmethod
    def _load_grammar(cls, settings: Settings, source: str | None) -> Grammar | None:
        return cls._usable(Grammar.load(source), settings, is_stored=False) if source else None

    @classmethod
    def _usable(cls, grammar: Grammar, settings: Settings, is_stored: bool) -> Grammar:
        require_language(grammar, cls.language, is_stored)
        return grammar

    @property
    def grammar(self) -> Grammar | None:
        return self.grammar_file.contents

    def file_texts(self) -> Texts:
        text = self.grammar.text if self.grammar else None
        return {"grammar": text, "setting": self.grammar_file.path}

    def restore_file_texts(self, texts: Texts, source: str) -> None:
        text, file = texts.get("grammar"), self.grammar_file
        if text:
            file.restore(
                texts.get("setting", file.path),
                lambda: self._usable(Grammar(text, source), self.settings, is_stored=True),
            )
        elif file.path is None:
            file.restore(None, lambda: None)

    def _strategy(self) -> Strategy:
        settings = self.settings
        if settings.search == "morphemes":
            raise PipelineError('the search "morphemes" needs a Korean grammar, such as `ko`')
        budget = DEFAULT_BUDGET if settings.budget is None else settings.budget
        return Strategy(settings.search, budget, settings.nbest, settings.probabilities)

    def groups_of(self, analysis: Analysis) -> Groups:
        return analysis.groups

    def structures(self, groups: Groups) -> list[Features]:
        """The grammar's feature structure of each bunsetsu, if there is a grammar."""
        grammar = self.grammar
        return [grammar.features(*phrase) for phrase in groups.phrases()] if grammar else []

    def labeller(self, groups: Groups, structures: Sequence[Features]) -> Labeller:
        return Labeller(groups)

    def graphs(self, groups: Groups, constrained: Sequence[int] = ()) -> Graphs:
        structures, slots = self.structures(groups), self.settings.exclusive_slots
        return Graphs(groups, self.model, self.grammar, structures, slots, set(constrained))

    def run(self, analysis: Analysis) -> None:
        analysis.trees = self.find(self.groups_of(analysis))

    def find(self, groups: Groups) -> TreeTable:
        constraints = constraints_by_sentence(groups)
        graphs, strategy = self.graphs(groups, list(constraints)), self._strategy()
        # The usual search takes the whole batch at once; any other takes one sentence at a time.
        trees = graphs.best_trees() if strategy.is_plain else None
        alone = {*trees.treeless, *constraints} if trees else range(groups.table.sentences)
        found = {one: strategy.search(graphs.graph(one), constraints[one]) for one in alone}
        probabilities = None
        if self.settings.probabilities:
            probabilities = graphs.probabilities(trees) if trees else np.ones(groups.table.size)
        table = self.table_of(groups, graphs.structures, found, trees, probabilities)
        if probabilities is not None and self.model and groups.table.size:
            probabilities *= certainty_of_ends(groups, self.model, table.tree()[0])
        return table

    def table_of(
        self,
        groups: Groups,
        structures: Sequence[Features],
        found: Mapping[int, Found],
        others: Trees | None = None,
        probabilities: np.ndarray | None = None,
    ) -> TreeTable:
        """`found` has the sentences that were searched one by one, and `others` the rest.

        The table keeps the array of `probabilities`, which it completes.
        """
        labeller, table = self.labeller(groups, structures), groups.table
        heads, labels = others[1:3] if others else np.zeros((2, table.size), dtype=np.intp)
        scores = others.scores if others else [0.0] * table.sentences
        searched: dict[int, Searched] = {}
        for sentence, (tree, alternatives, marginals) in found.items():
            first, end = groups.grouping.bounds[sentence : sentence + 2].tolist()
            heads[first:end], labels[first:end] = _arrays(first, tree)
            listed = [
                (other.score, other.heads, labeller.deps(first, *_arrays(first, other)))
                for other in alternatives or ()
            ]
            scores[sentence], searched[sentence] = tree.score, (tree.status, listed or None)
            if probabilities is not None:
                probabilities[first:end] = marginals
        arcs = labeller.token_arcs(heads, labels)
        return TreeTable(table, heads, labels, arcs, scores, searched, probabilities)

    def with_trees(self, groups: Groups, trees: Sequence[Tree]) -> TreeTable:
        """One tree for each sentence, from a search of the user's own. Their arcs may cross."""
        sizes = np.diff(groups.grouping.bounds).tolist()
        if [len(tree.heads) for tree in trees] != sizes or not all(
            index == arc.dependent < arc.head <= len(tree.arcs)
            and arc.relation in LABEL_OF_RELATION
            for tree in trees
            for index, arc in enumerate(tree.arcs)
        ):
            raise PipelineError(f"expected trees from this Doc's graphs, of {sizes} bunsetsu")
        found = {sentence: Found(tree, None, []) for sentence, tree in enumerate(trees)}
        return self.table_of(groups, self.structures(groups), found)

    def explain_texts(self, analysis: Analysis) -> list[str]:
        """For each text of an analysis that has its trees."""
        by_text = [analysis.sentences(text) for text in range(len(analysis.texts))]
        explained = self.explain(analysis.groups, [one for found in by_text for one in found])
        return ["".join(next(explained) for _ in found) for found in by_text]

    def explain(self, groups: Groups, sentences: Sequence[Sentence]) -> Iterator[str]:
        """For each sentence of the batch, the rules and weights behind its arcs, and their rivals."""
        graphs = self.graphs(groups, list(constraints_by_sentence(groups)))
        bounds = groups.grouping.bounds.tolist()
        for number, sentence in enumerate(sentences):
            structures = graphs.structures[bounds[number] : bounds[number + 1]]
            lines = explain_sentence(
                sentence, graphs.graph(number), self.grammar, structures, self.model is not None
            )
            yield "".join(line + "\n" for line in lines)
