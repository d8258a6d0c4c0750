"""Read the tokens of a batch of Docs for the engine; compiled through `tokens.pxd`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.attrs import LEMMA, MORPH, NORM, ORTH, SENT_START, SPACY, TAG
from spacy.tokens import Doc

from spacy_kakariuke._core.lexicon import Entry

from ..._core.arrays import Hashes
from ..._core.lexicon import Lexicon
from ..._core.word import Word
from ..._engine.tokens.batch import Tokens
from ..._engine.tokens.table import TokenTable
from ...errors import PipelineError
from ..tags import is_sudachis

# All that the engine reads of the tokens
COLUMNS = [ORTH, TAG, MORPH, LEMMA, NORM, SPACY, SENT_START]
_WORD_COLUMNS = 5  # the first ones, which identify a word
_MAX_STRINGS = 60_000
_strings: dict[int, str] = {}
# Their keys are hashes of strings, so every pipeline of the process can share them.
_lexicons = {True: Lexicon(), False: Lexicon()}  # by whether the words are Japanese


def string_of(strings: Any, key: int) -> str:
    """Several times as fast as asking spaCy, which decodes the string each time."""
    string = _strings.get(key)
    if string is None:
        if len(_strings) >= _MAX_STRINGS:
            _strings.clear()
        string = _strings[key] = strings[key]
    return string


def morph_value(morph: str, name: str) -> str:
    start = morph.find(name + "=")
    return "" if start < 0 else morph[start + len(name) + 1 :].partition("|")[0]


def token_array(docs: Sequence[Doc], columns: Any) -> Hashes:
    arrays: list[Any] = [doc.to_array(columns) for doc in docs]
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _word(strings: Any, hashes: tuple[int, ...], is_japanese: bool) -> Word:
    text, tag = strings[hashes[0]], string_of(strings, hashes[1])
    if is_japanese and not is_sudachis(tag) and not text.isspace():
        raise PipelineError(
            f"the token {text!r} has the tag {tag!r}, which is not one of Sudachi's: "
            'make the Doc with the tokenizer of spacy_kakariuke.load() or spacy.blank("ja")'
        )
    lemma = text if hashes[3] == hashes[0] else strings[hashes[3]]
    norm = text if hashes[4] == hashes[0] else strings[hashes[4]]
    fields = (text, tag, morph_value(strings[hashes[2]], "Inflection"), lemma, norm, 0)
    return tuple.__new__(Word, fields)  # a third of the time of `Word()`


def _identify(
    docs: Any, array: Hashes, lexicon: Any, is_japanese: bool
) -> tuple[list[str], list[Entry], list[int]]:
    """The texts, the entries, and each text's first entry. A token's key is a mix of its hashes."""
    multiplier, mask = 0x9E3779B97F4A7C15, 0xFFFFFFFFFFFFFFFF
    known, texts, bounds = lexicon.known, [], [0]
    entries: list[Entry] = []
    for doc in docs:
        first, parts = len(entries), []
        for token in range(first, first + len(doc)):
            key = 0
            for column in range(_WORD_COLUMNS):
                key = ((key ^ (key >> 32)) * multiplier + int(array[token, column])) & mask
            entry = known.get(key)
            if entry is None:
                hashes = [int(array[token, column]) for column in range(_WORD_COLUMNS)]
                word = _word(doc.vocab.strings, tuple(hashes), is_japanese)
                entry = known[key] = lexicon.add(word[0], word)
            entry.uses += 1
            entries.append(entry)
            parts.append(entry.text)
            if array[token, _WORD_COLUMNS]:
                parts.append(" ")
        texts.append("".join(parts))
        bounds.append(len(entries))
    return texts, entries, bounds


def read_tokens(docs: Sequence[Doc], is_japanese: bool = True) -> Tokens:
    if _lexicons[is_japanese].is_full:
        _lexicons[is_japanese] = _lexicons[is_japanese].successor()
    lexicon = _lexicons[is_japanese]
    array = token_array(docs, COLUMNS)
    marks = array.view(np.int64)[:, _WORD_COLUMNS:]
    texts, entries, bounds = _identify(docs, array, lexicon, is_japanese)
    for number in range(len(texts)):
        first, end = bounds[number], bounds[number + 1]
        # GiNZA's compound splitter leaves no start at all, not even the first. That says nothing.
        if first < end and marks[first, 1] < 0 and marks[first:end, 1].max() < 1:
            marks[first:end, 1] = 0
    return Tokens(TokenTable(texts, entries, bounds, marks), lexicon, {})
