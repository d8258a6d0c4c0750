"""The bunsetsu of a `TokenTable`; compiled through `bunsetsu_table.pxd`. Nothing is checked here."""

import numpy as np

from spacy_kakariuke._engine.tokens.table import BLANK, LEADING, TokenTable

from ..._core.arrays import Ints


class BunsetsuTable:
    """A bunsetsu runs up to the next one, less white space. Sentences of white space are left out."""

    def __init__(self, tokens: TokenTable, marks: Ints) -> None:
        """`marks[word]` is (starts a bunsetsu, is its root)."""
        self.tokens = tokens
        self.rows = np.empty((6, len(marks) + 1), dtype=np.intp)
        self.text_bounds: list[int] = []  # each text's first sentence, then their number
        self.lay_out(self.rows)
        self.fill(marks)

    def lay_out(self, rows: Ints) -> None:
        self.word_bounds, self.root_words = rows[0], rows[1]
        self.bounds = rows[2]  # each sentence's first bunsetsu, then their number
        self.firsts, self.roots, self.lasts = rows[3], rows[4], rows[5]  # tokens

    def fill(self, marks: Ints) -> None:
        tokens, count, sentences, word, blank, leading = self.tokens, 0, 0, 0, BLANK, LEADING
        text, text_start = 0, 0
        for sentence in range(tokens.sentences):
            self.bounds[sentences] = count
            while text_start <= tokens.bounds[sentence]:
                self.text_bounds.append(sentences)
                text += 1
                text_start = tokens.text_bounds[text]
            waiting, last = -1, -1  # the first token that awaits the next word; the last of all
            for token in range(tokens.bounds[sentence], tokens.bounds[sentence + 1]):
                if tokens.states[token] == blank:
                    continue
                last, is_first = token, count == self.bounds[sentences]
                if word < tokens.words and tokens.shown[word] == token:
                    if marks[word, 0] or is_first:
                        self.word_bounds[count] = word
                        self.firsts[count] = token if waiting < 0 else waiting
                        count += 1
                    if marks[word, 0] or marks[word, 1] or is_first:
                        self.root_words[count - 1], self.roots[count - 1] = word, token
                    word, waiting = word + 1, -1
                elif waiting < 0 and (is_first or tokens.states[token] == leading):
                    waiting = token
                if waiting < 0:
                    self.lasts[count - 1] = token
            if count > self.bounds[sentences]:
                self.lasts[count - 1] = last
                sentences += 1
        self.word_bounds[count], self.bounds[sentences] = word, count
        self.text_bounds += [sentences] * (len(tokens.text_bounds) - len(self.text_bounds))
        self.size, self.sentences = count, sentences

    def grouping(self) -> tuple[Ints, Ints, Ints]:
        rows = self.rows
        return rows[0, : self.size + 1], rows[1, : self.size], rows[2, : self.sentences + 1]

    def root_tokens(self) -> Ints:
        return self.rows[4, : self.size]

    def start(self, bunsetsu: int) -> int:
        """Its first character in the batch."""
        return int(self.tokens.starts[self.firsts[bunsetsu]])

    def end(self, bunsetsu: int) -> int:
        return int(self.tokens.ends[self.lasts[bunsetsu]])
