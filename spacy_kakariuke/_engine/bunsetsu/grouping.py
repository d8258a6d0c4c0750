"""The first stage of the engine: from tokens to sentences and bunsetsu."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Ints, Signs
from ..._core.word import Phrase, Word
from ..._document.meaning.meanings import Meanings, bundled_meanings, load_meanings
from ..._model.model import Model
from ..._model.scorer import Grouping, Scorer
from ..._rules.rules import Rules, group_words
from ..tokens.batch import Batch, Splitting, Tokens
from .constraints import Constraint, force_boundaries, given_starts, read_constraints
from .table import BunsetsuTable


class Boundaries(NamedTuple):
    """A batch, with what is settled about its bunsetsu before any model is asked."""

    batch: Batch
    forced: Signs  # [word]: 1 where a bunsetsu must start, and -1 where none may
    constraints: list[list[Constraint]]

    @classmethod
    def of(
        cls,
        tokens: Tokens,
        splitting: Splitting,
        constraints: Sequence[Any] = (),
        starts: Sequence[int] = (),
        is_japanese: bool = True,
    ) -> "Boundaries":
        read = read_constraints(constraints, tokens.table.texts)
        if read and not starts:
            starts = given_starts(tokens.table, read)
        batch = Batch(tokens, splitting, starts, is_japanese)
        forced = force_boundaries(batch, read)
        batch.follow_writer(forced)
        return cls(batch, forced, read)


class Groups:
    """A batch with its bunsetsu. `marks[word]` is (starts a bunsetsu, is its root)."""

    def __init__(self, boundaries: Boundaries, marks: Ints) -> None:
        self.batch, self.forced, self.constraints = boundaries
        self.table = BunsetsuTable(self.batch.tokens, marks)
        self.grouping = Grouping(*self.table.grouping())
        self.encoded: tuple[Scorer, Any] | None = None
        self.roles: tuple[Scorer, Floats] | None = None

    @classmethod
    def given(
        cls,
        tokens: Tokens,
        starts: Sequence[int],
        roots: Sequence[int] | None = None,
        constraints: Sequence[Any] = (),
        is_japanese: bool = True,
    ) -> "Groups":
        """Bunsetsu that start at these characters, in the sentences that the tokens give.

        `roots` has a character of each one's root. Without it, the bundled rules find the roots.
        """
        boundaries = Boundaries.of(tokens, "given", constraints, starts, is_japanese)
        batch, places = boundaries.batch, boundaries.batch.word_starts
        signs = np.full(len(places) + 1, -1, dtype=np.int8)
        signs[places.searchsorted(starts)] = signs[batch.words.bounds] = 1
        batch.keep_lead_ins(signs)
        if roots is None:
            return cls(boundaries, group_words(Rules.load(), batch.segments, None, signs))
        marks = np.zeros((len(places), 2), dtype=np.intp)
        marks[:, 0] = signs[:-1] > 0
        root_words = places.searchsorted(roots, "right") - 1
        marks[root_words[root_words >= 0], 1] = 1
        return cls(boundaries, marks)

    @property
    def by_segment(self) -> Grouping:
        """As a model reads them, with each lead-in apart from its sentence."""
        if not self.batch.lead_ins:
            return self.grouping
        bounds = self.grouping.word_bounds.searchsorted(self.batch.segments.bounds)
        return self.grouping._replace(bounds=bounds)

    def encode(self, scorer: Scorer) -> Any:
        """The two stages share one pass of the encoder, if they share a model."""
        if self.encoded is None or self.encoded[0] is not scorer:
            self.encoded = (scorer, scorer.encode(self.batch.segments))
        return self.encoded[1]

    def roles_of(self, scorer: Any) -> Floats:
        """Each bunsetsu's vector in the small model. Finding the trees has most often left them here."""
        if self.roles is None or self.roles[0] is not scorer:
            self.roles = (scorer, scorer.roles(self.encode(scorer), self.by_segment))
        return self.roles[1]

    def words_by_bunsetsu(self) -> list[list[Word]]:
        return self.batch.words._replace(bounds=self.grouping.word_bounds).sentences()

    def phrases(self) -> list[Phrase]:
        roots = (self.grouping.roots - self.grouping.word_bounds[:-1]).tolist()
        return [
            Phrase(tuple(words), root)
            for words, root in zip(self.words_by_bunsetsu(), roots, strict=True)
        ]


class Grouper:
    """Groups Japanese words by Cont and Termi, and by a model's scores if it has one."""

    def __init__(
        self,
        model: Model | None,
        rules: str | None = None,
        split_sentences: bool = True,
        hard_wrapped: bool = False,
        meanings: str | None = None,
    ) -> None:
        self.model = model
        self.split_sentences, self.hard_wrapped = split_sentences, hard_wrapped
        self._rules_path = rules
        # The file may be gone if a saved pipeline is about to bring its own copy.
        self._rules = Rules.load(rules) if rules and Path(rules).exists() else None
        self._meanings_path = meanings
        self._meanings = load_meanings(meanings) if meanings and Path(meanings).exists() else None

    @property
    def meanings(self) -> Meanings:
        self._meanings = self._meanings or load_meanings(self._meanings_path)
        return self._meanings

    @property
    def own_meanings(self) -> Meanings | None:
        """None if they are the bundled ones, which are then not even read."""
        if not (self._meanings or self._meanings_path):
            return None
        return None if self.meanings.text == bundled_meanings().text else self.meanings

    @property
    def rules(self) -> Rules:
        self._rules = self._rules or Rules.load(self._rules_path)
        return self._rules

    def file_texts(self) -> dict[str, str | None]:
        """The contents of the user's files, which are stored with a pipeline."""
        texts = {"rules": self.rules.text, "setting": self._rules_path}
        if self.own_meanings:
            texts |= {"meanings": self.meanings.text, "meanings setting": self._meanings_path}
        return texts

    def restore_file_texts(self, texts: dict[str, str | None], source: str) -> None:
        meanings = texts.get("meanings")
        if meanings and self._meanings_path in (None, texts.get("meanings setting")):
            self._meanings = Meanings(meanings, source)
        if self._rules_path in (None, texts.get("setting")):  # or else it is overridden on loading
            text = texts.get("rules")
            self._rules = (
                Rules(text, source) if text and text != Rules.load().text else Rules.load()
            )

    def group(
        self,
        tokens: Tokens,
        constraints: Sequence[Any] = (),
        inside_entities: NDArray[np.bool_] | None = None,
    ) -> Groups:
        """`inside_entities[token]` marks those that had better not start a bunsetsu."""
        splitting: Splitting = "wrapped" if self.hard_wrapped else "find"
        boundaries = Boundaries.of(
            tokens, splitting if self.split_sentences else "given", constraints
        )
        batch, forced, read = boundaries
        if inside_entities is not None:
            # Entities are a recogniser's guesses, so they give way to sentences and constraints.
            inside = inside_entities[batch.tokens.word_tokens()] & (
                force_boundaries(batch, read) == 0
            )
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
