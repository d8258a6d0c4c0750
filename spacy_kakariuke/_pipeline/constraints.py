"""The user's constraints, from character offsets in a Doc to words and bunsetsu."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from .._labels import RELATION_OF_DEP
from ..errors import ConstraintError
from ..search import Fix, Forbid
from . import notes
from .analysis import Analysis
from .tokens import Tokens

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


def constraints_of(doc: Doc) -> list[Constraint]:
    given = notes.get_note(doc, notes.CONSTRAINTS, None)
    if given is None:
        return []
    if not isinstance(given, list | tuple):
        raise ConstraintError(f"constraints must be a list, not {given!r}")
    text = doc.text
    return [_check(each, text) for each in given]


def given_starts(doc: Doc, constraints: Sequence[Constraint]) -> list[int]:
    """The characters at which a given bunsetsu starts. It must be made of whole tokens."""
    given = [each for each in constraints if each.kind == "bunsetsu"]
    for each in given:
        if doc.char_span(each.start, each.end or 0) is None:
            raise ConstraintError(f"{each.name} starts or ends inside a token")
    return [each.start for each in given]


def force_boundaries(
    tokens: Tokens, constraints: Sequence[Sequence[Constraint]]
) -> NDArray[np.int8]:
    """[word]: 1 where a bunsetsu must start, and -1 where none may."""
    forced = np.zeros(tokens.table.words, dtype=np.int8)
    if not any(constraints):
        return forced
    starts = tokens.starts[tokens.shown]
    reasons = dict.fromkeys(tokens.words.bounds[:-1].tolist(), (1, "the sentence boundaries"))
    for offset, of_doc in zip(tokens.doc_offsets, constraints, strict=False):
        for each in of_doc:
            if each.kind not in _SPAN_KINDS:
                continue
            first = int(starts.searchsorted(offset + each.start, "right")) - 1
            after = int(starts.searchsorted(offset + (each.end or 0)))
            wanted = [(word, -1) for word in range(first + 1, after)]
            if each.kind == "bunsetsu":
                wanted += [(word, 1) for word in (first, after) if word < len(starts)]
            for word, value in wanted:
                earlier, reason = reasons.setdefault(word, (value, each.name))
                if earlier != value:
                    raise ConstraintError(f"{each.name} and {reason} cannot both hold")
                forced[word] = value
    return forced


def arc_constraints(
    constraints: Sequence[Sequence[Constraint]], analysis: Analysis
) -> Iterator[tuple[int, Fix | Forbid]]:
    """Each constraint on an arc, with the number of its sentence in the batch."""
    for number, of_doc in enumerate(constraints):
        for each in of_doc:
            if each.kind not in _ARC_KINDS:
                continue
            lowest, end = analysis.doc_bounds[number : number + 2]
            if lowest == end:
                raise ConstraintError(f"{each.name} cannot hold: the text has no bunsetsu")
            offset = analysis.tokens.doc_offsets[number]
            dependent, head = (
                None
                if place is None
                else max(lowest, bisect_right(analysis.starts, offset + place) - 1)
                for place in (each.start, each.end)
            )
            sentence = int(analysis.grouping.bounds.searchsorted(dependent or 0, "right")) - 1
            first, after = analysis.grouping.bounds[sentence : sentence + 2].tolist()
            if head is not None and not first <= head < after:
                if each.kind == "fix":
                    raise ConstraintError(
                        f"{each.name} cannot hold: its ends are in different sentences"
                    )
                continue
            relation = RELATION_OF_DEP[each.dep] if each.dep else None
            local_head = None if head is None else head - first
            yield (
                sentence,
                _ARC_KINDS[each.kind]((dependent or 0) - first, local_head, relation, each.name),
            )
