"""Keep the layer of entities and `doc.ents` in step. `doc.ents` has the last word, since users edit it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

from spacy.attrs import ENT_IOB, ENT_TYPE, IDX

from ..._document.layers import ENTITIES
from ..._document.sentence import OPTIONAL, Entity, Sentence
from .notes import notes_of

_INSIDE, _OUTSIDE, _BEGINS = 1, 2, 3


def set_ents(doc: Any) -> None:
    """From the Doc's notes. An entity that is there already stays, and one that overlaps it is left out."""
    noted = notes_of(doc, ENTITIES.key)
    if not noted:
        return
    starts, rows = doc.to_array(IDX).tolist(), doc.to_array([ENT_IOB, ENT_TYPE])
    marks = rows[:, 0]
    marks[marks == 0] = _OUTSIDE
    for origin, note in noted.items():
        for start, end, label in note:
            first, after = (
                bisect_right(starts, origin + start) - 1,
                bisect_left(starts, origin + end),
            )
            if label != OPTIONAL and (marks[first:after] == _OUTSIDE).all():
                rows[first:after] = _INSIDE, doc.vocab.strings.add(label)
                marks[first] = _BEGINS
    doc.from_array([ENT_IOB, ENT_TYPE], rows)


def read_ents(doc: Any, sentences: Sequence[Sentence]) -> None:
    """A corpus's entity can end inside a token, so a noted one stands for the span that was made of it."""
    if not doc.has_annotation("ENT_IOB"):
        return
    spans = [Entity(span.start_char, span.end_char, span.label_) for span in doc.ents]
    for sentence in sentences:
        origin, size = sentence.offset, len(sentence.text)
        own = spans[bisect_left(spans, (origin,)) : bisect_left(spans, (origin + size,))]
        if not own and sentence.entities is None:
            continue
        noted = sentence.entities or ()
        found = [entity for entity in noted if entity.label == OPTIONAL]
        for start, end, label in own:
            start, end = start - origin, min(end - origin, size)
            exact = [one for one in noted if start <= one.start and one.end <= end]
            is_same = any(
                one.label == label and _expanded(doc, origin, one) == (start, end) for one in exact
            )
            found += (
                [one for one in exact if one.label != OPTIONAL]
                if is_same
                else [Entity(start, end, label)]
            )
        sentence.entities = tuple(sorted(found))


def _expanded(doc: Any, origin: int, entity: Entity) -> tuple[int, int] | None:
    span = doc.char_span(origin + entity.start, origin + entity.end, alignment_mode="expand")
    return None if span is None else (span.start_char - origin, span.end_char - origin)
