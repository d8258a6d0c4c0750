"""Make a Doc from the engine's tokens; compiled through `making.pxd`."""

from typing import Any

import numpy as np
from spacy.attrs import LEMMA, NORM, POS, TAG
from spacy.tokens import Doc, MorphAnalysis

from spacy_kakariuke._engine.tokens.table import TokenTable

from ..._core.arrays import Hashes
from ..._core.word import Word
from ..parts_of_speech import pos_before
from ..tags import met_in_dictionary

_ATTRIBUTES = [TAG, LEMMA, NORM, POS]


class Attributes:
    """What spaCy's tokenizer would give a token of one word."""

    def __init__(self, vocab: Any, text: str, word: Word, reading: str) -> None:
        _, tag, inflection, lemma, norm, _ = word
        features = {"Inflection": inflection} if inflection else {}
        if reading:
            features["Reading"] = reading.replace("=", "_").replace("|", "_")
        add = vocab.strings.add
        self.tag, self.orth, self.tag_hash = tag, add(text), add(tag)
        self.lemma = self.orth if lemma == text else add(lemma)
        self.norm = self.orth if norm == text else add(norm)
        self.morph = MorphAnalysis(vocab, features)
        met_in_dictionary(tag)
        self.pos_before = pos_before(text, tag)


def make_doc(vocab: Any, table: TokenTable, text: int, cache: Any) -> Doc:
    """Of one text of the table. `cache[id]` is None or an entry's attributes."""
    tokens: list[Attributes] = []
    spaces: list[bool] = []
    first, end = table.text_bounds[text], table.text_bounds[text + 1]
    for token in range(first, end):
        entry = table.entries[token]
        found = cache[entry.id]
        if found is None:
            found = cache[entry.id] = Attributes(vocab, entry.text, entry.word, entry.reading)
        tokens.append(found)
        spaces.append(bool(table.ends[token] < table.starts[token + 1]))
    return _doc(vocab, tokens, spaces)


def _doc(vocab: Any, tokens: list[Attributes], spaces: list[bool]) -> Doc:
    array = np.empty((len(tokens), len(_ATTRIBUTES)), np.uint64, order="F")  # as spaCy reads it
    doc: Any = Doc(vocab, _fill(tokens, array), spaces)  # type: ignore[arg-type]
    for token in range(len(tokens)):
        own = tokens[token]
        # `from_array` would decode and hash each morph again, which takes five times as long.
        doc[token].morph = own.morph
    return doc.from_array(_ATTRIBUTES, array) if tokens else doc


def _fill(tokens: list[Attributes], out: Hashes) -> list[int]:
    """Write each token's attributes, and return their ORTH."""
    orths = []
    decided = 0
    for token in range(len(tokens)):
        own = tokens[token]
        orths.append(own.orth)
        out[token, 0], out[token, 1], out[token, 2] = own.tag_hash, own.lemma, own.norm
        if decided:
            out[token, 3], decided = decided, 0
        elif token + 1 < len(tokens):
            following = tokens[token + 1]
            out[token, 3], decided = own.pos_before.get(following.tag) or own.pos_before[None]
        else:
            out[token, 3] = own.pos_before[None][0]
    return orths
