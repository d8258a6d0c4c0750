"""The loops that read a batch's tokens; compiled through `token_table.pxd`. Nothing is checked.

On one sentence, a call into NumPy costs more than a loop like these, and so does passing an array to
compiled code. So the table holds its arrays, and does all the indexing.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import LEMMA, MORPH, NORM, ORTH, SENT_START, SPACY, TAG
from spacy.strings import get_string_id

from .._hidden import FULL_STOPS
from .._word import ASIDE, SPACE, Word

Hashes = NDArray[np.uint64]

# The columns before HAS_SPACE identify a word.
COLUMNS = [ORTH, TAG, MORPH, LEMMA, NORM, SPACY, SENT_START]
HAS_SPACE, STARTS_SENTENCE = 5, 6
# The state of a token. A PINNED one is shown, whatever else would hide it.
SHOWN, BLANK, HIDDEN, IN_ASIDE, PINNED = range(5)

_FULL_STOPS = frozenset(map(get_string_id, FULL_STOPS))
_MAX_STRINGS = 60_000
_strings: dict[int, str] = {}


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


class TokenTable:
    """`array` has the COLUMNS of all the tokens. Characters, too, are numbered through the batch."""

    def __init__(self, array: Hashes) -> None:
        self.array = array
        self.size = self.array.shape[0]
        self.rows = np.zeros((9, self.size + 1), dtype=np.intp)
        self.sentences = self.words = 0
        self.doc_bounds, self.doc_offsets = [0], [0]
        self.lay_out(self.rows)

    def lay_out(self, rows: NDArray[np.intp]) -> None:
        self.starts, self.ends, self.states, self.followed_by = rows[0], rows[1], rows[2], rows[3]
        self.ids = rows[4]  # in the lexicon
        self.bounds = rows[5]  # each sentence's first token, then the end
        self.shown, self.word_ids, self.word_bounds = rows[6], rows[7], rows[8]

    def character_starts(self) -> Any:
        return self.rows[0, : self.size]

    def shown_tokens(self) -> Any:
        return self.rows[6, : self.words]

    def spell(self, doc: Any) -> str:
        """Place the tokens of the batch's next Doc, and return its text."""
        strings, parts, blank = doc.vocab.strings, [], BLANK
        number = len(self.doc_bounds) - 1
        first, character = self.doc_bounds[number], self.doc_offsets[number]
        end = first + len(doc)
        for token in range(first, end):
            surface = string_of(strings, int(self.array[token, 0]))
            parts.append(surface)
            self.starts[token], self.ends[token] = character, character + len(surface)
            character += len(surface)
            if surface.isspace():  # not by `IS_SPACE`, which a bare `Vocab()` never sets
                self.states[token] = blank
            if self.array[token, HAS_SPACE]:
                parts.append(" ")
                character += 1
        self.doc_bounds.append(end)
        self.doc_offsets.append(character)
        return "".join(parts)

    def mark(self, start: int, end: int, state: int) -> None:
        """Give a state to the tokens that start among these characters, but for white space."""
        token, after, blank = 0, self.size, BLANK
        while token < after:
            middle = (token + after) // 2
            if self.starts[middle] < start:
                token = middle + 1
            else:
                after = middle
        while token < self.size and self.starts[token] < end:
            if self.states[token] != blank:
                self.states[token] = state
            token += 1

    def bound_sentences(self, found: list[int]) -> list[int]:
        """Return the character at which each sentence starts.

        A start that is set on the Doc counts. One that was `found` at a character moves on to the next
        word, and counts if nothing is set there and it leaves no sentence of white space.
        """
        characters: list[int] = []
        passed, shown = 0, SHOWN
        for doc in range(len(self.doc_bounds) - 1):
            first, end, has_word = self.doc_bounds[doc], self.doc_bounds[doc + 1], False
            for token in range(first, end):
                wanted, is_shown = False, self.states[token] == shown
                while is_shown and passed < len(found) and found[passed] <= self.starts[token]:
                    passed, wanted = passed + 1, has_word
                given = self.array[token, STARTS_SENTENCE]
                if token == first or given == 1 or (wanted and not given):
                    self.bounds[len(characters)], has_word = token, False
                    characters.append(int(self.starts[token]))
                has_word = has_word or is_shown
        self.sentences = len(characters)
        self.bounds[self.sentences] = self.size
        return characters

    def show_words(self, text: str, wrapped: bool) -> None:
        """Hide each final full stop, and note what follows each word."""
        shown, blank, in_aside, pinned, space = SHOWN, BLANK, IN_ASIDE, PINNED, SPACE
        for sentence in range(self.sentences):
            first, last = -1, -1
            for token in range(self.bounds[sentence], self.bounds[sentence + 1]):
                if first < 0 and self.states[token] != blank:
                    first, self.states[token] = token, pinned
                if self.states[token] == shown or self.states[token] == pinned:
                    last = token
            if last > first and self.states[last] == shown and self.array[last, 0] in _FULL_STOPS:
                self.states[last] = HIDDEN
            word, between = -1, 0
            for token in range(self.bounds[sentence], self.bounds[sentence + 1]):
                state = self.states[token]
                if state in (shown, pinned):
                    if word >= 0:
                        self.followed_by[word] = between
                    word, between, self.states[token] = token, 0, shown
                if state == in_aside:
                    between = ASIDE
                # In wrapped text, a line break that ends no sentence is not even a space.
                elif self.array[token, HAS_SPACE] or (
                    state == blank and not (wrapped and text[self.starts[token]] in "\r\n")
                ):
                    between = max(between, space)

    def identify(self, docs: Any, known: dict[int, int], add: Any) -> None:
        """A token's key is a mix of its hashes and of what follows it.

        `add(key, word)` gives the id of one that is not `known`.
        """
        multiplier, mask = 0x9E3779B97F4A7C15, 0xFFFFFFFFFFFFFFFF
        for doc in range(len(docs)):
            first, end = self.doc_bounds[doc], self.doc_bounds[doc + 1]
            for token in range(first, end):
                key = int(self.followed_by[token])
                for column in range(HAS_SPACE):
                    key = ((key ^ (key >> 32)) * multiplier + int(self.array[token, column])) & mask
                found = known.get(key)
                if found is None:
                    found = add(key, self.word(docs[doc].vocab.strings, token))
                self.ids[token] = found

    def word(self, strings: Any, token: int) -> Word:
        fields = (
            string_of(strings, int(self.array[token, 0])),
            string_of(strings, int(self.array[token, 1])),
            morph_value(strings[int(self.array[token, 2])], "Inflection"),
            string_of(strings, int(self.array[token, 3])),
            string_of(strings, int(self.array[token, 4])),
            int(self.followed_by[token]),
        )
        return tuple.__new__(Word, fields)  # a third of the time of `Word()`

    def list_words(self) -> tuple[Any, Any]:
        """The ids of the tokens that are shown, and the bounds of the sentences that have any."""
        sentences, shown = 0, SHOWN
        for sentence in range(self.sentences):
            for token in range(self.bounds[sentence], self.bounds[sentence + 1]):
                if self.states[token] == shown:
                    self.shown[self.words], self.word_ids[self.words] = token, self.ids[token]
                    self.words += 1
            if self.words > self.word_bounds[sentences]:
                sentences += 1
                self.word_bounds[sentences] = self.words
        return self.rows[7, : self.words], self.rows[8, : sentences + 1]

    def sentence_marks(self) -> Any:
        """Each token's SENT_START."""
        array = np.empty(self.size, dtype=np.uint64)
        marks = array
        for token in range(self.size):
            marks[token] = 0xFFFFFFFFFFFFFFFF  # spaCy's -1
        for sentence in range(self.sentences):
            marks[self.bounds[sentence]] = 1
        return array
