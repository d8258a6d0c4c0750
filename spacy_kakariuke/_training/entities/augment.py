"""Rewrite annotated texts, so that the head learns from contexts and not only from the names in them."""

import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

from ..._learning.spans import Annotated, Span

# Their words are few, and tell their type by themselves.
_NOT_NAMES = ("DATE", "TIME", "MONEY", "PERCENT")
_READING_OR_ASIDE = re.compile(r"[ぁ-ゖー\s]+|.*[()（）].*|.")
_LATIN_EDGE = re.compile(r"(?<=[^\x00-\x7f\W])(?=[A-Za-z0-9])|(?<=[A-Za-z0-9])(?=[^\x00-\x7f\W])")

Names = Mapping[str, list[str]]


def names_in(examples: Iterable[Annotated]) -> Names:
    """The distinct ones of each type."""
    names: dict[str, set[str]] = defaultdict(set)
    for text, spans, _ in examples:
        for start, end, types in spans:
            is_name = len(types) == 1 and types[0] not in _NOT_NAMES
            if is_name and not _READING_OR_ASIDE.fullmatch(text[start:end]):
                names[types[0]].add(text[start:end])
    return {label: sorted(own) for label, own in names.items()}


def _rewrite(example: Annotated, edit: Callable[[str, Span | None], str]) -> Annotated:
    """`edit` gets each span's text, and each stretch between them."""
    if any(one.end > following.start for one, following in pairwise(example.spans)):
        return example
    text, spans, position = "", [], 0
    for span in example.spans:
        text += edit(example.text[position : span.start], None)
        start, position = len(text), span.end
        text += edit(example.text[span.start : span.end], span)
        spans.append(Span(start, len(text), span.types))
    return Annotated(text + edit(example.text[position:], None), tuple(spans), example.unjudged)


def swap_names(example: Annotated, sources: Sequence[Names], chance: random.Random) -> Annotated:
    """Most of its names become others of the same type, from one of the sources."""
    names = chance.choice(sources)

    def edit(text: str, span: Span | None) -> str:
        is_name = span and len(span.types) == 1 and not _READING_OR_ASIDE.fullmatch(text)
        others = names.get(span.types[0]) if span and is_name else None
        return chance.choice(others) if others and chance.random() < 0.7 else text

    return _rewrite(example, edit)


def space_latin(example: Annotated) -> Annotated:
    """As technical writers type: 2024 年 4 月に Python を."""

    def edit(text: str, span: Span | None) -> str:
        return _LATIN_EDGE.sub(" ", text)

    return _rewrite(example, edit)
