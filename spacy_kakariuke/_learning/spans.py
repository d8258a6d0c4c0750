"""Texts with what is known of their entities, and how well found entities agree with that."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from .._document.sentence import OPTIONAL, Entity

NOTHING = ""  # among a span's types: it may also be no entity


class Span(NamedTuple):
    """It is one entity, of any of its `types`. With no types, nothing is known of these characters."""

    start: int
    end: int
    types: tuple[str, ...]


class Annotated(NamedTuple):
    """Outside its spans, which are in order, a text has no entities but those of the `unjudged` types."""

    text: str
    spans: tuple[Span, ...]
    unjudged: tuple[str, ...] = ()

    @classmethod
    def of(cls, text: str, entities: Iterable[Entity]) -> "Annotated":
        spans = (Span(start, end, (label,) * (label != OPTIONAL)) for start, end, label in entities)
        return cls(text, tuple(sorted(spans)))


def types_in(examples: Iterable[Annotated]) -> list[str]:
    found = {name for example in examples for span in example.spans for name in span.types}
    return sorted(found - {NOTHING})


class EntityTally:
    """An entity is right if its characters and its type are. One that touches an open span is not judged."""

    def __init__(self) -> None:
        self.right: Counter[str] = Counter()
        self.wanted: Counter[str] = Counter()
        self.found: Counter[str] = Counter()

    def add(self, gold: Annotated, found: Iterable[Entity]) -> None:
        wanted = {(start, end, types[0]) for start, end, types in gold.spans if len(types) == 1}
        open_spans = [span for span in gold.spans if len(span.types) != 1]
        self.wanted.update(label for _, _, label in wanted)
        for start, end, label in found:
            if (start, end, label) in wanted:
                self.right[label] += 1
            elif label in gold.unjudged or any(a < end and start < b for a, b, _ in open_spans):
                continue
            self.found[label] += 1

    @property
    def types(self) -> list[str]:
        return sorted(self.wanted | self.found)

    def figures(self, label: str | None = None) -> dict[str, float]:
        """Precision, recall and F1 from 0 to 1, under spaCy's names; of one type, or of all."""
        right, wanted, found = (
            counts.total() if label is None else counts[label]
            for counts in (self.right, self.wanted, self.found)
        )
        return {
            "p": right / max(found, 1),
            "r": right / max(wanted, 1),
            "f": 2 * right / max(found + wanted, 1),
        }
