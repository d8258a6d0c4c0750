"""Trees over Korean words: by the usual searches, or by Kwon and Yoon's chart over their morphemes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..._core.labels import PLAIN_DEPS
from ..._document.layers import ARGUMENTS
from ..._document.sentence import DROPPED, Argument, Sentence
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar
from ..._grammar.word_chart import require_morphemes
from ..._search.constraints import Fix, Forbid, constrain
from ..._search.graph import Graph, Tree
from ..._search.strategy import Found, Strategy
from ..analysis import Analysis
from ..bunsetsu.grouping import Groups
from ..settings import KOREAN_FINDER, Settings
from ..stage import TOKENS, TREE, RestoreModel
from ..trees.finder import TreeFinder, constraints_by_sentence
from ..trees.graphs import Graphs
from ..trees.token_labels import Labeller
from .chart import DEFAULT_STEPS, Chosen, choose
from .words import group_words, phrase_of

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
    """Each word is a bunsetsu, so it needs only tokens. It is stored as its grammar's text alone."""

    name, language = KOREAN_FINDER, "ko"
    requires, provides = (TOKENS,), (TREE, ARGUMENTS.name)

    def _strategy(self) -> Strategy:
        """Under the search over morphemes, this is the fallback."""
        settings = self.settings
        if settings.search != MORPHEMES:
            return super()._strategy()
        return Strategy("chart", self._steps(), settings.nbest, settings.probabilities)

    @classmethod
    def _usable(cls, grammar: Grammar, settings: Settings, is_stored: bool) -> Grammar:
        if settings.search == MORPHEMES:
            require_morphemes(grammar)
        return super()._usable(grammar, settings, is_stored)

    def _steps(self) -> int:
        return DEFAULT_STEPS if self.settings.budget is None else self.settings.budget

    def file_in(self, folder: Path) -> Path:
        return folder

    def dump(self) -> bytes:
        assert self.grammar is not None
        return self.grammar.text.encode()

    def restore(self, data: bytes, source: str, restore_model: RestoreModel | None) -> None:
        self.restore_file_texts({"grammar": data.decode("utf-8-sig", "replace")}, source)

    def groups_of(self, analysis: Analysis) -> Groups:
        analysis.groups = group_words(analysis.tokens, analysis.constraints)
        return analysis.groups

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
        constraints = constraints_by_sentence(groups)
        graphs = self.graphs(groups, list(constraints))
        phrases, bounds = list(map(phrase_of, groups.words_by_bunsetsu())), groups.grouping.bounds

        def choice(sentence: int) -> _Choice:
            graph, own = graphs.graph(sentence), constraints[sentence]
            words = phrases[bounds[sentence] : bounds[sentence + 1]]
            allowed = constrain(graph, own) if own else graph
            limits = self._steps(), self.settings.nbest or 1
            return graph, own, choose(grammar, words, allowed, *limits, self.settings.probabilities)

        return graphs, map(choice, range(groups.table.sentences))

    def run(self, analysis: Analysis) -> None:
        """The search over morphemes also gives the arguments."""
        if self.settings.search != MORPHEMES:
            return super().run(analysis)
        groups = self.groups_of(analysis)
        graphs, choices = self._choices(groups)
        found, arguments = {}, []
        for number, (graph, constraints, (readings, status, marginals)) in enumerate(choices):
            if readings:
                trees = [Tree(reading.arcs, status) for reading in readings]
                best = Found(trees[0], trees if self.settings.nbest else None, marginals)
            else:
                best = self._strategy().search(graph, constraints)
                best = best._replace(tree=replace(best.tree, status="fallback"))
            found[number] = best
            arguments.append(_arguments(best.tree, readings[0].unlinked if readings else ()))
        probabilities = np.ones(groups.table.size) if self.settings.probabilities else None
        analysis.trees = self.table_of(groups, graphs.structures, found, None, probabilities)
        sentences = [one for text in range(len(analysis.texts)) for one in analysis.sentences(text)]
        notes = analysis.notes[ARGUMENTS] = []
        for sentence, by_predicate in zip(sentences, arguments, strict=True):
            for predicate, own in by_predicate.items():
                chunk = sentence.chunks[predicate]
                chunk.is_predicate, chunk.arguments = True, own
            notes += ARGUMENTS.notes_of(sentence)

    def explain(self, groups: Groups, sentences: Sequence[Sentence]) -> Iterator[str]:
        """Under the search over morphemes, it adds the chosen reading's links."""
        explained = super().explain(groups, sentences)
        if self.settings.search != MORPHEMES:
            yield from explained
            return
        for text, (_, _, chosen) in zip(explained, self._choices(groups)[1], strict=True):
            links = chosen.readings[0].describe() if chosen.readings else "no reading"
            yield text.removesuffix("EOS\n") + f"# morphemes: {links}\nEOS\n"
