"""What the entity head looks up for a word; compiled through `lookup.pxd`. Nothing is checked here.

A stored head depends on every detail of these features and hashes.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spacy_kakariuke._model.features import fold, word_features

from ..._core.arrays import Ints
from ..._core.word import Word

SHARED_FEATURES, OWN_FEATURES = 9, 11
# Where a word stands in an entry of the gazetteer.
WHOLE, FIRST, MIDDLE, LAST = range(4)
PLACES = 4
LONGEST_ENTRY = 8  # words
# Hashes have 31 bits, so that no product overflows.
_BASE, _MASK = 0x5E3779B1, 0x7FFFFFFF
# What a word can be in an entry of several words.
_ANYWHERE, _NOT_AT_AN_END, _NOWHERE = range(3)
_JOINERS = frozenset("のがヶケ・=-&.'!/")


def _unfolded(surface: str) -> str:
    """What `fold` erases: that NEC and Sony are no words of English, and that 45 is no day or month."""
    if len(surface) == 2 and surface.isdecimal():
        return "month" if int(surface) <= 12 else "day" if int(surface) <= 31 else ""
    return "A" if surface.isupper() else "Aa" if surface[:1].isupper() else ""


def own_features(word: Word, shared: tuple[str, ...]) -> tuple[str, ...]:
    """`shared` has its `word_features`. As there, the lexical ones come first."""
    surface = shared[1][len("surface=") :]
    length = len(surface)
    return (
        shared[0],
        shared[1],
        f"opening={surface[:2]}" if length > 2 else "",
        f"ending={surface[length - 2 :]}" if length > 2 else "",
        shared[2],
        shared[3],
        shared[4],
        f"length={min(length, 8)}{_unfolded(word.surface)}",
        shared[5],
        shared[7],
        shared[8],
    )


def feature_rows(
    words: Sequence[Word], shared_row_of: dict[str, int], own_row_of: dict[str, int]
) -> tuple[Ints, Ints]:
    """[word, feature] in the tree network's embedding, and in the head's. Row 0 stands for none."""
    shared_array = np.empty((len(words), SHARED_FEATURES), dtype=np.intp)
    own_array = np.empty((len(words), OWN_FEATURES), dtype=np.intp)
    shared_rows, own_rows = shared_array, own_array
    for number in range(len(words)):
        features = word_features(words[number])
        for column in range(len(features)):
            shared_rows[number, column] = shared_row_of.get(features[column], 0)
        features = own_features(words[number], features)
        for column in range(len(features)):
            own_rows[number, column] = own_row_of.get(features[column], 0)
    return shared_array, own_array


def hash_of(folded: str) -> int:
    """A polynomial, so that a phrase's hash follows from those of its words, however it is cut."""
    total = 0
    for character in folded:
        total = (total + ord(character)) * _BASE & _MASK
    return total


def word_keys(words: Sequence[Word]) -> Any:
    """[word]: its hash, the factor that shifts another hash past it, and what it can be in an entry."""
    array = np.empty((len(words), 3), dtype=np.int64)
    keys = array
    for number in range(len(words)):
        word = words[number]
        folded, tag, factor = fold(word[0]), word[1], 1
        for _ in range(len(folded)):
            factor = factor * _BASE & _MASK
        role = _ANYWHERE
        if tag.startswith("助") or tag.startswith("補助記号"):
            role = _NOT_AT_AN_END if folded in _JOINERS else _NOWHERE
        keys[number, 0], keys[number, 1], keys[number, 2] = hash_of(folded), factor, role
    return array


class Matcher:
    """Entry e has a hash's low 15 bits in entries[e, 0], and its kind beside it.

    The entries whose other bits are h are buckets[h] .. buckets[h + 1] - 1.
    """

    def __init__(self, buckets: Any, entries: Any) -> None:
        self.buckets, self.entries = buckets, entries

    def kind_of(self, key: int) -> int:
        """0 if there is no such entry."""
        for entry in range(self.buckets[key >> 15], self.buckets[(key >> 15) + 1]):
            if self.entries[entry, 0] == key & 0x7FFF:
                return self.entries[entry, 1]
        return 0

    def kinds_of(self, keys: Any) -> Ints:
        """[word]: the kind of the entry that is just that word."""
        array = np.empty(keys.shape[0], dtype=np.intp)
        kinds = array
        for word in range(keys.shape[0]):
            kinds[word] = self.kind_of(keys[word, 0])
        return array

    def match(self, keys: Any, ids: Ints, bounds: Ints, kinds: Ints) -> None:
        """Fill the FIRST, MIDDLE and LAST of kinds[word], which start as zeros.

        `keys[id]` is a row of `word_keys`. Of the entries that start at a word only the longest counts,
        and one that lies inside an earlier one does not count at all.
        """
        first_place, middle_place, last_place, longest = FIRST, MIDDLE, LAST, LONGEST_ENTRY
        for sentence in range(bounds.shape[0] - 1):
            reached = -1
            for first in range(bounds[sentence], bounds[sentence + 1]):
                if keys[ids[first], 2] != _ANYWHERE:
                    continue
                key, kind, last = keys[ids[first], 0], 0, first
                for word in range(first + 1, min(first + longest, bounds[sentence + 1])):
                    id = ids[word]
                    if keys[id, 2] == _NOWHERE:
                        break
                    own, factor = keys[id, 0], keys[id, 1]
                    key = (key * factor + own) & _MASK
                    if keys[id, 2] == _ANYWHERE and word > reached:
                        found = self.kind_of(key)
                        if found:
                            kind, last = found, word
                if kind:
                    kinds[first, first_place] = kinds[last, last_place] = kind
                    for word in range(first + 1, last):
                        kinds[word, middle_place] = kind
                    reached = last
