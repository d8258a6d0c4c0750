"""Entities and base phrases, as users walk them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .sentence import Sentence


@dataclass(frozen=True, repr=False)
class NamedEntity:
    """A name, a date or an amount in a sentence.

    Attributes:
        text: Its characters.
        start: The offset of its first character in its sentence's text.
        end: The offset after its last character.
        label: Its type, such as ORGANIZATION or DATE.
    """

    text: str
    start: int
    end: int
    label: str

    def __repr__(self) -> str:
        return f"{self.text}:{self.label}"


@dataclass(repr=False)
class BasePhrase:
    """One part of a bunsetsu, with one content word: 環境問題を has 環境 and 問題を.

    Attributes:
        text: Its characters.
        start: The offset of its first character in its sentence's text.
        end: The offset after its last character.
        type: That of its arc: D, P, A or I.
        bunsetsu: The bunsetsu that it is part of.
        head: The base phrase that it depends on, or None for the last of a sentence.
    """

    text: str
    start: int
    end: int
    type: str
    bunsetsu: Any
    head: "BasePhrase | None" = field(default=None, compare=False)

    def __repr__(self) -> str:
        return self.text


def base_phrases_of(sentence: Sentence, views: Sequence[Any]) -> list[BasePhrase]:
    parts = [(part, view) for view in views for part in sentence.chunks[view.i].base_phrases]
    phrases = [
        BasePhrase(sentence.text[start:end], start, end, type, view)
        for (start, end, _, type), view in parts
    ]
    for phrase, (part, _) in zip(phrases, parts, strict=True):
        phrase.head = phrases[part.head] if part.head >= 0 else None
    return phrases
