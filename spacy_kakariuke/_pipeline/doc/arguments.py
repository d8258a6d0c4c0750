"""Arguments as notes in `Doc.user_data`. They point by characters, so that they survive merges."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from ..._document.meaning.meanings import Meanings, meanings_of_text
from ..._document.sentence import Argument, Sentence
from .notes import ARGUMENTS, MEANINGS


def write_arguments(sentence: Sentence, starts: Sequence[int], user_data: Any) -> None:
    """Of a sentence that was read from a file. `starts` places its bunsetsu in the Doc."""
    for number, (chunk, start) in enumerate(zip(sentence.chunks, starts, strict=True), 1):
        rows = []
        for argument in chunk.arguments:
            first, *others = (
                answer if isinstance(answer, str) else starts[answer] - start
                for answer in argument.answers
            )
            rows.append((argument.case, first, argument.prob, argument.is_required, *others))
        if rows or chunk.is_predicate or number == len(starts):
            user_data["._.", ARGUMENTS, start, None] = (chunk.is_predicate, tuple(rows))


def read_arguments(sentence: Sentence, user_data: Any) -> None:
    """An argument that has been cut off from its sentence, or merged with its predicate, is left out."""
    chunks = sentence.chunks
    for number, chunk in enumerate(chunks):
        note = user_data.get(("._.", ARGUMENTS, sentence.offset + chunk.start, None))
        if note is None:
            continue
        sentence.has_arguments, chunk.is_predicate = True, note[0]
        for case, first, prob, *gold in note[1]:
            answers: list[int | str] = []
            for place in (first, *gold[1:]):
                if isinstance(place, str):
                    answers.append(place)
                elif chunks[0].start <= chunk.start + place < chunks[-1].end:
                    filler = bisect_right(chunks, chunk.start + place, key=lambda c: c.start) - 1
                    answers += [filler] * (filler != number)
            if answers:
                chunk.arguments += (Argument.of(case, answers, prob, not gold or gold[0]),)


def read_meanings(sentence: Sentence, user_data: Any) -> Meanings | None:
    """None for the bundled ones."""
    text = user_data.get(("._.", MEANINGS, sentence.offset + sentence.chunks[-1].start, None))
    return meanings_of_text(text) if text else None
