"""Sudachi's one reading of spaced text.

Sudachi expects no spaces in Japanese, and misreads the words beside one. So it is given the text
without them, and told only that a word ends there.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence

import numpy as np

from ..._core.lexicon import Entry
from ..._core.word import Word
from ..tokens.batch import Tokens
from ..tokens.segmenter import check_unicode
from ..tokens.table import TokenTable
from .pieces import piece_spans

# Beside ASCII a space may be what ends a URL or a tag, so there it stays.
_REMOVED = re.compile(r"(?<=[^\x00-\x7f\s])[ 　](?=[^\x00-\x7f\s])")
_WIDE_SPACE = Word("　", "空白", "", "　", "　")


def read_pieces(
    read: Callable[[Sequence[str], Sequence[Collection[int]]], Tokens],
    texts: Sequence[str],
    cuts: Sequence[Collection[int]] = (),
    hard_wrapped: bool = False,
) -> Tokens:
    """`read` is a segmenter's `tokens`. No token lies across a space, or one of a text's `cuts`."""
    spaces, closed_cuts = [], []
    for number, text in enumerate(texts):
        check_unicode(text)  # now, so that a message gives the true place
        removed = [space.start() for space in _REMOVED.finditer(text)]
        edges = [edge for span in piece_spans(text, hard_wrapped) for edge in span]
        edges += cuts[number] if cuts else ()
        spaces.append(set(removed))
        closed_cuts.append({edge - bisect_left(removed, edge) for edge in edges})
    closed, lexicon, *_ = read([_REMOVED.sub("", text) for text in texts], closed_cuts)
    entries: list[Entry] = []
    has_space, bounds = [], [0]
    for number, text in enumerate(texts):
        place = 0
        for token in range(closed.text_bounds[number], closed.text_bounds[number + 1]):
            entries.append(closed.entries[token])
            has_space.append(closed.end(token) < closed.start(token + 1))
            place += closed.start(token + 1) - closed.start(token)
            if place in spaces[number]:
                if text[place] == " ":
                    has_space[-1] = True
                else:
                    entries.append(lexicon.constant(_WIDE_SPACE))
                    has_space.append(False)
                place += 1
        bounds.append(len(entries))
    marks = np.zeros((len(entries), 2), dtype=np.int64)
    marks[:, 0] = has_space
    return Tokens(TokenTable(list(texts), entries, bounds, marks), lexicon, {})
