"""The sentences that `Parser` gives. All but their text is made when it is first read."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from typing import Any, Protocol

from .._rules.rules import Rules
from .predicates import Predicate
from .sentence import OPTIONAL, Morpheme, Sentence
from .spans import NamedEntity
from .views import ParsedBunsetsu, SentenceContext, predicates_among, require


class Source(Protocol):
    """A batch that has been analysed."""

    rules: Rules | None

    def sentence(self, number: int, text: int) -> Sentence: ...

    def morphemes(self, number: int) -> list[list[Morpheme]]: ...


class ParsedSentence:
    """One sentence that `Parser` found, with its tree.

    Attributes:
        text: Its characters, without the white space around them.
        offset: Where it starts in the text that was parsed.
    """

    __slots__ = ("_context", "_number", "_siblings", "_source", "_text_number", "offset", "text")

    def __init__(
        self, text: str, offset: int, source: Source, number: int, text_number: int
    ) -> None:
        self.text, self.offset = text, offset
        self._source, self._number, self._text_number = source, number, text_number
        self._context: SentenceContext | None = None
        self._siblings: Sequence[ParsedSentence] = ()

    def __repr__(self) -> str:
        return self.text

    def __reduce__(self) -> tuple[Any, ...]:
        rules = self._read().rules
        return _restored, (record_of(self), rules and rules.text)

    def _read(self) -> SentenceContext:
        if self._context is None:
            source, number = self._source, self._number
            record = source.sentence(number, self._text_number)
            self._context = _with_views(
                SentenceContext(record, partial(source.morphemes, number), source.rules)
            )
            if self._siblings:
                self._context.locate = partial(_context_at, self._siblings)
        return self._context

    @property
    def bunsetsu(self) -> list[ParsedBunsetsu]:
        """A list of its bunsetsu, in order. The last is the root."""
        return self._read().listed

    @property
    def predicates(self) -> list[Predicate]:
        """A list of its predicates, in order.

        Raises:
            PipelineError: The parser was made without `arguments=True`.
        """
        return predicates_among(self._read().bunsetsu)

    @property
    def entities(self) -> list[NamedEntity]:
        """A list of its names, dates and amounts, in order.

        Raises:
            PipelineError: The parser was made without `entities=True`.
        """
        entities = self._read().record.entities
        require(entities is not None, "entities")
        return [
            NamedEntity(self.text[start:end], start, end, label)
            for start, end, label in entities or ()
            if label != OPTIONAL
        ]

    @property
    def score(self) -> float | None:
        """The sum of its arcs' weights."""
        return self._read().record.score

    @property
    def status(self) -> str | None:
        """`optimal`, `approximate` or `fallback`."""
        return self._read().record.status

    @property
    def nbest(self) -> list[dict[str, Any]] | None:
        """The `score`, `heads` and `deps` of its best trees, or None unless `nbest` is set."""
        return self._read().record.nbest


def _with_views(context: SentenceContext) -> SentenceContext:
    context.bunsetsu = [ParsedBunsetsu(context, i) for i in range(len(context.record.chunks))]
    return context


def record_of(sentence: ParsedSentence) -> Sentence:
    """With its morphemes, as the writers take it."""
    return sentence._read().whole


def link_sentences(sentences: Sequence[ParsedSentence]) -> None:
    """Those of one text, so that each can reach the bunsetsu of the earlier ones."""
    siblings = tuple(sentences)
    for sentence in siblings:
        sentence._siblings = siblings


def _context_at(sentences: Sequence[ParsedSentence], character: int) -> SentenceContext:
    return sentences[max(bisect_right(sentences, character, key=lambda s: s.offset) - 1, 0)]._read()


def view_of(record: Sentence, rules: Rules | None = None) -> ParsedSentence:
    """Of a record that has its morphemes."""
    sentence = ParsedSentence(record.text, record.offset, None, 0, 0)  # type: ignore[arg-type]
    sentence._context = _with_views(SentenceContext(record, list, rules))
    return sentence


def _restored(record: Sentence, rules_text: str | None) -> ParsedSentence:
    is_bundled = rules_text in (None, Rules.load().text)
    return view_of(record, None if is_bundled else Rules(rules_text or ""))
