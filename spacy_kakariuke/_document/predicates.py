"""Predicates and their arguments, as users walk them."""

from dataclasses import dataclass
from typing import Any

from .meaning.content import phrase_of
from .sentence import Mention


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
    def expression(self) -> str:
        """The whole predicate, such as 気になる or 高くなる. Most often that is its lemma."""
        return self.bunsetsu._described.expression or self.lemma

    @property
    def norm(self) -> str:
        """One spelling of it, for counting: 楽しめる is 楽しむ."""
        return self.bunsetsu.norm

    @property
    def mood(self) -> str | None:
        """fact, guess, report, plan, wish, rule, condition or question; None in Korean."""
        return self.bunsetsu._described.mood

    @property
    def arguments(self) -> list["PredicateArgument"]:
        """In the order of the text, and then the writer and the reader."""
        context, chunk = self.bunsetsu._context, self.bunsetsu._described
        views = context.bunsetsu
        return [
            PredicateArgument(self, case, context.bunsetsu_of(mention), None, prob, mention)
            for case, mention, prob, is_required, _ in chunk.earlier
            if is_required
        ] + [
            PredicateArgument(self, case, None if number is None else views[number], outside, prob)
            for case, number, outside, prob, is_required, _ in chunk.arguments
            if is_required
        ]


@dataclass(frozen=True, repr=False)
class PredicateArgument:
    """What fills one slot of a predicate.

    Attributes:
        predicate: The predicate that has the slot.
        case: The slot, such as ガ or ニヨッテ. The subject of a passive is ガ.
        bunsetsu: A bunsetsu of the same sentence, or with `context` of an earlier one. It is None if
            the argument is `outside`.
        outside: 著者 for the writer, 読者 for the reader, ? for a dropped argument in Korean, or None.
        prob: The probability that it is right; None if it was read from a corpus.
    """

    predicate: Predicate
    case: str
    bunsetsu: Any
    outside: str | None
    prob: float | None
    _earlier: Mention | None = None

    def __repr__(self) -> str:
        return f"{self.case}:{self.lemma}"

    @property
    def lemma(self) -> str:
        """That of its bunsetsu, or else `outside`. A noun that names an event stays a noun here."""
        if self.bunsetsu is None:
            return self._earlier.lemma if self._earlier else self.outside or ""
        return self.bunsetsu._described.lemma_as_argument

    @property
    def phrase(self) -> str:
        """Its content with all that modifies it, such as 電池の持ち; or else `outside`."""
        if self.bunsetsu is None:
            return (self._earlier and self._earlier.phrase) or self.lemma
        predicate = -1 if self._earlier else self.predicate.bunsetsu.i
        return phrase_of(self.bunsetsu._context.described, self.bunsetsu.i, predicate)
