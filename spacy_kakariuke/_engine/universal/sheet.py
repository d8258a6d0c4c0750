"""What the models see of one run of words; compiled through `sheet.pxd`. Nothing is checked here.

The sheet has a row for each word, between margins of empty rows. A template names a cell by one of
three anchors, a number of rows from it, and a column.
"""

import numpy as np

from spacy_kakariuke._engine.trees.table import TreeTable

from ..._core.arrays import Ints

COLUMNS = (
    # Of the word itself
    "surface", "norm", "script", "tag", "kind", "form", "is_sign", "is_punctuation",
    # From the finished tree: its label, its place in its bunsetsu, and the label of that
    "dep", "place", "arc",
    # What has been chosen for it
    "role", "pos", "label",
    # Of a phrase's head: its function words, the last of them, its closing punctuation, the label of
    # its last bunsetsu, and the labels of the dependents that it has so far
    "ending", "particle", "pause", "exit", "governs",
    # Of the arc that is being weighed
    "distance", "rank", "agreement",
)  # fmt: skip
REACH = 3  # the most rows from an anchor to a cell

_WORD_COLUMNS, _WIDTH = COLUMNS.index("dep"), len(COLUMNS)
_DEP, _PLACE, _ARC = map(COLUMNS.index, ("dep", "place", "arc"))
_MARGIN = REACH + 1  # an anchor that stands for no word is in the row before the first


class Sheet:
    """Rows are numbered from 0, and `tokens[row]` is a row's token in the batch."""

    def __init__(self, trees: TreeTable, words: Ints) -> None:
        """`words` has the first columns of each word of the lexicon."""
        self.trees, self.words = trees, words
        table, longest = self.trees.tokens, 0
        for sentence in range(table.sentences):
            longest = max(longest, table.bounds[sentence + 1] - table.bounds[sentence])
        self.size, self.longest, self.has_tree = 0, longest, True
        self.cells = np.zeros((longest + 2 * _MARGIN) * _WIDTH, dtype=np.intp)
        self.tokens = np.empty(longest, dtype=np.intp)
        self.bunsetsu = np.empty(longest, dtype=np.intp)
        self.anchors = np.empty(3, dtype=np.intp)
        self.scores = np.empty(32, dtype=np.int32)

    def get(self, row: int, column: int) -> int:
        return self.cells[(row + _MARGIN) * _WIDTH + column]

    def set(self, row: int, column: int, value: int) -> None:
        self.cells[(row + _MARGIN) * _WIDTH + column] = value

    def anchor(self, word: int, head: int, other: int) -> None:
        self.anchors[0] = (word + _MARGIN) * _WIDTH
        self.anchors[1] = (head + _MARGIN) * _WIDTH
        self.anchors[2] = (other + _MARGIN) * _WIDTH

    def clear(self, has_tree: bool) -> None:
        """The finished tree says nothing of the words of an aside."""
        for cell in range(_MARGIN * _WIDTH, (self.size + _MARGIN) * _WIDTH):
            self.cells[cell] = 0
        self.size, self.has_tree = 0, has_tree

    def append(self, token: int, bunsetsu: int) -> None:
        row, word = self.size, self.trees.tokens.ids[token]
        self.tokens[row], self.bunsetsu[row] = token, bunsetsu
        self.size += 1
        for column in range(_WORD_COLUMNS):
            self.set(row, column, self.words[word, column])
        if self.has_tree:
            root = self.trees.table.roots[bunsetsu]
            is_first = row == 0 or self.bunsetsu[row - 1] != bunsetsu
            self.set(row, _DEP, 1 + self.trees.arcs[token, 1])
            self.set(row, _PLACE, 1 + 3 * is_first + (token >= root) + (token > root))
            self.set(row, _ARC, 1 + self.trees.arcs[root, 1])

    def root_of(self, bunsetsu: int) -> int:
        """The row of a bunsetsu's root, or -1."""
        if bunsetsu < 0 or not self.has_tree:
            return -1
        token, low, high = self.trees.table.roots[bunsetsu], 0, self.size - 1
        while low < high:
            middle = (low + high) // 2
            if self.tokens[middle] < token:
                low = middle + 1
            else:
                high = middle
        return low
