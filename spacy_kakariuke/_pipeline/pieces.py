"""Prepare text for Sudachi, which has a size limit and breaks words at invisible characters."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from .._graphemes import long_graphemes
from .._splitting import soft_line_breaks

# Sudachi takes 49,149 bytes, and slows down on long runs of one script well before that.
_PIECE_CHARACTERS = 4000
# Normalising can grow a character to 33 bytes, and there is a second limit of 65,535.
SAFE_CHARACTERS = 1900
_CUT_AFTER = [re.compile(f"(?s).*[{marks}]") for marks in ("\n", "。．！？", r"、，\s", "をのはが")]
_VARIATION_SELECTOR = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


def analyse(tokenizer: Any, text: str, limit: int = _PIECE_CHARACTERS) -> Iterator[Any]:
    """Sudachi's morphemes for one piece after another, cut at the strongest break in reach."""
    start = 0
    while start < len(text):
        end = start + limit
        if end < len(text):
            cuts = (pattern.match(text, start + limit // 4, end) for pattern in _CUT_AFTER)
            end = next((cut.end() for cut in cuts if cut), end)
        try:
            morphemes = tokenizer.tokenize(text[start:end])
        except Exception as error:
            if "too long" not in str(error) or limit < _PIECE_CHARACTERS:
                raise
            yield from analyse(tokenizer, text[start:end], SAFE_CHARACTERS)
        else:
            yield morphemes
        start = end


def simplify(text: str, hard_wrapped: bool) -> tuple[str, list[int]] | None:
    """The text with kana composed, and without variation selectors and soft line breaks.

    With it, for each of its offsets, where a token that ends there ends in `text`, or -1 inside a
    grapheme. None if the text needs none of this.
    """
    edits = [
        (
            start,
            end,
            unicodedata.normalize(
                "NFC", text[start] + _VARIATION_SELECTOR.sub("", text[start + 1 : end])
            ),
        )
        for start, end in long_graphemes(text)
    ]
    if hard_wrapped:
        for start, end in soft_line_breaks(text):
            # Between Latin words, it is a space.
            if start > 0 and not text[start - 1 : end + 1].isascii():
                edits.append((start, end, ""))
    if not edits:
        return None
    parts, ends, position = [], [0], 0
    for start, end, replacement in sorted(edits):
        parts += [text[position:start], replacement]
        ends += range(position + 1, start + 1)
        ends += [-1] * (len(replacement) - 1) + [end] * bool(replacement)
        position = end
    ends += range(position + 1, len(text) + 1)
    return "".join([*parts, text[position:]]), ends
