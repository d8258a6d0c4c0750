"""`doc._.bunsetsu`, `span._.bunsetsu` and `token._.bunsetsu`. They are made when they are read."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

from spacy.attrs import DEP, HEAD, IDX, SENT_START
from spacy.tokens import Doc, Span, Token

from .._core.labels import PLAIN, RELATION_OF_DEP, Relation
from .._core.word import Word
from .._document.views import ParsedBunsetsu, SentenceContext
from .._rules.information import DependencyInformation
from .doc import notes
from .doc.own_tree import OWN_TREE
from .doc.tree import read_doc

# A shorter Doc is read again at every access. A longer one keeps its views, or loops would be quadratic.
_KEPT_FROM = 128
# Each access to a longer one pays for comparing this many of its tokens with what was read.
_CHECKED_PER_ACCESS = 2000
_STRUCTURE: Any = [IDX, HEAD, DEP, SENT_START]
_KEY = "_kakariuke_views"


class Bunsetsu(ParsedBunsetsu):
    """One bunsetsu of a Doc, as the Doc was when it was read: read it again after a merge.

    With the component `bunsetsu` alone there is no tree, and what describes the arc is None.
    """

    def __init__(
        self, context: SentenceContext, i: int, doc: Doc, tokens: tuple[int, int, int]
    ) -> None:
        super().__init__(context, i)
        self._doc, self._sentence, self._origin = doc, context, context.record.offset
        self._has_tree = bool(context.record.chunks[i].dep)
        self._first, self._root, self._last = tokens

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Bunsetsu) and self._doc is other._doc and self._root == other._root

    def __hash__(self) -> int:
        return hash((id(self._doc), self._root))

    @cached_property
    def span(self) -> Span:
        """Its tokens."""
        return self._doc[self._first : self._last + 1]

    @property
    def content(self) -> Span:
        """The tokens of its whole content word, without brackets, particles or auxiliaries."""
        chunk = self._sentence.described.chunks[self.i]
        start, end = (self._origin + place for place in chunk.content or (self.start, self.end))
        return self._doc.char_span(start, end, alignment_mode="expand") or self.span

    @property
    def root(self) -> Token:
        """The token that carries its arc."""
        return self._doc[self._root]

    @property
    def dep(self) -> str | None:
        """The label of its arc, such as `nsubj` or `acl:wo`."""
        if self._note(OWN_TREE):  # its tokens have UD's labels
            return self._sentence.record.chunks[self.i].dep
        return self.root.dep_ if self._has_tree else None

    @property
    def _relation(self) -> Relation:
        return RELATION_OF_DEP.get(self.dep or "", PLAIN) if self.head else PLAIN

    @property
    def prob(self) -> float | None:
        """The probability that its arc is right, or None unless `probabilities` is on."""
        return self._note(notes.PROBABILITY)

    def _note(self, name: str) -> Any:
        return notes.get_note(self._doc, name, self._origin + self.start)

    @property
    def information(self) -> DependencyInformation:
        """Hitaka and Yoshida's dependency information."""
        note = self._note(notes.BUNSETSU)
        if not note or len(note) < 3:
            return super().information
        governor, last_word, particle, power = note[2]
        return DependencyInformation(
            Word(*governor), Word(*last_word), particle and Word(*particle), power
        )


def _context_at(contexts: list[SentenceContext], character: int) -> SentenceContext:
    return contexts[
        max(bisect_right(contexts, character, key=lambda one: one.record.offset) - 1, 0)
    ]


def _read(doc: Doc) -> list[Bunsetsu]:
    text, sentences = read_doc(doc)
    views: list[Bunsetsu] = []
    contexts: list[SentenceContext] = []
    for sentence in sentences:
        record = sentence.record(text, doc.user_data)
        context = SentenceContext(record, partial(sentence.add_morphemes, doc, record))
        context.bunsetsu = [
            Bunsetsu(context, i, doc, sentence.tokens(i)) for i in range(len(record.chunks))
        ]
        views += context.bunsetsu
        contexts.append(context)
        if record.has_context:
            context.locate = partial(_context_at, contexts)
    return views


class _KeptViews:
    """The views of a long Doc. spaCy does not say when a Doc changes, so they are checked against it."""

    def __init__(self, doc: Doc) -> None:
        self.doc, self.views, self.structure = doc, _read(doc), doc.to_array(_STRUCTURE)
        self.listed = _ViewList(self.views)
        self._credit = 0

    def is_current(self, tokens: Sequence[int]) -> bool:
        """These tokens are always compared, and all the others as often as stays linear."""
        doc = self.doc
        self._credit += _CHECKED_PER_ACCESS + 100 * len(tokens)  # one by one, they cost that much
        if len(doc) != len(self.structure):
            return False
        if self._credit >= len(doc):
            self._credit = 0
            return doc.to_array(_STRUCTURE).tobytes() == self.structure.tobytes()
        signed = self.structure.view("int64")
        return all(
            (token.idx, token.head.i - token.i) == tuple(signed[token.i, :2])
            and token.dep == self.structure[token.i, 2]
            for token in map(doc.__getitem__, tokens)
        )


class _ViewList(list[Bunsetsu]):
    """What `doc._.bunsetsu` gives for a long Doc. Once its holder changes it, it is not given again."""

    is_changed = False


def _changing(name: str) -> Any:
    def method(self: _ViewList, *arguments: Any, **options: Any) -> Any:
        self.is_changed = True
        return getattr(list, name)(self, *arguments, **options)

    return method


for _name in (
    "append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort",
    "__delitem__", "__iadd__", "__imul__", "__setitem__",
):  # fmt: skip
    setattr(_ViewList, _name, _changing(_name))


def _kept(doc: Doc, tokens: Sequence[int] = ()) -> _KeptViews:
    # Of all that a Doc owns, only its dictionary of spans takes an attribute and does not store it.
    kept = vars(doc.spans).get(_KEY)
    if kept is None or kept.doc is not doc or not kept.is_current(tokens):
        kept = vars(doc.spans)[_KEY] = _KeptViews(doc)
    return kept


def forget_views(docs: Sequence[Doc]) -> None:
    """After a component has written the Docs."""
    for doc in docs:
        if len(doc) >= _KEPT_FROM:
            vars(doc.spans).pop(_KEY, None)


def of_doc(doc: Doc) -> list[Bunsetsu]:
    if len(doc) < _KEPT_FROM:
        return _read(doc)
    kept = _kept(doc)
    if kept.listed.is_changed:
        kept.listed = _ViewList(kept.views)
    return kept.listed


def _between(doc: Doc, start: int, end: int) -> list[Bunsetsu]:
    if start >= end:
        return []
    views = _read(doc) if len(doc) < _KEPT_FROM else _kept(doc, range(start, end)).views
    first = bisect_left(views, start, key=lambda view: view._last)
    return views[first : bisect_right(views, end - 1, key=lambda view: view._first)]


def of_span(span: Span) -> list[Bunsetsu]:
    """Those that share a token with the span."""
    return _between(span.doc, span.start, span.end)


def of_token(token: Token) -> Bunsetsu | None:
    """None for white space between bunsetsu."""
    return next(iter(_between(token.doc, token.i, token.i + 1)), None)


def noun_chunks(doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """For `Doc.noun_chunks`: each bunsetsu of a noun, up to its root, with its `det` and `amod`."""
    doc = doclike.doc
    label = doc.vocab.strings.add("NP")
    bounds = (0, len(doclike)) if isinstance(doclike, Doc) else (doclike.start, doclike.end)
    previous = None
    for bunsetsu in _between(doc, *bounds):
        root = bunsetsu.root
        if root.pos_ in ("NOUN", "PROPN", "PRON", "NUM"):
            modified = previous and previous.head == bunsetsu and previous.dep in ("det", "amod")
            start = (previous if previous and modified else bunsetsu).span.start
            while start < root.i and doc[start].dep_ == "punct":
                start += 1
            if bounds[0] <= start and root.i < bounds[1]:
                yield start, root.i + 1, label
            previous = None
        else:
            previous = bunsetsu
