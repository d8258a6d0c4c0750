"""Sort the gold arcs that a parser missed by kind, with examples."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..._document.sentence import Chunk, Sentence
from ..._learning.scoring import spans_of

KINDS = ("boundaries", "coordination", "topics", "clause chains", "noun modifiers", "other")
_DISTANCES = {"1": 1, "2-3": 3, "4-7": 7, "8+": None}
# Told from the characters alone, so that any corpus format can be broken down.
_TOPIC = re.compile(r"[はも][、，,\s]*$")
_CLAUSE = re.compile(
    r"(?:[てば]|たら|ながら|ので|のに|けど|ため|[たるいすんだ](?:が|から|し|と))[、，,\s]*$|[しりきちみびえけれめせくず][、，,]\s*$"
)


def _kind(gold: Sentence, chunk: Chunk, predicted: Chunk | None) -> str:
    text = gold.text_of(chunk)
    if predicted is None:
        return "boundaries"
    if {chunk.type, predicted.type} != {"D"}:
        return "coordination"
    if _TOPIC.search(text):
        return "topics"
    if chunk.gap or text.rstrip("、，, ").endswith(("の", "な")):
        return "noun modifiers"
    return "clause chains" if not chunk.case and _CLAUSE.search(text) else "other"


def breakdown(compared: Iterable[tuple[Sentence, Sentence]], examples: int = 3) -> dict[str, Any]:
    """An arc is lost to `boundaries` when its dependent or its head is no predicted bunsetsu."""
    errors: dict[str, dict[str, Any]] = {kind: {"errors": 0, "examples": []} for kind in KINDS}
    arcs: Counter[str] = Counter()
    missed: Counter[str] = Counter()
    for gold, predicted in compared:
        wanted, found = spans_of(gold), spans_of(predicted)
        by_span = dict(zip(found, predicted.chunks, strict=True))
        for index, chunk in enumerate(gold.chunks):
            if not 0 <= chunk.head < len(wanted):
                continue
            distance = next(
                name
                for name, limit in _DISTANCES.items()
                if not limit or chunk.head - index <= limit
            )
            arcs[distance] += 1
            guess = by_span.get(wanted[index]) if wanted[chunk.head] in by_span else None
            if guess and guess.head >= 0 and found[guess.head] == wanted[chunk.head]:
                continue
            missed[distance] += 1
            entry = errors[_kind(gold, chunk, guess)]
            entry["errors"] += 1
            if len(entry["examples"]) < examples:
                entry["examples"].append(
                    {
                        "sentence": "|".join(map(predicted.text_of, predicted.chunks)),
                        "dependent": gold.text_of(chunk),
                        "gold": gold.text_of(gold.chunks[chunk.head]),
                        "predicted": predicted.text_of(predicted.chunks[guess.head])
                        if guess and guess.head >= 0
                        else None,
                    }
                )
    return {
        "by_kind": errors,
        "by_distance": {name: {"arcs": arcs[name], "errors": missed[name]} for name in _DISTANCES},
    }
