"""Run Kwon and Yoon's chart on Kiwi's morphemes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ..._core.word import Phrase, Word
from ..._document.meaning.korean_content import PUNCTUATION_TAGS
from ..._grammar.grammar import Grammar
from ..._grammar.morpheme_chart import OverBudgetError
from ..._grammar.word_chart import ScoredStructure, WordChart
from ..._search.graph import Graph
from ..settings import Settings
from .words import KiwiSegmenter, phrase_of

DEFAULT_STEPS = 100_000
BEAM = 4.0
_PROBABILITY_BEAM = 6.0
_DERIVATIONS_PER_READING = 50  # that are looked through for the n best
_STEM_OF_SUFFIX = {"XSV": "VV", "XSA": "VA"}


class Chosen(NamedTuple):
    readings: list[ScoredStructure]  # best first; none if the grammar or the budget allows none
    status: str
    probabilities: list[float]  # of each word's head in the best reading, if they were asked for


def for_chart(phrase: Phrase) -> Phrase:
    """A word's morphemes as the paper has them.

    Punctuation is left out, 말+하 is the one stem 말하, and a second stem in a word is an auxiliary.
    """
    morphemes: list[Word] = []
    root = 0
    for number, morpheme in enumerate(phrase.words):
        if morpheme.tag.startswith(PUNCTUATION_TAGS):
            continue
        previous = morphemes[-1].tag if morphemes else ""
        if morpheme.tag in _STEM_OF_SUFFIX and previous.startswith(("NN", "XR", "MAG")):
            stem = morphemes.pop().lemma + morpheme.lemma
            morpheme = Word(stem, _STEM_OF_SUFFIX[morpheme.tag], "", stem, stem)
        elif morpheme.tag in ("VV", "VA") and previous == "EC":
            morpheme = morpheme._replace(tag="VX")
        if number <= phrase.root:
            root = len(morphemes)
        morphemes.append(morpheme)
    return Phrase(tuple(morphemes or phrase.words[:1]), root)


def _distinct(chart: WordChart, wanted: int) -> list[ScoredStructure]:
    """Readings that differ only within words are one tree."""
    found: dict[object, ScoredStructure] = {}
    for reading in islice(chart.readings(), wanted * _DERIVATIONS_PER_READING):
        found.setdefault(reading.arcs, reading)
        if len(found) == wanted:
            break
    return list(found.values())


def choose(
    grammar: Grammar,
    phrases: Sequence[Phrase],
    graph: Graph,
    budget: int,
    wanted: int = 1,
    with_probabilities: bool = False,
) -> Chosen:
    """The best readings of one sentence, by at most two charts, each within the budget.

    The first has only the arcs within a beam. A reading with any other arc loses more than the beam
    against the ceiling, so readings that lose less are the best of all. Otherwise a second chart has a
    beam as wide as their loss. Probabilities come from a wider chart, if the budget allows one.
    """
    words = list(map(for_chart, phrases))
    readings: list[ScoredStructure] = []
    beam, status = BEAM, "optimal"
    try:
        chart = WordChart(grammar, words, graph, budget, beam)
        readings = _distinct(chart, wanted)
        loss = chart.ceiling - readings[-1].score if len(readings) == wanted else math.inf
        if loss > beam:
            chart = WordChart(grammar, words, graph, budget, beam := loss + 1e-6)
            readings = _distinct(chart, wanted)
    except OverBudgetError:
        status = "approximate"
    if not (readings and with_probabilities):
        return Chosen(readings, status, [])
    if beam < _PROBABILITY_BEAM:
        with suppress(OverBudgetError):
            chart = WordChart(grammar, words, graph, budget, _PROBABILITY_BEAM)
    table = chart.probabilities()
    of_arcs = (min(table[arc.dependent, arc.head], 1.0) for arc in readings[0].arcs)
    return Chosen(readings, status, [*of_arcs, 1.0])


def words_of_text(grammar: Grammar, text: str) -> tuple[list[Phrase], Graph]:
    """What a chart needs of one sentence, which must have a word."""
    tokens = KiwiSegmenter(Settings(split_sentences=False)).segment(text)
    phrases = [phrase_of([word]) for word, _, _ in tokens if not word.surface.isspace()]
    graph = grammar.graph([grammar.features(*phrase) for phrase in phrases])
    return list(map(for_chart, phrases)), graph


def all_readings(grammar: Grammar, text: str) -> Iterator[str]:
    """Each distinct reading of one sentence as a line, best first."""
    if not text.split():
        return
    seen = set()
    for reading in WordChart(grammar, *words_of_text(grammar, text), 10 * DEFAULT_STEPS).readings():
        if reading.structure not in seen:
            seen.add(reading.structure)
            yield reading.describe()
