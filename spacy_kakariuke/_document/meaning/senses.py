"""The values that a file of meanings is read into: endings, and the sense that they add up to."""

from typing import Any, NamedTuple

Names = frozenset[str]  # a word's classes, in angle brackets, and its spellings

MOODS = ("fact", "guess", "report", "plan", "wish", "rule", "condition", "question")
# How a clause is joined to what it depends on; docs/meanings.md explains each.
LINKS = (
    "and", "then", "manner", "apart", "cause", "purpose", "condition", "when", "quote", "noun",
    "source",
)  # fmt: skip
# What `is=` can say. `Sense.marks` has them as bits.
MARKS = ("plain", "whole", "state", "ability", "aim", "only", "adjunct", "not-writer", "not-reader")
PLAIN, WHOLE, STATE, ABILITY, AIM, ONLY, ADJUNCT, NOT_WRITER, NOT_READER = (
    1 << bit for bit in range(len(MARKS))
)
# The classes of the gap after a bunsetsu
GAPS = ("end", "pause", "stop", "next", "outer")


class Item(NamedTuple):
    names: Names  # what the word may be
    is_optional: bool = False


class Ending(NamedTuple):
    """The first of its items is the word before it, and the last `ahead` are words after it."""

    items: tuple[Item, ...]
    ahead: int = 0
    features: tuple[str, ...] = ()
    mood: str | None = None
    only_with: str | None = None  # the mood holds only in a sentence that has a word of this class
    link: str | None = None
    marks: int = 0


class Sense(NamedTuple):
    """What a run of endings says."""

    features: frozenset[str] = frozenset()
    mood: str | None = None
    link: str | None = None
    marks: int = 0

    def then(self, ending: Ending, cancelling: set[str], has_mood: bool = True) -> "Sense":
        """The first mood holds, and the last link."""
        features = self.features
        for name in ending.features:
            features = features ^ {name} if name in cancelling else features | {name}
        mood = self.mood or (ending.mood if has_mood else None)
        return Sense(features, mood, ending.link or self.link, self.marks | ending.marks)


def effects_of(parts: tuple[str, ...]) -> dict[str, Any]:
    """The fields of an `Ending` that stand after its arrow."""
    found: dict[str, Any] = {"features": tuple(part for part in parts if "=" not in part)}
    for name, _, value in (part.partition("=") for part in parts if "=" in part):
        if name == "is":
            found["marks"] = found.get("marks", 0) | 1 << MARKS.index(one_of(value, MARKS))
        elif name == "if":
            found["only_with"] = value
        else:
            known = MOODS if one_of(name, ("mood", "link", "is", "if")) == "mood" else LINKS
            found[name] = one_of(value, known)
    return found


def one_of(value: str, known: tuple[str, ...]) -> str:
    if value not in known:
        raise ValueError(f"`{value}` is not one of {', '.join(known)}")
    return value
