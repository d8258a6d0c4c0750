"""What dictionaries say of words and phrases: that 任天堂 is a company, or 清水寺 a name.

It keeps a hash of each entry, and not its text. An entry's *kind* is the set of its *clues*.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ..._core.arrays import Ints
from ..._core.lexicon import Words
from ..._core.word import Word
from ..features import fold
from ..heads import Head
from .lookup import PLACES, Matcher, hash_of, word_keys

CLUES_PER_KIND = 6
_LOW_BITS, _BUCKETS, _MOST_KINDS = 15, 2**16, 2**16


class Gazetteer:
    """`kinds[kind]` numbers its clues from 1, and is padded with zeros. Kind 0 has none."""

    def __init__(self, clues: list[str], kinds: Any, buckets: Any, entries: Any) -> None:
        self.clues, self.kinds = clues, np.ascontiguousarray(kinds, np.intp)
        self._buckets = np.ascontiguousarray(buckets, np.int32)
        self._entries = np.ascontiguousarray(entries, np.uint16)
        self._check()
        self._matcher = Matcher(self._buckets, self._entries)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.clues, self.kinds, self._buckets, self._entries)

    def _check(self) -> None:
        kinds, buckets, entries = self.kinds, self._buckets, self._entries
        is_sound = (
            kinds.shape[1:] == (CLUES_PER_KIND,)
            and 0 <= kinds.min() <= kinds.max() <= len(self.clues)
            and buckets.shape == (_BUCKETS + 1,)
            and buckets[0] == 0
            and (buckets[:-1] <= buckets[1:]).all()
            and entries.shape == (buckets[-1], 2)
            and entries[:, 1].max(initial=0) < len(kinds)
        )
        if not is_sound:
            raise ValueError("the parts of the gazetteer do not fit together")

    @classmethod
    def of(cls, clues_of: Mapping[str, Collection[str]]) -> "Gazetteer":
        """From each entry's text. One that has too many clues keeps the first in alphabetical order."""
        merged: dict[int, set[str]] = {}
        for text, own in clues_of.items():
            merged.setdefault(hash_of(fold("".join(text.split()))), set()).update(own)
        clues = sorted(set().union(*merged.values()))
        numbers = {clue: number for number, clue in enumerate(clues, 1)}
        kinds: dict[tuple[int, ...], int] = {(): 0}
        keys = np.array(sorted(merged), dtype=np.intp)
        entries = np.empty((len(keys), 2), np.uint16)
        entries[:, 0] = keys % 2**_LOW_BITS
        for row, key in enumerate(keys.tolist()):
            kind = tuple(sorted(numbers[clue] for clue in merged[key])[:CLUES_PER_KIND])
            entries[row, 1] = kinds.setdefault(kind, len(kinds) % _MOST_KINDS)
        if len(kinds) > _MOST_KINDS:
            raise ValueError(f"the entries have over {_MOST_KINDS:,} different sets of clues")
        padded = [kind + (0,) * (CLUES_PER_KIND - len(kind)) for kind in kinds]
        buckets = (keys >> _LOW_BITS).searchsorted(np.arange(_BUCKETS + 1))
        return cls(clues, padded, buckets, entries)

    @classmethod
    def read(cls, head: Head) -> "Gazetteer":
        arrays = (head.arrays[f"gazetteer.{name}"] for name in ("kinds", "buckets", "entries"))
        return cls(list(head.header["clues"]), *arrays)

    def arrays(self) -> dict[str, Any]:
        return {
            "gazetteer.kinds": self.kinds.astype(np.uint16),
            "gazetteer.buckets": self._buckets,
            "gazetteer.entries": self._entries,
        }

    def _keys(self, words: Sequence[Word]) -> Any:
        """As a method, so that a lexicon keeps its column no longer than this object lives."""
        return word_keys(words)

    def kinds_of(self, words: Sequence[Word]) -> Ints:
        """[word]: the kind of the entry that is just that word."""
        return self._matcher.kinds_of(word_keys(words))

    def match(self, words: Words) -> Ints:
        """[word, place]: the kind of the entry of several words in which it has that place."""
        kinds = np.zeros((len(words.ids), PLACES), dtype=np.intp)
        self._matcher.match(words.lexicon.column(self._keys), words.ids, words.bounds, kinds)
        return kinds

    def clue_rows(self, kinds: Ints, place: Any) -> Ints:
        """In a table that has a zero row, and then a row for each clue in each place."""
        clues = self.kinds[kinds]
        return (clues + place * len(self.clues)) * (clues > 0)
