"""The tokenizer's loops over Sudachi's morphemes; compiled through `morphemes.pxd`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import LEMMA, NORM, POS, TAG
from spacy.tokens import Doc

# Word ids from here on are those of words that no dictionary has.
NO_DICTIONARY = 0xF0000000
_ATTRIBUTES = [TAG, LEMMA, NORM, POS]


class Entry:
    """What a token of one word needs: spaCy's hashes of (ORTH, TAG, LEMMA, NORM), and its morph."""

    def __init__(
        self,
        text: str,
        tag: str,
        hashes: tuple[int, int, int, int],
        morph: Any,
        pos_before: dict[str | None, tuple[int, int]],
    ) -> None:
        self.text = text
        self.is_space = text.isspace()
        self.tag = tag
        self.orth, self.tag_hash, self.lemma, self.norm = hashes
        self.morph = morph
        self.pos_before = pos_before  # by the next tag: this token's POS, and the next one's or 0
        self.word_id = 0
        self.homograph: Entry | None = None  # the cache's next entry with the same text


def look_up(
    morphemes: Any, cache: dict[str, Entry], make: Callable[[Any], Entry], entries: list[Entry]
) -> bool:
    """Append the entry of each morpheme that is not empty, and say whether any is white space."""
    has_space = False
    for position in range(len(morphemes)):
        morpheme = morphemes[position]
        surface = morpheme.surface()
        if not surface:
            continue
        word_id = morpheme.word_id()
        if word_id >= NO_DICTIONARY:
            word_id += morpheme.part_of_speech_id() << 32
        entry = cache.get(surface)
        while entry is not None and entry.word_id != word_id:
            entry = entry.homograph
        if entry is None:
            entry = make(morpheme)
            entry.word_id, entry.homograph = word_id, cache.get(surface)
            cache[entry.text] = entry
        has_space |= entry.is_space
        entries.append(entry)
    return has_space


def gather_spaces(
    entries: list[Entry], make_space: Callable[[str], Entry]
) -> tuple[list[Entry], list[bool]]:
    """As in spaCy, one space belongs to the token before it, and the rest of a run is one token."""
    tokens: list[Entry] = []
    spaces: list[bool] = []
    run = ""
    for position in range(len(entries)):
        entry = entries[position]
        if not entry.is_space:
            if run:
                tokens.append(make_space(run))
                spaces.append(False)
            tokens.append(entry)
            spaces.append(False)
            run = ""
        elif entry.text == " " and tokens and not run and not spaces[len(spaces) - 1]:
            spaces[len(spaces) - 1] = True
        else:
            run += entry.text
    return ([*tokens, make_space(run)], [*spaces, False]) if run else (tokens, spaces)


def make_doc(vocab: Any, entries: list[Entry], spaces: list[bool]) -> Doc:
    array = np.empty(
        (len(entries), len(_ATTRIBUTES)), dtype=np.uint64, order="F"
    )  # as spaCy reads it
    doc: Any = Doc(vocab, _fill(entries, array), spaces)  # type: ignore[arg-type]
    for token in range(len(entries)):
        entry = entries[token]
        # `from_array` would decode and hash each morph again, which takes five times as long.
        doc[token].morph = entry.morph
    return doc.from_array(_ATTRIBUTES, array) if entries else doc


def _fill(entries: list[Entry], out: NDArray[np.uint64]) -> list[int]:
    """Write each token's attributes, and return their ORTH."""
    orths = []
    decided = 0
    for token in range(len(entries)):
        entry = entries[token]
        orths.append(entry.orth)
        out[token, 0], out[token, 1], out[token, 2] = entry.tag_hash, entry.lemma, entry.norm
        if decided:
            out[token, 3], decided = decided, 0
        elif token + 1 < len(entries):
            following = entries[token + 1]
            out[token, 3], decided = entry.pos_before.get(following.tag) or entry.pos_before[None]
        else:
            out[token, 3] = entry.pos_before[None][0]
    return orths
