"""The columns of the sheet that depend on a word alone; compiled through `words.pxd`."""

from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Ints
from ..._core.word import Word

_PUNCTUATION = ("補助記号-括弧", "補助記号-句点", "補助記号-読点")
_grammars: dict[tuple[str, str], tuple[int, ...]] = {}


def _hash(text: str) -> int:
    """Python's own changes from run to run."""
    value = 0
    for character in text:
        code = ord(character)
        value = (value * 0x1F3D5B79 + code) & 0x3FFFFFFF
    return value


def _scripts(text: str) -> int:
    """A bit for each that it has."""
    found = 0
    for character in text:
        code = ord(character)
        if 0xFF01 <= code <= 0xFF5E:  # full-width forms
            code -= 0xFEE0
        if code < 0x80:
            found |= (48 <= code <= 57) | (65 <= code <= 90) << 1 | (97 <= code <= 122) << 2
        else:
            found |= 8 if 0x3041 <= code <= 0x3096 else 16 if 0x30A1 <= code <= 0x30FC else 32
    return found


def _grammar(tag: str, inflection: str) -> tuple[int, ...]:
    kind, form = tag.partition("-")[0], inflection.rpartition(";")[2].partition("-")[0]
    signs = kind == "補助記号", tag.startswith(_PUNCTUATION)
    found = _grammars[tag, inflection] = _hash(tag), _hash(kind), _hash(form), *signs
    return found


def word_columns(words: Sequence[Word]) -> Ints:
    array = np.empty((len(words), 8), dtype=np.intp)
    rows = array
    for row in range(len(words)):
        surface, tag, inflection, _, norm, _ = words[row]
        grammar = _grammars.get((tag, inflection)) or _grammar(tag, inflection)
        rows[row, 0], rows[row, 1], rows[row, 2] = _hash(surface), _hash(norm), _scripts(surface)
        rows[row, 3], rows[row, 4], rows[row, 5], rows[row, 6], rows[row, 7] = grammar
    return array
