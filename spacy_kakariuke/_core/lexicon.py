"""A bounded cache that numbers the words seen so far, and keeps what is computed from each.

It is compiled through `lexicon.pxd`.
"""

import itertools
import threading
import weakref
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints
from .word import FULL_STOPS, Word

# The model's column takes 1.5 kB a word. Whoever owns a full lexicon goes on with its successor.
MAX_WORDS = 32_000

Compute = Callable[[Sequence[Word]], NDArray[Any]]


class Entry:
    """One word of a lexicon. `text` is as it is written, and `word` as a model is shown it."""

    def __init__(self, text: str, word: Word, reading: str, id: int) -> None:
        self.text, self.word, self.reading, self.id = text, word, reading, id
        self.is_space = text.isspace()
        self.is_line_break = self.is_space and not text.strip("\r\n")
        self.is_full_stop = text in FULL_STOPS
        self.respelled: Entry | None = None  # the next entry that has the same key but other text
        self.spelling: Any = None  # the engine's record of the word; it must not refer to the entry


class _Column:
    def __init__(self, rows: NDArray[Any]) -> None:
        self.rows, self.filled = rows, len(rows)

    def extend(self, new: NDArray[Any]) -> None:
        count = self.filled + len(new)
        if len(self.rows) < count:
            # Pages that are never written cost no memory.
            grown = np.empty((count + 2 * MAX_WORDS, *new.shape[1:]), dtype=new.dtype)
            grown[: self.filled] = self.rows[: self.filled]
            self.rows = grown
        self.rows[self.filled : count] = new
        self.filled = count


class Lexicon:
    """It only ever grows, so a thread can go on reading what it was given.

    Two threads may add the same word. It then has two ids, which changes no result.
    """

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.known: dict[Hashable, Entry] = {}  # by any key that its owner chooses
        self._variants: dict[tuple[int, int], int] = {}
        self._columns: weakref.WeakKeyDictionary[Any, _Column] = weakref.WeakKeyDictionary()
        self._adding, self._computing = threading.Lock(), threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self.words) >= MAX_WORDS

    def successor(self) -> "Lexicon":
        """The lexicon to go on with when this one is full. Its ids are its own."""
        return Lexicon()

    def add(self, text: str, word: Word, reading: str = "") -> Entry:
        with self._adding:
            self.words.append(word)
            return Entry(text, word, reading, len(self.words) - 1)

    def constant(self, word: Word) -> Entry:
        """The one entry of a word that is its own key."""
        if word not in self.known:
            self.known[word] = self.add(word.surface, word)
        return self.known[word]

    def variant(self, id: int, followed_by: int) -> int:
        """The id of the same word with a space or an aside after it."""
        found = self._variants.get((id, followed_by))
        if found is None:
            word = self.words[id]._replace(followed_by=followed_by)
            found = self._variants[id, followed_by] = self.add(word.surface, word).id
        return found

    def column(self, compute: Compute) -> NDArray[Any]:
        """`compute`'s row for each word. The column lives as long as `compute`'s object does."""
        owner = getattr(compute, "__self__", compute)
        with self._computing:
            column = self._columns.get(owner)
            if column is None:
                column = self._columns[owner] = _Column(compute(self.words[:]))
            elif column.filled < len(self.words):
                column.extend(compute(self.words[column.filled :]))
            return column.rows


class Words(NamedTuple):
    """The words of a batch of sentences: sentence s is ids[bounds[s] : bounds[s + 1]]."""

    lexicon: Lexicon
    ids: Ints
    bounds: Ints

    def sentences(self) -> list[list[Word]]:
        words = [self.lexicon.words[id] for id in self.ids.tolist()]
        return [words[start:stop] for start, stop in itertools.pairwise(self.bounds.tolist())]
