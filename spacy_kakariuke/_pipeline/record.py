"""Our tree on a Doc's tokens: writing it, and reading bunsetsu back from it or from the notes.

Most UD trees have only labels that we use too, so the labels cannot tell whose tree it is. Tokens
are all that a default DocBin and `Span.as_doc` both keep. So ours is signed in `ent_kb_id`, on the
tokens outside entities, where spaCy gives that attribute no meaning.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, ENT_KB_ID, ENT_TYPE, HEAD, IDX, LENGTH, ORTH, SENT_START
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from .._labels import ALL_DEPS, INNER_DEPS, RELATION_OF_DEP, ROOT_DEP, SPACE_DEP
from . import notes
from .label_kernels import sign
from .tokens import write_columns

SIGNATURE = "kakariuke"
_SIGNED = get_string_id(SIGNATURE)
DEP_OF_HASH = {get_string_id(dep): dep for dep in ALL_DEPS}
_INNER = frozenset(map(get_string_id, INNER_DEPS))
_OUTER = frozenset(map(get_string_id, [*RELATION_OF_DEP, ROOT_DEP]))
# `Span.as_doc` gives this label to the arcs that it cuts, and may point them anywhere.
_CUT = get_string_id(SPACE_DEP)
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
    kb_id: int


class Unit(NamedTuple):
    """A bunsetsu, by the numbers of its tokens in the sentence."""

    first: int
    last: int
    root: int
    head: int | None  # a number among the sentence's bunsetsu; -1 for the root, None with no tree


def add_strings(vocab: Vocab) -> None:
    for each in (*ALL_DEPS, SIGNATURE):
        vocab.strings.add(each)


def write_tree(docs: Sequence[Doc], rows: NDArray[np.int64]) -> None:
    """`rows` has each token's head, as an offset, and its dep; and a third column to work in."""
    entities: list[Any] = [doc.to_array([ENT_TYPE, ENT_KB_ID]) for doc in docs]
    sign(entities[0] if len(docs) == 1 else np.concatenate(entities), _SIGNED, rows.view(np.uint64))
    write_columns(docs, [HEAD, DEP, ENT_KB_ID], rows)


def _owners(rows: list[Row]) -> dict[int, int] | None:
    """Each token's root, by way of the arcs inside bunsetsu; None if the tree cannot be ours."""
    owners = {}
    size = len(rows)
    for token, (_, _, is_space, head, dep, _) in enumerate(rows):
        if is_space:
            continue
        if not 0 <= token + head < size:
            return None
        root = token
        if dep in _INNER:
            for _ in rows:  # bounded, because spaCy accepts cycles
                root += head
                _, _, _, head, dep, _ = rows[root]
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


def _is_ours(doc: Doc, rows: list[Row]) -> bool:
    return any(
        row.kb_id == _SIGNED
        or row.dep in _ONLY_OURS
        or notes.get_note(doc, notes.SENTENCE, row.idx)
        for row in rows
    )


def read_units(doc: Doc, rows: list[Row]) -> list[Unit]:
    """The bunsetsu of a sentence; none if it holds neither our tree nor our notes."""
    if _is_ours(doc, rows) and (units := _from_tree(rows)) is not None:
        return units
    grouped = any(notes.get_note(doc, notes.BUNSETSU, row.idx) for row in rows)
    return _from_notes(doc, rows) if grouped else []


def sentence_rows(doc: Doc) -> list[tuple[int, list[Row]]]:
    """Each sentence's first token and rows."""
    array = doc.to_array([IDX, LENGTH, ORTH, HEAD, DEP, ENT_KB_ID, SENT_START])
    columns: list[list[Any]] = array.T.tolist()
    # Not `IS_SPACE`, which a bare `Vocab()` never sets.
    strings: Any = doc.vocab.strings
    columns[2] = [strings[orth].isspace() for orth in columns[2]]
    columns[3] = array[:, 3].astype("int32").tolist()
    rows = list(map(Row, *columns[:6]))
    starts = [token for token, start in enumerate(columns[6]) if start == 1 or token == 0]
    return [
        (start, rows[start:end])
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=False)
    ]


def read_doc(doc: Doc) -> list[tuple[int, list[Row], list[Unit]]]:
    """Each sentence that has bunsetsu."""
    return [
        (start, rows, units)
        for start, rows in sentence_rows(doc)
        if (units := read_units(doc, rows))
    ]
