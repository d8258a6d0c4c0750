"""Trees over Korean words: by the usual searches, or by Kwon and Yoon's chart over their morphemes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._core.labels import PLAIN_DEPS
from ..._document.sentence import DROPPED, Argument, Sentence
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar
from ..._grammar.word_chart import require_morphemes
from ..._search.constraints import Fix, Forbid, constrain
from ..._search.graph import Graph, Tree
from ..._search.strategy import Found, Strategy
from ..bunsetsu.constraints import arc_constraints
from ..bunsetsu.grouping import Groups
from ..trees.finder import TreeFinder, _Draft
from ..trees.graphs import Graphs
from ..trees.table import Parse
from ..trees.token_labels import Labeller
from .chart import DEFAULT_STEPS, Chosen, choose
from .words import phrase_of

MORPHEMES = "morphemes"

_Choice = tuple[Graph, list[Fix | Forbid], Chosen]


def _arguments(
    tree: Tree, unlinked: Sequence[tuple[int, str, int | None]]
) -> dict[int, tuple[Argument, ...]]:
    """By predicate: those along arcs, then the noun of its relative clause and the dropped ones."""
    linked = [(arc.head, arc.relation.case, arc.dependent) for arc in tree.arcs]
    found: dict[int, tuple[Argument, ...]] = {}
    for predicate, case, filler in [*linked, *sorted(unlinked, key=lambda slot: slot[1])]:
        argument = Argument(case or "", filler, DROPPED if filler is None else None)
        if case and argument not in found.get(predicate, ()):
            found[predicate] = (*found.get(predicate, ()), argument)
    return found


class KoreanTreeFinder(TreeFinder):
    language = "ko"

    def _strategy(self) -> Strategy:
        """Under the search over morphemes, this is the fallback."""
        if self.search != MORPHEMES:
            return super()._strategy()
        return Strategy("chart", self._steps(), self.nbest, self.probabilities)

    def _use(self, grammar: Grammar, is_stored: bool = False) -> None:
        if self.search == MORPHEMES:
            require_morphemes(grammar)
        super()._use(grammar, is_stored)

    def _steps(self) -> int:
        return DEFAULT_STEPS if self.budget is None else self.budget

    def structures(self, groups: Groups) -> list[Features]:
        assert self.grammar is not None
        return [self.grammar.features(*phrase_of(words)) for words in groups.words_by_bunsetsu()]

    def labeller(self, groups: Groups, structures: Sequence[Features]) -> Labeller:
        """A plain arc takes its label from the dependent's feature `label`."""
        labels = (structure.atoms("label") & set(PLAIN_DEPS) for structure in structures)
        return Labeller(groups, [min(found, default="nmod") for found in labels])

    def _choices(self, groups: Groups) -> tuple[Graphs, Iterator[_Choice]]:
        """The batch's graphs; and each sentence's graph, constraints and best readings."""
        grammar = self.grammar
        assert grammar is not None
        constraints: dict[int, list[Fix | Forbid]] = defaultdict(list)
        for sentence, constraint in arc_constraints(groups.constraints, groups.table):
            constraints[sentence].append(constraint)
        graphs = self.graphs(groups, list(constraints))
        phrases, bounds = list(map(phrase_of, groups.words_by_bunsetsu())), groups.grouping.bounds

        def choice(sentence: int) -> _Choice:
            graph, own = graphs.graph(sentence), constraints[sentence]
            words = phrases[bounds[sentence] : bounds[sentence + 1]]
            allowed = constrain(graph, own) if own else graph
            limits = self._steps(), self.nbest or 1
            return graph, own, choose(grammar, words, allowed, *limits, self.probabilities)

        return graphs, map(choice, range(groups.table.sentences))

    def find(self, groups: Groups) -> Parse:
        if self.search != MORPHEMES:
            return super().find(groups)
        graphs, choices = self._choices(groups)
        draft = _Draft(groups, self.labeller(groups, graphs.structures), None)
        if self.probabilities:
            draft.probabilities = np.ones(groups.table.size)
        for sentence, (graph, constraints, (readings, status, probabilities)) in enumerate(choices):
            if readings:
                trees = [Tree(reading.arcs, status) for reading in readings]
                found = Found(trees[0], trees if self.nbest else None, probabilities)
                unlinked = readings[0].unlinked
            else:
                found = self._strategy().search(graph, constraints)
                found, unlinked = found._replace(tree=replace(found.tree, status="fallback")), ()
            draft.put(sentence, found, _arguments(found.tree, unlinked))
        return draft.finish()

    def explain(self, groups: Groups, sentences: Sequence[Sentence]) -> Iterator[str]:
        """Under the search over morphemes, it adds the chosen reading's links."""
        explained = super().explain(groups, sentences)
        if self.search != MORPHEMES:
            yield from explained
            return
        for text, (_, _, chosen) in zip(explained, self._choices(groups)[1], strict=True):
            links = chosen.readings[0].describe() if chosen.readings else "no reading"
            yield text.removesuffix("EOS\n") + f"# morphemes: {links}\nEOS\n"
