"""Parsed sentences and their bunsetsu, as users walk them. They are made when they are read."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, Protocol, TypeVar

from .._core.labels import Relation
from .._rules.information import DependencyInformation
from .._rules.rules import Rules
from ..errors import PipelineError
from .meaning.content import describe, hidden_places, shown_morphemes
from .predicates import Predicate
from .sentence import Chunk, Morpheme, Sentence

_View = TypeVar("_View", bound="ParsedBunsetsu")


class Source(Protocol):
    """A batch that has been analysed."""

    rules: Rules | None

    def sentence(self, number: int, text: int) -> Sentence: ...

    def morphemes(self, number: int) -> list[list[Morpheme]]: ...


class SentenceContext:
    """What the bunsetsu of one sentence share. Its morphemes are read only if they are needed."""

    def __init__(
        self,
        record: Sentence,
        read_morphemes: Callable[[], list[list[Morpheme]]],
        rules: Rules | None = None,
    ) -> None:
        self.record, self._read_morphemes, self.rules = record, read_morphemes, rules
        self.bunsetsu: list[Any] = []

    @cached_property
    def listed(self) -> list[Any]:
        """The list that users get, and may change without harm."""
        return list(self.bunsetsu)

    @property
    def whole(self) -> Sentence:
        """The record, once it has its morphemes."""
        self.record.morphemes = self.record.morphemes or self._read_morphemes()
        return self.record

    @cached_property
    def shown(self) -> list[list[Morpheme]]:
        """Each bunsetsu's morphemes, without markup and asides."""
        return shown_morphemes(self.whole.morphemes, hidden_places(self.record.text))

    @cached_property
    def described(self) -> Sentence:
        """The record, once each of its bunsetsu has its content, lemma and features."""
        describe(self.whole)
        return self.record

    @cached_property
    def dependents(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.record.chunks]
        for number, chunk in enumerate(self.record.chunks):
            if chunk.head >= 0:
                found[chunk.head].append(number)
        return found


class ParsedBunsetsu:
    """One bunsetsu of a sentence.

    Attributes:
        i: Its number in its sentence, from 0.
    """

    def __init__(self, context: SentenceContext, i: int) -> None:
        self._context, self.i = context, i
        self._chunk: Chunk = context.record.chunks[i]

    def __repr__(self) -> str:
        return self.text

    @property
    def text(self) -> str:
        """Its characters, without the white space around them."""
        return self._context.record.text_of(self._chunk)

    @property
    def start(self) -> int:
        """The offset of its first character in its sentence's text."""
        return self._chunk.start

    @property
    def end(self) -> int:
        """The offset after its last character in its sentence's text."""
        return self._chunk.end

    @property
    def _described(self) -> Any:
        return self._context.described.chunks[self.i]

    @property
    def content(self) -> Any:
        """The text of its whole content word, without brackets, particles or auxiliaries."""
        return self._context.record.text[slice(*self._described.content)]

    @property
    def lemma(self) -> str:
        """The dictionary form of its content, spelled as written: 報告書, 提出する, 見やすい."""
        return self._described.lemma

    @property
    def features(self) -> frozenset[str]:
        """What its endings say, such as `negative`, `past`, `passive`, `causative` and `polite`."""
        return self._described.features

    @property
    def conjuncts(self: _View) -> list[_View]:
        """The other bunsetsu that are coordinated with it, in the order of the text."""
        last = self
        while last.type == "P" and last.head:
            last = last.head
        found = [last]
        for bunsetsu in found:
            found += [other for other in bunsetsu.dependents if other.type == "P"]
        return sorted((other for other in found if other.i != self.i), key=lambda other: other.i)

    @property
    def head(self: _View) -> _View | None:
        """The bunsetsu that it depends on, or None for the last of a sentence."""
        return self._context.bunsetsu[self._chunk.head] if self._chunk.head >= 0 else None

    @property
    def dependents(self: _View) -> list[_View]:
        """The bunsetsu that depend on it, in the order of the text."""
        return [self._context.bunsetsu[number] for number in self._context.dependents[self.i]]

    @property
    def dep(self) -> str | None:
        """The label of its arc, such as `nsubj` or `acl:wo`."""
        return self._chunk.dep

    @property
    def _relation(self) -> Relation:
        return self._chunk.relation

    @property
    def type(self) -> str | None:
        """D for a dependency, P for coordination, A for apposition, I for incomplete coordination."""
        return self._relation.type if self._chunk.dep else None

    @property
    def case(self) -> str | None:
        """The slot of its head that it fills, such as ガ."""
        return self._relation.case

    @property
    def gap(self) -> str | None:
        """The slot of its own that its head fills, when it is a relative clause."""
        return self._relation.gap

    @property
    def prob(self) -> float | None:
        """The probability that its arc is right, or None unless `probabilities` is on."""
        return self._chunk.prob

    @property
    def information(self) -> DependencyInformation:
        """Hitaka and Yoshida's dependency information."""
        words = [token.spelling.word for token in self._context.shown[self.i]]
        return (self._context.rules or Rules.load()).information(words)

    @property
    def arguments(self: _View) -> dict[str, list[_View]]:
        """Its arguments along arcs, by case: its dependents that have one, and the head in its gap."""
        found: dict[str, list[_View]] = {}
        fillers = [*((other.case, other) for other in self.dependents), (self.gap, self.head)]
        for case, filler in fillers:
            if case and filler:
                found.setdefault(case, []).append(filler)
        return found

    @property
    def path_to_root(self: _View) -> list[_View]:
        """Itself, its head, and so on up to the last bunsetsu."""
        path = [self]
        while head := path[-1].head:
            path.append(head)
        return path

    @property
    def subtree(self: _View) -> list[_View]:
        """Itself and all that depend on it, directly or not, in the order of the text."""
        found = [self]
        for bunsetsu in found:
            found += bunsetsu.dependents
        return sorted(found, key=lambda bunsetsu: bunsetsu.i)


def predicates_among(bunsetsu: Sequence[ParsedBunsetsu]) -> list[Predicate]:
    if bunsetsu and not any(view._context.record.has_arguments for view in bunsetsu):
        raise PipelineError(
            "arguments were not looked for: parse with arguments=True, and store Docs with "
            "DocBin(store_user_data=True)"
        )
    return [Predicate(view) for view in bunsetsu if view._chunk.is_predicate]


class ParsedSentence:
    """One sentence that `Parser` found, with its tree.

    Attributes:
        text: Its characters, without the white space around them.
        offset: Where it starts in the text that was parsed.
    """

    __slots__ = ("_context", "_number", "_source", "_text_number", "offset", "text")

    def __init__(
        self, text: str, offset: int, source: Source, number: int, text_number: int
    ) -> None:
        self.text, self.offset = text, offset
        self._source, self._number, self._text_number = source, number, text_number
        self._context: SentenceContext | None = None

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


def _restored(record: Sentence, rules_text: str | None) -> ParsedSentence:
    rules = None if rules_text in (None, Rules.load().text) else Rules(rules_text or "")
    sentence = ParsedSentence(record.text, record.offset, None, 0, 0)  # type: ignore[arg-type]
    sentence._context = _with_views(SentenceContext(record, list, rules))
    return sentence
