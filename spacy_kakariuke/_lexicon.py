"""A bounded cache that numbers the words seen so far, and keeps what is computed from each."""

import itertools
import threading
import weakref
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._word import Word

# The model's column takes 1.5 kB a word. A full lexicon is replaced by an empty one.
MAX_WORDS = 32_000

Compute = Callable[[Sequence[Word]], NDArray[Any]]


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
    """It only ever grows, so a thread can go on reading what it was given."""

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.ids: dict[int, int] = {}  # by key
        self._columns: weakref.WeakKeyDictionary[Any, _Column] = weakref.WeakKeyDictionary()
        self._lock = threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self.words) >= MAX_WORDS

    def add(self, key: int, word: Word) -> int:
        with self._lock:
            if key not in self.ids:
                self.words.append(word)
                self.ids[key] = len(self.words) - 1
        return self.ids[key]

    def column(self, compute: Compute) -> NDArray[Any]:
        """`compute`'s row for each word. The column lives as long as `compute`'s object does."""
        owner = getattr(compute, "__self__", compute)
        with self._lock:
            column = self._columns.get(owner)
            if column is None:
                column = self._columns[owner] = _Column(compute(self.words))
            elif column.filled < len(self.words):
                column.extend(compute(self.words[column.filled :]))
            return column.rows


class Words(NamedTuple):
    """The words of a batch of sentences: sentence s is ids[bounds[s] : bounds[s + 1]]."""

    lexicon: Lexicon
    ids: NDArray[np.intp]
    bounds: NDArray[np.intp]

    def sentences(self) -> list[list[Word]]:
        words = [self.lexicon.words[each] for each in self.ids.tolist()]
        bounds = self.bounds.tolist()
        return [words[start:stop] for start, stop in itertools.pairwise(bounds)]
