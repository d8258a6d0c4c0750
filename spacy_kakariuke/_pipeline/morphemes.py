"""The tokenizer's loop over Sudachi's morphemes; compiled through `morphemes.pxd`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Entry:
    """What a token of one word needs, as spaCy's hashes."""

    def __init__(
        self,
        text: str,
        tag: str,
        hashes: tuple[int, int, int, int, int],
        pos_before: dict[str | None, tuple[int, int]],
    ) -> None:
        self.text = text
        self.is_space = text.isspace()
        self.tag = tag
        self.orth = hashes[0]
        self.tag_hash, self.lemma, self.norm, self.morph = hashes[1:]
        self.pos_before = pos_before  # by the next tag: this token's POS, and the next one's or 0


def look_up(
    morphemes: Any, cache: dict[Any, Entry], make: Callable[[Any], Entry], entries: list[Entry]
) -> bool:
    """Append the entry of each morpheme that is not empty, and say whether any is white space."""
    has_space = False
    for position in range(len(morphemes)):
        morpheme = morphemes[position]
        surface = morpheme.surface()
        if not surface:
            continue
        # A word that is not in the dictionary has no id of its own.
        key = (surface, morpheme.word_id(), morpheme.part_of_speech_id())
        entry = cache.get(key)
        if entry is None:
            entry = cache[key] = make(morpheme)
        has_space |= entry.is_space
        entries.append(entry)
    return has_space


def fill(entries: list[Entry], out: NDArray[np.uint64]) -> list[int]:
    """Write (TAG, LEMMA, NORM, MORPH, POS) for each token, and return their ORTH."""
    orths = []
    decided = 0
    for token in range(len(entries)):
        entry = entries[token]
        orths.append(entry.orth)
        out[token, 0], out[token, 1] = entry.tag_hash, entry.lemma
        out[token, 2], out[token, 3] = entry.norm, entry.morph
        if decided:
            out[token, 4], decided = decided, 0
        elif token + 1 < len(entries):
            following = entries[token + 1]
            out[token, 4], decided = entry.pos_before.get(following.tag) or entry.pos_before[None]
        else:
            out[token, 4] = entry.pos_before[None][0]
    return orths
