"""The stage that finds sentences and bunsetsu."""

from functools import partial

import numpy as np

from ..._document.layers import MEANINGS
from ..._document.meaning.meanings import Meanings, bundled_meanings, load_meanings
from ..._model.model import Model
from ..._rules.rules import Rules, group_words
from ..analysis import Analysis
from ..settings import DEFAULTS, GROUPER, Settings
from ..stage import BUNSETSU, TOKENS, Stage
from ..stored import Texts, UserFile
from ..tokens.batch import Splitting, Tokens
from .constraints import Constraints, force_boundaries
from .grouping import Boundaries, Groups


def splitting_of(settings: Settings) -> Splitting:
    if not settings.split_sentences:
        return "given"
    return "wrapped" if settings.hard_wrapped else "find"


def _stored_rules(text: str | None, source: str) -> Rules:
    return Rules(text, source) if text and text != Rules.load().text else Rules.load()


class Grouper(Stage):
    """Groups Japanese words by Cont and Termi, and by a model's scores if it has one.

    It also holds the file of meanings, since a bunsetsu has a lemma even if it has no tree.
    """

    name, requires, provides = GROUPER, (TOKENS,), (BUNSETSU, MEANINGS.name)

    def __init__(self, model: Model | None = None, settings: Settings = DEFAULTS) -> None:
        super().__init__(model, settings)
        self.rules_file = UserFile(settings.rules, Rules.load)
        self.meanings_file = UserFile(settings.meanings, load_meanings)
        self._may_have_meanings = bool(settings.meanings)

    @property
    def rules(self) -> Rules:
        return self.rules_file.contents

    @property
    def splitting(self) -> Splitting:
        return splitting_of(self.settings)

    def _own_meanings(self) -> str | None:
        """None if they are the bundled ones, which are then not even read."""
        text = self.meanings_file.contents.text if self._may_have_meanings else None
        return text if text and text != bundled_meanings().text else None

    def file_texts(self) -> Texts:
        texts = {"rules": self.rules.text, "setting": self.settings.rules}
        if meanings := self._own_meanings():
            texts |= {"meanings": meanings, "meanings setting": self.settings.meanings}
        return texts

    def restore_file_texts(self, texts: Texts, source: str) -> None:
        rules = partial(_stored_rules, texts.get("rules"), source)
        self.rules_file.restore(texts.get("setting"), rules)
        if text := texts.get("meanings"):
            self._may_have_meanings = True
            meanings = partial(Meanings, text, source)
            self.meanings_file.restore(texts.get("meanings setting"), meanings)

    def run(self, analysis: Analysis) -> None:
        analysis.groups = groups = self.group(analysis.tokens, analysis.constraints)
        analysis.rules = self.rules
        if meanings := self._own_meanings():
            notes = analysis.notes[MEANINGS] = [None] * groups.table.size
            for end in groups.grouping.bounds[1:].tolist():
                notes[end - 1] = meanings

    def group(self, tokens: Tokens, constraints: Constraints = ()) -> Groups:
        boundaries = Boundaries.of(tokens, self.splitting, constraints)
        batch, forced, _ = boundaries
        if tokens.inside_entities is not None:
            # Entities are a recogniser's guesses, so they give way to sentences and constraints.
            is_free = force_boundaries(batch, constraints) == 0
            inside = tokens.inside_entities[batch.tokens.word_tokens()] & is_free
            forced = np.where(inside, np.int8(-1), forced)
            batch.keep_lead_ins(forced)
        segments, scores, encoded = batch.segments, None, None
        if self.model is not None and batch.tokens.words:
            scorer = self.model.scorer
            encoded = (scorer, scorer.encode(segments))
            scores = scorer.score_starts(encoded[1])
        groups = Groups(boundaries, group_words(self.rules, segments, scores, forced))
        groups.encoded = encoded
        return groups
