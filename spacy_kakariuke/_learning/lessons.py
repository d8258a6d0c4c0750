"""What the head of context learns from: a text, and the right answers for some of its slots."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._core.labels import EXCLUSIVE_SLOTS
from .._document.sentence import Chunk, Sentence

REFERS_TO = "refers_to"
SLOT_NAMES = (*EXCLUSIVE_SLOTS, REFERS_TO)  # in the order of the head's labels


class Slot(NamedTuple):
    """A bunsetsu is given by any of its characters in the text. No answers means nobody."""

    at: int
    name: str
    answers: tuple[int | str, ...]
    is_required: bool = True  # or else nobody is as right
    # A corpus gives the arguments of 解決するのは to no bunsetsu, so it says nothing of that predicate.
    is_for_predicates: bool = True


class Lesson(NamedTuple):
    text: str
    slots: Sequence[Slot]
    is_seen: bool = False  # whether the models under the head were trained on it, or labelled it


def _slots_of(sentence: Sentence, chunk: Chunk) -> Iterator[Slot]:
    lasts = [sentence.offset + other.end - 1 for other in sentence.chunks]
    at = sentence.offset + chunk.end - 1
    is_for_predicates = chunk.is_predicate or bool(chunk.arguments or chunk.earlier)
    for case in EXCLUSIVE_SLOTS:
        own = [one for one in chunk.arguments if one.case == case]
        earlier = [one for one in chunk.earlier if one.case == case]
        answers = [a if isinstance(a, str) else lasts[a] for one in own for a in one.answers]
        answers += [m.end - 1 for one in earlier for m in (one.mention, *one.mentions)]
        required = [one.is_required for one in own] + [one.is_required for one in earlier]
        yield Slot(at, case, tuple(answers), any(required), is_for_predicates)
    referents = chunk.antecedents or ([chunk.refers_to] if chunk.refers_to else [])
    yield Slot(at, REFERS_TO, tuple(mention.end - 1 for mention in referents))


def text_of(sentences: Sequence[Sentence]) -> str:
    """Of one document. Line breaks stand for whatever lies between its sentences."""
    text = ""
    for sentence in sentences:
        text = text.ljust(sentence.offset, "\n") + sentence.text
    return text


def lesson_of(sentences: Sequence[Sentence]) -> Lesson:
    """Of one annotated document."""
    slots = [
        slot
        for sentence in sentences
        if sentence.has_context
        for chunk in sentence.chunks
        for slot in _slots_of(sentence, chunk)
    ]
    return Lesson(text_of(sentences), slots, is_seen=True)
