"""Let Sudachi read a text without what would break its words, and give the tokens their text back."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..._core.lexicon import Entry, Lexicon
from ..._core.word import Word
from ..._text.graphemes import long_graphemes
from ..._text.markup import Markup, Role
from ..._text.wrapping import soft_line_breaks

# What Sudachi and the models read in place of code or an address.
PLAIN_NOUN = Word("URL", "名詞-普通名詞-一般", "", "URL", "URL")
_VARIATION_SELECTOR = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


class Edit(NamedTuple):
    start: int
    end: int
    replacement: str
    role: Role | None = None


def edits_of(text: str, markup: Sequence[Markup], hard_wrapped: bool) -> list[Edit]:
    """Compose kana, and take out variation selectors, markup and soft line breaks."""
    edits = []
    inside_graphemes: set[int] = set()
    for start, end in long_graphemes(text):
        plain = text[start] + _VARIATION_SELECTOR.sub("", text[start + 1 : end])
        edits.append(Edit(start, end, unicodedata.normalize("NFC", plain)))
        inside_graphemes.update(range(start + 1, end))
    edits += [
        Edit(start, end, PLAIN_NOUN.surface if role is Role.NOUN else "", role)
        for start, end, role in markup
        if inside_graphemes.isdisjoint((start, end))
    ]
    if hard_wrapped:
        edits += [
            Edit(start, end, "")
            for start, end in soft_line_breaks(text)
            # Between Latin words, it is a space.
            if start > 0 and not text[start - 1 : end + 1].isascii()
        ]
    outermost: list[Edit] = []
    for edit in sorted(edits, key=lambda edit: (edit.start, -edit.end, edit.role is None)):
        if not outermost or edit.start >= outermost[-1].end:
            outermost.append(edit)
    return outermost


class _Piece(NamedTuple):
    """A stretch that Sudachi reads at once, with where each of its characters stood in the text."""

    parts: list[str]
    starts: list[int]
    ends: list[int]


def _pieces(text: str, edits: Sequence[Edit]) -> Iterator[_Piece]:
    piece, position = _Piece([], [], []), 0
    for start, end, replacement, role in [*edits, Edit(len(text), len(text), "")]:
        piece.parts.append(text[position:start] + replacement)
        piece.starts.extend([*range(position, start), *[start] * len(replacement)])
        piece.ends.extend([*range(position + 1, start + 1), *[end] * len(replacement)])
        # White space must not close over markup, or the markup would be inside a blank token.
        if role is Role.TRAILING or (role and not replacement and text[end : end + 1].isspace()):
            yield piece
            piece = _Piece([], [], [])
        position = end
    yield piece


def _respelled(lexicon: Lexicon, text: str, word: Word, reading: str) -> Entry:
    key = (text, word, reading)
    if key not in lexicon.known:
        lexicon.known[key] = lexicon.add(text, word._replace(surface=text), reading)
    return lexicon.known[key]


def read_undressed(
    text: str,
    edits: Sequence[Edit],
    lexicon: Lexicon,
    read: Callable[[str], list[Entry]],
    read_removed: Callable[[str], list[Entry]],
) -> list[Entry]:
    """The tokens of the text. What was taken out stays inside a word, or else is read on its own."""
    tokens: list[tuple[int, int, Entry]] = []
    for piece in _pieces(text, edits):
        offset = 0
        for entry in read("".join(piece.parts)):
            start, end = piece.starts[offset], piece.ends[offset + len(entry.text) - 1]
            offset += len(entry.text)
            if tokens and start < tokens[-1][1]:  # the rest of a grapheme
                start, _, first = tokens.pop()
                entry = entry if first.is_space else first
            tokens.append((start, end, entry))
    nouns = {edit.start for edit in edits if edit.role is Role.NOUN}
    cuts = iter([edit.start for edit in edits if not edit.replacement] + [len(text) + 1])
    entries: list[Entry] = []
    position, cut = 0, next(cuts)
    for start, end, entry in [*tokens, (len(text), len(text), None)]:  # type: ignore[assignment]
        while position < start:  # one edit at a time, so that no token is of two
            while cut <= position:
                cut = next(cuts)
            entries += read_removed(text[position : min(cut, start)])
            position = min(cut, start)
        written, position = text[start:end], end
        if start in nouns:
            noun = PLAIN_NOUN._replace(lemma=written, norm=written)
            entries.append(_respelled(lexicon, written, noun, ""))
        elif entry is not None:
            is_same = written == entry.text
            entries.append(
                entry if is_same else _respelled(lexicon, written, entry.word, entry.reading)
            )
    return entries
