"""Read plain sentences back from a Doc's tree, or else from its notes; compiled through `tree.pxd`."""

import warnings
from typing import Any

from spacy.attrs import DEP, ENT_KB_ID, HEAD, MORPH, ORTH, SENT_START, SPACY
from spacy.strings import get_string_id
from spacy.tokens import Doc

from spacy_kakariuke._pipeline.doc.own_tree import noted_starts, own_arcs
from spacy_kakariuke._pipeline.doc.tokens import morph_value, string_of

from ..._core.labels import ALL_DEPS, INNER_DEPS, PLAIN, RELATION_OF_DEP, ROOT_DEP, SPACE_DEP
from ..._document.layers import LAYERS
from ..._document.sentence import (
    Chunk,
    Morpheme,
    Sentence,
    Spelling,
    UniversalToken,
    alternatives_of,
)
from ..._engine.analysis import blank_sentence
from ..._text.readings import restored_reading
from ..tags import language_of
from .entities import read_ents
from .mark import FEATURE, OLD_SIGNATURE
from .notes import BUNSETSU, PROBABILITY, SENTENCE

_COLUMNS = [ORTH, SPACY, HEAD, DEP, ENT_KB_ID, SENT_START, MORPH]
_DEP_OF_HASH = {get_string_id(dep): dep for dep in ALL_DEPS}
_INNER = frozenset(INNER_DEPS)
# `Span.as_doc` gives this label to the arcs that it cuts, and may point them anywhere.
_CUT = SPACE_DEP
_OUTER = frozenset([*RELATION_OF_DEP, ROOT_DEP])
_ONLY_OURS = frozenset(dep for dep in RELATION_OF_DEP if dep.startswith(("obl:", "acl:")))
_LEFT_OUT = (
    "a sentence of this Doc holds no kakari-uke tree, and is left out of its bunsetsu and of what is "
    "written from it. It was edited, cut or parsed by another parser: run the pipeline on it again"
)


class Row:
    """A token. Its head is an offset, and its dep is None if that is none of our labels."""

    def __init__(self, idx: int, text: str, head: int, dep: int, kb_id: int, morph: int) -> None:
        self.idx, self.end, self.head = idx, idx + len(text), head
        self.is_space = text.isspace()  # not `IS_SPACE`, which a bare `Vocab()` never sets
        self.dep = _DEP_OF_HASH.get(dep)
        self.is_inner = self.dep in _INNER
        self.is_signed, self.morph = kb_id == OLD_SIGNATURE, morph


class Extent:
    """Where a bunsetsu lies, by the numbers of its tokens in the sentence."""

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


def _from_tree(rows: list[Row]) -> list[Extent] | None:
    owners = _owners(rows)
    if owners is None:
        return None
    extents: list[Extent] = []
    number_of_root: dict[int, int] = {}
    extent = None
    for token in range(len(rows)):
        root = owners[token]
        if root < 0:
            continue
        if extent is not None and extent.root == root:
            extent.last = token
        elif root in number_of_root:
            return None  # a bunsetsu has no holes
        else:
            number_of_root[root], extent = len(extents), Extent(token, root)
            extents.append(extent)
    for number in range(len(extents)):
        extent = extents[number]
        row = rows[extent.root]
        target = extent.root + row.head
        head = number_of_root.get(owners[target], -1) if 0 <= target < len(rows) else -1
        if head <= number:  # the arc was cut
            head = len(extents) - 1 if number < len(extents) - 1 else -1
        extent.root, extent.head = min(max(extent.root, extent.first), extent.last), head
    return extents


def _from_notes(user_data: Any, rows: list[Row]) -> list[Extent]:
    extents: list[Extent] = []
    extent, root_character, has_note = None, 0, False
    for token in range(len(rows)):
        row = rows[token]
        note = user_data.get(("._.", BUNSETSU, row.idx, None))
        has_note = has_note or bool(note)
        if row.is_space:
            continue
        if note or extent is None:
            extent = Extent(token, token)
            extents.append(extent)
            root_character = row.idx + (note[1] if note else 0)
        extent.last = token
        if row.idx <= root_character:
            extent.root = token
    return extents if has_note else []


def _has_word(rows: list[Row]) -> bool:
    return not all(row.is_space for row in rows)


def _is_marked(strings: Any, rows: list[Row]) -> bool:
    """Any token counts, since an edit can move the root. The root is near the end."""
    return any(FEATURE in string_of(strings, row.morph) for row in reversed(rows))


def _is_ours(doc: Any, rows: list[Row]) -> bool:
    """Our shape alone is not enough, but for a piece that was cut off from its root and its mark."""
    user_data, has_root = doc.user_data, False
    for row in rows:
        if row.is_signed or row.dep in _ONLY_OURS or ("._.", SENTENCE, row.idx, None) in user_data:
            return True
        if not row.head and not row.is_space:
            has_root = has_root or (row.dep != _CUT and not row.is_inner)
    return not has_root or _is_marked(doc.vocab.strings, rows)


def _restore(user_data: Any, noted: list[int], rows: list[Row]) -> bool:
    """Where the tokens hold UD's tree, give the rows ours. It says whether they do."""
    last = rows[len(rows) - 1]
    arcs = own_arcs(user_data, noted, [row.idx for row in rows], last.end)
    for token in range(len(arcs or ())):
        row = rows[token]
        row.head, row.dep = arcs[token]  # type: ignore[index]
        row.is_inner = row.dep in _INNER
    return arcs is not None


class DocSentence:
    """A sentence of a Doc that has bunsetsu. `first_token` places it in the Doc."""

    def __init__(
        self, first_token: int, rows: list[Row], extents: list[Extent], is_universal: bool
    ) -> None:
        self.is_universal = is_universal
        self.first_token, self.rows, self.extents = first_token, rows, extents

    def tokens(self, bunsetsu: int) -> tuple[int, int, int]:
        """Its first, root and last token in the Doc."""
        extent, offset = self.extents[bunsetsu], self.first_token
        return offset + extent.first, offset + extent.root, offset + extent.last

    def record(self, text: str, user_data: Any, whole: bool = False) -> Sentence:
        first = self.rows[self.extents[0].first]
        last = self.rows[self.extents[len(self.extents) - 1].last]
        origin, end = 0 if whole else first.idx, len(text) if whole else last.end
        chunks = [self.chunk(user_data, extent, origin) for extent in self.extents]
        sentence = Sentence(text[origin:end], chunks, offset=origin)
        if note := user_data.get(("._.", SENTENCE, first.idx, None)):
            sentence.score, sentence.status, trees = note
            sentence.nbest = trees and alternatives_of(trees)
        for layer in LAYERS if user_data else ():
            notes = [user_data.get(("._.", layer.key, origin + one.start, None)) for one in chunks]
            if notes.count(None) < len(notes):
                layer.read_notes(sentence, notes)
        return sentence

    def chunk(self, user_data: Any, extent: Extent, origin: int) -> Chunk:
        first, root, last = self.rows[extent.first], self.rows[extent.root], self.rows[extent.last]
        if extent.head is None:
            return Chunk(first.idx - origin, last.end - origin, -1)
        dep = root.dep or SPACE_DEP
        kind, case, gap = RELATION_OF_DEP.get(dep, PLAIN) if extent.head >= 0 else PLAIN
        prob = user_data.get(("._.", PROBABILITY, first.idx, None))
        return Chunk(first.idx - origin, last.end - origin, extent.head, kind, case, gap, prob, dep)

    def add_morphemes(self, doc: Any, sentence: Sentence) -> list[list[Morpheme]]:
        """To its record, whose language they tell."""
        sentence.morphemes = self.morphemes(doc, sentence.offset)
        sentence.language = language_of(sentence.morphemes)
        if self.is_universal:
            span = doc[self.first_token : self.first_token + len(self.rows)]
            sentence.universal = _universal_tokens(span, sentence.offset)
        return sentence.morphemes

    def morphemes(self, doc: Any, origin: int) -> list[list[Morpheme]]:
        rows, numbers, count = self.rows, [], 0  # of each token, but for white space
        for row in rows:
            count += not row.is_space
            numbers.append(count - 1)
        groups = []
        for extent in self.extents:
            group = []
            for token in range(extent.first, extent.last + 1):
                row = rows[token]
                if not row.is_space:
                    target = token + row.head
                    head = numbers[target] if row.head and 0 <= target < len(rows) else -1
                    spelling = _spelling(doc[self.first_token + token])
                    group.append(Morpheme(spelling, row.idx - origin, head, row.dep or SPACE_DEP))
            groups.append(group)
        return groups


def _universal_tokens(span: Any, origin: int) -> list[UniversalToken]:
    tokens = [token for token in span if not token.text.isspace()]
    numbers = {token.i: number for number, token in enumerate(tokens)}
    return [
        UniversalToken(
            token.idx - origin,
            token.idx - origin + len(token),
            token.pos_,
            -1 if token.head == token else numbers.get(token.head.i, -1),
            token.dep_,
        )
        for token in tokens
    ]


def _spelling(token: Any) -> Spelling:
    strings = token.vocab.strings
    morph = string_of(strings, token.morph.key)
    surface, reading = string_of(strings, token.orth), morph_value(morph, "Reading")
    fields = (
        surface,
        string_of(strings, token.tag),
        token.pos_,
        morph_value(morph, "Inflection"),
        string_of(strings, token.lemma),
        restored_reading(surface, reading) if "," in reading else reading,
        string_of(strings, token.norm),
    )
    return tuple.__new__(Spelling, fields)  # a third of the time of `Spelling()`


def read_doc(doc: Any) -> tuple[str, list[DocSentence]]:
    """The Doc's text, and its sentences that hold our tree or our notes.

    A Doc that is not ours at all has none. One that is ours only in part gives a warning.
    """
    found = doc.to_array(_COLUMNS)
    array, heads = found, found.view("int64")
    strings, parts, sentences, idx = doc.vocab.strings, [], [], 0
    rows: list[Row] = []
    noted, has_gap, is_marked = noted_starts(doc.user_data), False, False
    for token in range(array.shape[0]):
        text = string_of(strings, int(array[token, 0]))
        head = int(heads[token, 2])
        rows.append(Row(idx, text, head, array[token, 3], array[token, 4], int(array[token, 6])))
        parts.append(text + " " if array[token, 1] else text)
        idx += len(text) + int(array[token, 1])
        if token + 1 == array.shape[0] or array[token + 1, 5] == 1:
            is_universal = bool(noted) and _restore(doc.user_data, noted, rows)
            extents = _from_tree(rows) if is_universal or _is_ours(doc, rows) else None
            extents = _from_notes(doc.user_data, rows) if extents is None else extents
            if extents:
                sentences.append(DocSentence(token + 1 - len(rows), rows, extents, is_universal))
            elif _has_word(rows):
                has_gap, is_marked = True, is_marked or _is_marked(strings, rows)
            rows = []
    if has_gap and (sentences or is_marked):
        warnings.warn(_LEFT_OUT, stacklevel=2)
    return "".join(parts), sentences


def sentences_of(doc: Doc, with_morphemes: bool = False, whole: bool = False) -> list[Sentence]:
    """The sentences that have bunsetsu, without the white space around them.

    With `whole`, the Doc is one sentence that keeps all its text, and may be empty. Arguments come
    with morphemes, from which their lemmas are made.
    """
    text, found = read_doc(doc)
    sentences = [sentence.record(text, doc.user_data, whole) for sentence in found]
    for record, sentence in zip(sentences, found, strict=True):
        if with_morphemes or record.has_arguments:
            sentence.add_morphemes(doc, record)
    read_ents(doc, sentences)
    return sentences or [blank_sentence(text)] * whole
