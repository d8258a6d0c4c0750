"""The bunsetsu of a `TokenTable`; compiled through `bunsetsu_table.pxd`. Nothing is checked."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacy_kakariuke._pipeline.token_table import BLANK, TokenTable

from .notes import BUNSETSU, PROBABILITY, SENTENCE

# The usual notes and their keys are shared: new tuples for each would keep the collector busy.
_KEYS = [("._.", BUNSETSU, start, None) for start in range(256)]
_NOTES = [[(length, root) for root in range(length)] for length in range(24)]


class BunsetsuTable:
    """A bunsetsu runs up to the next one, less white space."""

    def __init__(self, tokens: TokenTable, marks: NDArray[np.intp]) -> None:
        """`marks[word]` is (starts a bunsetsu, is its root)."""
        self.tokens = tokens
        self.rows = np.empty((6, len(marks) + 1), dtype=np.intp)
        self.doc_bounds: list[int] = []
        self.lay_out(self.rows)
        self.fill(marks)

    def lay_out(self, rows: NDArray[np.intp]) -> None:
        self.word_bounds, self.root_words = rows[0], rows[1]
        self.bounds = rows[2]  # each sentence's first bunsetsu, then their number
        self.firsts, self.roots, self.lasts = rows[3], rows[4], rows[5]  # tokens

    def fill(self, marks: NDArray[np.intp]) -> None:
        tokens, count, sentences, word, blank = self.tokens, 0, 0, 0, BLANK
        for sentence in range(tokens.sentences):
            self.bounds[sentences] = count
            while tokens.doc_bounds[len(self.doc_bounds)] <= tokens.bounds[sentence]:
                self.doc_bounds.append(count)
            for token in range(tokens.bounds[sentence], tokens.bounds[sentence + 1]):
                if word < tokens.words and tokens.shown[word] == token:
                    if marks[word, 0]:
                        self.word_bounds[count], self.firsts[count] = word, token
                        count += 1
                    if marks[word, 0] or marks[word, 1]:
                        self.root_words[count - 1], self.roots[count - 1] = word, token
                    word += 1
                if tokens.states[token] != blank:
                    self.lasts[count - 1] = token
            if count > self.bounds[sentences]:
                sentences += 1
        self.word_bounds[count], self.bounds[sentences] = word, count
        self.doc_bounds += [count] * (len(tokens.doc_bounds) - len(self.doc_bounds))
        self.size, self.sentences = count, sentences

    def grouping(self) -> tuple[Any, Any, Any]:
        rows = self.rows
        return rows[0, : self.size + 1], rows[1, : self.size], rows[2, : self.sentences + 1]

    def start(self, bunsetsu: int) -> int:
        """Its first character in the batch."""
        return int(self.tokens.starts[self.firsts[bunsetsu]])

    def note_bunsetsu(self, docs: Any) -> None:
        tokens = self.tokens
        for number in range(len(docs)):
            user_data, offset = docs[number].user_data, tokens.doc_offsets[number]
            first, end = self.doc_bounds[number], self.doc_bounds[number + 1]
            for bunsetsu in range(first, end):
                start = self.start(bunsetsu)
                length = tokens.ends[self.lasts[bunsetsu]] - start
                root = tokens.starts[self.roots[bunsetsu]] - start
                note = _NOTES[length][root] if length < len(_NOTES) else (int(length), int(root))
                at = start - offset
                user_data[_KEYS[at] if at < len(_KEYS) else ("._.", BUNSETSU, at, None)] = note

    def note_trees(self, docs: Any, of_sentences: list[Any], probabilities: list[float]) -> None:
        """There is a probability for each bunsetsu, or none."""
        sentence = 0
        for number in range(len(docs)):
            user_data, offset = docs[number].user_data, self.tokens.doc_offsets[number]
            first, end = self.doc_bounds[number], self.doc_bounds[number + 1]
            while self.bounds[sentence] < end:
                start = self.start(self.bounds[sentence])
                user_data["._.", SENTENCE, start - offset, None] = of_sentences[sentence]
                sentence += 1
            for bunsetsu in range(first, end if probabilities else first):
                start = self.start(bunsetsu)
                user_data["._.", PROBABILITY, start - offset, None] = probabilities[bunsetsu]
