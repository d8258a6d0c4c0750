"""Read a batch of Docs into arrays: its sentences, and the words that a model is shown."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, NORM, ORTH, SENT_START, SPACY, TAG
from spacy.strings import StringStore, get_string_id
from spacy.tokens import Doc, Token

from .._graphemes import long_graphemes
from .._hidden import FULL_STOPS, find_asides
from .._lexicon import Lexicon, Words
from .._splitting import MAX_SENTENCE_CHARACTERS, sentence_starts
from .._word import NOTHING, Word
from ..errors import InputError, PipelineError
from . import token_kernels as kernels

Ints = NDArray[np.intp]

_COLUMNS = [ORTH, TAG, MORPH, NORM, LEMMA, IDX, LENGTH, SPACY, SENT_START]
_FULL_STOPS = np.array([get_string_id(stop) for stop in FULL_STOPS], dtype=np.uint64)
# A sentence whose bounds were given may be this long; the splitter never makes one.
MAX_GIVEN_SENTENCE_CHARACTERS = 2 * MAX_SENTENCE_CHARACTERS

_lexicon = Lexicon()


def _current_lexicon() -> Lexicon:
    """Its keys are hashes of strings, so every pipeline of the process can share it."""
    global _lexicon
    if _lexicon.is_full:
        _lexicon = Lexicon()
    return _lexicon


def morph_value(morph: str, name: str) -> str:
    return morph.partition(f"{name}=")[2].partition("|")[0]


def _word(strings: StringStore, hashes: Sequence[int], followed_by: int) -> Word:
    surface, tag, morph, norm, lemma = map(strings.__getitem__, hashes)
    return Word(surface, tag, morph_value(morph, "Inflection"), lemma, norm, followed_by)


def word_of_token(token: Token) -> Word:
    hashes = (token.orth, token.tag, token.morph.key, token.norm, token.lemma)  # type: ignore[attr-defined]
    return _word(token.vocab.strings, hashes, NOTHING)


def write_columns(docs: Sequence[Doc], attributes: Any, rows: NDArray[Any]) -> None:
    """`rows` has 64-bit integers, signed or not, for all the tokens of the Docs."""
    unsigned: Any = rows.view(np.uint64)
    start = 0
    for doc in docs:
        if len(doc):
            doc.from_array(attributes, unsigned[start : start + len(doc)])
        start += len(doc)


def set_sentences(docs: Sequence[Doc], first_tokens: Any) -> None:
    """Mark these tokens of the batch as starts, and every other as none."""
    marks = np.empty((sum(map(len, docs)), 1), dtype=np.int64)
    marks.fill(-1)
    marks.put(first_tokens, 1)
    write_columns(docs, [SENT_START], marks)


class Tokens:
    """The tokens of several Docs, numbered together. So are characters, in `spans` and `starts`.

    `sentences` is "find", "wrapped" (find, in hard-wrapped text) or "given" (only those that are set).
    `shown` lists, for each Doc, characters whose tokens must not be hidden.
    """

    def __init__(
        self, docs: Sequence[Doc], sentences: str, shown: Sequence[Sequence[int]] | None = None
    ) -> None:
        arrays: list[Any] = [doc.to_array(_COLUMNS) for doc in docs]  # type: ignore[arg-type]
        self._array = array = arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
        texts = [doc.text for doc in docs]
        self.text = "".join(texts)
        self.doc_bounds = [0, *accumulate(map(len, arrays))]
        self.doc_offsets = [0, *accumulate(map(len, texts))]
        self.spans = np.empty((2, len(array)), dtype=np.intp)
        self.starts = self.spans[0]
        self.states = np.zeros(len(array), dtype=np.int8)
        kernels.place_tokens(
            self.text, array, self.doc_bounds, self.doc_offsets, self.spans, self.states
        )
        for start, end in long_graphemes(self.text):
            self._hide(start + 1, end, kernels.HIDDEN)
        self.sentence_bounds = self._find_sentences(texts, sentences)
        self._hide_asides()
        for offset, characters in zip(self.doc_offsets, shown or (), strict=False):
            tokens = self.starts.searchsorted(np.array(characters, dtype=np.intp) + offset)
            self.states[tokens[self.states[tokens] != kernels.BLANK]] = kernels.PINNED
        self._read_words(docs, sentences == "wrapped")

    def _hide(self, start: int, end: int, state: int) -> None:
        states = self.states[slice(*self.starts.searchsorted((start, end)))]
        states[states != kernels.BLANK] = state

    def _find_sentences(self, texts: Sequence[str], mode: str) -> Ints:
        found = [
            offset + start
            for text, offset in zip(
                texts if mode != "given" else (), self.doc_offsets, strict=False
            )
            for start in sentence_starts(text, mode == "wrapped")
        ]
        bounds = np.empty(len(self.starts) + 1, dtype=np.intp)
        return bounds[
            : kernels.bound_sentences(
                self._array, self.doc_bounds, found, self.starts, self.states, bounds
            )
        ]

    def _hide_asides(self) -> None:
        if (
            len(self.text) <= MAX_GIVEN_SENTENCE_CHARACTERS
            and "(" not in self.text
            and "（" not in self.text
        ):
            return
        edges = [*self.starts[self.sentence_bounds[:-1]].tolist(), len(self.text)]
        for start, end in pairwise(edges):
            if (
                end - start > MAX_GIVEN_SENTENCE_CHARACTERS
                and len(self.text[start:end].strip()) > MAX_GIVEN_SENTENCE_CHARACTERS
            ):
                raise InputError(
                    f"a sentence of {end - start:,} characters is past the limit of "
                    f"{MAX_GIVEN_SENTENCE_CHARACTERS:,}: let the parser split it"
                )
            sentence = self.text[start:end]
            if "(" in sentence or "（" in sentence:
                for first, last in find_asides(sentence):
                    self._hide(start + first, start + last, kernels.IN_ASIDE)

    def _read_words(self, docs: Sequence[Doc], wrapped: bool) -> None:
        array = self._array
        followed_by = np.zeros(len(array), dtype=np.intp)
        if wrapped:  # a line break that ends no sentence is not even a space
            for token in np.flatnonzero(self.states == kernels.BLANK).tolist():
                if self.text[self.starts[token]] in "\r\n":
                    followed_by[token] = -1
        kernels.show_words(array, self.sentence_bounds, _FULL_STOPS, self.states, followed_by)

        def make_word(token: int) -> Word:
            strings = docs[self.doc_of(token)].vocab.strings
            word = _word(strings, array[token, : kernels.IDX].tolist(), int(followed_by[token]))
            if word.tag.isascii() and not word.surface.isspace():
                raise PipelineError(
                    f"the token {word.surface!r} has the tag {word.tag!r}, which is not one of Sudachi's: "
                    'make the Doc with the tokenizer of spacy_kakariuke.load() or spacy.blank("ja")'
                )
            return word

        lexicon = _current_lexicon()
        self.ids = lexicon.ids(kernels.word_keys(array, followed_by), make_word)
        listed = np.empty((3, len(array) + 1), dtype=np.intp)
        words, sentences = kernels.list_words(self.sentence_bounds, self.states, self.ids, listed)
        self.shown = listed[0, :words]
        self.words = Words(lexicon, listed[1, :words], listed[2, : sentences + 1])

    def doc_of(self, token: int) -> int:
        return bisect_right(self.doc_bounds, token) - 1
