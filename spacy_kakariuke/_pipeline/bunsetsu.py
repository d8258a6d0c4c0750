"""The `bunsetsu` component: finds sentences, and groups their tokens."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from .._engine.bunsetsu.grouping import Groups
from .._engine.bunsetsu.table import BunsetsuTable
from .._engine.spaced.parts import grouper_class
from .._rules.rules import Rules
from .component import Component, Setting, shared_model
from .doc import notes
from .doc.tokens import DocTokens
from .doc.writing import write_bunsetsu, write_sentences
from .examples import score_examples
from .handover import constraints_of, hand_over
from .views import forget_views


class BunsetsuGrouper(Component):
    """Sets sentence starts and `doc._.bunsetsu`. `spacy_kakariuke.load` describes the settings."""

    split_sentences, hard_wrapped = Setting(), Setting()

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        weights: str | None,
        rules: str | None,
        split_sentences: bool,
        hard_wrapped: bool,
        keep_entities: bool,
        meanings: str | None = None,
        spaced: bool = False,
    ) -> None:
        grouper = grouper_class(spaced)(
            shared_model(vocab, weights), rules, split_sentences, hard_wrapped, meanings
        )
        super().__init__(vocab, name, grouper)
        self.keep_entities = keep_entities

    def _annotate(self, docs: Sequence[Doc]) -> None:
        read, constraints, inside = DocTokens(docs), constraints_of(docs), None
        if self.keep_entities:
            inside = np.concatenate([doc.to_array("ENT_IOB") == 1 for doc in docs])
        groups = self._stage.group(read.tokens, constraints, inside)
        read.array.view(np.int64)[:, -1] = write_sentences(docs, groups.table)
        hand_over(groups, read.array, self._write(docs, groups), constraints)

    def _write(self, docs: Sequence[Doc], groups: Groups) -> list[dict[Any, Any]]:
        """Returns the notes that each Doc was given."""
        written = write_bunsetsu(docs, groups.table)
        if self._stage.rules.text != Rules.load().text:
            self._note_information(docs, groups, written)
        if self._stage.own_meanings:
            self._note_meanings(docs, groups.table)
        forget_views(docs)
        return written

    def _note_meanings(self, docs: Sequence[Doc], table: BunsetsuTable) -> None:
        """So that the Doc reads the same wherever it is opened."""
        bounds, text = table.grouping()[2], self._stage.meanings.text
        for number, doc in enumerate(docs):
            for sentence in range(*table.text_bounds[number : number + 2]):
                start = table.start(bounds[sentence + 1] - 1) - table.tokens.text_offsets[number]
                notes.set_note(doc, notes.MEANINGS, start, text)

    def _note_information(
        self, docs: Sequence[Doc], groups: Groups, written: list[dict[Any, Any]]
    ) -> None:
        """The views know only the bundled rules. Plain tuples are what DocBin can store."""
        words = iter(groups.words_by_bunsetsu())
        for doc, own in zip(docs, written, strict=True):
            for key, note in own.items():
                information = self._stage.rules.information(next(words))
                parts = tuple(
                    tuple(part) if isinstance(part, tuple) else part for part in information
                )
                own[key] = notes.user_data(doc)[key] = (*note, parts)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return score_examples(list(examples), ("bunsetsu",))
