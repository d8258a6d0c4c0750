"""A document and its sentences as plain values: what readers yield, writers take and scorers compare."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._core.labels import FUNCTION_DEPS, INNER_DEPS, Relation, relation_of
from .._core.word import Word

OPTIONAL = "OPTIONAL"  # the label of a corpus's entity that is neither right nor wrong
DROPPED = "?"  # as Kwon and Yoon write a null argument


class Argument(NamedTuple):
    """What fills one of a predicate's slots: a bunsetsu of its sentence, or else one of OUTSIDE.

    In Korean, `outside` is DROPPED for an argument that the predicate needs and lacks.
    """

    case: str
    bunsetsu: int | None
    outside: str | None = None
    prob: float | None = None
    # Only a corpus has these: whether it is more than an alternative, and what corefers with it.
    is_required: bool = True
    mentions: tuple[int | str, ...] = ()

    @classmethod
    def of(
        cls, case: str, answers: Sequence[int | str], prob: float | None, is_required: bool = True
    ) -> "Argument":
        first, *others = dict.fromkeys(answers)
        if isinstance(first, str):
            return cls(case, None, first, prob, is_required, tuple(others))
        return cls(case, first, None, prob, is_required, tuple(others))

    @property
    def answers(self) -> tuple[int | str, ...]:
        """Its filler, and then the mentions that are as right."""
        return ((self.outside or "") if self.bunsetsu is None else self.bunsetsu, *self.mentions)


class Mention(NamedTuple):
    """A bunsetsu anywhere in a document, by its characters there.

    It has its own words, because its sentence may be in another batch.
    """

    start: int
    end: int
    lemma: str
    phrase: str = ""  # with all that modifies it, if that is known


class EarlierArgument(NamedTuple):
    """What fills one of a predicate's slots from an earlier sentence."""

    case: str
    mention: Mention
    prob: float | None = None
    # As in `Argument`, only a corpus has these.
    is_required: bool = True
    mentions: tuple[Mention, ...] = ()


class Entity(NamedTuple):
    """A name, a date or an amount, by its characters in its sentence."""

    start: int
    end: int
    label: str


class Part(NamedTuple):
    """A base phrase, by its characters in its sentence. `head` numbers the sentence's, or is -1."""

    start: int
    end: int
    head: int
    type: str = "D"


@dataclass(slots=True)
class Chunk:
    """One bunsetsu. Offsets count characters in the sentence's text; the root's head is -1."""

    start: int
    end: int
    head: int
    type: str = "D"
    case: str | None = None
    gap: str | None = None
    prob: float | None = None
    dep: str | None = None
    # These count only if the sentence `has_arguments`. A corpus also gives arguments to plain nouns.
    is_predicate: bool = False
    arguments: tuple[Argument, ...] = ()
    # These are made from morphemes, so a reader may leave them out.
    content: tuple[int, int] | None = None
    lemma: str | None = None
    features: frozenset[str] = frozenset()
    norm: str | None = None
    expression: str | None = None
    mood: str | None = None
    source: int | None = None  # the bunsetsu that says so: the noun of によると, or a speaker
    link: str | None = None  # how a predicate's clause is joined to the rest: cause, condition, ...
    clause_end: int | None = (
        None  # the last bunsetsu of that clause, which may only carry its ending
    )
    # Each of these counts only if the sentence has its layer.
    earlier: tuple[EarlierArgument, ...] = ()
    refers_to: Mention | None = None
    antecedents: tuple[Mention, ...] = ()  # only a corpus's: all that are as right as `refers_to`
    # Only a corpus's: the places in `arguments` and in `earlier` of an argument that is in both
    twins: tuple[tuple[int, int], ...] = ()
    base_phrases: tuple[Part, ...] = ()
    asides: tuple["Sentence", ...] = ()  # their offsets count in the document

    @property
    def lemma_as_argument(self) -> str | None:
        """A noun that names an event has its verb's lemma, but is still a noun in 契約を結ぶ."""
        is_event = self.lemma and "nominal" in self.features
        return (self.lemma or "").removesuffix("する") if is_event else self.lemma

    @property
    def relation(self) -> Relation:
        return relation_of(self.type, self.case, self.gap)


class Spelling(NamedTuple):
    """What is the same for every token of one word."""

    surface: str
    tag: str
    pos: str  # Universal Dependencies', if a Doc gave it; or else empty
    inflection: str
    lemma: str
    reading: str
    norm: str

    @property
    def word(self) -> Word:
        return Word(self.surface, self.tag, self.inflection, self.lemma, self.norm)


class Morpheme(NamedTuple):
    """One token that is not white space. `head` indexes the sentence's morphemes, or is -1."""

    spelling: Spelling
    start: int
    head: int
    dep: str

    @property
    def end(self) -> int:
        return self.start + len(self.spelling.surface)

    @property
    def is_root(self) -> bool:
        """Of its bunsetsu."""
        return self.dep not in INNER_DEPS

    @property
    def is_function_word(self) -> bool:
        return self.dep in FUNCTION_DEPS


class UniversalToken(NamedTuple):
    """A token as Universal Dependencies has it. `head` indexes its sentence's, or is -1."""

    start: int
    end: int
    pos: str
    head: int
    dep: str


class Aside(NamedTuple):
    """Marks a sentence that a KNP corpus cut out of the one before it."""

    opener: str
    closer: str
    position: int  # in the text as it was before any cut


@dataclass(slots=True)
class Sentence:
    text: str
    chunks: list[Chunk]
    morphemes: list[list[Morpheme]] = field(default_factory=list)  # of each chunk
    id: str = ""
    offset: int = 0  # in its document
    score: float | None = None
    status: str | None = None
    nbest: list[dict[str, Any]] | None = None
    aside: Aside | None = None
    place: str = ""  # file and line, for messages
    has_arguments: bool = False  # whether they were looked for, by the parser or by an annotator
    has_context: bool = False
    has_asides: bool = False
    entities: tuple[Entity, ...] | None = None  # None if they were not looked for
    universal: list[UniversalToken] | None = None  # UD's tree; a parse has one for each morpheme
    language: str = "ja"
    meanings: str | None = None  # the text of the user's own file
    knp: str | None = None  # its own lines, if it was read from KNP

    def text_of(self, chunk: Chunk) -> str:
        return self.text[chunk.start : chunk.end]

    def with_asides(self) -> list["Sentence"]:
        """Itself, and then the sentences in its brackets, at any depth."""
        if not self.has_asides:
            return [self]
        inner = (aside for chunk in self.chunks for aside in chunk.asides)
        return [self, *(one for aside in inner for one in aside.with_asides())]

    def move(self, distance: int) -> None:
        """Within its document, with all that points into that."""

        def moved(mention: Mention) -> Mention:
            return mention._replace(start=mention.start + distance, end=mention.end + distance)

        for sentence in self.with_asides():
            sentence.offset += distance
            for chunk in sentence.chunks if sentence.has_context else ():
                chunk.refers_to = chunk.refers_to and moved(chunk.refers_to)
                chunk.antecedents = tuple(map(moved, chunk.antecedents))
                chunk.earlier = tuple(
                    one._replace(
                        mention=moved(one.mention), mentions=tuple(map(moved, one.mentions))
                    )
                    for one in chunk.earlier
                )

    def defect(self) -> str | None:
        """Why the heads are not a head-final tree, if they are not. Arcs may cross."""
        last = len(self.chunks) - 1
        for index, chunk in enumerate(self.chunks):
            if not -1 <= chunk.head <= last:
                return "a head is out of range"
            if (chunk.head == -1) != (index == last):
                return "the last bunsetsu is not the only root"
            if 0 <= chunk.head <= index:
                return "an arc does not point right"
        return None


@dataclass(slots=True)
class Document:
    """One text of the input. A long one is streamed as several, which have the same number."""

    sentences: list[Sentence]
    number: int = -1  # among the input's texts; -1 until it is known
    meta: dict[str, Any] | None = None  # the other fields of the record that it came from
    id: str = ""  # in a corpus
    # The sentences of the same text before it, as far as a stage looked back
    previous: "Document | None" = field(default=None, repr=False, compare=False)

    def name_of(self, sentence: Sentence) -> str:
        """Its id in the file that it came from, or else one made from its place in the input."""
        return sentence.id or f"{self.number}-{sentence.offset}"


def alternatives_of(trees: Iterable[Any]) -> list[dict[str, Any]]:
    """From (score, heads, deps) to the form of `Sentence.nbest`. Spaced text adds its readings."""
    return [
        {"score": score, **dict(zip(("heads", "deps", "readings"), map(list, lists), strict=False))}
        for score, *lists in trees
    ]
