"""`Parser`: the engine for people who need no Doc."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .._document.views import Knowledge, ParsedSentence
from ..errors import InputError, KakariukeError
from .bunsetsu.grouping import Grouper
from .engine import make_engine
from .settings import settings_of_call

# A batch of this size keeps each stage's tables in the processor's cache while it runs.
_BATCH_CHARACTERS = 12_000
_BATCH_TEXTS = 512


class Parser:
    """Parses text into plain sentences, with no spaCy pipeline and no Doc.

    It gives the same trees as `load()`, faster. Its memory does not grow with the text that it has
    seen, and many threads can share one. The arguments are those of `load()`, which describes them.
    Of a saved pipeline it runs only this package's components, so `keep_entities` has no effect.

    Raises:
        KakariukeError: A setting is unknown or cannot be used, or a file cannot be read.
    """

    def __init__(
        self,
        model: str | Path | None = None,
        *,
        weights: str | Path | None = None,
        dictionary: str | None = None,
        split_mode: str | None = None,
        user_dictionaries: Sequence[str | Path] = (),
        hard_wrapped: bool | None = None,
        split_sentences: bool | None = None,
        spaced: bool | None = None,
        rules: str | Path | None = None,
        rules_only: bool = False,
        keep_entities: bool | None = None,
        grammar: str | Path | None = None,
        overlay: str | Path | None = None,
        search: str | None = None,
        budget: int | None = None,
        nbest: int | None = None,
        probabilities: bool | None = None,
        exclusive_slots: Sequence[str] | None = None,
        arguments: bool | None = None,
        meanings: str | Path | None = None,
        **unknown: Any,
    ) -> None:
        self._engine = make_engine(settings_of_call(locals()))

    def parse(
        self, text: str, constraints: Sequence[Mapping[str, Any]] | None = None
    ) -> list[ParsedSentence]:
        """Parse one text.

        Args:
            text: Any number of sentences.
            constraints: What is known of the result, such as `{"keep": [0, 4]}`.

        Returns:
            Its sentences in order. A text of white space has none.

        Raises:
            InputError: The text is not a string of valid Unicode.
            ConstraintError: The constraints are malformed, or cannot all hold.
        """
        return self._parse([_checked(text)], [constraints])[0]

    def parse_many(self, texts: Iterable[str]) -> Iterator[list[ParsedSentence]]:
        """Parse many texts, which is much faster than calling `parse` for each.

        Args:
            texts: They are read a few hundred at a time, so there may be any number.

        Yields:
            For each text, in order, the list that `parse` would return.

        Raises:
            InputError: A text is not a string of valid Unicode. All before it have been yielded.
        """
        if isinstance(texts, str):
            raise InputError("parse_many takes several texts; for one, use parse")
        return (parsed for batch in batches_of(texts) for parsed in self._parse_batch(batch))

    def _parse_batch(self, texts: list[str]) -> Iterable[list[ParsedSentence]]:
        try:
            return self._parse(
                texts if set(map(type, texts)) == {str} else list(map(_checked, texts))
            )
        except KakariukeError:
            return map(self.parse, texts)  # so that the error comes at its own text

    def _parse(
        self, texts: list[str], constraints: Sequence[Any] = ()
    ) -> list[list[ParsedSentence]]:
        grouper = self._engine.grouper
        knowledge = (
            Knowledge(grouper.rules, grouper.own_meanings)
            if isinstance(grouper, Grouper)
            else Knowledge()
        )
        return self._engine.parse(texts, constraints).wrap(partial(ParsedSentence, knowledge))


def _checked(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"a text must be a string, not {type(text).__name__}: {text!r:.60}")
    return text if type(text) is str else "".join(text)  # the loops take no subclass


def batches_of(texts: Iterable[Any], most: int = _BATCH_TEXTS) -> Iterator[list[Any]]:
    """Of texts, or of Docs, whose tokens then count as characters."""
    batch, characters = [], 0
    for text in texts:
        batch.append(text)
        characters += len(text) if hasattr(text, "__len__") else 0
        if characters >= _BATCH_CHARACTERS or len(batch) >= most:
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch
