"""The words in which entities are looked for; compiled through `words.pxd`. Nothing is checked here.

They are those that the tree network is shown, with each aside in its place: 1925年（大正14年）3月 is
one date, and what stands in brackets after a name is often that name again.
"""

from typing import Any

import numpy as np

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable
from spacy_kakariuke._engine.tokens.table import BLANK, HIDDEN, IN_ASIDE, SHOWN, TokenTable

from ..._core.arrays import Ints
from ..._core.word import SPACE


class WordTable:
    """Words are numbered through the batch, and a *row* is a run of them that is read together.

    A row is a sentence, or one of the `hashtags`, which are pairs of characters in the batch, in order.
    `variant` is `Lexicon.variant`.
    """

    def __init__(self, table: TokenTable, hashtags: list[tuple[int, int]], variant: Any) -> None:
        self.table, self.size, self.rows = table, 0, 0
        self.arrays = np.zeros((3, table.size + 1), dtype=np.intp)
        self.lay_out(self.arrays)
        self.list_sentences(variant)
        for start, end in hashtags:
            self.list_hashtag(start, end)

    def lay_out(self, arrays: Ints) -> None:
        self.tokens, self.ids, self.bounds = arrays[0], arrays[1], arrays[2]

    def add(self, token: int) -> None:
        self.tokens[self.size], self.ids[self.size] = token, self.table.ids[token]
        self.size += 1

    def end_row(self) -> None:
        if self.size > self.bounds[self.rows]:
            self.rows += 1
            self.bounds[self.rows] = self.size

    def list_sentences(self, variant: Any) -> None:
        table, shown, in_aside, blank = self.table, SHOWN, IN_ASIDE, BLANK
        for sentence in range(table.sentences):
            is_spaced = False
            for token in range(table.bounds[sentence], table.bounds[sentence + 1]):
                state = table.states[token]
                if state in (shown, in_aside):
                    if is_spaced and self.size > self.bounds[self.rows]:
                        self.ids[self.size - 1] = variant(int(self.ids[self.size - 1]), SPACE)
                    self.add(token)
                    is_spaced = False
                elif state == blank:
                    entry = table.entries[token]
                    is_spaced = is_spaced or not entry.is_line_break
                is_spaced = is_spaced or table.ends[token] < table.starts[token + 1]
            self.end_row()

    def list_hashtag(self, start: int, end: int) -> None:
        hidden = HIDDEN
        for token in range(self.table.token_at(start), self.table.token_at(end)):
            if self.table.states[token] == hidden:
                self.add(token)
        self.end_row()

    def ids_and_bounds(self) -> tuple[Ints, Ints]:
        return self.arrays[1, : self.size], self.arrays[2, : self.rows + 1]

    def start(self, word: int) -> int:
        """Its first character in the batch."""
        return int(self.table.starts[self.tokens[word]])

    def end(self, word: int) -> int:
        """Less the reading that Sudachi keeps in a word: 東京(とうきょう)."""
        text, start, end = self.table.text, self.start(word), self.table.end(self.tokens[word])
        if text[end - 1] in ")）":
            for position in range(start + 1, end):
                if text[position] in "(（":
                    return position
        return end

    def characters(self) -> Ints:
        """[word]: its start and its end."""
        array = np.empty((self.size, 2), dtype=np.intp)
        places = array
        for word in range(self.size):
            places[word, 0], places[word, 1] = self.start(word), self.end(word)
        return array

    def lone_brackets(self, spans: Ints) -> list[int]:
        """Of each span whose brackets do not pair up, a word that is to blame."""
        found, text = [], self.table.text
        for row in range(spans.shape[0]):
            depth, blamed = 0, -1
            for word in range(spans[row, 0], spans[row, 1] + 1):
                start = self.start(word)
                if self.table.ends[self.tokens[word]] > start + 1:
                    continue
                if text[start] in "(（「『【〈《[［“":
                    depth, blamed = depth + 1, word if depth == 0 else blamed
                elif text[start] in ")）」』】〉》]］”":
                    depth -= 1
                    if depth < 0:
                        blamed = word
                        break
            if depth:
                found.append(blamed)
        return found

    def follows_sign(self, word: int) -> bool:
        """As in △12億円, which is a loss. A sign that starts its row is more likely a bullet."""
        if word == 0 or self.table.text[self.start(word - 1)] not in "△▲±":
            return False
        is_adjacent = self.start(word - 1) + 1 == self.start(word)
        return is_adjacent and not np.isin([word - 1, word], self.ids_and_bounds()[1]).any()

    def notes(self, bunsetsu: BunsetsuTable, spans: Ints, types: list[str]) -> list[Any]:
        """Those of the layer of entities. `spans` has rows of (first word, last word, type)."""
        notes: list[Any] = [None] * bunsetsu.size
        for sentence in range(bunsetsu.sentences):
            notes[bunsetsu.bounds[sentence + 1] - 1] = ()
        owner = 0
        for row in range(spans.shape[0]):
            first, label = spans[row, 0], types[spans[row, 2]]
            is_free = row == 0 or spans[row - 1, 1] < first - 1
            if is_free and self.follows_sign(first) and label in ("MONEY", "PERCENT"):
                first -= 1
            token = self.tokens[first]
            owner = owner if bunsetsu.firsts[owner] <= token else 0  # the hashtags start again
            while owner + 1 < bunsetsu.size and bunsetsu.firsts[owner + 1] <= token:
                owner += 1
            origin = bunsetsu.start(owner)
            start, end = self.start(first) - origin, self.end(spans[row, 1]) - origin
            entity = (start, end, label)
            notes[owner] = (*notes[owner], entity) if notes[owner] else (entity,)
        return notes
