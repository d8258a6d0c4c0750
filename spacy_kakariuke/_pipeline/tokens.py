"""Read a batch of Docs into arrays: its sentences, and the words that a model is shown."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import SENT_START
from spacy.tokens import Doc, Token

from .._graphemes import long_graphemes, may_join
from .._hidden import find_asides
from .._lexicon import Lexicon, Words
from .._splitting import MAX_SENTENCE_CHARACTERS, sentence_starts
from .._word import Word
from ..errors import InputError, PipelineError
from .token_table import COLUMNS, HIDDEN, IN_ASIDE, PINNED, TokenTable, morph_value

Ints = NDArray[np.intp]

# A sentence whose bounds were given may be this long; the splitter never makes one.
MAX_GIVEN_SENTENCE_CHARACTERS = 2 * MAX_SENTENCE_CHARACTERS

_lexicon = Lexicon()


def _current_lexicon() -> Lexicon:
    """Its keys are hashes of strings, so every pipeline of the process can share it."""
    global _lexicon
    if _lexicon.is_full:
        _lexicon = Lexicon()
    return _lexicon


def word_of_token(token: Token) -> Word:
    inflection = morph_value(str(token.morph), "Inflection")
    return Word(token.text, token.tag_, inflection, token.lemma_, token.norm_)


def write_columns(docs: Sequence[Doc], attributes: Any, rows: NDArray[Any]) -> None:
    """`rows` has 64-bit integers, signed or not, for all the tokens of the Docs."""
    unsigned: Any = rows.view(np.uint64)
    start = 0
    for doc in docs:
        if size := len(doc):
            doc.from_array(attributes, unsigned[start : start + size])
            start += size


def set_sentences(doc: Doc, first_tokens: Any) -> None:
    """Mark these tokens as starts, and every other as none."""
    marks = np.full(len(doc), -1, dtype=np.int64)
    marks.put(first_tokens, 1)
    write_columns([doc], [SENT_START], marks)


class Tokens:
    """The tokens of several Docs, numbered together. So are characters, in `starts`.

    `sentences` is "find", "wrapped" (find, in hard-wrapped text) or "given" (only those that are set).
    `shown` lists, for each Doc, characters whose tokens must not be hidden.
    """

    def __init__(
        self, docs: Sequence[Doc], sentences: str, shown: Sequence[Sequence[int]] | None = None
    ) -> None:
        arrays: list[Any] = [doc.to_array(COLUMNS) for doc in docs]  # type: ignore[arg-type]
        self.table = table = TokenTable(arrays[0] if len(arrays) == 1 else np.concatenate(arrays))
        texts = list(map(table.spell, docs))
        self.doc_bounds, self.doc_offsets = table.doc_bounds, table.doc_offsets
        self.text = text = "".join(texts)
        if may_join(text):
            for each, offset in zip(texts, self.doc_offsets, strict=False):
                for start, end in long_graphemes(each):
                    table.mark(offset + start + 1, offset + end, HIDDEN)
        found = [] if sentences == "given" else self._find_sentences(texts, sentences == "wrapped")
        starts = table.bound_sentences(found)
        if len(text) > MAX_GIVEN_SENTENCE_CHARACTERS or "(" in text or "（" in text:
            self._hide_asides(starts)
        if shown:
            for offset, characters in zip(self.doc_offsets, shown, strict=False):
                for character in characters:
                    table.mark(offset + character, offset + character + 1, PINNED)
        table.show_words(text, sentences == "wrapped")
        self.words = self._read_words(docs)

    @property
    def starts(self) -> Ints:
        """[token]: its first character."""
        return self.table.character_starts()

    @property
    def shown(self) -> Ints:
        """[word]: its token."""
        return self.table.shown_tokens()

    def _find_sentences(self, texts: Sequence[str], wrapped: bool) -> list[int]:
        return [
            offset + start
            for text, offset in zip(texts, self.doc_offsets, strict=False)
            for start in sentence_starts(text, wrapped)
        ]

    def _hide_asides(self, starts: list[int]) -> None:
        for start, end in pairwise([*starts, len(self.text)]):
            sentence = self.text[start:end]
            if (
                end - start > MAX_GIVEN_SENTENCE_CHARACTERS
                and len(sentence.strip()) > MAX_GIVEN_SENTENCE_CHARACTERS
            ):
                raise InputError(
                    f"a sentence of {end - start:,} characters is past the limit of "
                    f"{MAX_GIVEN_SENTENCE_CHARACTERS:,}: let the parser split it"
                )
            if "(" in sentence or "（" in sentence:
                for first, last in find_asides(sentence):
                    self.table.mark(start + first, start + last, IN_ASIDE)

    def _read_words(self, docs: Sequence[Doc]) -> Words:
        lexicon = _current_lexicon()

        def add(key: int, word: Word) -> int:
            if word.tag.isascii() and not word.surface.isspace():
                raise PipelineError(
                    f"the token {word.surface!r} has the tag {word.tag!r}, which is not one of Sudachi's: "
                    'make the Doc with the tokenizer of spacy_kakariuke.load() or spacy.blank("ja")'
                )
            return lexicon.add(key, word)

        self.table.identify(docs, lexicon.ids, add)
        return Words(lexicon, *self.table.list_words())
