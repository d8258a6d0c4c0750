"""Pass a batch's bunsetsu from `bunsetsu` to the next component, so that the encoder runs only once.

What is handed over is used only if the Docs still hold all that it was made from. Otherwise the
bunsetsu are read from the Docs' notes, which gives the same result.
"""

import threading
import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.tokens import Doc

from .._core.arrays import Hashes, Ints
from .._document.sentence import Sentence
from .._engine.bunsetsu.grouping import Groups
from .._engine.trees.given import tree_of
from .._engine.trees.table import Parse
from ..errors import PipelineError
from .doc import notes
from .doc.tokens import DocTokens, token_array
from .doc.tree import read_doc
from .doc.writing import token_rows

_thread = threading.local()


class _Handover(NamedTuple):
    groups: Groups
    tokens: bytes
    notes: list[dict[Any, Any]]
    constraints: str


def constraints_of(docs: Sequence[Doc]) -> list[Any]:
    return [notes.get_note(doc, notes.CONSTRAINTS, None) for doc in docs]


def hand_over(
    groups: Groups, tokens: Hashes, written: list[dict[Any, Any]], constraints: list[Any]
) -> None:
    _thread.batch = _Handover(groups, tokens.tobytes(), written, repr(constraints))


def take_over(docs: Sequence[Doc]) -> Groups:
    found: _Handover | None = _thread.__dict__.pop("batch", None)
    if (
        found is not None
        and len(found.notes) == len(docs)
        and found.tokens == token_array(docs).tobytes()
        and found.constraints == repr(constraints_of(docs))
    ):
        bounds = found.groups.batch.tokens.text_bounds
        for number, doc in enumerate(docs):
            if len(doc) != bounds[number + 1] - bounds[number]:
                break
            if not found.notes[number].items() <= doc.user_data.items():
                break
        else:
            return found.groups
    return groups_from_notes(docs)


def groups_from_notes(docs: Sequence[Doc]) -> Groups:
    """After merges, a bunsetsu whose first token is gone joins the one before it."""
    tokens = DocTokens(docs).tokens
    table, starts, roots = tokens.table, [], []
    for doc, text, offset in zip(docs, table.texts, table.text_offsets, strict=False):
        noted = notes.notes_of(doc, notes.BUNSETSU)
        if not noted and text.strip():
            raise PipelineError(
                'the Doc has no bunsetsu: add that component first, with nlp.add_pipe("bunsetsu", '
                'before="kakariuke"), and do not disable it'
            )
        for start, note in sorted(noted.items()):
            if 0 <= start < len(text):
                roots.append(offset + min(start + note[1], len(text) - 1))
                if table.start(table.token_at(offset + start)) == offset + start:
                    starts.append(offset + start)
    return Groups.given(tokens, starts, roots, constraints_of(docs))


def hand_over_trees(docs: Sequence[Doc], groups: Groups, parse: Parse) -> None:
    _thread.trees = (list(map(weakref.ref, docs)), groups, parse)


def take_over_trees(docs: Sequence[Doc]) -> tuple[Groups, tuple[Ints, Ints]]:
    """The Docs' bunsetsu, and each one's head and label."""
    owners, groups, parse = _thread.__dict__.pop("trees", ((), None, None))
    if len(owners) == len(docs) and all(
        ref() is doc for ref, doc in zip(owners, docs, strict=True)
    ):
        columns: Any = [HEAD, DEP]
        written = np.concatenate([doc.to_array(columns) for doc in docs])
        if written.tobytes() == token_rows(parse).tobytes():
            return groups, parse.tree()
    groups, sentences = groups_from_trees(docs)
    return groups, tree_of(sentences)


def groups_from_trees(
    docs: Sequence[Doc], is_japanese: bool = True
) -> tuple[Groups, list[Sentence]]:
    """The bunsetsu and sentences of the trees that the Docs now hold."""
    tokens, starts, roots, sentences = DocTokens(docs, is_japanese).tokens, [], [], []
    for doc, offset in zip(docs, tokens.table.text_offsets, strict=False):
        text, found = read_doc(doc)
        for sentence in found:
            sentences.append(sentence.record(text, doc.user_data))
            for first, root, _ in map(sentence.tokens, range(len(sentence.extents))):
                starts.append(offset + doc[first].idx)
                roots.append(offset + doc[root].idx)
    groups = Groups.given(tokens, starts, roots, is_japanese=is_japanese)
    sizes = [len(sentence.chunks) for sentence in sentences if sentence.chunks[0].dep]
    if np.diff(groups.grouping.bounds).tolist() != sizes:  # the compiled loops rely on this
        raise PipelineError("the Doc has no tree: run `bunsetsu` and `kakariuke` on it first")
    return groups, sentences
