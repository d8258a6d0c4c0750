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


class Lexicon:
    """It only ever grows, so a thread can go on reading what it was given."""

    def __init__(self) -> None:
        self.words: list[Word] = []
        self._ids: dict[int, int] = {}
        self._columns: weakref.WeakKeyDictionary[Any, tuple[NDArray[Any], int]] = (
            weakref.WeakKeyDictionary()
        )
        self._lock = threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self.words) >= MAX_WORDS

    def ids(self, keys: list[int], make_word: Callable[[int], Word]) -> NDArray[np.intp]:
        """The number of each key. `make_word` is called with the position of each new one."""
        found: list[Any] = list(map(self._ids.get, keys))
        if None in found:
            with self._lock:
                position = -1
                for _ in range(found.count(None)):
                    position = found.index(None, position + 1)
                    key = keys[position]
                    if key not in self._ids:
                        self.words.append(make_word(position))
                        self._ids[key] = len(self.words) - 1
                    found[position] = self._ids[key]
        return np.array(found, dtype=np.intp)

    def column(self, compute: Compute) -> NDArray[Any]:
        """`compute`'s row for each word. The column lives as long as `compute`'s object does."""
        owner = getattr(compute, "__self__", compute)
        with self._lock:
            rows, filled = self._columns.get(owner, (None, 0))
            count = len(self.words)
            if rows is None or filled < count:
                new = compute(self.words[filled:])
                if rows is None or len(rows) < count:
                    # Pages that are never written cost no memory.
                    grown = np.empty((count + 2 * MAX_WORDS, *new.shape[1:]), dtype=new.dtype)
                    if rows is not None:
                        grown[:filled] = rows[:filled]
                    rows = grown
                rows[filled:count] = new
                self._columns[owner] = (rows, count)
            return rows


class Words(NamedTuple):
    """The words of a batch of sentences: sentence s is ids[bounds[s] : bounds[s + 1]]."""

    lexicon: Lexicon
    ids: NDArray[np.intp]
    bounds: NDArray[np.intp]

    def sentences(self) -> list[list[Word]]:
        words = [self.lexicon.words[each] for each in self.ids.tolist()]
        bounds = self.bounds.tolist()
        return [words[start:stop] for start, stop in itertools.pairwise(bounds)]
