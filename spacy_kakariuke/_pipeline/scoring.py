"""The components' scores, for `spacy train` and `spacy evaluate`."""

from collections.abc import Sequence
from typing import Any

from spacy.training import Example

from .._scoring import Tally
from .export import sentences_of


def score_examples(examples: Sequence[Example], kinds: Sequence[str]) -> dict[str, Any]:
    tally = Tally()
    for example in examples:
        if gold := sentences_of(example.reference):
            tally.add(gold, sentences_of(example.predicted))
    return {f"{kind}_f": tally.f1(kind) if tally.texts else None for kind in kinds}
