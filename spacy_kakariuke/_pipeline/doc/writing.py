"""Write the engine's results onto Docs; compiled through `writing.pxd`. `tree.py` reads them back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, HEAD, SENT_START
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable
from spacy_kakariuke._engine.trees.table import Parse

from ..._core.labels import ALL_DEPS, OUTSIDE
from .mark import Marker
from .notes import ARGUMENTS, BUNSETSU, MEANINGS, PROBABILITY, SENTENCE, clear_notes

# The usual notes and their keys are shared: new tuples for each would keep the collector busy.
_KEYS = [("._.", BUNSETSU, start, None) for start in range(256)]
_NOTES = [[(length, root) for root in range(length)] for length in range(24)]
_ARGUMENT_KEYS = [("._.", ARGUMENTS, start, None) for start in range(256)]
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


def write_sentences(docs: Any, table: BunsetsuTable) -> NDArray[np.int64]:
    """Returns each token's SENT_START."""
    tokens = table.tokens
    array = np.empty(tokens.size, dtype=np.int64)
    marks = array
    for token in range(tokens.size):
        marks[token] = -1
    for sentence in range(tokens.sentences):
        marks[tokens.bounds[sentence]] = 1
    _write_columns(docs, [SENT_START], array)
    return array


def write_bunsetsu(docs: Any, table: BunsetsuTable) -> list[dict[Any, Any]]:
    """Returns the notes that each Doc was given."""
    tokens, written = table.tokens, []
    for number in range(len(docs)):
        doc, offset, own = docs[number], tokens.text_offsets[number], {}
        lowest, after = table.text_bounds[number], table.text_bounds[number + 1]
        first, end = table.bounds[lowest], table.bounds[after]
        for bunsetsu in range(first, end):
            start = table.start(bunsetsu)
            length, root = table.end(bunsetsu) - start, tokens.start(table.roots[bunsetsu]) - start
            start -= offset
            key = _KEYS[start] if start < len(_KEYS) else ("._.", BUNSETSU, start, None)
            own[key] = _NOTES[length][root] if length < len(_NOTES) else (length, root)
        if doc.user_data:
            clear_notes(doc, BUNSETSU, MEANINGS)
        doc.user_data.update(own)
        written.append(own)
    return written


def token_rows(parse: Parse) -> NDArray[np.int64]:
    """Each token's HEAD and DEP."""
    array = np.empty((parse.tokens.size, 2), dtype=np.int64)
    rows = array
    for token in range(parse.tokens.size):
        rows[token, 0], rows[token, 1] = parse.arcs[token, 0], _HASHES[parse.arcs[token, 1]]
    return array


def write_trees(docs: Any, parse: Parse, marker: Marker) -> None:
    """The Docs' vocabularies must have the labels."""
    table = parse.table
    _write_columns(docs, [HEAD, DEP], token_rows(parse))
    for number in range(len(docs)):
        doc, offset = docs[number], table.tokens.text_offsets[number]
        user_data, first_token = doc.user_data, table.tokens.text_bounds[number]
        lowest, after = table.text_bounds[number], table.text_bounds[number + 1]
        first, end = table.bounds[lowest], table.bounds[after]
        # Unless it holds just what `bunsetsu` has left, it may have notes of an earlier tree.
        if user_data and (
            len(user_data) != end - first or _note_key(table, first, offset) not in user_data
        ):
            clear_notes(doc, SENTENCE, PROBABILITY, ARGUMENTS)
        for sentence in range(lowest, after):
            marker.mark(doc[int(table.roots[table.bounds[sentence + 1] - 1] - first_token)])
            outcome = parse.outcome(sentence)
            if outcome[0] is not None:  # a tree that was given has no score
                user_data["._.", SENTENCE, table.start(table.bounds[sentence]) - offset, None] = (
                    outcome
                )
        for bunsetsu in range(first, end if parse.has_probabilities else first):
            key = ("._.", PROBABILITY, table.start(bunsetsu) - offset, None)
            user_data[key] = float(parse.probabilities[bunsetsu])


def write_found(docs: Any, table: BunsetsuTable, found: Any) -> None:
    """`found` is the engine's arguments. The Docs must have no such notes yet."""
    is_predicate, bounds, cases, fillers, probabilities = found
    for number in range(len(docs)):
        user_data, offset = docs[number].user_data, table.tokens.text_offsets[number]
        for sentence in range(table.text_bounds[number], table.text_bounds[number + 1]):
            end = table.bounds[sentence + 1]
            for own in range(table.bounds[sentence], end):
                if not is_predicate[own] and own + 1 < end:
                    continue
                start, rows = table.start(own), []
                for row in range(bounds[own], bounds[own + 1]):
                    filler = fillers[row]
                    if filler < table.size:
                        place: Any = table.start(filler) - start
                    else:
                        place = OUTSIDE[filler - table.size]
                    rows.append((cases[row], place, probabilities[row]))
                start -= offset
                key = _ARGUMENT_KEYS[start] if start < 256 else ("._.", ARGUMENTS, start, None)
                user_data[key] = (bool(is_predicate[own]), tuple(rows))


def _note_key(table: BunsetsuTable, bunsetsu: int, offset: int) -> tuple[Any, ...] | None:
    return (
        ("._.", BUNSETSU, table.start(bunsetsu) - offset, None) if bunsetsu < table.size else None
    )
