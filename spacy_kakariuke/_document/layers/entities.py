"""Names, dates and amounts.

A bunsetsu's note lists those that start in it, as (distance of the start, of the end, label). A
sentence's last bunsetsu always has a note. On a Doc they are also in `doc.ents`.
"""

from bisect import bisect_right
from typing import Any

from ..sentence import OPTIONAL, Entity, Sentence
from .layer import Json, Layer, Notes, json_field, json_objects, json_span


class _Entities(Layer):
    name, key = "entities", "kakariuke_entities_v1"
    follows_tree = False

    def is_in(self, sentence: Sentence) -> bool:
        return sentence.entities is not None

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        if any(note is not None for note in notes):
            sentence.entities = tuple(
                Entity(chunk.start + start, chunk.start + end, label)
                for chunk, note in zip(sentence.chunks, notes, strict=True)
                for start, end, label in note or ()
                if chunk.start + start >= 0 and chunk.start + end <= len(sentence.text)
            )

    def notes_of(self, sentence: Sentence) -> Notes:
        starts = [chunk.start for chunk in sentence.chunks]
        notes: list[Any] = [None] * (len(starts) - 1) + [()]
        for start, end, label in sentence.entities or ():
            owner = max(bisect_right(starts, start) - 1, 0)
            notes[owner] = (
                *(notes[owner] or ()),
                (start - starts[owner], end - starts[owner], label),
            )
        return notes

    def write_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        entities = sentence.entities or ()
        record["entities"] = [one._asdict() for one in entities if one.label != OPTIONAL]

    def read_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        given = json_objects(record, "entities")
        if given is None:
            return
        entities = sorted(
            Entity(
                *json_span(one, "entities", len(sentence.text)), json_field(one, "label", str, "")
            )
            for one in given
        )
        if not all(entity.label for entity in entities):
            raise ValueError('each of "entities" needs a "label"')
        sentence.entities = tuple(entities)


ENTITIES = _Entities()
