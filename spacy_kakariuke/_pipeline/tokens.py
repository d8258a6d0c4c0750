"""Read a batch of Docs into arrays: its sentences, and the words that a model is shown."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, NORM, ORTH, SENT_START, SPACY, TAG
from spacy.strings import StringStore, hash_string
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
_IDX, _LENGTH, _SPACY, _SENT_START = range(5, 9)
_FULL_STOPS = np.array([hash_string(stop) for stop in FULL_STOPS], dtype=np.uint64)
# A token's key in the lexicon mixes its five hashes; the products wrap around.
_MIXERS = np.array([hash_string(letter) | 1 for letter in "abcde"], dtype=np.uint64)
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
    hashes = (token.orth, token.tag, token.morph.key, token.norm, token.lemma)
    return _word(token.vocab.strings, hashes, NOTHING)


class Tokens:
    """The tokens of several Docs, numbered together. So are characters, in `starts` and `ends`.

    `sentences` is "find", "wrapped" (find, in hard-wrapped text) or "given" (only those that are set).
    `shown` lists, for each Doc, characters whose tokens must not be hidden.
    """

    def __init__(
        self, docs: Sequence[Doc], sentences: str, shown: Sequence[Sequence[int]] | None = None
    ) -> None:
        arrays = [doc.to_array(_COLUMNS) for doc in docs]  # type: ignore[arg-type]
        self._array = array = np.concatenate(arrays)
        texts = [doc.text for doc in docs]
        self.text = "".join(texts)
        self.doc_bounds = [0, *accumulate(map(len, arrays))]
        self.doc_offsets = [0, *accumulate(map(len, texts))]
        signed = array.view(np.int64)
        self.starts = (
            signed[:, _IDX] + np.repeat(self.doc_offsets[:-1], [len(each) for each in arrays])
        ).astype(np.intp)
        self.ends = self.starts + signed[:, _LENGTH]
        self.states = np.zeros(len(array), dtype=np.int8)
        kernels.mark_blanks(self.text, self.starts, self.ends, self.states)
        for start, end in long_graphemes(self.text):
            self._hide(start + 1, end, kernels.HIDDEN)
        self.sentence_bounds = self._find_sentences(texts, sentences)
        self._hide_asides()
        for offset, characters in zip(self.doc_offsets, shown or (), strict=False):
            tokens = (
                self.starts.searchsorted(np.add(characters, offset, dtype=np.intp))
                if characters
                else []
            )
            self.states[tokens] = np.where(
                self.states[tokens] == kernels.BLANK, kernels.BLANK, kernels.PINNED
            )
        self._read_words(docs, sentences == "wrapped")

    def _hide(self, start: int, end: int, state: int) -> None:
        states = self.states[slice(*self.starts.searchsorted((start, end)))]
        states[states != kernels.BLANK] = state

    def _find_sentences(self, texts: Sequence[str], mode: str) -> Ints:
        given = self._array[:, _SENT_START].astype(np.int32)
        marks = given == 1
        marks[[bound for bound in self.doc_bounds[:-1] if bound < len(marks)]] = True
        if mode != "given" and not given.all():
            found = [
                offset + start
                for text, offset in zip(texts, self.doc_offsets, strict=False)
                for start in sentence_starts(text, mode == "wrapped")
            ]
            if found:
                solid = np.flatnonzero(self.states == kernels.SHOWN)
                places = np.unique(self.starts[solid].searchsorted(found))
                places = places[(places > 0) & (places < len(solid))]
                # Leading white space is no sentence: the word before must be in the same Doc.
                before, after = np.searchsorted(
                    self.doc_bounds, [solid[places - 1], solid[places]], "right"
                )
                tokens = solid[places[before == after]]
                marks[tokens[given[tokens] == 0]] = True
        return np.append(np.flatnonzero(marks), len(marks))

    def _hide_asides(self) -> None:
        if (
            len(self.text) <= MAX_GIVEN_SENTENCE_CHARACTERS
            and "(" not in self.text
            and "（" not in self.text
        ):
            return
        edges = [*self.starts[self.sentence_bounds[:-1]].tolist(), len(self.text)]
        for start, end in zip(edges, edges[1:], strict=False):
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
        keys = array[:, :_IDX] @ _MIXERS + followed_by.astype(np.uint64)

        def make_word(token: int) -> Word:
            strings = docs[self.doc_of(token)].vocab.strings
            word = _word(strings, array[token, :_IDX].tolist(), int(followed_by[token]))
            if word.tag.isascii() and not word.surface.isspace():
                raise PipelineError(
                    f"the token {word.surface!r} has the tag {word.tag!r}, which is not one of Sudachi's: "
                    'make the Doc with the tokenizer of spacy_kakariuke.load() or spacy.blank("ja")'
                )
            return word

        lexicon = _current_lexicon()
        self.ids = lexicon.ids(keys.tolist(), make_word)
        self.shown = np.flatnonzero(self.states == kernels.SHOWN)
        bounds = self.shown.searchsorted(self.sentence_bounds)
        # A sentence of white space has no words, and no place among these.
        self.words = Words(
            lexicon, self.ids[self.shown], np.append(0, bounds[1:][bounds[1:] > bounds[:-1]])
        )

    def doc_of(self, token: int) -> int:
        return bisect_right(self.doc_bounds, token) - 1
