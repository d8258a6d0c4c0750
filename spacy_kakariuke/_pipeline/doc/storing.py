"""Put what a stage provides onto Docs, in place of what they had."""

from collections.abc import Collection, Sequence
from typing import Any

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._document.layers import ENTITIES, LAYERS
from ..._engine.analysis import Analysis
from ..._engine.stage import BUNSETSU, TREE, UNIVERSAL
from ..._rules.rules import Rules
from ..views import forget_views, noun_chunks
from . import notes
from .entities import set_ents
from .mark import Marker, unmark
from .own_tree import OWN_TREE
from .writing import (
    add_labels,
    extents_of,
    write_notes,
    write_sentences,
    write_trees,
    write_universal,
)


def _bunsetsu_notes(piece: Analysis) -> list[Any]:
    """The views know only the bundled rules, so under others a note has the dependency information."""
    extents, rules = extents_of(piece.groups.table), piece.rules
    if rules is None or rules.text == Rules.load().text:
        return extents
    informations = map(rules.information, piece.groups.words_by_bunsetsu())
    # Plain tuples are what DocBin can store.
    return [
        (*extent, tuple(tuple(part) if isinstance(part, tuple) else part for part in information))
        for extent, information in zip(extents, informations, strict=True)
    ]


class DocWriter:
    def __init__(self, vocab: Vocab, provided: Collection[str], language: str = "ja") -> None:
        self._vocab, self._marker = vocab, Marker(vocab)
        self._provided, self._language = tuple(provided), language
        self._outdated = [
            layer.key
            for layer in LAYERS
            if layer.name in provided or (TREE in provided and layer.follows_tree)
        ]
        self._outdated += [notes.BUNSETSU] * (BUNSETSU in provided)
        if TREE in provided:
            self._outdated += [notes.SENTENCE, notes.PROBABILITY]
        if TREE in provided or UNIVERSAL in provided:
            self._outdated += [OWN_TREE]
            self._prepare(vocab)

    def _prepare(self, vocab: Any) -> None:
        add_labels(vocab)
        if self._language == "ja":
            vocab.get_noun_chunks = noun_chunks

    def write(self, docs: Sequence[Doc], pieces: list[Analysis], are_new: bool = False) -> None:
        if not are_new:
            self._clear(docs)
        if BUNSETSU in self._provided:
            write_sentences(docs, pieces)
            for piece in pieces:
                write_notes(docs, piece, notes.BUNSETSU, _bunsetsu_notes(piece))
        if TREE in self._provided:
            self._adopt(docs)
            write_trees(docs, pieces, self._marker)
        if UNIVERSAL in self._provided:
            self._adopt(docs)
            for doc in () if are_new else docs:
                unmark(doc)
            write_universal(docs, pieces)
        for piece in pieces:
            for layer, column in piece.notes.items():
                if layer.name in self._provided:
                    write_notes(docs, piece, layer.key, column)
        for doc in docs if ENTITIES.name in self._provided else ():
            set_ents(doc)

    def _clear(self, docs: Sequence[Doc]) -> None:
        forget_views(docs)
        for doc in docs:
            if doc.user_data:
                notes.clear_notes(doc, *self._outdated)

    def _adopt(self, docs: Sequence[Any]) -> None:
        """A component that is sourced into another pipeline gets Docs of another vocabulary."""
        for doc in docs:
            if doc.vocab is not self._vocab:
                self._prepare(doc.vocab)
                doc.noun_chunks_iterator = doc.vocab.get_noun_chunks
