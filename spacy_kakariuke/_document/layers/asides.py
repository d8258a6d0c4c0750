"""The sentences inside round brackets.

A bunsetsu's note lists those in its brackets, and a sentence's last bunsetsu always has one. They have
no tokens of their own in a Doc, so each is stored whole: (distance of its start, text, score, status,
best trees, bunsetsu, morphemes, the notes of each of its layers by key).
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from ..sentence import Chunk, Morpheme, Sentence, Spelling, alternatives_of
from .from_json import sentence_of_json
from .layer import Json, Layer, Notes, json_objects


class AsideLayer(Layer):
    name, key = "asides", "kakariuke_asides_v1"

    def __init__(self, layers: Sequence[Layer]) -> None:
        """`layers` are those that an aside can have, which come to include this one."""
        self._layers = layers

    def is_in(self, sentence: Sentence) -> bool:
        return sentence.has_asides

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        for chunk, note in zip(sentence.chunks, notes, strict=True):
            if note is not None:
                sentence.has_asides, origin = True, sentence.offset + chunk.start
                chunk.asides = tuple(self._unpacked(stored, origin) for stored in note)

    def notes_of(self, sentence: Sentence) -> Notes:
        return [
            tuple(self.packed(aside, sentence.offset + chunk.start) for aside in chunk.asides)
            if chunk.asides or chunk is sentence.chunks[-1]
            else None
            for chunk in sentence.chunks
        ]

    def packed(self, aside: Sentence, origin: int) -> tuple[Any, ...]:
        """`origin` is where its host bunsetsu starts."""
        return (
            aside.offset - origin,
            aside.text,
            aside.score,
            aside.status,
            aside.nbest and tuple(tuple(tree.values()) for tree in aside.nbest),
            tuple(
                (c.start, c.end, c.head, c.type, c.case, c.gap, c.prob, c.dep) for c in aside.chunks
            ),
            tuple(tuple((tuple(m.spelling), *m[1:]) for m in group) for group in aside.morphemes),
            {one.key: tuple(one.notes_of(aside)) for one in self._layers if one.is_in(aside)},
        )

    def _unpacked(self, stored: Any, origin: int) -> Sentence:
        distance, text, score, status, trees, chunks, morphemes, notes = stored
        aside = Sentence(
            text,
            [Chunk(*fields) for fields in chunks],
            [[Morpheme(Spelling(*word), *rest) for word, *rest in group] for group in morphemes],
            offset=origin + distance,
            score=score,
            status=status,
            nbest=trees and alternatives_of(trees),
        )
        for layer in self._layers:
            if layer.key in notes:
                layer.read_notes(aside, notes[layer.key])
        return aside

    def write_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        record["asides"] = [aside for chunk in sentence.chunks for aside in chunk.asides]

    def read_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        given = json_objects(record, "asides")
        sentence.has_asides = given is not None
        starts = [sentence.offset + chunk.start for chunk in sentence.chunks]
        for aside in (sentence_of_json(one, self._layers) for one in given or ()):
            end = sentence.offset + len(sentence.text)
            if not (aside.chunks and starts and starts[0] <= aside.offset < end) or aside.defect():
                raise ValueError(
                    'each of "asides" must be a tree, with an "offset" in its sentence'
                )
            sentence.chunks[bisect_right(starts, aside.offset) - 1].asides += (aside,)
