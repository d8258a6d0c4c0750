"""Predicates and their arguments, as users walk them."""

from dataclasses import dataclass
from typing import Any

from .meaning.content import phrase_of


@dataclass(frozen=True, repr=False)
class Predicate:
    """A verb, an adjective, or a noun with a copula or at the end of a clause.

    Attributes:
        bunsetsu: The bunsetsu that it is.
    """

    bunsetsu: Any

    def __repr__(self) -> str:
        return f"{self.lemma}({', '.join(map(repr, self.arguments))})"

    @property
    def lemma(self) -> str:
        """Its dictionary form, without subsidiary verbs and auxiliaries."""
        return self.bunsetsu.lemma

    @property
    def features(self) -> frozenset[str]:
        """Those of its bunsetsu, such as `negative` and `past`."""
        return self.bunsetsu.features

    @property
    def arguments(self) -> list["PredicateArgument"]:
        """In the order of the text, and then the writer and the reader."""
        views = self.bunsetsu._context.bunsetsu
        return [
            PredicateArgument(self, case, None if number is None else views[number], outside, prob)
            for case, number, outside, prob, is_required, _ in self.bunsetsu._chunk.arguments
            if is_required
        ]


@dataclass(frozen=True, repr=False)
class PredicateArgument:
    """What fills one slot of a predicate.

    Attributes:
        predicate: The predicate that has the slot.
        case: The slot, such as ガ or ニヨッテ. The subject of a passive is ガ.
        bunsetsu: A bunsetsu of the same sentence, or None if the argument is `outside`.
        outside: 著者 for the writer, 読者 for the reader, ? for a dropped argument in Korean, or None.
        prob: The probability that it is right; None if it was read from a corpus.
    """

    predicate: Predicate
    case: str
    bunsetsu: Any
    outside: str | None
    prob: float | None

    def __repr__(self) -> str:
        return f"{self.case}:{self.lemma}"

    @property
    def lemma(self) -> str:
        """That of its bunsetsu, or else `outside`."""
        return self.outside or self.bunsetsu.lemma

    @property
    def phrase(self) -> str:
        """Its content with all that modifies it, such as 電池の持ち; or else `outside`."""
        own = self.predicate.bunsetsu
        return self.outside or phrase_of(own._context.described, self.bunsetsu.i, own.i)
