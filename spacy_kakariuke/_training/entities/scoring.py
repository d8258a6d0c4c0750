"""Find the entities of annotated texts, and score them."""

from collections.abc import Sequence
from typing import Any

from ..._core.batches import batches_of_texts
from ..._document.sentence import Entity
from ..._engine.engine import Analyser
from ..._learning.spans import Annotated, EntityTally


def find_entities(engine: Analyser, texts: Sequence[str]) -> list[list[Entity]]:
    """By their characters in each text."""
    return [
        [
            Entity(sentence.offset + start, sentence.offset + end, label)
            for sentence in document.sentences
            for start, end, label in sentence.entities or ()
        ]
        for batch in batches_of_texts(texts)
        for document in engine.documents(batch)
    ]


def entity_figures(engine: Analyser, golds: Sequence[Annotated]) -> dict[str, Any]:
    """In percent: of all entities, and then the F1 of each type."""
    tally = EntityTally()
    for gold, found in zip(golds, find_entities(engine, [g.text for g in golds]), strict=True):
        tally.add(gold, found)
    whole = tally.figures()
    shares = {
        "entity": whole["f"],
        "entity_precision": whole["p"],
        "entity_recall": whole["r"],
        **{label: tally.figures(label)["f"] for label in tally.types},
    }
    return {name: round(100 * share, 2) for name, share in shares.items()}
