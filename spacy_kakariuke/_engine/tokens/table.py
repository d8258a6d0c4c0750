"""The tokens of a batch of texts; compiled through `token_table.pxd`. Nothing is checked here.

On one sentence, a call into NumPy costs more than a loop like these, and so does passing an array to
compiled code. So the table holds its arrays, and does all the indexing.
"""

from typing import Any

import numpy as np

from spacy_kakariuke._core.lexicon import Entry
from spacy_kakariuke._text.characters import kinds_in

from ..._core.arrays import Ints
from ..._core.word import ASIDE, SPACE

# The state of a token. Only those that are SHOWN are words to a model. A LEADING one joins the
# bunsetsu of the next word, and any other that of the word before.
SHOWN, BLANK, HIDDEN, IN_ASIDE, LEADING = range(5)


class TokenTable:
    """Tokens and characters are both numbered through the batch."""

    def __init__(
        self, texts: list[str], entries: list[Entry], text_bounds: list[int], marks: Any = None
    ) -> None:
        """Text t has the tokens entries[text_bounds[t] : text_bounds[t + 1]].

        `marks[token]` is (has a space after it, is set to start a sentence: 1, or not to: -1).
        """
        self.texts, self.entries, self.text_bounds = texts, entries, text_bounds
        self.text = "".join(texts)
        self.text_offsets = [0]
        self.size = len(entries)
        self.sentences = self.words = 0
        self.rows = np.zeros((9, self.size + 1), dtype=np.intp)
        self.lay_out(self.rows)
        self.place(marks)

    def lay_out(self, rows: Ints) -> None:
        self.starts, self.ends, self.states, self.given = rows[0], rows[1], rows[2], rows[3]
        self.ids = rows[4]  # in the lexicon
        self.bounds = rows[5]  # each sentence's first token, then the end
        self.shown, self.word_ids, self.word_bounds = rows[6], rows[7], rows[8]

    def place(self, marks: Any) -> None:
        character, blank, has_marks = 0, BLANK, marks is not None
        for number in range(len(self.texts)):
            first, end = self.text_bounds[number], self.text_bounds[number + 1]
            for token in range(first, end):
                entry = self.entries[token]
                self.starts[token], self.ids[token] = character, entry.id
                character += entry.length
                self.ends[token] = character
                if entry.is_space:
                    self.states[token] = blank
                if has_marks:
                    character += int(marks[token, 0])
                    self.given[token] = marks[token, 1]
            self.text_offsets.append(character)
        self.starts[self.size] = character

    def marks(self) -> Any:
        """As the constructor takes them."""
        starts, ends, _, given = self.rows[:4]
        return np.stack([starts[1:] - ends[:-1], given[:-1]], axis=1).astype(np.int64)

    def token_starts(self) -> Ints:
        """[token]: its first character."""
        return self.rows[0, : self.size]

    def sentence_tokens(self) -> Ints:
        """Each sentence's first token."""
        return self.rows[5, : self.sentences]

    def word_tokens(self) -> Ints:
        """[word]: its token."""
        return self.rows[6, : self.words]

    def unusual_texts(self) -> list[tuple[int, int]]:
        """The number and the kinds of character of each text that has any."""
        found = []
        for number in range(len(self.texts)):
            text = self.texts[number]
            kinds = kinds_in(text, 0, len(text))
            if kinds:
                found.append((number, kinds))
        return found

    def unusual_sentences(self) -> list[tuple[int, int, int]]:
        """The start, the end and the kinds of character of each sentence that has any."""
        found = []
        for sentence in range(self.sentences):
            start, end = self.start(self.bounds[sentence]), self.start(self.bounds[sentence + 1])
            kinds = kinds_in(self.text, start, end)
            if kinds:
                found.append((start, end, kinds))
        return found

    def start(self, token: int) -> int:
        return int(self.starts[token])

    def end(self, token: int) -> int:
        return int(self.ends[token])

    def is_shown(self, token: int) -> bool:
        return self.states[token] == SHOWN

    def leads(self, token: int) -> bool:
        return self.states[token] == LEADING

    def token_at(self, character: int) -> int:
        """The first that starts there or later; or `size`."""
        token, after = 0, self.size
        while token < after:
            middle = (token + after) // 2
            if self.starts[middle] < character:
                token = middle + 1
            else:
                after = middle
        return token

    def mark(self, start: int, end: int, state: int) -> None:
        """Give a state to the tokens that start among these characters, but for white space."""
        token, blank = self.token_at(start), BLANK
        while token < self.size and self.starts[token] < end:
            if self.states[token] != blank:
                self.states[token] = state
            token += 1

    def show_as(self, token: int, id: int) -> None:
        """Show a model another word of the lexicon in place of this token."""
        self.ids[token] = id

    def bound_sentences(self, found: list[int]) -> None:
        """A start that was given counts.

        One that was `found` at a character moves on to the next word, and counts if nothing is given
        there and it leaves no sentence of white space.
        """
        passed, blank, shown, leading = 0, BLANK, SHOWN, LEADING
        for number in range(len(self.texts)):
            first, end, has_word = self.text_bounds[number], self.text_bounds[number + 1], False
            for token in range(first, end):
                wanted, may_start = False, self.states[token] in (shown, leading)
                while may_start and passed < len(found) and found[passed] <= self.starts[token]:
                    passed, wanted = passed + 1, has_word
                if token == first or self.given[token] == 1 or (wanted and not self.given[token]):
                    self.bounds[self.sentences], has_word = token, False
                    self.sentences += 1
                has_word = has_word or self.states[token] != blank
        self.bounds[self.sentences] = self.size

    def hide_full_stops(self) -> None:
        """Users often leave out a final full stop, so no model sees one."""
        shown = SHOWN
        for sentence in range(self.sentences):
            last, words = -1, 0
            for token in range(self.bounds[sentence], self.bounds[sentence + 1]):
                if self.states[token] == shown:
                    last, words = token, words + 1
            if words > 1:
                entry = self.entries[last]
                if entry.is_full_stop:
                    self.states[last] = HIDDEN

    def show_a_word_of_each(self) -> None:
        """A sentence of nothing but markup shows its first token."""
        shown, blank = SHOWN, BLANK
        for sentence in range(self.sentences):
            first = -1
            for token in range(self.bounds[sentence], self.bounds[sentence + 1]):
                if self.states[token] == shown:
                    break
                if first < 0 and self.states[token] != blank:
                    first = token
            else:
                if first >= 0:
                    self.states[first] = shown

    def pin(self, character: int) -> None:
        """Let a bunsetsu start at the token there, whatever hid it. Pin the later ones first."""
        token, blank, leading = self.token_at(character), BLANK, LEADING
        if token == self.size or self.starts[token] != character or self.states[token] == blank:
            return
        other = token - 1
        while other >= 0 and self.states[other] in (leading, blank):
            if self.states[other] == leading:
                self.states[other] = HIDDEN  # it is of the bunsetsu before
            other -= 1
        if self.states[token] == leading:  # it may stay so, if a word of its sentence comes next
            sentence = np.searchsorted(self.sentence_tokens(), token, "right")
            end = self.bounds[sentence]
            other = token
            while other < end and self.states[other] in (leading, blank):
                other += 1
            if other < end and self.states[other] == SHOWN:
                return
        self.states[token] = SHOWN

    def list_words(self, variant: Any) -> tuple[Ints, Ints]:
        """The ids of the words, and the bounds of the sentences that have any.

        `variant(id, followed_by)` is the id of a word that has a space or an aside after it.
        """
        shown, blank, in_aside, space, aside = SHOWN, BLANK, IN_ASIDE, SPACE, ASIDE
        sentences = 0
        for sentence in range(self.sentences):
            between = 0
            for token in range(self.bounds[sentence], self.bounds[sentence + 1]):
                state = self.states[token]
                if state == shown:
                    if between and self.words > self.word_bounds[sentences]:
                        before = int(self.word_ids[self.words - 1])
                        self.word_ids[self.words - 1] = variant(before, between)
                    self.shown[self.words], self.word_ids[self.words] = token, self.ids[token]
                    self.words, between = self.words + 1, 0
                elif state == in_aside:
                    between = aside
                elif state == blank:
                    entry = self.entries[token]
                    if not entry.is_line_break:  # inside a sentence, that is not even a space
                        between = max(between, space)
                if self.ends[token] < self.starts[token + 1]:
                    between = max(between, space)
            if self.words > self.word_bounds[sentences]:
                sentences += 1
                self.word_bounds[sentences] = self.words
        return self.rows[7, : self.words], self.rows[8, : sentences + 1]
