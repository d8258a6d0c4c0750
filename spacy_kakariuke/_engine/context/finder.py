"""The stage that reads each sentence together with those before it.

It reopens the core slots of which the sentence's own scorer was not sure. Their candidates are the
nouns of the sentence, those of a window of earlier ones, the writer, the reader and nobody.
"""

from bisect import bisect_right
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Ints
from ..._document.layers import ARGUMENTS, CONTEXT, MEANINGS
from ..._document.meaning.content import describe, phrase_of
from ..._model.argument_weights import ArgumentInputs, ArgumentWords
from ..._model.context_weights import BUNSETSU_COLUMNS, FORMAT_VERSION, LABELS, NAME, ContextWeights
from ..._model.fast.arguments import FastArguments
from ..._model.heads import Head
from ..._model.model import Model
from ..analysis import Analysis
from ..stage import TREE, OptionalStage
from .choice import Choice
from .documents import Layout
from .knowledge import bundled_knowledge
from .mentions import Mentions
from .referents import Referents
from .spelling import Speller
from .window import Window

# The probability that an answer needs: in the sentence, outside the text, in an earlier sentence, of
# a noun that names an event, of 彼, of それ, if the sentence's own scorer also gave it, and
# as the agent of such a noun after による. They were chosen on the dev splits.
LEAST_PROBABILITIES = np.array([0.4, 0.4, 0.35, 0.38, 0.02, 0.3, 0.3, 0.05])
LARGEST_SCORE = 20.0


class Reading(NamedTuple):
    """A batch as the head sees it."""

    mentions: Mentions
    traits: Ints  # [word], as `Knowledge` gives them
    layout: Layout
    runs: Ints
    inputs: ArgumentInputs


def read_batch(analysis: Analysis, model: Model, vocabulary: ArgumentWords) -> Reading:
    """It must have a bunsetsu, trees and arguments."""
    groups = analysis.groups
    lexicon, ids, _ = groups.batch.words
    traits = lexicon.column(bundled_knowledge().traits).take(ids, axis=0)
    mentions = Mentions(groups.table, *analysis.trees.tree())
    mentions.read(traits, analysis.notes[ARGUMENTS])
    if groups.batch.lead_ins:  # a time stamp or the number of an article fills no slot
        mentions.facts[:, groups.batch.lead_in_bunsetsu(groups.grouping.word_bounds)] = 0
    rows = np.zeros((mentions.size, BUNSETSU_COLUMNS), dtype=np.intp)
    mentions.describe(lexicon.column(vocabulary.numbers)[ids], rows)
    layout = Layout(groups, analysis.places)
    runs, pairs, pair_rows = Window(mentions, layout.windows).list_pairs()
    words, roles = groups.encode(model.scorer).vectors, groups.roles_of(model.scorer)
    inputs = ArgumentInputs(words, roles, groups.by_segment, rows, pairs, pair_rows)
    return Reading(mentions, traits, layout, runs, inputs)


def _context_notes(analysis: Analysis, reading: Reading, choice: Choice) -> list[Any]:
    mentions, layout, table = reading.mentions, reading.layout, reading.mentions.table
    speller, arguments = Speller(mentions, reading.traits), analysis.notes[ARGUMENTS]
    referents = Referents(mentions, speller, layout, choice.referents)
    referents.apply(bundled_knowledge())
    shifts = layout.shifts[layout.sentences]
    has_own_meanings = any(analysis.notes.get(MEANINGS, ()))

    @cache
    def words_of(bunsetsu: int) -> tuple[str | None, str]:
        is_predicate = arguments[bunsetsu] and arguments[bunsetsu][0]
        if not (is_predicate or has_own_meanings) and speller.is_plain(bunsetsu):
            phrase = speller.phrase(bunsetsu)
            if "（" not in phrase and "(" not in phrase:  # a word can hold its own reading
                return speller.lemma(bunsetsu), phrase
        number = layout.sentences.item(bunsetsu)
        sentence = analysis.sentence(number, bisect_right(table.text_bounds, number) - 1, True)
        describe(sentence)
        place = bunsetsu - layout.bounds.item(number)
        return sentence.chunks[place].lemma, phrase_of(sentence, place)

    def mention(other: int, own: int) -> tuple[Any, ...]:
        other = referents.final(other, own)
        shift = shifts.item(other) - shifts.item(own) - table.start(own)
        return table.start(other) + shift, table.end(other) + shift, *words_of(other)

    notes: list[Any] = [None] * table.size
    for last in (layout.bounds[1:] - 1).tolist():
        notes[last] = (None, ())
    for own, earlier in choice.earlier.items():
        notes[own] = (
            None,
            tuple([(case, mention(other, own), prob) for case, other, prob in earlier]),
        )
    for own, other in referents.direct.items():
        notes[own] = mention(other, own), notes[own][1] if notes[own] else ()
    return notes


class ContextFinder(OptionalStage):
    """Like `ArgumentFinder`, it keeps the tree network that its head was trained on."""

    name, requires, provides = "kakariuke_context", (TREE, ARGUMENTS.name), (CONTEXT.name,)
    revises, looks_back = (ARGUMENTS.name,), True

    def _read_head(self, head: Head) -> FastArguments:
        weights = self.model.weights
        return FastArguments(ContextWeights.of(head, weights.sizes.argument_depth), weights.bits)

    @property
    def scorer(self) -> FastArguments:
        return self.model.head(NAME, FORMAT_VERSION, self._read_head)

    def check(self) -> None:
        _ = self.scorer

    def run(self, analysis: Analysis) -> None:
        scorer, bounds = self.scorer, analysis.groups.grouping.bounds
        if not analysis.groups.table.size:
            analysis.notes[CONTEXT] = []
            return
        reading = read_batch(analysis, self.model, scorer.vocabulary)
        scores = scorer.score(reading.inputs)[:, :LABELS] / np.float32(scorer.temperature)
        odds = np.exp(scores.clip(-LARGEST_SCORE, LARGEST_SCORE)).astype(np.float64)
        starts = bounds[reading.layout.sentences]
        choice = Choice(reading.mentions, reading.inputs.pairs, odds, starts, LEAST_PROBABILITIES)
        choice.revise(reading.runs, analysis.notes[ARGUMENTS])
        analysis.notes[CONTEXT] = _context_notes(analysis, reading, choice)
