"""The third stage of the engine: from trees to each predicate's arguments.

A candidate's odds of filling a slot are exp(its score) over 1 + the sum of exp(score) of its rivals:
the predicate's other candidates, but for its own conjuncts. So a slot tends to get one filler or
none, and all conjuncts can fill it together.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Doubles, Floats, Ints
from ..._core.labels import CASES, OUTSIDE
from ..._document.meaning.content import describe_chunks
from ..._document.meaning.meanings import Meanings
from ..._document.sentence import Argument, Sentence
from ..._model.argument_weights import BUNSETSU_COLUMNS, PAIR_COLUMNS, ArgumentInputs, ArgumentWords
from ..._model.model import Model
from ..bunsetsu.grouping import Groups
from ..trees.table import Parse
from .candidates import Candidates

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


class FoundArguments(NamedTuple):
    """Bunsetsu are numbered through the batch, and b has the arguments bounds[b] to bounds[b + 1] - 1."""

    is_predicate: list[int]
    bounds: list[int]
    cases: list[str]
    fillers: list[int]  # a bunsetsu; or their number, plus a number in OUTSIDE
    probabilities: list[float]

    def of(self, predicate: int, first: int) -> tuple[Argument, ...]:
        """With bunsetsu numbered from `first`."""
        size, own = len(self.is_predicate), slice(*self.bounds[predicate : predicate + 2])
        return tuple(
            Argument(case, filler - first, None, prob)
            if filler < size
            else Argument(case, None, OUTSIDE[filler - size], prob)
            for case, filler, prob in zip(
                self.cases[own], self.fillers[own], self.probabilities[own], strict=True
            )
        )


class ArgumentFinder:
    """It keeps the tree network that its scorer was trained on, even if the model is fine-tuned."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def __reduce__(self) -> tuple[Any, ...]:
        return ArgumentFinder, (self.model,)

    @property
    def model(self) -> Model:
        return self._model.unchanged

    @model.setter
    def model(self, model: Model) -> None:
        self._model = model

    def require_scorer(self) -> None:
        """Say now, and not at the first text, if the weights have none."""
        _ = self.model.argument_scorer

    def file_texts(self) -> dict[str, str | None]:
        return {}

    def restore_file_texts(self, texts: dict[str, str | None], source: str) -> None:
        """It reads no file of the user's: the meanings belong to the grouper."""

    def find(self, groups: Groups, tree: tuple[Ints, Ints], meanings: Meanings) -> FoundArguments:
        model, size = self.model, groups.table.size
        scorer = model.argument_scorer
        if not size:
            return FoundArguments([], [0], [], [], [])
        candidates, inputs = describe_pairs(groups, tree, model, meanings, scorer.vocabulary)
        odds, rivals = compete(candidates, scorer.score(inputs))
        odds /= rivals
        least = [(prob / (1 - prob)) ** scorer.temperature for prob in LEAST_PROBABILITIES]
        chosen = np.empty((2 * len(odds), 3), dtype=np.intp)
        pairs, labels, cases = chosen[: candidates.choose(odds, least[0], least[1], chosen)].T
        names = np.array([*CASES, *meanings.particle_cases], dtype=object)
        return FoundArguments(
            candidates.predicates().tolist(),
            inputs.pairs[pairs, 0].searchsorted(np.arange(size + 1)).tolist(),
            names[cases].tolist(),
            inputs.pairs[pairs, 1].tolist(),
            (1 / (1 + odds[pairs, labels] ** (-1 / scorer.temperature))).tolist(),
        )


class ParseWithArguments:
    """A `Parse` whose sentences also have their arguments."""

    def __init__(self, parse: Parse, found: FoundArguments, meanings: Meanings) -> None:
        self._parse, self._found, self._meanings = parse, found, meanings
        self.table, self.tokens = parse.table, parse.tokens

    def _add_arguments(self, sentence: Sentence, number: int) -> None:
        first, sentence.has_arguments = int(self.table.grouping()[2][number]), True
        for bunsetsu, chunk in enumerate(sentence.chunks, first):
            if self._found.is_predicate[bunsetsu]:
                chunk.is_predicate, chunk.arguments = True, self._found.of(bunsetsu, first)

    def wrap(self, make: Callable[..., Any]) -> list[list[Any]]:
        return self._parse.wrap(make, self)

    def sentence(self, number: int, text: int, with_morphemes: bool = False) -> Sentence:
        """For the views, which make lemmas only when they are read."""
        sentence = self._parse.sentence(number, text, with_morphemes)
        self._add_arguments(sentence, number)
        return sentence

    def sentences(
        self, text: int, with_morphemes: bool = False, whole: bool = False
    ) -> list[Sentence]:
        """As `Parse.sentences`, and each bunsetsu also has its content, lemma and features."""
        sentences = self._parse.sentences(text, True, whole)
        for number, sentence in enumerate(sentences, self.table.text_bounds[text]):
            self._add_arguments(sentence, number)
            describe_chunks(sentence, sentence.morphemes, self._meanings)
            if not with_morphemes:
                sentence.morphemes = []
        return sentences
