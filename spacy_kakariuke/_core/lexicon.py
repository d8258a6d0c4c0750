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

# A word takes about 0.7 kB with its columns. Whoever owns a full lexicon goes on with its successor.
MAX_WORDS = 80_000
_BUCKETS = 131_071  # a prime

Compute = Callable[[Sequence[Word]], NDArray[Any]]


def initials(text: str, start: int, end: int) -> int:
    """The first three characters of text[start:end], as one number."""
    packed = 0
    for position in range(start, min(end, start + 3)):
        character = ord(text[position])
        packed = packed << 21 | character
    return packed


class Entry:
    """One word of a lexicon. `text` is as it is written, and `word` as a model is shown it."""

    def __init__(self, text: str, word: Word, reading: str, id: int) -> None:
        self.text, self.word, self.reading, self.id = text, word, reading, id
        # With these two, most words are recognised without a visit to their strings.
        self.length, self.initials = len(text), initials(text, 0, len(text))
        self.is_space = text.isspace()
        self.is_line_break = self.is_space and not text.strip("\r\n")
        self.is_full_stop = len(text) == 1 and text in FULL_STOPS
        self.uses = 0  # whoever wants the word to outlive its lexicon counts them
        self.number = -1  # in a dictionary, if the word is filed under one
        self.next: Entry | None = None  # in the same bucket
        self.spelling: Any = None  # the engine's record of the word; it must not refer to the entry


class _Column:
    def __init__(self, rows: NDArray[Any], filled: int) -> None:
        self.rows, self.filled = rows, filled

    def _room_for(self, count: int) -> NDArray[Any]:
        """Pages that are never written cost no memory."""
        return np.empty((count + 2 * MAX_WORDS, *self.rows.shape[1:]), dtype=self.rows.dtype)

    def extend(self, new: NDArray[Any]) -> None:
        count = self.filled + len(new)
        if len(self.rows) < count:
            grown = self._room_for(count)
            grown[: self.filled] = self.rows[: self.filled]
            self.rows = grown
        self.rows[self.filled : count] = new
        self.filled = count

    def select(self, ids: Ints) -> "_Column":
        """The rows of these ids, which ascend, as far as they have been computed."""
        count = int(np.searchsorted(ids, self.filled))
        rows = self._room_for(count)
        self.rows.take(ids[:count], axis=0, out=rows[:count], mode="clip")  # "raise" would buffer
        return _Column(rows, count)


class Lexicon:
    """It only ever grows, so a thread can go on reading what it was given.

    A word is found by its number in a dictionary (`find`), or by any other key (`known`). Two threads
    may add the same word. It then has two ids, which changes no result.
    """

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.known: dict[Hashable, Entry] = {}
        self.tags: dict[int, tuple[str, str]] = {}  # a tag and an inflection, by their number
        self._entries: list[Entry] = []
        self._buckets: list[Entry | None] = []  # a dict would take five reads of memory, not two
        self._variants: dict[tuple[int, int], int] = {}
        self._columns: weakref.WeakKeyDictionary[Any, _Column] = weakref.WeakKeyDictionary()
        self._adding, self._computing = threading.Lock(), threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self.words) >= MAX_WORDS

    def successor(self) -> "Lexicon":
        """A lexicon of the most used words, with their columns. Its ids are its own."""
        entries, keys = self._entries[:], {}
        for key, entry in self.known.copy().items():
            keys[entry.id] = key
        uses = np.array([entry.uses for entry in entries], np.int64)
        ids = np.argsort(-uses, kind="stable")[: MAX_WORDS // 2]
        ids = np.sort(ids[uses[ids] > 1])
        successor = Lexicon()
        for id in ids.tolist():
            entry = entries[id]
            kept = successor.add(entry.text, entry.word, entry.reading)
            # A word that has gone out of use is dropped after a few turns.
            kept.uses, kept.spelling = (entry.uses + 1) // 2, entry.spelling
            if entry.number >= 0:
                successor.file(kept, entry.number)
            elif id in keys:
                successor.known[keys[id]] = kept
        with self._computing:
            for owner, column in self._columns.items():
                successor._columns[owner] = column.select(ids)
        return successor

    def add(self, text: str, word: Word, reading: str = "") -> Entry:
        with self._adding:
            entry = Entry(text, word, reading, len(self.words))
            self.words.append(word)
            self._entries.append(entry)
        return entry

    def find(self, number: int, text: str, start: int, end: int) -> Entry | None:
        """The entry that is filed under the number and is written as text[start:end]."""
        if not self._buckets:
            return None
        entry, packed = self._buckets[number % _BUCKETS], initials(text, start, end)
        while entry is not None and not (
            entry.number == number
            and entry.length == end - start
            and entry.initials == packed
            and (entry.length <= 3 or text.startswith(entry.text, start))
        ):
            entry = entry.next
        return entry

    def file(self, entry: Entry, number: int) -> None:
        """Last in its bucket, because the words that come early are the common ones."""
        if not self._buckets:
            self._buckets = [None] * _BUCKETS
        entry.number, last = number, self._buckets[number % _BUCKETS]
        if last is None:
            self._buckets[number % _BUCKETS] = entry
            return
        while last.next is not None:
            last = last.next
        last.next = entry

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
                rows = compute(self.words[:])
                column = self._columns[owner] = _Column(rows, len(rows))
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
