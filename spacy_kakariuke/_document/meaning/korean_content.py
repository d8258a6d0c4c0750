"""The content and lemma of a Korean bunsetsu, whose tokens join Kiwi's morphemes with `+`."""

from collections.abc import Sequence
from itertools import dropwhile, takewhile

from ..sentence import Morpheme

PUNCTUATION_TAGS = ("SF", "SP", "SS", "SE", "SO")


def korean_content(tokens: Sequence[Morpheme]) -> tuple[int, int, str]:
    """The start, end and dictionary form of what stands before its particles and endings.

    Where a stem has fused with its ending (봤다), the span is the whole word.
    """
    *earlier, last = tokens
    morphemes = zip(last.spelling.tag.split("+"), last.spelling.lemma.split("+"), strict=False)
    opened = dropwhile(lambda morpheme: morpheme[0].startswith(PUNCTUATION_TAGS), morphemes)
    kept = list(takewhile(lambda morpheme: not morpheme[0].startswith(("J", "E", "VCP")), opened))
    while kept and kept[-1][0].startswith(PUNCTUATION_TAGS):
        kept.pop()
    stem = "".join(form for _, form in kept) or last.spelling.surface
    place = last.spelling.surface.find(stem)
    start, end = (
        (last.start, last.end)
        if place < 0
        else (last.start + place, last.start + place + len(stem))
    )
    ending = "다" if kept and kept[-1][0].startswith(("V", "XSV", "XSA")) else ""
    lemma = " ".join([*(token.spelling.surface for token in earlier), stem + ending])
    return earlier[0].start if earlier else start, end, lemma
