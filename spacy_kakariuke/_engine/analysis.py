"""An analysis: one batch of texts, with all that the stages have found in it so far.

Tokens, bunsetsu and sentences are numbered through the batch, and are held in compiled tables. Each
further layer is a column of notes, with one for each bunsetsu.
"""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .._document.layers import ARGUMENTS, Layer
from .._document.sentence import Morpheme, Sentence
from .._rules.rules import Rules
from .stage import BUNSETSU, TOKENS, TREE, UNIVERSAL

if TYPE_CHECKING:
    from .bunsetsu.constraints import Constraint
    from .bunsetsu.grouping import Groups
    from .tokens.batch import Tokens
    from .trees.table import TreeTable
    from .universal.table import UniversalTable


class Place(NamedTuple):
    """Where one text of a batch stands. Neighbours with the same document continue one another."""

    given: int  # the text that the engine was given, of which this one may be only a passage
    document: int
    offset: int  # of its first character in the document
    token: int = 0  # how many tokens of the given text come before it


_OWN_PLACES = [Place(number, number, 0) for number in range(1024)]


def plain_strings(texts: Sequence[str]) -> list[str]:
    """The compiled loops take no subclass of str, such as NumPy's."""
    return [text if type(text) is str else "".join(text) for text in texts]


class Analysis:
    """`constraints`, `cuts` and `places` are empty, or have an item for each text.

    The first `repeated` texts are there only for a stage that looks back. An earlier analysis has
    their results.
    """

    tokens: "Tokens"
    groups: "Groups"
    trees: "TreeTable"
    universal: "UniversalTable | None" = None

    def __init__(
        self,
        texts: Sequence[str],
        constraints: Sequence[Sequence["Constraint"]] = (),
        cuts: Sequence[Collection[int]] = (),
        places: Sequence[Place] = (),
        repeated: int = 0,
    ) -> None:
        self.texts = texts = plain_strings(texts)
        self.constraints, self.cuts, self.repeated = constraints, cuts, repeated
        self.places = places or _OWN_PLACES[: len(texts)] + [
            Place(number, number, 0) for number in range(len(_OWN_PLACES), len(texts))
        ]
        self.notes: dict[Layer, list[Any]] = {}
        self.language = "ja"
        self.rules: Rules | None = None  # those that made its bunsetsu

    def has(self, name: str) -> bool:
        attribute = {TOKENS: "tokens", BUNSETSU: "groups", TREE: "trees"}.get(name)
        if attribute:
            return hasattr(self, attribute)
        if name == UNIVERSAL:
            return self.universal is not None
        return any(layer.name == name for layer in self.notes)

    def release(self) -> None:
        """Keep only what its sentences are made from, and so no model's vectors and no cache."""
        del self.tokens, self.groups

    def sentence(
        self, number: int, text: int, with_morphemes: bool = False, whole: bool = False
    ) -> Sentence:
        """With `whole`, it has all the characters of its text, and not only those between its ends."""
        sentence = self.trees.sentence(number, text, with_morphemes, whole)
        if self.universal is not None:
            sentence.universal = self.universal.tokens_of(number, text, sentence.offset)
        sentence.offset += self.places[text].offset
        sentence.language = self.language
        if self.notes:
            own = self.trees.bunsetsu_of(number)
            for layer, notes in self.notes.items():
                layer.read_notes(sentence, notes[own])
        return sentence

    def morphemes(self, number: int) -> list[list[Morpheme]]:
        return self.trees.morphemes_of(number)

    def sentences(
        self, text: int, with_morphemes: bool = False, whole: bool = False
    ) -> list[Sentence]:
        """Those of one text. Arguments come with morphemes, from which their lemmas are made.

        With `whole`, the text is one sentence that keeps all its characters, and may be empty.
        """
        with_morphemes = with_morphemes or ARGUMENTS in self.notes
        first, end = self.trees.table.text_bounds[text : text + 2]
        if whole and first == end:
            return [blank_sentence(self.texts[text], self.places[text].offset)]
        return [self.sentence(number, text, with_morphemes, whole) for number in range(first, end)]


def blank_sentence(text: str, offset: int = 0) -> Sentence:
    """The parse of a text that has no words."""
    return Sentence(text, [], offset=offset, score=0.0, status="optimal")
