"""Take each piece between spaces as one bunsetsu."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._rules.rules import group_words
from ..bunsetsu.constraints import force_boundaries, given_starts, read_constraints
from ..bunsetsu.grouping import Boundaries, Grouper, Groups
from ..tokens.batch import Batch, Splitting, Tokens

_PIECE = re.compile(r"\S+")
_WRAPPED_PIECE = re.compile(r"\S+(?:\r?\n\S+)*")


def piece_spans(text: str, hard_wrapped: bool) -> list[tuple[int, int]]:
    """In hard-wrapped text, a single line break is no space."""
    return [piece.span() for piece in (_WRAPPED_PIECE if hard_wrapped else _PIECE).finditer(text)]


def piece_boundaries(
    tokens: Tokens, split_sentences: bool, hard_wrapped: bool, constraints: Sequence[Any] = ()
) -> Boundaries:
    """A bunsetsu starts at each piece and each sentence, and nowhere else but by a constraint."""
    table = tokens.table
    starts = [
        offset + start
        for text, offset in zip(table.texts, table.text_offsets, strict=False)
        for start, _ in piece_spans(text, hard_wrapped)
    ]
    read = read_constraints(constraints, table.texts)
    splitting: Splitting = "wrapped" if hard_wrapped else "find"
    pinned = sorted({*starts, *(given_starts(table, read) if read else ())})
    batch = Batch(tokens, splitting if split_sentences else "given", pinned)
    signs = np.full(len(batch.words.ids) + 1, -1, dtype=np.int8)
    signs[batch.word_starts.searchsorted(starts)] = signs[batch.words.bounds] = 1
    constrained = force_boundaries(batch, read)
    count = len(batch.words.ids)
    forced = np.where(constrained[:count] != 0, constrained[:count], signs[:count])
    batch.follow_writer(forced)
    # Here a space says only that a bunsetsu ends: it marks no lead-in, and no model is told of it.
    batch.lead_ins = []
    batch.forget_spaces(0, count)
    return Boundaries(batch, forced, read)


class SpacedGrouper(Grouper):
    """The rules only find each bunsetsu's root. Entities give way to the writer's spaces."""

    def group(
        self,
        tokens: Tokens,
        constraints: Sequence[Any] = (),
        inside_entities: NDArray[np.bool_] | None = None,
    ) -> Groups:
        boundaries = piece_boundaries(tokens, self.split_sentences, self.hard_wrapped, constraints)
        marks = group_words(self.rules, boundaries.batch.words, None, boundaries.forced)
        return Groups(boundaries, marks)
