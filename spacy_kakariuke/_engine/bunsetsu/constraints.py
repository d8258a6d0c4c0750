"""The user's constraints, from character offsets in a text to words and bunsetsu."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Signs
from ..._core.labels import RELATION_OF_DEP
from ..._search.constraints import Fix, Forbid
from ...errors import ConstraintError
from ..tokens.batch import Batch
from ..tokens.table import TokenTable
from .table import BunsetsuTable

_SPAN_KINDS = ("bunsetsu", "keep")
_ARC_KINDS: dict[str, type[Fix] | type[Forbid]] = {"fix": Fix, "forbid": Forbid}
_USAGE = (
    'write {"bunsetsu": [start, end]}, {"keep": [start, end]}, or {"fix": offset} or {"forbid": offset} '
    'with a "head" offset, a "dep" label or both; offsets count characters of the text'
)


class Constraint(NamedTuple):
    kind: str
    start: int  # of the span, or any character of the dependent
    end: int | None  # of the span, or any character of the head
    dep: str | None
    name: str

    @property
    def is_span(self) -> bool:
        return self.kind in _SPAN_KINDS

    def moved(self, distance: int) -> "Constraint":
        end = None if self.end is None else self.end + distance
        return self._replace(start=self.start + distance, end=end)


Constraints = Sequence[Sequence[Constraint]]  # empty, or those of each text


def _check(given: Any, text: str) -> Constraint:
    def offset(value: Any, limit: int) -> int:
        if (
            isinstance(value, bool)
            or not isinstance(value, int | np.integer)
            or not 0 <= value <= limit
        ):
            raise ConstraintError(
                f"{given!r}: {value!r} is not an offset in a text of {len(text)} characters"
            )
        return int(value)

    kinds = [
        kind for kind in (*_SPAN_KINDS, *_ARC_KINDS) if isinstance(given, dict) and kind in given
    ]
    if len(kinds) == 1 and kinds[0] in _SPAN_KINDS:
        span = given[kinds[0]]
        if len(given) == 1 and isinstance(span, list | tuple) and len(span) == 2:
            start, end = (offset(value, len(text)) for value in span)
            if part := text[start:end].strip():
                start = text.index(part, start)
                return Constraint(kinds[0], start, start + len(part), None, f"{given!r} ({part})")
    elif len(kinds) == 1 and len(given) > 1 and set(given) <= {kinds[0], "head", "dep"}:
        if "dep" in given and given["dep"] not in list(RELATION_OF_DEP):
            raise ConstraintError(
                f"{given!r}: the labels between bunsetsu are {', '.join(RELATION_OF_DEP)}"
            )
        head = offset(given["head"], len(text) - 1) if "head" in given else None
        return Constraint(
            kinds[0], offset(given[kinds[0]], len(text) - 1), head, given.get("dep"), repr(given)
        )
    raise ConstraintError(f"{given!r} is not a constraint: {_USAGE}")


def read_constraints(given: Sequence[Any], texts: Sequence[str]) -> list[list[Constraint]]:
    """`given` has, for each text, None or a list as users write it. If none has any, the result is []."""
    for listed in given:
        if listed is not None and not isinstance(listed, list | tuple):
            raise ConstraintError(f"constraints must be a list, not {listed!r}")
    if not any(given):
        return []
    return [
        [_check(constraint, text) for constraint in listed or ()]
        for listed, text in zip(given, texts, strict=True)
    ]


def given_starts(tokens: TokenTable, constraints: Constraints) -> list[int]:
    """The characters at which a given bunsetsu starts. It must be made of whole tokens."""
    starts = []
    for offset, of_text in zip(tokens.text_offsets, constraints, strict=False):
        for kind, start, end, _, name in of_text:
            if kind == "bunsetsu":
                start, end = offset + start, offset + (end or 0)
                first, last = tokens.token_at(start), tokens.token_at(end) - 1
                if tokens.start(first) != start or tokens.end(last) != end:
                    raise ConstraintError(f"{name} starts or ends inside a token")
                starts.append(start)
    return sorted(starts)


def force_boundaries(batch: Batch, constraints: Constraints) -> Signs:
    """[word]: 1 where a bunsetsu must start, and -1 where none may."""
    forced = np.zeros(batch.tokens.words, dtype=np.int8)
    if not constraints:
        return forced
    starts = batch.word_starts
    reasons = dict.fromkeys(batch.words.bounds[:-1].tolist(), (1, "the sentence boundaries"))
    for offset, of_text in zip(batch.tokens.text_offsets, constraints, strict=False):
        for constraint in of_text:
            if not constraint.is_span:
                continue
            first = int(starts.searchsorted(offset + constraint.start))
            token = batch.tokens.token_at(offset + constraint.start + 1) - 1
            if not batch.tokens.leads(token):  # if it does, it belongs with the word after it
                first = max(int(starts.searchsorted(offset + constraint.start, "right")) - 1, 0)
            after = int(starts.searchsorted(offset + (constraint.end or 0)))
            wanted = [(word, -1) for word in range(first + 1, after)]
            if constraint.kind == "bunsetsu":
                wanted += [(word, 1) for word in (first, after) if word < len(starts)]
            for word, value in wanted:
                earlier, reason = reasons.setdefault(word, (value, constraint.name))
                if earlier != value:
                    raise ConstraintError(f"{constraint.name} and {reason} cannot both hold")
                forced[word] = value
    return forced


def arc_constraints(
    constraints: Constraints, table: BunsetsuTable
) -> Iterator[tuple[int, Fix | Forbid]]:
    """Each constraint on an arc, with the number of its sentence in the batch."""
    bounds = table.grouping()[2].tolist()
    for number, of_text in enumerate(constraints):
        lowest, end = (bounds[sentence] for sentence in table.text_bounds[number : number + 2])
        offset = table.tokens.text_offsets[number]

        def bunsetsu_at(
            place: int, lowest: int = lowest, end: int = end, offset: int = offset
        ) -> int:
            return max(
                lowest, bisect_right(range(end), offset + place, lowest, key=table.start) - 1
            )

        for kind, start, head_place, dep, name in of_text:
            if kind not in _ARC_KINDS:
                continue
            if lowest == end:
                raise ConstraintError(f"{name} cannot hold: the text has no bunsetsu")
            dependent = bunsetsu_at(start)
            sentence = bisect_right(bounds, dependent) - 1
            first, after = bounds[sentence : sentence + 2]
            head = None if head_place is None else bunsetsu_at(head_place) - first
            if head is not None and not 0 <= head < after - first:
                if kind == "fix":
                    raise ConstraintError(
                        f"{name} cannot hold: its ends are in different sentences"
                    )
                continue
            relation = RELATION_OF_DEP[dep] if dep else None
            yield sentence, _ARC_KINDS[kind](dependent - first, head, relation, name)
