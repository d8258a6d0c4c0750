"""The tokenizers: the engine's segmenters, with a Doc made of their tokens."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import DummyTokenizer
from spacy.vocab import Vocab

from .._core.lexicon import Lexicon
from .._engine.analysis import plain_strings
from .._engine.korean.words import KiwiSegmenter
from .._engine.tokens.batch import Tokens
from .._engine.tokens.segmenter import SudachiSegmenter
from .doc.making import make_doc
from .parts_of_speech import korean_pos


class SudachiTokenizer(DummyTokenizer):
    """It gives what spaCy's Japanese tokenizer gives, faster, from any thread, for any length.

    Its settings live in the pipeline's config, so it has no state to store.
    """

    def __init__(self, vocab: Vocab, segmenter: SudachiSegmenter) -> None:
        self.vocab, self.segmenter = vocab, segmenter
        self._cache: tuple[Lexicon | None, list[Any]] = (None, [])

    @property
    def split_mode(self) -> str | None:
        return self.segmenter.settings.split_mode

    @property
    def user_dictionaries(self) -> tuple[str, ...]:
        return self.segmenter.settings.user_dictionaries

    @property
    def hard_wrapped(self) -> bool:
        return self.segmenter.settings.hard_wrapped

    def __reduce__(self) -> tuple[Any, ...]:
        return SudachiTokenizer, (self.vocab, self.segmenter)

    def __call__(self, text: str) -> Doc:
        return self.docs_of(self.segmenter.tokens(plain_strings([text])))[0]

    def docs_of(self, tokens: Tokens) -> list[Doc]:
        """From tokens that its own segmenter gave."""
        table, cache = tokens.table, self._attributes(tokens.lexicon)
        return [make_doc(self.vocab, table, text, cache) for text in range(len(table.texts))]

    def _attributes(self, lexicon: Lexicon) -> Any:
        owner, cache = self._cache
        # Strings that are first seen in a memory zone vanish with it, so nothing of them can be kept.
        if getattr(self.vocab, "in_memory_zone", False):
            return defaultdict(type(None))
        if owner is not lexicon:
            self._cache = _, cache = lexicon, []
        if len(cache) < len(lexicon.words):
            cache += [None] * (len(lexicon.words) - len(cache))
        return cache

    def score(self, examples: Iterable[Example]) -> dict[str, Any]:
        return Scorer.score_tokenization(examples)


class KiwiTokenizer(DummyTokenizer):
    def __init__(self, vocab: Vocab, segmenter: KiwiSegmenter) -> None:
        self.vocab, self.segmenter = vocab, segmenter

    def __call__(self, text: str) -> Doc:
        tokens = self.segmenter.segment(text)
        words = [word for word, _, _ in tokens]
        return Doc(
            self.vocab,
            [word.surface for word in words],
            [has_space for _, has_space, _ in tokens],
            tags=[word.tag for word in words],
            lemmas=[word.lemma for word in words],
            pos=list(map(korean_pos, words)),
            sent_starts=[is_first for _, _, is_first in tokens],
        )
