"""Entities as a tag on each token, as CaboCha and GiNZA write them: `B-PERSON`, `I-PERSON` and `O`."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Protocol
from urllib.parse import quote, unquote

from .._document.sentence import OPTIONAL, Entity, Sentence


class Extent(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


def entity_tags(sentence: Sentence, tokens: Sequence[Extent]) -> list[str]:
    """One for each token; or none, if entities were not looked for. An entity takes whole tokens."""
    if sentence.entities is None:
        return []
    starts, ends = [token.start for token in tokens], [token.end for token in tokens]
    tags = ["O"] * len(tokens)
    for start, end, label in sentence.entities:
        first, after = bisect_right(ends, start), bisect_left(starts, end)
        if label != OPTIONAL and set(tags[first:after]) == {"O"}:
            escaped = re.sub(r"[\s|=%]", lambda found: quote(found[0]), label)
            tags[first:after] = [f"B-{escaped}"] + [f"I-{escaped}"] * (after - first - 1)
    return tags


def entities_of(tokens: Sequence[Extent], tags: Sequence[str | None]) -> tuple[Entity, ...] | None:
    """It also reads the prefixes of BILOU and BIOES. A tag that continues nothing begins an entity."""
    if not any(tags):
        return None
    entities: list[Entity] = []
    open_label = ""
    for token, tag in zip(tokens, tags, strict=True):
        prefix, _, label = unquote(tag or "O").partition("-")
        if label and label == open_label and prefix in ("I", "L", "E"):
            entities[-1] = entities[-1]._replace(end=token.end)
        elif label:
            entities.append(Entity(token.start, token.end, label))
        open_label = label if prefix in ("B", "I") else ""
    return tuple(entities)
