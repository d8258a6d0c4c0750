"""The loop that gives each bunsetsu its content, lemma and features; compiled through `reader.pxd`."""

from typing import Any

from ..._core.labels import INNER_DEPS
from ..sentence import Chunk, Morpheme, Spelling
from .meanings import Meanings, Names
from .shapes import DICTIONARY_FORM, WITH_SURU, Shape, kind_of, shape_of

_INNER = frozenset(INNER_DEPS)
_LOOK_AHEAD = 6  # an idiom may run this many words into the next bunsetsu: 行かないと|いけない
_MOST_WORDS, _MOST_SHAPES = 60_000, 40_000
_LONGEST_KEPT = 24  # words of a bunsetsu whose shape is worth keeping


class Reader:
    """It remembers words and shapes, and starts afresh when it has too many."""

    def __init__(self, meanings: Meanings) -> None:
        self.meanings = meanings
        self.kinds: dict[Spelling, Names] = {}
        self.distinct: dict[Names, Names] = {}  # equal kinds are one object, and so compare at once
        self.shapes: dict[tuple[Any, ...], Shape] = {}

    def kind(self, spelling: Spelling) -> Names:
        kind = self.kinds.get(spelling)
        if kind is None:
            if len(self.kinds) >= _MOST_WORDS:
                self.kinds.clear()
            kind = kind_of(spelling.word, self.meanings)
            kind = self.kinds[spelling] = self.distinct.setdefault(kind, kind)
        return kind

    def run_of(self, tokens: list[Morpheme]) -> tuple[Any, ...]:
        """The kinds of its words, and then the number of its root."""
        run: list[Any] = []
        root = -1
        for token in tokens:
            if root < 0 and token[3] not in _INNER:
                root = len(run)
            run.append(self.kind(token[0]))
        run.append(max(root, 0))
        return tuple(run)

    def shape(self, run: tuple[Any, ...], used: int, ahead: tuple[Any, ...]) -> Shape:
        key = (run, used, ahead) if used or ahead else run
        shape = self.shapes.get(key)
        if shape is None:
            size = len(run) - 1
            shape = shape_of(run[:size], run[size], used, ahead, self.meanings)
            if len(self.shapes) >= _MOST_SHAPES:
                self.shapes.clear()
            if size <= _LONGEST_KEPT:
                self.shapes[key] = shape
        return shape

    def read(
        self, text: str, chunks: list[Chunk], shown: list[list[Morpheme]], hidden: frozenset[int]
    ) -> None:
        """`shown` has each bunsetsu's morphemes, without those at the `hidden` characters."""
        runs = [self.run_of(tokens) for tokens, _ in zip(shown, chunks, strict=True)]
        used = 0
        for number in range(len(runs)):
            shape = self.shape(runs[number], used, ())
            if shape[6] and number + 1 < len(runs):
                ahead = runs[number + 1]
                if not shape[6].isdisjoint(ahead[0]):
                    ahead = ahead[: min(len(ahead) - 1, _LOOK_AHEAD)]
                    shape = self.shape(runs[number], used, ahead)
            tokens, chunk, used = shown[number], chunks[number], shape[5]
            last = tokens[shape[1]]
            word, ending = last[0], ""
            if shape[3] == DICTIONARY_FORM:
                ending = word[4]
            elif shape[3] == WITH_SURU:
                ending = word[0] + "する"
            chunk.lemma = spelled(tokens, shape[2], text, hidden, ending)
            chunk.features = shape[4]
            chunk.content = tokens[shape[0]][1], last[1] + len(word[0])


def spelled(
    tokens: list[Morpheme], kept: tuple[int, ...], text: str, hidden: frozenset[int], ending: str
) -> str:
    """With `ending` in place of the last that is kept, and a space wherever the writer left one."""
    found, end = "", -1
    for number in range(len(kept)):
        token = tokens[kept[number]]
        surface, start = token[0][0], token[1]
        if 0 <= end < start and text[end:start].isspace() and "\n" not in text[end:start]:
            found += " "
        end = start + len(surface)
        if ending and number == len(kept) - 1:
            surface = ending
        elif hidden and start not in hidden:  # a word can hold its own ruby
            surface = without(text, start, end, hidden)
        found += surface
    return found


def without(text: str, start: int, end: int, hidden: frozenset[int]) -> str:
    for place in range(start, end if hidden else start):
        if place in hidden:
            return "".join(
                [text[at] for at in range(start, min(end, len(text))) if at not in hidden]
            )
    return text[start:end]


def phrase_start(chunks: list[Chunk], bunsetsu: int, predicate: int) -> int:
    """The first of the bunsetsu that modify it, but for its conjuncts and `predicate`."""
    first = bunsetsu
    while first and first - 1 != predicate:
        before = chunks[first - 1]
        head = before.head
        if not first <= head <= bunsetsu or (head == bunsetsu and before.type in "PI"):
            break
        first -= 1
    return first
