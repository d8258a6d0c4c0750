"""What only the sentences before can tell: arguments that stand there, and what a pronoun refers to.

A note is (its referent or None, its earlier arguments), and a sentence's last bunsetsu always has
one. A mention is (distance of its start, of its end, lemma, phrase). An argument is (case, mention,
probability); a corpus's goes on with whether it is required, and then with the mentions that corefer.
"""

import sys
from typing import Any

from ..sentence import EarlierArgument, Mention, Sentence
from .arguments import case_in
from .layer import Json, Layer, Notes, json_field, json_objects, json_span, rounded


def _placed(stored: Any, origin: int) -> Mention:
    return Mention(origin + stored[0], origin + stored[1], stored[2], stored[3])


def _stored(mention: Mention, origin: int) -> tuple[int, int, str, str]:
    return mention.start - origin, mention.end - origin, mention.lemma, mention.phrase


class _Context(Layer):
    name, key = "context", "kakariuke_context_v1"

    def is_in(self, sentence: Sentence) -> bool:
        return sentence.has_context

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        """A mention that has been cut off from the document is left out."""
        for chunk, note in zip(sentence.chunks, notes, strict=True):
            if note is None:
                continue
            sentence.has_context, origin = True, sentence.offset + chunk.start
            if note[0] and origin + note[0][0] >= 0:
                chunk.refers_to = _placed(note[0], origin)
            arguments = []
            for case, first, prob, *gold in note[1]:
                found = [_placed(one, origin) for one in (first, *gold[1:]) if origin + one[0] >= 0]
                if found:
                    is_required = not gold or gold[0]
                    arguments.append(
                        EarlierArgument(case, found[0], prob, is_required, tuple(found[1:]))
                    )
            chunk.earlier = tuple(arguments)

    def notes_of(self, sentence: Sentence) -> Notes:
        notes = []
        for chunk in sentence.chunks:
            origin = sentence.offset + chunk.start
            rows = tuple(
                (
                    case,
                    _stored(first, origin),
                    prob,
                    is_required,
                    *(_stored(m, origin) for m in others),
                )
                for case, first, prob, is_required, others in chunk.earlier
            )
            referent = chunk.refers_to and _stored(chunk.refers_to, origin)
            is_noted = referent or rows or chunk is sentence.chunks[-1]
            notes.append((referent, rows) if is_noted else None)
        return notes

    def write_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        for unit, chunk in zip(units, sentence.chunks, strict=True):
            if chunk.refers_to:
                unit["refers_to"] = _written(chunk.refers_to)
            if "arguments" in unit:
                unit["arguments"][:0] = [
                    {"case": case, "earlier": _written(mention), "prob": rounded(prob)}
                    for case, mention, prob, is_required, _ in chunk.earlier
                    if is_required
                ]

    def read_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        for unit, chunk in zip(units, sentence.chunks, strict=True):
            if "refers_to" not in unit and "arguments" not in unit:
                continue
            if referent := json_field(unit, "refers_to", dict):
                chunk.refers_to = _read(referent, "refers_to")
            for given in json_objects(unit, "arguments") or ():
                if "earlier" in given:
                    mention = _read(json_field(given, "earlier", dict, {}), "earlier")
                    prob = json_field(given, "prob", int | float)
                    chunk.earlier += (EarlierArgument(case_in(given), mention, prob),)
            sentence.has_context |= bool(chunk.refers_to or chunk.earlier)


def _written(mention: Mention) -> Json:
    return {"start": mention.start, "end": mention.end, "lemma": mention.lemma}


def _read(given: Json, name: str) -> Mention:
    return Mention(*json_span(given, name, sys.maxsize), json_field(given, "lemma", str, ""))


CONTEXT = _Context()
