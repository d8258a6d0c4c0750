"""Predicates and their arguments.

Each predicate has a note, and so has a sentence's last bunsetsu: (is a predicate, its arguments). An
argument is (case, its distance or else 著者 or 読者, probability). A corpus's goes on with whether it is
required, and then with the places of the mentions that corefer with it.
"""

import re
from bisect import bisect_right
from typing import Any

from ..sentence import Argument, Sentence
from .layer import Json, Layer, Notes, json_column, json_field, rounded

_CLAUSE = ("end", "link", "source")


class _Arguments(Layer):
    name, key = "arguments", "kakariuke_arguments_v1"

    def is_in(self, sentence: Sentence) -> bool:
        return sentence.has_arguments

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        """An argument that has been cut off from its sentence, or merged with its predicate, is left out."""
        chunks = sentence.chunks
        starts, end = [chunk.start for chunk in chunks], chunks[-1].end
        for number, note in enumerate(notes):
            if note is None:
                continue
            chunk, arguments = chunks[number], []
            sentence.has_arguments, chunk.is_predicate = True, note[0]
            for case, first, prob, *gold in note[1]:
                answers: list[int | str] = []
                for place in (first, *gold[1:]):
                    if isinstance(place, str):
                        answers.append(place)
                    elif starts[0] <= chunk.start + place < end:
                        filler = bisect_right(starts, chunk.start + place) - 1
                        answers += [filler] * (filler != number)
                if answers:
                    arguments.append(Argument.of(case, answers, prob, not gold or gold[0]))
            chunk.arguments = tuple(arguments)

    def notes_of(self, sentence: Sentence) -> Notes:
        chunks, notes = sentence.chunks, []
        for chunk in chunks:
            rows = []
            for argument in chunk.arguments:
                first, *others = (
                    answer if isinstance(answer, str) else chunks[answer].start - chunk.start
                    for answer in argument.answers
                )
                rows.append((argument.case, first, argument.prob, argument.is_required, *others))
            is_noted = rows or chunk.is_predicate or chunk is chunks[-1]
            notes.append((chunk.is_predicate, tuple(rows)) if is_noted else None)
        return notes

    def write_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        for unit, chunk in zip(units, sentence.chunks, strict=True):
            unit["lemma"] = chunk.lemma or sentence.text_of(chunk)
            unit["features"] = sorted(chunk.features)
            unit["norm"] = chunk.norm or unit["lemma"]
            if chunk.is_predicate:
                unit["expression"], unit["mood"] = chunk.expression or unit["lemma"], chunk.mood
                unit["arguments"] = [_written(one) for one in chunk.arguments if one.is_required]
                if chunk.clause_end is not None:
                    unit["clause"] = dict(
                        zip(_CLAUSE, (chunk.clause_end, chunk.link, chunk.source), strict=True)
                    )

    def read_json(self, sentence: Sentence, record: Json, units: list[Json]) -> None:
        if not any("arguments" in unit or {"lemma", "features"} <= unit.keys() for unit in units):
            return
        sentence.has_arguments = True
        words = [json_column(units, name, str) for name in ("lemma", "norm", "expression", "mood")]
        lists = [json_column(units, name, list) for name in ("features", "arguments")]
        for number, (unit, chunk, lemma, norm, expression, mood, features, arguments) in enumerate(
            zip(units, sentence.chunks, *words, *lists, strict=True)
        ):
            chunk.lemma, chunk.norm = lemma, norm
            chunk.expression, chunk.mood = expression, mood
            if features:
                if not all(isinstance(feature, str) for feature in features):
                    raise ValueError(f'"features" cannot be {features!r}')
                chunk.features = frozenset(features)
            if arguments is None:
                continue
            chunk.is_predicate = True
            chunk.arguments = tuple(
                _read(given, number, len(units))
                for given in arguments
                if not (isinstance(given, dict) and "earlier" in given)  # of the layer of context
            )
            if clause := json_field(unit, "clause", dict):
                chunk.clause_end, chunk.link, chunk.source = _clause(clause, number, len(units))


def _clause(given: Json, predicate: int, size: int) -> tuple[int, str | None, int | None]:
    end, source = json_field(given, "end", int, predicate), json_field(given, "source", int)
    if not (predicate <= end < size and 0 <= (source or 0) < size):
        raise ValueError(f'the "clause" of bunsetsu {predicate} points outside its sentence')
    return end, json_field(given, "link", str), source


def _written(argument: Argument) -> Json:
    kind = "outside" if argument.bunsetsu is None else "bunsetsu"
    return {"case": argument.case, kind: argument.answers[0], "prob": rounded(argument.prob)}


def case_in(given: Any) -> str:
    case = json_field(given, "case", str, "") if isinstance(given, dict) else ""
    if not (case.isalnum() or re.fullmatch(r"[\w:]+", case)):
        raise ValueError('each of "arguments" must be an object with a "case", such as "ガ"')
    return case


def _read(given: Any, predicate: int, size: int) -> Argument:
    case = case_in(given)
    filler, outside = json_field(given, "bunsetsu", int), json_field(given, "outside", str)
    if (filler is None) == (not outside):
        raise ValueError('an argument needs either "bunsetsu" or "outside"')
    if filler is not None and (filler == predicate or not 0 <= filler < size):
        raise ValueError(
            f"bunsetsu {filler} cannot be an argument of bunsetsu {predicate} of {size}"
        )
    return Argument(case, filler, outside or None, json_field(given, "prob", (int, float)))


ARGUMENTS = _Arguments()
