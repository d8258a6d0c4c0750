"""The base phrases into which the Kyoto corpora divide a bunsetsu: 環境|問題を.

A bunsetsu's note lists its own, as (distance of the start, of the end, of the head's start or None, type).
"""

from bisect import bisect_right

from ..sentence import Part, Sentence
from .layer import Json, Layer, Notes, json_field, json_objects, json_span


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
                for start, end, head, type in note
            )

    def notes_of(self, sentence: Sentence) -> Notes:
        starts = [part.start for chunk in sentence.chunks for part in chunk.base_phrases]
        return [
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
