"""From trees to each predicate's arguments.

A candidate's odds of filling a slot are exp(its score) over 1 + the sum of exp(score) of its rivals:
the predicate's other candidates, but for its own conjuncts. So a slot tends to get one filler or
none, and all conjuncts can fill it together.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.arrays import Doubles, Floats, Ints
from ..._core.labels import CASES
from ..._document.layers import ARGUMENTS
from ..._document.meaning.content import reader_of
from ..._document.meaning.meanings import Meanings, load_meanings
from ..._model.argument_weights import BUNSETSU_COLUMNS, PAIR_COLUMNS, ArgumentInputs, ArgumentWords
from ..._model.model import Model
from ..analysis import Analysis
from ..bunsetsu.grouping import Groups
from ..stage import TREE, OptionalStage, Stage
from ..stored import UserFile
from .candidates import Candidates
from .mending import mend

# Of a bunsetsu, and of the writer or the reader. F1 on the dev splits is highest about here.
LEAST_PROBABILITIES = (0.45, 0.38)
_LARGEST_SCORE = 20.0


def describe_pairs(
    groups: Groups,
    tree: tuple[Ints, Ints],
    model: Model,
    meanings: Meanings,
    vocabulary: ArgumentWords,
) -> tuple[Candidates, ArgumentInputs]:
    """`tree` has each bunsetsu's head and label. There must be a bunsetsu."""
    word_bounds, roots, bounds = groups.grouping
    lexicon, ids, _ = groups.batch.words
    candidates = Candidates(*tree, bounds)
    traits = lexicon.column(meanings.traits).take(ids, axis=0)
    candidates.find_predicates(word_bounds, roots, traits, meanings.particles)
    rows = np.zeros((len(roots), BUNSETSU_COLUMNS), dtype=np.intp)
    candidates.describe_bunsetsu(word_bounds, roots, lexicon.column(vocabulary.numbers)[ids], rows)
    _, pairs, pair_rows = candidates.list_pairs(PAIR_COLUMNS)
    words, roles = groups.encode(model.scorer).vectors, groups.roles_of(model.scorer)
    return candidates, ArgumentInputs(words, roles, groups.by_segment, rows, pairs, pair_rows)


def compete(candidates: Candidates, scores: Floats) -> tuple[Doubles, Doubles]:
    """[pair, label]: the two terms of the odds."""
    own = np.exp(scores.clip(-_LARGEST_SCORE, _LARGEST_SCORE)).astype(np.float64)
    rivals = np.empty_like(own)
    candidates.sum_rivals(own, rivals)
    rivals += 1
    return own, rivals


class ArgumentFinder(OptionalStage):
    """It keeps the tree network that its scorer was trained on, even if the model is fine-tuned."""

    name, requires, provides = "kakariuke_arguments", (TREE,), (ARGUMENTS.name,)
    _meanings_file = UserFile(None, load_meanings)

    def follow(self, earlier: Sequence[Stage]) -> None:
        for stage in earlier:
            self._meanings_file = getattr(stage, "meanings_file", self._meanings_file)

    @property
    def meanings(self) -> Meanings:
        return self._meanings_file.contents

    def check(self) -> None:
        _ = self.model.argument_scorer

    def run(self, analysis: Analysis) -> None:
        analysis.notes[ARGUMENTS] = self.find(analysis.groups, analysis.trees.tree())

    def find(self, groups: Groups, tree: tuple[Ints, Ints]) -> list[Any]:
        """Each bunsetsu's note."""
        model, meanings = self.model, self.meanings
        scorer = model.argument_scorer
        if not groups.table.size:
            return []
        candidates, inputs = describe_pairs(groups, tree, model, meanings, scorer.vocabulary)
        scores = scorer.score(inputs)
        if groups.batch.lead_ins:  # they fill no case, and so are no rivals either
            lead_ins = groups.batch.lead_in_bunsetsu(groups.grouping.word_bounds)
            scores[np.isin(inputs.pairs[:, 1], lead_ins)] = -_LARGEST_SCORE
        odds, rivals = compete(candidates, scores)
        odds /= rivals
        least = [(prob / (1 - prob)) ** scorer.temperature for prob in LEAST_PROBABILITIES]
        chosen = np.empty((2 * len(odds), 3), dtype=np.intp)
        pairs, labels, cases = chosen[: candidates.choose(odds, least[0], least[1], chosen)].T
        names = np.array([*CASES, *meanings.particle_cases], dtype=object)
        probabilities = 1 / (1 + odds[pairs, labels] ** (-1 / scorer.temperature))
        found = candidates.arguments(
            inputs.pairs[pairs], names[cases].tolist(), probabilities.tolist()
        )
        if meanings.has_moods:
            reader, (lexicon, ids, _) = reader_of(meanings), groups.batch.words
            kinds = lexicon.column(reader.kinds.column)[ids].tolist()
            mend(reader, kinds, *groups.grouping, *tree, found)
        return candidates.notes(groups.table, found)
