"""`Parser`: the engine for people who need no Doc."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._core.batches import batches_of_texts
from .._document.parsed_sentence import ParsedSentence, link_sentences
from ..errors import InputError, KakariukeError
from .engine import make_engine
from .plan import plan_of_call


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
        entities: bool | None = None,
        arguments: bool | None = None,
        base_phrases: bool | None = None,
        context: bool | None = None,
        asides: bool | None = None,
        meanings: str | Path | None = None,
        convention: str | None = None,
        **unknown: Any,
    ) -> None:
        self._engine = make_engine(plan_of_call(locals()))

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
        return self._parse([text], [constraints])[0]

    def parse_many(self, texts: Iterable[str]) -> Iterator[list[ParsedSentence]]:
        """Parse many texts, which is much faster than calling `parse` for each.

        Args:
            texts: They are read up to a thousand at a time, so there may be any number.

        Yields:
            For each text, in order, the list that `parse` would return.

        Raises:
            InputError: A text is not a string of valid Unicode. All before it have been yielded.
        """
        if isinstance(texts, str):
            raise InputError("parse_many takes several texts; for one, use parse")
        return (parsed for batch in batches_of_texts(texts) for parsed in self._parse_batch(batch))

    def _parse_batch(self, texts: list[str]) -> Iterable[list[ParsedSentence]]:
        try:
            return self._parse(texts)
        except KakariukeError:
            return map(self.parse, texts)  # so that the error comes at its own text

    def _parse(
        self, texts: list[str], constraints: Sequence[Any] = ()
    ) -> list[list[ParsedSentence]]:
        for text in texts:
            if not isinstance(text, str):
                raise InputError(
                    f"a text must be a string, not {type(text).__name__}: {text!r:.60}"
                )
        found: list[list[ParsedSentence]] = []
        for piece in self._engine.analyse(texts, constraints):
            piece.release()
            piece.trees.wrap(ParsedSentence, piece, found)
        for sentences in found if self._engine.looks_back else ():
            link_sentences(sentences)
        return found
