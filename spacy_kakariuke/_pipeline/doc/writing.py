"""Write an analysis onto Docs; compiled through `writing.pxd`. `tree.py` reads it back.

The *pieces* of a batch of Docs are the analyses that cover their tokens, in order. Most often there
is one.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, HEAD, SENT_START
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable
from spacy_kakariuke._engine.trees.table import TreeTable

from ..._core.labels import ALL_DEPS
from ..._engine.analysis import Analysis
from .mark import Marker
from .notes import PROBABILITY, SENTENCE

# The usual notes and their keys are shared: new tuples for each would keep the collector busy.
_SHARED_KEYS = 256
_KEYS: dict[str, list[Any]] = {}
_EXTENTS = [[(length, root) for root in range(length)] for length in range(24)]
_HASHES = np.array([get_string_id(dep) for dep in ALL_DEPS], dtype=np.uint64).view(np.int64)


def add_labels(vocab: Vocab) -> None:
    for dep in ALL_DEPS:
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
    """The Docs' vocabularies must have the labels."""
    _write_columns(docs, [HEAD, DEP], _joined(pieces, [_token_rows(one.trees) for one in pieces]))
    for piece in pieces:
        trees = piece.trees
        table = trees.table
        outcomes: list[Any] = [None] * table.size
        for text in range(piece.repeated, len(table.tokens.texts)):
            place = piece.places[text]
            doc, first_token = docs[place[0]], table.tokens.text_bounds[text] - place[3]
            for sentence in range(table.text_bounds[text], table.text_bounds[text + 1]):
                marker.mark(doc[int(table.roots[table.bounds[sentence + 1] - 1] - first_token)])
                outcome = trees.outcome(sentence)
                if outcome[0] is not None:  # a tree that was given has no score
                    outcomes[table.bounds[sentence]] = outcome
        write_notes(docs, piece, SENTENCE, outcomes)
        if trees.has_probabilities:
            write_notes(docs, piece, PROBABILITY, np.asarray(trees.probabilities).tolist())
