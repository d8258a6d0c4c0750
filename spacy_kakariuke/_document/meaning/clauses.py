"""How a sentence's predicates are joined: which one a condition or a cause belongs to."""

from typing import NamedTuple

from ..sentence import Sentence
from .content import read_line


class Clause(NamedTuple):
    """The numbers are those of bunsetsu."""

    predicate: int
    first: int  # the whole clause runs from this bunsetsu
    last: int  # to this one, which may only carry its ending: 場合は, ため
    link: str | None  # one of `senses.LINKS`, or nominal; None at the end of a sentence
    governor: int | None  # what it belongs to: a predicate, or the noun after a relative clause
    idiom: int | None  # the noun that is part of its expression: the 気に of 気になる

    @property
    def is_main(self) -> bool:
        """Whether it heads a clause of its own, and does not only modify a word."""
        return self.link not in ("relative", "manner", "nominal")


def clauses_of(sentence: Sentence) -> list[Clause]:
    """One for each predicate, in order. It also describes the sentence.

    A `when` (たら, と, とき) whose mood is that of a condition is given as a `condition`. A clause
    without a link of its own is `relative`. Korean has none.
    """
    if not sentence.morphemes or sentence.language == "ko":
        return []
    units, found = read_line(sentence).units, []
    firsts = list(range(len(units)))
    for unit in units:
        if unit.parent >= 0:
            firsts[unit.parent] = min(firsts[unit.parent], firsts[unit.number])
    for unit in units:
        if unit.is_predicate:
            governor = unit.governor if unit.governor >= 0 else None
            link = sentence.chunks[unit.number].link
            idiom = unit.idiom if unit.idiom >= 0 else None
            first = min(firsts[unit.number], firsts[unit.tail])
            found.append(Clause(unit.number, first, unit.tail, link, governor, idiom))
    return found
