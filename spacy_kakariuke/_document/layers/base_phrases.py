"""The base phrases into which the Kyoto corpora divide a bunsetsu: 環境|問題を.

A bunsetsu's note lists its own, as (distance of the start, of the end, of the head's start or None, type).
The last has the bunsetsu's arc, and follows it when that is edited. But a corpus can give the two
different arcs. Then the last goes on with the bunsetsu's own, so that this is not taken for an edit.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from ..sentence import Chunk, Part, Sentence
from .layer import Json, Layer, Notes, json_field, json_objects, json_span


def _disagreeing(chunks: Sequence[Chunk]) -> dict[int, Part]:
    """The bunsetsu whose last base phrase does not have their arc, each with one that does."""
    if not all(chunk.base_phrases for chunk in chunks):
        return {}
    bounds, found = [0, *accumulate(len(chunk.base_phrases) for chunk in chunks)], {}
    for number, chunk in enumerate(chunks):
        if 0 <= chunk.head < len(chunks):
            last, inside = chunk.base_phrases[-1], range(bounds[chunk.head], bounds[chunk.head + 1])
            if last.head not in inside or last.type != chunk.type:
                head = last.head if last.head in inside else inside[-1]
                found[number] = Part(last.start, last.end, head, chunk.type)
    return found


def follow_tree(chunks: Sequence[Chunk], is_edited: Callable[[int], bool]) -> None:
    """Give the arc of each edited bunsetsu to its last base phrase."""
    for number, last in _disagreeing(chunks).items():
        if is_edited(number):
            chunks[number].base_phrases = (*chunks[number].base_phrases[:-1], last)


def _arc(chunks: Sequence[Chunk], number: int) -> tuple[int, str]:
    chunk = chunks[number]
    return chunks[chunk.head].start - chunk.start, chunk.type


class _BasePhrases(Layer):
    name, key = "base_phrases", "kakariuke_base_phrases_v1"

    def is_in(self, sentence: Sentence) -> bool:
        return bool(sentence.chunks and sentence.chunks[-1].base_phrases)

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        """After a merge across bunsetsu they no longer fit, and are left out."""
        pairs = list(zip(sentence.chunks, notes, strict=True))
        if not all(note and chunk.start + note[-1][1] == chunk.end for chunk, note in pairs):
            return
        starts = [chunk.start + part[0] for chunk, note in pairs for part in note]
        for chunk, note in pairs:
            chunk.base_phrases = tuple(
                Part(
                    chunk.start + start,
                    chunk.start + end,
                    -1
                    if head is None or chunk.start + head >= len(sentence.text)
                    else bisect_right(starts, chunk.start + head) - 1,
                    type,
                )
                for start, end, head, type, *_ in note
            )
        chunks = sentence.chunks
        follow_tree(chunks, lambda number: tuple(pairs[number][1][-1][4:]) != _arc(chunks, number))

    def notes_of(self, sentence: Sentence) -> Notes:
        starts = [part.start for chunk in sentence.chunks for part in chunk.base_phrases]
        notes: list[Any] = [
            tuple(
                (
                    start - chunk.start,
                    min(end, chunk.end) - chunk.start,
                    starts[head] - chunk.start if 0 <= head < len(starts) else None,
                    type,
                )
                for start, end, head, type in chunk.base_phrases
            )
            for chunk in sentence.chunks
        ]
        for number in _disagreeing(sentence.chunks):
            *inner, last = notes[number]
            notes[number] = (*inner, (*last, *_arc(sentence.chunks, number)))
        return notes

    def write_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        for unit, chunk in zip(units, sentence.chunks, strict=True):
            unit["base_phrases"] = [part._asdict() for part in chunk.base_phrases]

    def read_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        if not any("base_phrases" in unit for unit in units):
            return
        given = [json_objects(unit, "base_phrases") or [] for unit in units]
        if any(given) and not all(given):
            raise ValueError('either every bunsetsu has "base_phrases", or none has')
        count = sum(map(len, given))
        for chunk, parts in zip(sentence.chunks, given, strict=True):
            chunk.base_phrases = tuple(_read(part, chunk.end, count) for part in parts)


def _read(given: Json, end: int, count: int) -> Part:
    head, type = json_field(given, "head", int, -1), json_field(given, "type", str, "D")
    if not -1 <= head < count or type not in ("D", "P", "A", "I"):
        raise ValueError('one of "base_phrases" has a head out of range, or an unknown type')
    return Part(*json_span(given, "base_phrases", end), head, type)


BASE_PHRASES = _BasePhrases()
