"""Read bunsetsu back from a Doc's tree, or else from its notes; compiled through `units.pxd`."""

from typing import Any

from spacy.attrs import DEP, ENT_KB_ID, HEAD, ORTH, SENT_START, SPACY
from spacy.strings import get_string_id

from .._labels import ALL_DEPS, INNER_DEPS, RELATION_OF_DEP, ROOT_DEP, SPACE_DEP
from .notes import BUNSETSU, SENTENCE
from .record import SIGNED
from .token_table import string_of

_COLUMNS = [ORTH, SPACY, HEAD, DEP, ENT_KB_ID, SENT_START]
_DEP_OF_HASH = {get_string_id(dep): dep for dep in ALL_DEPS}
_INNER = frozenset(INNER_DEPS)
# `Span.as_doc` gives this label to the arcs that it cuts, and may point them anywhere.
_CUT = SPACE_DEP
_OUTER = frozenset([*RELATION_OF_DEP, ROOT_DEP])
_ONLY_OURS = frozenset(dep for dep in RELATION_OF_DEP if dep.startswith(("obl:", "acl:")))


class Row:
    """A token. Its head is an offset, and its dep is None if that is none of our labels."""

    def __init__(self, idx: int, text: str, head: int, dep: int, kb_id: int) -> None:
        self.idx, self.end, self.head = idx, idx + len(text), head
        self.is_space = text.isspace()  # not `IS_SPACE`, which a bare `Vocab()` never sets
        self.dep = _DEP_OF_HASH.get(dep)
        self.is_inner = self.dep in _INNER
        self.is_signed = kb_id == SIGNED


class Unit:
    """A bunsetsu, by the numbers of its tokens in the sentence."""

    def __init__(self, first: int, root: int) -> None:
        self.first, self.last, self.root = first, first, root
        # A number among the sentence's bunsetsu; -1 for the root, and None with no tree.
        self.head: int | None = None


def _owners(rows: list[Row]) -> list[int] | None:
    """Each token's root, by way of the arcs inside bunsetsu; None if the tree cannot be ours."""
    size = len(rows)
    owners = [-1] * size
    for token in range(size):
        row, root = rows[token], token
        if row.is_space:
            continue
        if not 0 <= token + row.head < size:
            return None
        if row.is_inner:
            for _ in range(size):  # bounded, because spaCy accepts cycles
                root += row.head
                row = rows[root]
                if not row.is_inner or not row.head or not 0 <= root + row.head < size:
                    break
        elif row.dep != _CUT and (row.dep not in _OUTER or row.head < 0):
            return None
        owners[token] = root
    return owners


def _from_tree(rows: list[Row]) -> list[Unit] | None:
    owners = _owners(rows)
    if owners is None:
        return None
    units: list[Unit] = []
    number_of_root: dict[int, int] = {}
    unit = None
    for token in range(len(rows)):
        root = owners[token]
        if root < 0:
            continue
        if unit is not None and unit.root == root:
            unit.last = token
        elif root in number_of_root:
            return None  # a bunsetsu has no holes
        else:
            number_of_root[root], unit = len(units), Unit(token, root)
            units.append(unit)
    for number in range(len(units)):
        unit = units[number]
        row = rows[unit.root]
        target = unit.root + row.head
        head = number_of_root.get(owners[target], -1) if 0 <= target < len(rows) else -1
        if head <= number:  # the arc was cut
            head = len(units) - 1 if number < len(units) - 1 else -1
        unit.root, unit.head = min(max(unit.root, unit.first), unit.last), head
    return units


def _from_notes(user_data: Any, rows: list[Row]) -> list[Unit]:
    units: list[Unit] = []
    unit, root_character, has_note = None, 0, False
    for token in range(len(rows)):
        row = rows[token]
        note = user_data.get(("._.", BUNSETSU, row.idx, None))
        has_note = has_note or bool(note)
        if row.is_space:
            continue
        if note or unit is None:
            unit = Unit(token, token)
            units.append(unit)
            root_character = row.idx + (note[1] if note else 0)
        unit.last = token
        if row.idx <= root_character:
            unit.root = token
    return units if has_note else []


def read_units(doc: Any, rows: list[Row]) -> list[Unit]:
    """The bunsetsu of a sentence; none if it holds neither our tree nor our notes."""
    user_data, units = doc.user_data, None
    for row in rows:
        if row.is_signed or row.dep in _ONLY_OURS or ("._.", SENTENCE, row.idx, None) in user_data:
            units = _from_tree(rows)
            break
    return _from_notes(user_data, rows) if units is None else units


def read_doc(doc: Any) -> tuple[str, list[tuple[int, list[Row], list[Unit]]]]:
    """The Doc's text; and the first token, rows and bunsetsu of each sentence that has any."""
    found = doc.to_array(_COLUMNS)
    array, heads = found, found.view("int64")
    strings, parts, sentences, idx = doc.vocab.strings, [], [], 0
    rows: list[Row] = []
    for token in range(array.shape[0]):
        text = string_of(strings, int(array[token, 0]))
        rows.append(Row(idx, text, int(heads[token, 2]), array[token, 3], array[token, 4]))
        parts.append(text + " " if array[token, 1] else text)
        idx += len(text) + int(array[token, 1])
        if token + 1 == array.shape[0] or array[token + 1, 5] == 1:
            if units := read_units(doc, rows):
                sentences.append((token + 1 - len(rows), rows, units))
            rows = []
    return "".join(parts), sentences
