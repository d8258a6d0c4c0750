"""Write an analysis onto Docs; compiled through `writing.pxd`. `tree.py` reads it back.

The *pieces* of a batch of Docs are the analyses that cover their tokens, in order. Most often there
is one.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, HEAD, POS, SENT_START
from spacy.parts_of_speech import IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable
from spacy_kakariuke._engine.trees.table import TreeTable

from ..._core.labels import ALL_DEPS
from ..._engine.analysis import Analysis
from ..._engine.universal import scheme
from .mark import Marker
from .notes import PROBABILITY, SENTENCE
from .own_tree import OWN_TREE, own_tree_notes

# The usual notes and their keys are shared: new tuples for each would keep the collector busy.
_SHARED_KEYS = 256
_KEYS: dict[str, list[Any]] = {}
_EXTENTS = [[(length, root) for root in range(length)] for length in range(24)]
_HASHES = np.array([get_string_id(dep) for dep in ALL_DEPS], dtype=np.uint64).view(np.int64)
_UNIVERSAL_HASHES = np.array(list(map(get_string_id, scheme.DEPS)), dtype=np.uint64).view(np.int64)
_PARTS_OF_SPEECH = np.array([IDS[pos] for pos in scheme.PARTS_OF_SPEECH], dtype=np.int64)


def add_labels(vocab: Vocab) -> None:
    for dep in (*ALL_DEPS, *scheme.DEPS):
        vocab.strings.add(dep)


def _write_columns(docs: Sequence[Doc], attributes: Any, rows: NDArray[np.int64]) -> None:
    unsigned: Any = rows.view(np.uint64)
    start = 0
    for doc in docs:
        if size := len(doc):
            doc.from_array(attributes, unsigned[start : start + size])
            start += size


def set_sentences(doc: Doc, first_tokens: Any) -> None:
    """Mark these tokens as starts, and every other as none."""
    marks = np.full(len(doc), -1, dtype=np.int64)
    marks.put(first_tokens, 1)
    _write_columns([doc], [SENT_START], marks)


def _joined(pieces: list[Analysis], arrays: list[Any]) -> NDArray[np.int64]:
    """From the rows of each piece's tokens to those of the Docs' tokens."""
    if len(arrays) == 1:
        return arrays[0]
    firsts = [piece.tokens.table.text_bounds[piece.repeated] for piece in pieces]
    return np.concatenate([arrays[number][firsts[number] :] for number in range(len(arrays))])


def _sentence_marks(table: BunsetsuTable) -> NDArray[np.int64]:
    tokens = table.tokens
    array = np.empty(tokens.size, dtype=np.int64)
    marks = array
    for token in range(tokens.size):
        marks[token] = -1
    for sentence in range(tokens.sentences):
        marks[tokens.bounds[sentence]] = 1
    return array


def write_sentences(docs: Any, pieces: list[Analysis]) -> None:
    marks = [_sentence_marks(piece.groups.table) for piece in pieces]
    _write_columns(docs, [SENT_START], _joined(pieces, marks))


def extents_of(table: BunsetsuTable) -> list[Any]:
    """Each bunsetsu's note under BUNSETSU."""
    notes = []
    for bunsetsu in range(table.size):
        start = table.start(bunsetsu)
        length, root = (
            table.end(bunsetsu) - start,
            table.tokens.start(table.roots[bunsetsu]) - start,
        )
        notes.append(_EXTENTS[length][root] if length < len(_EXTENTS) else (length, root))
    return notes


def write_notes(docs: Any, piece: Analysis, key: str, notes: list[Any]) -> None:
    """There is a note, or None, for each bunsetsu of the piece."""
    table, keys = piece.groups.table, _KEYS.get(key)
    if keys is None:
        keys = _KEYS[key] = [("._.", key, start, None) for start in range(_SHARED_KEYS)]
    for text in range(piece.repeated, len(table.tokens.texts)):
        place = piece.places[text]
        user_data, offset = docs[place[0]].user_data, table.tokens.text_offsets[text] - place[2]
        lowest, after = table.text_bounds[text], table.text_bounds[text + 1]
        for bunsetsu in range(table.bounds[lowest], table.bounds[after]):
            if notes[bunsetsu] is not None:
                start = table.start(bunsetsu) - offset
                own = keys[start] if start < len(keys) else ("._.", key, start, None)
                user_data[own] = notes[bunsetsu]


def _token_rows(trees: TreeTable) -> NDArray[np.int64]:
    """Each token's HEAD and DEP."""
    array = np.empty((trees.tokens.size, 2), dtype=np.int64)
    rows = array
    for token in range(trees.tokens.size):
        rows[token, 0], rows[token, 1] = trees.arcs[token, 0], _HASHES[trees.arcs[token, 1]]
    return array


def write_trees(docs: Any, pieces: list[Analysis], marker: Marker) -> None:
    """The Docs' vocabularies must have the labels. The tokens are left to UD's trees, if those are there."""
    is_on_tokens = pieces[0].universal is None
    if is_on_tokens:
        rows = [_token_rows(one.trees) for one in pieces]
        _write_columns(docs, [HEAD, DEP], _joined(pieces, rows))
    for piece in pieces:
        trees = piece.trees
        table = trees.table
        outcomes: list[Any] = [None] * table.size
        for text in range(piece.repeated, len(table.tokens.texts)):
            place = piece.places[text]
            doc, first_token = docs[place[0]], table.tokens.text_bounds[text] - place[3]
            for sentence in range(table.text_bounds[text], table.text_bounds[text + 1]):
                if is_on_tokens:
                    marker.mark(doc[int(table.roots[table.bounds[sentence + 1] - 1] - first_token)])
                outcome = trees.outcome(sentence)
                if outcome[0] is not None:  # a tree that was given has no score
                    outcomes[table.bounds[sentence]] = outcome
        write_notes(docs, piece, SENTENCE, outcomes)
        if trees.has_probabilities:
            write_notes(docs, piece, PROBABILITY, np.asarray(trees.probabilities).tolist())


def write_universal(docs: Any, pieces: list[Any]) -> None:
    """UD's trees go on the tokens, and ours into notes."""
    arcs = _joined(pieces, [piece.universal.array for piece in pieces])
    columns = [arcs[:, 0], _UNIVERSAL_HASHES[arcs[:, 1]], _PARTS_OF_SPEECH[arcs[:, 2]]]
    _write_columns(docs, [HEAD, DEP, POS], np.stack(columns, axis=1, dtype=np.int64))
    for piece in pieces:
        write_notes(docs, piece, OWN_TREE, own_tree_notes(piece.trees))
