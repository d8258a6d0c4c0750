"""Take each piece between spaces as one bunsetsu."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._rules.rules import group_words
from ..analysis import Analysis
from ..bunsetsu.constraints import Constraints, force_boundaries, given_starts
from ..bunsetsu.grouper import Grouper, splitting_of
from ..bunsetsu.grouping import Boundaries, Groups
from ..settings import Settings
from ..stage import Stage
from ..tokens.batch import Batch, Tokens
from .chooser import Chooser

_PIECE = re.compile(r"\S+")
_WRAPPED_PIECE = re.compile(r"\S+(?:\r?\n\S+)*")


def piece_spans(text: str, hard_wrapped: bool) -> list[tuple[int, int]]:
    """In hard-wrapped text, a single line break is no space."""
    return [piece.span() for piece in (_WRAPPED_PIECE if hard_wrapped else _PIECE).finditer(text)]


def forget_spaces(batch: Batch) -> None:
    """Here a space says only that a bunsetsu ends: it marks no lead-in, and no model is told of it."""
    batch.lead_ins = []
    batch.forget_spaces(0, len(batch.words.ids))


def piece_boundaries(
    tokens: Tokens, settings: Settings, constraints: Constraints = ()
) -> Boundaries:
    """A bunsetsu starts at each piece and each sentence, and nowhere else but by a constraint."""
    table = tokens.table
    starts = [
        offset + start
        for text, offset in zip(table.texts, table.text_offsets, strict=False)
        for start, _ in piece_spans(text, settings.hard_wrapped)
    ]
    pinned = sorted({*starts, *given_starts(table, constraints)})
    batch = Batch(tokens, splitting_of(settings), pinned)
    signs = np.full(len(batch.words.ids) + 1, -1, dtype=np.int8)
    signs[batch.word_starts.searchsorted(starts)] = signs[batch.words.bounds] = 1
    constrained = force_boundaries(batch, constraints)
    count = len(batch.words.ids)
    forced = np.where(constrained[:count] != 0, constrained[:count], signs[:count])
    batch.follow_writer(forced)
    forget_spaces(batch)
    return Boundaries(batch, forced, constraints)


class SpacedGrouper(Grouper):
    """The rules only find each bunsetsu's root. Entities give way to the writer's spaces."""

    def follow(self, earlier: Sequence[Stage]) -> None:
        """The segmenter reads each piece by this stage's rules, and in its sentences."""
        self._chooser: Chooser = getattr(earlier[0] if earlier else None, "chooser", Chooser())
        self.change()

    def change(self, **settings: Any) -> None:
        super().change(**settings)
        self._chooser.rules_file = self.rules_file
        self._chooser.split_sentences = self.settings.split_sentences

    def resume(self, analysis: Analysis) -> None:
        forget_spaces(analysis.groups.batch)

    def group(self, tokens: Tokens, constraints: Constraints = ()) -> Groups:
        boundaries = piece_boundaries(tokens, self.settings, constraints)
        marks = group_words(self.rules, boundaries.batch.words, None, boundaries.forced)
        return Groups(boundaries, marks)
