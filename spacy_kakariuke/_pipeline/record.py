"""Read bunsetsu back from a sentence's tokens: from our tree, or else from `bunsetsu`'s notes."""

from typing import Any, NamedTuple

from spacy.attrs import DEP, HEAD, IDX, LENGTH, ORTH, SENT_START
from spacy.strings import get_string_id
from spacy.tokens import Doc

from .._labels import ALL_DEPS, INNER_DEPS, RELATION_OF_DEP, ROOT_DEP, SPACE_DEP
from . import notes

DEP_OF_HASH = {get_string_id(dep): dep for dep in ALL_DEPS}
_INNER = frozenset(map(get_string_id, INNER_DEPS))
_OUTER = frozenset(map(get_string_id, [*RELATION_OF_DEP, ROOT_DEP]))
# `Span.as_doc` gives this label to the arcs that it cuts, and may point them anywhere.
_CUT = get_string_id(SPACE_DEP)
_FIXED = get_string_id("fixed")
_ONLY_OURS = frozenset(
    get_string_id(dep) for dep in RELATION_OF_DEP if dep.startswith(("obl:", "acl:"))
)


class Row(NamedTuple):
    """A token, with its head as an offset."""

    idx: int
    length: int
    is_space: int
    head: int
    dep: int


class Unit(NamedTuple):
    """A bunsetsu, by the numbers of its tokens in the sentence."""

    first: int
    last: int
    root: int
    head: int | None  # a number among the sentence's bunsetsu; -1 for the root, None with no tree


def _owners(rows: list[Row]) -> dict[int, int] | None:
    """Each token's root, by way of the arcs inside bunsetsu; None if the tree cannot be ours."""
    owners = {}
    size = len(rows)
    for token, (_, _, is_space, head, dep) in enumerate(rows):
        if is_space:
            continue
        if not 0 <= token + head < size:
            return None
        root = token
        if dep in _INNER:
            # UD also has `fixed` in compound particles, which the Kyoto convention cuts apart.
            if dep == _FIXED and head != -1 and rows[token + head].dep in _INNER:
                return None
            for _ in rows:  # bounded, because spaCy accepts cycles
                root += head
                _, _, _, head, dep = rows[root]
                if dep not in _INNER or not head or not 0 <= root + head < size:
                    break
        elif dep != _CUT and (dep not in _OUTER or head < 0):
            return None
        owners[token] = root
    return owners


def _from_tree(rows: list[Row]) -> list[Unit] | None:
    owners = _owners(rows)
    if owners is None:
        return None
    spans: list[list[int]] = []
    number_of_root: dict[int, int] = {}
    for token, root in owners.items():
        if spans and spans[-1][2] == root:
            spans[-1][1] = token
        elif root in number_of_root:
            return None  # a bunsetsu has no holes
        else:
            number_of_root[root] = len(spans)
            spans.append([token, token, root])
    units = []
    for number, (first, last, root) in enumerate(spans):
        head = number_of_root.get(owners.get(root + rows[root].head, -1), -1)
        if head <= number:  # the arc was cut
            head = len(spans) - 1 if number < len(spans) - 1 else -1
        units.append(Unit(first, last, min(max(root, first), last), head))
    return units


def _from_notes(doc: Doc, rows: list[Row]) -> list[Unit]:
    units: list[Unit] = []
    root_character = 0
    for token, row in enumerate(rows):
        if row.is_space:
            continue
        note = notes.get_note(doc, notes.BUNSETSU, row.idx)
        if note or not units:
            units.append(Unit(token, token, token, None))
            root_character = row.idx + (note[1] if note else 0)
        units[-1] = units[-1]._replace(
            last=token, root=token if row.idx <= root_character else units[-1].root
        )
    return units


def read_units(doc: Doc, rows: list[Row]) -> list[Unit] | None:
    """The bunsetsu of a sentence. None if it holds neither our tree nor our notes."""
    parsed = any(notes.get_note(doc, notes.SENTENCE, row.idx) for row in rows)
    if parsed and (units := _from_tree(rows)) is not None:
        return units
    grouped = any(notes.get_note(doc, notes.BUNSETSU, row.idx) for row in rows)
    # If `bunsetsu` ran and `kakariuke` did not, any tree is another parser's.
    if not parsed and (not grouped or any(row.dep in _ONLY_OURS for row in rows)):
        units = _from_tree(rows)
        if units is not None:
            return units
    return _from_notes(doc, rows) if grouped else None


def sentence_rows(doc: Doc) -> list[tuple[int, list[Row]]]:
    """Each sentence's first token and rows."""
    array = doc.to_array([IDX, LENGTH, ORTH, HEAD, DEP, SENT_START])
    columns: list[list[Any]] = array.T.tolist()
    # Not `IS_SPACE`, which a bare `Vocab()` never sets.
    columns[2] = list(map(str.isspace, map(doc.vocab.strings.__getitem__, columns[2])))
    columns[3] = array[:, 3].astype("int32").tolist()
    rows = list(map(Row, *columns[:5]))
    starts = [token for token, start in enumerate(columns[5]) if start == 1 or token == 0]
    return [
        (start, rows[start:end])
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=False)
    ]


def read_doc(doc: Doc) -> list[tuple[int, list[Row], list[Unit]]]:
    """Each sentence that has bunsetsu. One sentence of another parser's gives the whole Doc away."""
    found = [(start, rows, read_units(doc, rows)) for start, rows in sentence_rows(doc)]
    if any(units is None and any(row.dep for row in rows) for _, rows, units in found):
        found = [
            each for each in found if notes.get_note(doc, notes.BUNSETSU, _first_character(each[1]))
        ]
    return [(start, rows, units) for start, rows, units in found if units]


def _first_character(rows: list[Row]) -> int:
    return next((row.idx for row in rows if not row.is_space), -1)
