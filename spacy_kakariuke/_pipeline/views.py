"""`doc._.bunsetsu`, `span._.bunsetsu` and `token._.bunsetsu`. They are made when they are read."""

from collections.abc import Iterator
from functools import cached_property

from spacy.tokens import Doc, Span, Token

from .._hidden import find_asides
from .._labels import PLAIN, RELATION_OF_DEP, Relation
from .._word import Word
from ..rules import DependencyInformation, Rules
from . import notes
from .tokens import word_of_token
from .units import Row, Unit, read_doc, read_units


class Bunsetsu:
    """A view of one bunsetsu as the Doc was when it was read: read again after a merge.

    With `bunsetsu` alone there is no tree, and what describes the arc is None.
    """

    def __init__(self, doc: Doc, offset: int, unit: Unit, sentence: list["Bunsetsu"]) -> None:
        self._doc, self._offset, self._unit, self._sentence = doc, offset, unit, sentence
        self._dependents: list[Bunsetsu] = []
        self.i = len(sentence)  # its number in its sentence

    def __repr__(self) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Bunsetsu) and self._doc is other._doc and self.root.i == other.root.i
        )

    def __hash__(self) -> int:
        return hash((id(self._doc), self.root.i))

    @cached_property
    def span(self) -> Span:
        return self._doc[self._offset + self._unit.first : self._offset + self._unit.last + 1]

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def root(self) -> Token:
        return self._doc[self._offset + self._unit.root]

    @property
    def head(self) -> "Bunsetsu | None":
        return None if self._unit.head in (None, -1) else self._sentence[self._unit.head or 0]

    @property
    def dependents(self) -> list["Bunsetsu"]:
        return list(self._dependents)

    @property
    def dep(self) -> str | None:
        return None if self._unit.head is None else self.root.dep_

    @property
    def _relation(self) -> Relation:
        return RELATION_OF_DEP.get(self.root.dep_, PLAIN) if self.head else PLAIN

    @property
    def type(self) -> str | None:
        """D for a dependency, P for coordination, A for apposition, I for incomplete coordination."""
        return None if self._unit.head is None else self._relation.type

    @property
    def case(self) -> str | None:
        """The slot of its head that it fills."""
        return self._relation.case

    @property
    def gap(self) -> str | None:
        """The slot of its own that its head fills, when it is a relative clause."""
        return self._relation.gap

    @property
    def prob(self) -> float | None:
        """The probability of its head, if the component's `probabilities` is on."""
        return notes.get_note(self._doc, notes.PROBABILITY, self.span.start_char)

    @property
    def information(self) -> DependencyInformation:
        """Hitaka and Yoshida's dependency information."""
        span = self.span
        note = notes.get_note(self._doc, notes.BUNSETSU, span.start_char)
        if note and len(note) > 2:
            governor, last_word, particle, power = note[2]
            return DependencyInformation(
                Word(*governor), Word(*last_word), particle and Word(*particle), power
            )
        asides = [
            range(span.start_char + a, span.start_char + b) for a, b in find_asides(span.text)
        ]
        shown = [
            t for t in span if not t.text.isspace() and not any(t.idx in aside for aside in asides)
        ]
        return Rules.load().information([word_of_token(token) for token in shown])

    @property
    def arguments(self) -> dict[str, list["Bunsetsu"]]:
        """By case: its dependents that have one, and its head if that fills its gap."""
        found: dict[str, list[Bunsetsu]] = {}
        for case, filler in [
            *((each.case, each) for each in self._dependents),
            (self.gap, self.head),
        ]:
            if case and filler:
                found.setdefault(case, []).append(filler)
        return found

    @property
    def path_to_root(self) -> list["Bunsetsu"]:
        """Itself, its head, and so on up to the last bunsetsu."""
        path = [self]
        while head := path[-1].head:
            path.append(head)
        return path

    @property
    def subtree(self) -> list["Bunsetsu"]:
        """Itself and all that depend on it, directly or not, in the order of the text."""
        found = [self]
        for each in found:
            found += each._dependents
        return sorted(found, key=lambda each: each.i)


def _views(doc: Doc, offset: int, units: list[Unit]) -> list[Bunsetsu]:
    sentence: list[Bunsetsu] = []
    for unit in units:
        sentence.append(Bunsetsu(doc, offset, unit, sentence))
    for each in sentence:
        if each.head:
            each.head._dependents.append(each)
    return sentence


def _sentence_around(doc: Doc, token: int) -> tuple[list[Bunsetsu], int]:
    """Its bunsetsu, and where it ends. Only this sentence is read, however long the Doc."""
    start, end = token, token + 1
    while start > 0 and not doc[start].is_sent_start:
        start -= 1
    while end < len(doc) and not doc[end].is_sent_start:
        end += 1
    rows = [Row(t.idx, t.text, t.head.i - t.i, t.dep, t.ent_kb_id) for t in doc[start:end]]
    return _views(doc, start, read_units(doc, rows)), end


def of_doc(doc: Doc) -> list[Bunsetsu]:
    return [each for offset, _, units in read_doc(doc)[1] for each in _views(doc, offset, units)]


def of_span(span: Span) -> list[Bunsetsu]:
    """Those that share a token with the span."""
    found: list[Bunsetsu] = []
    token = span.start
    while token < span.end:
        sentence, token = _sentence_around(span.doc, token)
        found += [
            each for each in sentence if each.span.start < span.end and each.span.end > span.start
        ]
    return found


def of_token(token: Token) -> Bunsetsu | None:
    """None for white space between bunsetsu."""
    return next(iter(of_span(token.doc[token.i : token.i + 1])), None)


def noun_chunks(doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """For `Doc.noun_chunks`: each bunsetsu of a noun, up to its root, with its `det` and `amod`."""
    label = doclike.doc.vocab.strings.add("NP")
    bounds = (0, len(doclike)) if isinstance(doclike, Doc) else (doclike.start, doclike.end)
    previous = None
    for each in of_doc(doclike) if isinstance(doclike, Doc) else of_span(doclike):
        root = each.root
        if root.pos_ in ("NOUN", "PROPN", "PRON", "NUM"):
            modified = previous and previous.head == each and previous.dep in ("det", "amod")
            start = (previous if previous and modified else each).span.start
            while start < root.i and each._doc[start].dep_ == "punct":
                start += 1
            if bounds[0] <= start and root.i < bounds[1]:
                yield start, root.i + 1, label
            previous = None
        else:
            previous = each
