"""What the three questions have in common: each makes rows from one sentence at a time."""

import pickle
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any, NamedTuple

from .._document.meaning.senses import MOODS
from .._document.sentence import Document
from ..errors import InputError
from .scenes.roles import Passage
from .scenes.scene import Scene
from .scenes.words import Words

Row = tuple[Any, ...]
# What the parser must find for any question
LAYERS_ON = dict.fromkeys(("arguments", "context", "entities", "asides"), True)


class Answer(NamedTuple):
    """The rows of one text, or of one part of a long one."""

    doc: int
    offset: int
    meta: dict[str, Any] | None
    rows: list[Row]


class Question:
    """It is sent to the workers, so it holds only what can be pickled."""

    columns: tuple[str, ...]
    needles: tuple[str, ...] = ()  # if there are any, only a sentence with one of them has rows

    def __init__(
        self, words: Words, moods: str | Iterable[str] | None, min_prob: float = 0.0
    ) -> None:
        given = [moods] if isinstance(moods, str) else moods or ()
        self.words, self.min_prob = words, min_prob
        self.moods = frozenset(mood.strip() for item in given for mood in str(item).split(","))
        if unknown := sorted(self.moods.difference(MOODS)):
            raise InputError(f"{unknown[0]!r} is not a mood; they are {', '.join(MOODS)}")
        if not (isinstance(min_prob, int | float) and 0 <= min_prob <= 1):
            raise InputError(f"the least probability must be from 0 to 1, not {min_prob!r}")

    def rows(self, passage: Passage, scene: Scene, doc: int) -> list[Row]:
        raise NotImplementedError

    def answers(self, documents: Iterable[Document]) -> Iterator[Answer]:
        passage = Passage(self.words)
        for document in documents:
            passage.turn_to(document)
            sentences = [sentence for sentence in document.sentences if sentence.chunks]
            rows: list[Row] = []
            for sentence in sentences:
                for one in sentence.with_asides():
                    scene = passage.scene_of(one)
                    scene.is_aside = one is not sentence
                    rows += self.rows(passage, scene, document.number)
            if sentences:
                yield Answer(document.number, sentences[0].offset, document.meta, rows)

    def __call__(self, documents: Iterable[Document]) -> bytes:
        """As a worker returns them."""
        return pickle.dumps(list(map(tuple, self.answers(documents))))


def unpacked(output: bytes) -> list[Answer]:
    """A batch with a bad record is answered in parts, which are joined end to end."""
    stream, answers = BytesIO(output), list[Answer]()
    while stream.tell() < len(output):
        answers += map(Answer._make, pickle.load(stream))
    return answers
