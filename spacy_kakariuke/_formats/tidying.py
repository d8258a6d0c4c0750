"""Make a sentence that was read from a file fit to be given tokens."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from .._document.sentence import Argument, Part, Sentence


def _mended_head(head: int, own: int, size: int) -> int:
    if own < head < size:
        return head
    return -1 if own == size - 1 else size - 1


def mended(sentence: Sentence) -> Sentence:
    """Each arc that no head-final tree can have goes to the last bunsetsu, and has no label."""
    if not sentence.defect():
        return sentence
    chunks = []
    for number, chunk in enumerate(sentence.chunks):
        head = _mended_head(chunk.head, number, len(sentence.chunks))
        chunks.append(
            chunk
            if head == chunk.head
            else replace(chunk, head=head, type="D", case=None, gap=None)
        )
    return replace(sentence, chunks=chunks)


def visible_span(text: str, start: int, end: int) -> tuple[int, int]:
    """Without the white space at its ends. It is empty or reversed if nothing is left."""
    own = text[start:end]
    return end - len(own.lstrip()), start + len(own.rstrip())


def _heads_among(heads: Sequence[int], kept: Sequence[int]) -> list[int]:
    """What is left out hands its dependents on to its own head."""
    number_of = {index: number for number, index in enumerate(kept)}
    found = []
    for number, index in enumerate(kept):
        head = heads[index]
        while head > index and head not in number_of:
            index, head = head, heads[head]
        found.append(_mended_head(number_of.get(head, -1), number, len(kept)))
    return found


def _renumbered(
    arguments: Iterable[Argument], number_of: dict[int | None, int]
) -> tuple[Argument, ...]:
    kept = []
    for argument in arguments:
        answers = [
            answer if isinstance(answer, str) else number_of[answer]
            for answer in argument.answers
            if isinstance(answer, str) or answer in number_of
        ]
        if answers:
            kept.append(Argument.of(argument.case, answers, argument.prob, argument.is_required))
    return tuple(kept)


def _visible_parts(sentence: Sentence) -> list[tuple[Part, ...]]:
    """The base phrases of each bunsetsu."""
    owned = [(n, part) for n, chunk in enumerate(sentence.chunks) for part in chunk.base_phrases]
    spans = [visible_span(sentence.text, part.start, part.end) for _, part in owned]
    kept = [index for index, (start, end) in enumerate(spans) if start < end]
    found: list[tuple[Part, ...]] = [()] * len(sentence.chunks)
    for index, head in zip(kept, _heads_among([p.head for _, p in owned], kept), strict=True):
        owner, part = owned[index]
        found[owner] += (Part(*spans[index], head, part.type),)
    return found


def without_blanks(sentence: Sentence) -> Sentence:
    """No bunsetsu is white space alone, or has any at an end. The sentence must have no `defect`."""
    spans = [visible_span(sentence.text, chunk.start, chunk.end) for chunk in sentence.chunks]
    kept = [index for index, (start, end) in enumerate(spans) if start < end]
    number_of: dict[int | None, int] = {index: number for number, index in enumerate(kept)}
    heads = _heads_among([chunk.head for chunk in sentence.chunks], kept)
    parts = _visible_parts(sentence)
    chunks = [
        replace(
            sentence.chunks[index],
            start=spans[index][0],
            end=spans[index][1],
            head=head,
            arguments=_renumbered(sentence.chunks[index].arguments, number_of),
            base_phrases=parts[index],
            clause_end=number_of.get(sentence.chunks[index].clause_end),
            source=number_of.get(sentence.chunks[index].source),
        )
        for index, head in zip(kept, heads, strict=True)
    ]
    return replace(sentence, chunks=chunks)
