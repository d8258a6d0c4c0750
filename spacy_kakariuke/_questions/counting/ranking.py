"""Add up the pairs of any number of texts, in memory for only the distinct ones."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import log, sqrt
from typing import Any, NamedTuple

from ..._jobs.fields import listed
from ...errors import InputError
from ..question import Answer, Row
from ..writing.rows import Table
from .pairs import Pair, Pairs

Example = tuple[str, list[tuple[int, int]]]  # a sentence, and the characters to mark in it
_PRIOR = 0.5  # added to each count, so that a pair that the other groups lack has finite odds


@dataclass(slots=True)
class Tally:
    spelling: str
    count: int = 0
    texts: int = 0
    last_text: int = -1
    examples: list[Example] = field(default_factory=list)


class Ranked(NamedTuple):
    group: Any
    pair: Pair  # with its argument as it is shown
    tally: Tally
    elsewhere: int  # its count in the other groups
    typical: float


def typicality(count: int, total: int, elsewhere: int, total_elsewhere: int) -> float:
    """The log of the ratio of a pair's odds in its group to those elsewhere, in standard errors."""
    cells = [one + _PRIOR for one in (count, total - count, elsewhere, total_elsewhere - elsewhere)]
    ratio = log(cells[0] / cells[1]) - log(cells[2] / cells[3])
    return ratio / sqrt(sum(1 / cell for cell in cells)) if total_elsewhere else 0.0


class Ranking:
    """With `by`, each value of that field of the records has a ranking of its own."""

    def __init__(
        self, question: Pairs, by: str | None = None, top: int | None = None, examples: int = 1
    ) -> None:
        if top is not None and not (isinstance(top, int) and top > 0):
            raise InputError(f"top must be a whole number from 1, not {top!r}")
        self.question, self.by, self._top, self._most_examples = question, by, top, examples
        self.columns = question.columns
        if by is not None:
            name = f"meta.{by}" if by in (*self.columns, "elsewhere", "typical") else by
            self.columns = (name, *self.columns[:-1], "elsewhere", "typical", "example")
        self.texts = 0
        self._groups: dict[Any, dict[Pair, Tally]] = {}
        self._fields: dict[str, None] = {}
        self._place = (-1, 0)

    def add(self, answers: Iterable[Answer]) -> None:
        for doc, offset, meta, rows in answers:
            # Stored files each number their own texts.
            self.texts += doc != self._place[0] or offset <= self._place[1]
            self._place = doc, offset
            tallies = self._groups.setdefault(self._group_of(meta or {}), {})
            for pair, spelling, sentence, marks in rows:
                tally = tallies.get(pair) or tallies.setdefault(pair, Tally(spelling))
                tally.count += 1
                tally.texts += tally.last_text != self.texts
                tally.last_text = self.texts
                if spelling == pair[0]:
                    tally.spelling = spelling
                if len(tally.examples) < self._most_examples:
                    tally.examples.append((sentence, marks))

    def _group_of(self, meta: dict[str, Any]) -> Any:
        if self.by is None:
            return None
        self._fields.update(dict.fromkeys(meta))
        value = meta.get(self.by)
        if isinstance(value, list | dict):
            return json.dumps(value, ensure_ascii=False, default=str)
        return "" if value is None or value != value else value  # pandas has NaN for none

    def _check_field(self) -> None:
        if self.by is not None and self.texts and self.by not in self._fields:
            raise InputError(
                f'no record has the field "{self.by}" to group by; they have {listed(self._fields)}'
            )

    def _spellings(self) -> dict[str, str]:
        """An argument is shown by its norm if a text spells it so, and else as it was first written."""
        shown: dict[str, str] = {}
        for tallies in self._groups.values():
            for pair, tally in tallies.items():
                if pair[0] not in shown or tally.spelling == pair[0]:
                    shown[pair[0]] = tally.spelling
        return shown

    def ranked(self) -> list[list[Ranked]]:
        """Each group's pairs, the most typical or else the most frequent first; ties as they came."""
        self._check_field()
        overall: Counter[Pair] = Counter()
        for tallies in self._groups.values():
            for pair, tally in tallies.items():
                overall[pair] += tally.count
        everything, shown, groups = overall.total(), self._spellings(), []
        for group, tallies in self._groups.items():
            total, found = sum(tally.count for tally in tallies.values()), []
            for pair, tally in tallies.items():
                elsewhere = overall[pair] - tally.count
                typical = typicality(tally.count, total, elsewhere, everything - total)
                found.append(
                    Ranked(group, Pair(shown[pair[0]], *pair[1:]), tally, elsewhere, typical)
                )
            found.sort(key=lambda one: (-one.typical, -one.tally.count, -one.tally.texts))
            groups += [found[: self._top]] * bool(found)
        return groups

    def table(self) -> Table:
        return Table(self.columns, [[Answer(0, 0, None, list(self._rows()))]], False)

    def _rows(self) -> Iterable[Row]:
        for group in self.ranked():
            for name, (argument, case, predicate, negative), tally, elsewhere, typical in group:
                words = (
                    (argument, predicate)
                    if self.question.modifiers
                    else (argument, case, predicate)
                )
                row = (*words, negative, tally.count, tally.texts)
                if self.by is not None:
                    row = (name, *row, elsewhere, round(typical, 2))
                yield (*row, tally.examples[0][0])
