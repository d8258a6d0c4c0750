"""Write a corpus's sentences with a space between their bunsetsu."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from ..._document.sentence import Sentence


def with_spaces(gold: Sentence, pieces: Sequence[str] | None = None) -> Sentence:
    """`pieces` spells each bunsetsu anew. White space inside one is dropped, as it would cut it."""
    written = map(gold.text_of, gold.chunks) if pieces is None else pieces
    closed = ["".join(piece.split()) for piece in written]
    starts = accumulate((len(piece) + 1 for piece in closed), initial=0)
    chunks = [
        replace(chunk, start=start, end=start + len(piece))
        for chunk, start, piece in zip(gold.chunks, starts, closed, strict=False)
    ]
    return replace(gold, text=" ".join(closed), chunks=chunks, morphemes=[])
