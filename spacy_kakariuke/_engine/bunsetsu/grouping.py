"""A batch's sentences and bunsetsu, as the later stages read them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Floats, Ints, Signs
from ..._core.word import Phrase, Word
from ..._model.scorer import Grouping, Scorer
from ..._rules.rules import Rules, group_words
from ..tokens.batch import Batch, Splitting, Tokens
from .constraints import Constraints, force_boundaries, given_starts
from .table import BunsetsuTable


class Boundaries(NamedTuple):
    """A batch, with what is settled about its bunsetsu before any model is asked."""

    batch: Batch
    forced: Signs  # [word]: 1 where a bunsetsu must start, and -1 where none may
    constraints: Constraints

    @classmethod
    def of(
        cls,
        tokens: Tokens,
        splitting: Splitting,
        constraints: Constraints = (),
        starts: Sequence[int] = (),
        is_japanese: bool = True,
    ) -> "Boundaries":
        if constraints and not starts:
            starts = given_starts(tokens.table, constraints)
        batch = Batch(tokens, splitting, starts, is_japanese)
        forced = force_boundaries(batch, constraints)
        batch.follow_writer(forced)
        return cls(batch, forced, constraints)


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
        constraints: Constraints = (),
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

    def forget_vectors(self) -> None:
        self.encoded = self.roles = None

    def words_by_bunsetsu(self) -> list[list[Word]]:
        return self.batch.words._replace(bounds=self.grouping.word_bounds).sentences()

    def phrases(self) -> list[Phrase]:
        roots = (self.grouping.roots - self.grouping.word_bounds[:-1]).tolist()
        return [
            Phrase(tuple(words), root)
            for words, root in zip(self.words_by_bunsetsu(), roots, strict=True)
        ]
