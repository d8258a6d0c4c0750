"""The two linear models behind base phrases: where one starts, and what it depends on.

They read words and no network's vectors, so they suit any tree weights. A feature is a conjunction of
traits, hashed into a table. Stored weights depend on every detail of the traits and the templates.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from .._core.arrays import Floats, Ints
from .._core.word import Word
from .features import word_features
from .heads import Head

HEAD, FORMAT_VERSION = "base_phrases", 1
TABLE_SIZE = 1 << 17
# The first of `word_features`, and then the first two levels of the tag
TRAITS = ("norm", "surface", "prefix", "suffix", "shape", "tag", "class", "form", "space", "part")
IS_MARK, IS_CONTENT = len(TRAITS), len(TRAITS) + 1  # two more columns of `traits_of`
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)

# `0` is the word that may start a base phrase, and the others are its neighbours in the bunsetsu.
BOUNDARY_TEMPLATES = """
    0.tag  0.norm  0.surface  0.prefix  0.shape+0.tag  -1.tag  -1.norm  -1.suffix  -1.shape+-1.tag
    -1.tag+0.tag  -1.tag+-1.form+0.tag  -1.tag+0.norm  -1.norm+0.tag  -1.norm+0.norm
    -1.shape+0.shape  -1.shape+0.shape+-1.part+0.part  -1.shape+0.norm  -1.norm+0.shape
    -1.suffix+0.prefix  -1.space+-1.part+0.part  -2.tag+-1.tag+0.tag  -2.part+-1.norm+0.part
    -2.norm+-1.norm  -2.shape+-1.shape+0.shape  -1.tag+0.tag+1.tag  -1.part+0.norm+1.part
    0.norm+1.norm  0.part+1.norm  -1.shape+0.shape+1.shape  -1.part+0.part+1.norm+2.norm  seen+0.tag
    seen+-1.tag+0.tag  seen+0.norm
"""
# `own` and `head` are the content words of the two phrases, `ending` and `head_ending` their last
# words that are no marks, and `mark` their very last. `next` follows `own`, and `rival` follows `head`.
ARC_TEMPLATES = """
    kind  kind+distance+remaining  kind+own.tag  kind+own.norm  kind+head.norm  kind+head.tag
    kind+own.tag+head.tag  kind+own.norm+head.norm  kind+own.norm+head.tag  kind+own.tag+head.norm
    kind+distance+own.tag  kind+distance+own.norm  kind+distance+head.norm  kind+distance+head.tag
    kind+distance+own.shape+head.shape  kind+distance+own.suffix+head.suffix  kind+same+distance
    kind+distance+mark.norm+head_mark.norm  kind+distance+own.tag+next.tag+head.tag
    kind+distance+next.norm  kind+head.norm+rival.norm  kind+head.tag+rival.tag  kind+rival.norm
    kind+ending.norm+head.tag  kind+ending.norm+head.norm
    kind+ending.norm+ending.form+head_ending.tag  kind+ending.norm+head_ending.norm
    kind+ending.norm+mark.norm+rival.norm  kind+label+head.tag  kind+label+head.norm
    kind+label+rival.norm+head_ending.tag  kind+distance+before.tag+own.tag
"""


def traits_of(words: Sequence[Word]) -> Ints:
    """A column of a lexicon: [word, trait], each a hash."""
    rows = []
    for word in words:
        traits = (*word_features(word), "-".join(word.tag.split("-")[:2]))
        is_mark = word.tag.startswith(("補助記号", "空白"))
        is_content = not is_mark and not word.tag.startswith(("助詞", "助動詞"))
        hashes = (crc32(trait.encode(errors="replace")) >> 1 for trait in traits)
        rows.append((*hashes, is_mark, is_content))
    return np.array(rows, dtype=np.intp).reshape(-1, len(TRAITS) + 2)


def named_traits(traits: Ints, places: Mapping[str, Ints]) -> dict[str, Ints]:
    """`own.tag` and the like, for the words at each of the places."""
    return {
        f"{place}.{trait}": column
        for place, words in places.items()
        for trait, column in zip(TRAITS, traits[words].T, strict=False)
    }


def features_of(templates: str, values: Mapping[str, Ints]) -> Ints:
    """[template, example]: places in a table of weights."""
    rows = []
    for number, template in enumerate(templates.split(), 1):
        mixed: Any = np.uint64(number)
        for name in template.split("+"):
            mixed = (values[name].astype(np.uint64) + mixed) * _MULTIPLIER
            mixed ^= mixed >> np.uint64(29)
        rows.append(mixed & np.uint64(TABLE_SIZE - 1))
    return np.array(rows, dtype=np.intp)


class PhraseWeights(NamedTuple):
    boundaries: Floats
    arcs: Floats

    @classmethod
    def of(cls, head: Head) -> "PhraseWeights":
        scale = float(head.header["scale"])
        return cls(*(head.floats(name, (TABLE_SIZE,)) * scale for name in cls._fields))

    def to_bytes(self) -> bytes:
        """In 8 bits."""
        scale = max(float(np.abs(self).max()), 1e-6) / 127
        arrays = {
            name: np.rint(one / scale).astype(np.int8) for name, one in self._asdict().items()
        }
        return Head({"format": FORMAT_VERSION, "scale": scale}, arrays).to_bytes()
