"""A batch of Docs with its bunsetsu: what `bunsetsu` finds and `kakariuke` starts from."""

import threading
import weakref
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from .._model.network import Grouping
from .._model.scorer import Scorer
from .._word import Phrase, Word
from ..errors import PipelineError
from ..rules import Rules
from . import notes
from .bunsetsu_table import BunsetsuTable
from .tokens import Tokens

Ints = NDArray[np.intp]


class Analysis:
    """`marks[word]` is (starts a bunsetsu, is its root), for the words that are shown."""

    def __init__(self, tokens: Tokens, marks: Ints) -> None:
        self.tokens = tokens
        self.table = BunsetsuTable(tokens.table, marks)
        self.grouping = Grouping(*self.table.grouping())
        self.doc_bounds = self.table.doc_bounds
        self.encoded: tuple[Scorer, Any] | None = None

    @cached_property
    def starts(self) -> list[int]:
        """[bunsetsu]: its first character in the batch."""
        return list(map(self.table.start, range(self.table.size)))

    @classmethod
    def by_rules(
        cls,
        tokens: Tokens,
        rules: Rules,
        scores: NDArray[np.float32] | None,
        forced: NDArray[np.int8],
    ) -> "Analysis":
        words = tokens.words
        readings = words.lexicon.column(rules._reading_table).take(words.ids, 0)
        return cls(tokens, rules._group_batch(words.bounds, readings, scores, forced))

    @classmethod
    def from_notes(cls, docs: Sequence[Doc]) -> "Analysis":
        """After merges, a bunsetsu whose first token is gone joins the one before it."""
        noted = [notes.notes_of(doc, notes.BUNSETSU) for doc in docs]
        starts = [
            {token.idx for token in doc} & set(each) for doc, each in zip(docs, noted, strict=True)
        ]
        tokens = Tokens(docs, "given", [sorted(each) for each in starts])
        first_characters, root_characters = [], []
        for index, (offset, each) in enumerate(zip(tokens.doc_offsets, noted, strict=False)):
            if not each and tokens.text[offset : tokens.doc_offsets[index + 1]].strip():
                raise PipelineError(
                    'the Doc has no bunsetsu: add that component first, with nlp.add_pipe("bunsetsu", '
                    'before="kakariuke"), and do not disable it'
                )
            first_characters += [offset + start for start in starts[index]]
            root_characters += [offset + start + note[1] for start, note in each.items()]
        word_starts = tokens.starts[tokens.shown]
        marks = np.zeros((len(word_starts), 2), dtype=np.intp)
        marks[:, 0] = np.isin(word_starts, first_characters)
        marks[tokens.words.bounds[:-1], 0] = 1
        roots = word_starts.searchsorted(root_characters, "right") - 1
        marks[roots[roots >= 0], 1] = 1
        return cls(tokens, marks)

    def encode(self, scorer: Scorer) -> Any:
        if self.encoded is None or self.encoded[0] is not scorer:
            self.encoded = (scorer, scorer.encode(self.tokens.words))
        return self.encoded[1]

    def words_by_bunsetsu(self) -> list[list[Word]]:
        return self.tokens.words._replace(bounds=self.grouping.word_bounds).sentences()

    def phrases(self) -> list[Phrase]:
        roots = (self.grouping.roots - self.grouping.word_bounds[:-1]).tolist()
        return [
            Phrase(tuple(words), root)
            for words, root in zip(self.words_by_bunsetsu(), roots, strict=True)
        ]


_thread = threading.local()


def _fingerprint(docs: Sequence[Doc]) -> list[tuple[Any, ...]]:
    return [(weakref.ref(doc), len(doc), len(doc.user_data)) for doc in docs]


def hand_over(docs: Sequence[Doc], analysis: Analysis) -> None:
    """Keep the batch for this thread's next `take_over`, so that the encoder runs only once."""
    _thread.batch = (_fingerprint(docs), analysis)


def take_over(docs: Sequence[Doc]) -> Analysis:
    """What was handed over, if it is for these Docs as they now are; or else what their notes say."""
    fingerprint, analysis = _thread.__dict__.pop("batch", (None, None))
    return analysis if fingerprint == _fingerprint(docs) else Analysis.from_notes(docs)
