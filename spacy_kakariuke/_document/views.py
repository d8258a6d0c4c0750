"""Bunsetsu, as users walk them. They are made when they are read."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from .._core.labels import Relation
from .._rules.information import DependencyInformation
from .._rules.rules import Rules
from ..errors import PipelineError
from .meaning.content import describe, hidden_places, shown_morphemes
from .predicates import Predicate
from .sentence import Chunk, Mention, Morpheme, Sentence
from .spans import BasePhrase, base_phrases_of

if TYPE_CHECKING:
    from .parsed_sentence import ParsedSentence

_View = TypeVar("_View", bound="ParsedBunsetsu")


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
        # From a character of the document to the context of its sentence, if a layer needs that
        self.locate: Callable[[int], SentenceContext] | None = None

    def bunsetsu_of(self, mention: Mention) -> Any:
        """None if its sentence is not at hand, as in a sentence that was pickled alone."""
        is_own = mention.start >= self.record.offset
        context = self if is_own or not self.locate else self.locate(mention.start)
        place = mention.end - 1 - context.record.offset
        return next((one for one in context.bunsetsu if one.start <= place < one.end), None)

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
    def base_phrases(self) -> list[BasePhrase]:
        return base_phrases_of(self.record, self.bunsetsu)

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
    def norm(self) -> str:
        """One spelling of its lemma, for counting: よい, いい and 良い are all 良い."""
        return self._described.norm or self.lemma

    @property
    def refers_to(self: _View) -> _View | None:
        """With `context`, the earlier bunsetsu that 彼, 同社, それ or 甲 stands for. Otherwise None."""
        return self._chunk.refers_to and self._context.bunsetsu_of(self._chunk.refers_to)

    @property
    def base_phrases(self) -> list[BasePhrase]:
        """Its parts, as the Kyoto corpora divide it.

        Raises:
            PipelineError: It was parsed without `base_phrases=True`.
        """
        require(bool(self._chunk.base_phrases), "base_phrases")
        return [one for one in self._context.base_phrases if one.bunsetsu.i == self.i]

    @property
    def asides(self) -> list["ParsedSentence"]:
        """The sentences inside its round brackets.

        Raises:
            PipelineError: It was parsed without `asides=True`.
        """
        from .parsed_sentence import view_of

        require(self._context.record.has_asides, "asides")
        return [view_of(aside, self._context.rules) for aside in self._chunk.asides]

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


def require(is_present: bool, setting: str) -> None:
    if not is_present:
        raise PipelineError(
            f"{setting.replace('_', ' ')} were not looked for: parse with {setting}=True, and store "
            "Docs with DocBin(store_user_data=True)"
        )


def predicates_among(bunsetsu: Sequence[ParsedBunsetsu]) -> list[Predicate]:
    require(not bunsetsu or any(one._context.record.has_arguments for one in bunsetsu), "arguments")
    return [Predicate(view) for view in bunsetsu if view._described.is_predicate]
