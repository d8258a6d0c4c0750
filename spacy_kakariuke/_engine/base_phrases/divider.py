"""The stage that divides bunsetsu into base phrases, and gives each its head."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core.arrays import Ints
from ..._core.labels import RELATIONS
from ..._document.layers import BASE_PHRASES
from ..._document.sentence import Sentence
from ..._model.base_phrases import FORMAT_VERSION, HEAD, PhraseWeights
from ..._model.model import Model
from ..analysis import Analysis
from ..stage import TREE, OptionalStage
from ..tokens.segmenter import SudachiSegmenter
from ..trees.given import analysis_of
from .choices import OUTER, PARALLEL, Choices


def weights_of(model: Model) -> PhraseWeights:
    return model.head(HEAD, FORMAT_VERSION, PhraseWeights.of)


def _bunsetsu_starts(analysis: Analysis) -> list[int]:
    table = analysis.groups.table
    return list(map(table.start, range(table.size)))


def _notes(
    analysis: Analysis, choices: Choices, firsts: Ints, starts: list[int], weights: PhraseWeights
) -> list[Any]:
    """Each phrase has its first word in `firsts`, and its first character in `starts`."""
    heads, kinds = choices.attach(firsts, weights.arcs)
    table, text = analysis.groups.table, analysis.tokens.table.text
    labels, notes, parts = analysis.trees.tree()[1].tolist(), list[Any](), list[Any]()
    origin = 0
    for number, (start, head, kind) in enumerate(zip(starts, heads, kinds, strict=True)):
        origin = origin if parts else start
        distance = None if head < 0 else starts[head] - origin
        if kind == OUTER:
            type = "D" if head < 0 else RELATIONS[labels[len(notes)]].type
            notes.append((*parts, (start - origin, table.end(len(notes)) - origin, distance, type)))
            parts = []
        else:
            end = start + len(text[start : starts[number + 1]].rstrip())
            parts.append((start - origin, end - origin, distance, "P" if kind == PARALLEL else "D"))
    return notes


class PhraseDivider(OptionalStage):
    name, requires, provides = "kakariuke_base_phrases", (TREE,), (BASE_PHRASES.name,)

    def check(self) -> None:
        weights_of(self.model)

    def run(self, analysis: Analysis) -> None:
        if not analysis.groups.table.size:
            analysis.notes[BASE_PHRASES] = []
            return
        weights, choices = weights_of(self.model), Choices(analysis)
        firsts = choices.divide(weights.boundaries)
        starts = choices.word_starts[firsts]
        starts[firsts.searchsorted(choices.bounds[:-1])] = _bunsetsu_starts(analysis)
        analysis.notes[BASE_PHRASES] = _notes(analysis, choices, firsts, starts.tolist(), weights)


def place_phrases(
    analysis: Analysis, choices: Choices, starts: Sequence[Iterable[int]]
) -> tuple[Ints, Ints]:
    """The first words and characters of base phrases that are given by `starts` in each text."""
    offsets, own = analysis.tokens.table.text_offsets, _bunsetsu_starts(analysis)
    given = [
        offset + start for offset, some in zip(offsets, starts, strict=False) for start in some
    ]
    places = np.union1d(own, np.array(given, dtype=np.intp)).astype(np.intp)
    owners = np.searchsorted(own, places, "right") - 1
    words = np.maximum(
        choices.word_starts.searchsorted(places, "right") - 1, choices.bounds[owners]
    )
    return words, places


def give_heads(
    sentences: Sequence[Sentence], starts: Sequence[Iterable[int]], model: Model
) -> list[Sentence]:
    """Copies of the sentences, with base phrases that start at these characters of each.

    Every bunsetsu starts one too, and any other start must lie inside a bunsetsu. The sentences must
    be such as `analysis_of` takes.
    """
    copies = [replace(one, chunks=[replace(chunk) for chunk in one.chunks]) for one in sentences]
    analysis = analysis_of(sentences, SudachiSegmenter())
    if analysis.groups.table.size:
        choices = Choices(analysis)
        firsts, places = place_phrases(analysis, choices, starts)
        notes = iter(_notes(analysis, choices, firsts, places.tolist(), weights_of(model)))
        for copy in copies:
            BASE_PHRASES.read_notes(copy, [next(notes) for _ in copy.chunks])
    return copies
