"""The `bunsetsu` component: finds sentences, and groups their tokens."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.attrs import SENT_START
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..rules import Rules
from ..rules._rules import bundled_rules
from . import notes
from .analysis import Analysis, hand_over
from .component import Component
from .constraints import constraints_of, force_boundaries, given_starts
from .scoring import score_examples
from .tokens import Tokens, write_columns


class BunsetsuGrouper(Component):
    """`docs/usage.md` describes the settings."""

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        *,
        weights: str | None,
        rules: str | None,
        split_sentences: bool,
        hard_wrapped: bool,
        keep_entities: bool,
    ) -> None:
        super().__init__(vocab, name, weights)
        self.split_sentences = split_sentences
        self.hard_wrapped = hard_wrapped
        self.keep_entities = keep_entities
        self._rules_path = rules
        # The file may be gone if the pipeline is about to be restored, with its own copy.
        self._loaded_rules = Rules.load(rules) if rules and Path(rules).exists() else None

    @property
    def _rules(self) -> Rules:
        self._loaded_rules = self._loaded_rules or Rules.load(self._rules_path)
        return self._loaded_rules

    def _texts(self) -> dict[str, str | None]:
        return {"rules": self._rules.text, "setting": self._rules_path}

    def _restore_texts(self, texts: dict[str, str | None], source: str) -> None:
        if self._rules_path not in (None, texts.get("setting")):  # overridden on loading
            return
        text = texts.get("rules")
        self._loaded_rules = (
            Rules(text, source) if text and text != Rules.load().text else Rules.load()
        )

    def _annotate(self, docs: Sequence[Doc]) -> None:
        constraints = [constraints_of(doc) for doc in docs]
        mode = "given" if not self.split_sentences else "wrapped" if self.hard_wrapped else "find"
        shown = list(map(given_starts, docs, constraints)) if any(constraints) else None
        tokens = Tokens(docs, mode, shown)
        forced = force_boundaries(tokens, constraints)
        if self.keep_entities:
            self._keep_entities(docs, tokens, forced)
        scores = encoded = None
        if self._weights is not None and tokens.table.words:
            scorer = self._weights.scorer
            encoded = (scorer, scorer.encode(tokens.words))
            scores = scorer.score_starts(encoded[1])
        analysis = Analysis.by_rules(tokens, self._rules, scores, forced)
        analysis.encoded = encoded
        self._write(docs, analysis)
        hand_over(docs, analysis)

    @staticmethod
    def _keep_entities(docs: Sequence[Doc], tokens: Tokens, forced: Any) -> None:
        """Entities are a recogniser's guesses, so they give way to sentences and constraints."""
        inside = np.concatenate([doc.to_array("ENT_IOB") == 1 for doc in docs])[tokens.shown]
        forced[inside & (forced == 0)] = -1

    def _write(self, docs: Sequence[Doc], analysis: Analysis) -> None:
        write_columns(docs, [SENT_START], analysis.tokens.table.sentence_marks())
        for doc in docs:
            if doc.user_data:
                notes.clear_notes(doc, notes.BUNSETSU)
        analysis.table.note_bunsetsu(docs)
        if self._rules.text != bundled_rules().text:
            self._note_information(docs, analysis)

    def _note_information(self, docs: Sequence[Doc], analysis: Analysis) -> None:
        """The views know only the bundled rules. Plain tuples are what DocBin can store."""
        words = analysis.words_by_bunsetsu()
        for number, doc in enumerate(docs):
            for each in range(*analysis.doc_bounds[number : number + 2]):
                parts = tuple(
                    tuple(part) if isinstance(part, tuple) else part
                    for part in self._rules.information(words[each])
                )
                start = analysis.starts[each] - analysis.tokens.doc_offsets[number]
                notes.set_note(
                    doc, notes.BUNSETSU, start, (*notes.get_note(doc, notes.BUNSETSU, start), parts)
                )

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return score_examples(list(examples), ("bunsetsu",))
