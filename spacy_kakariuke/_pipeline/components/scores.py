"""The scores that the components of arguments and of context give to spaCy."""

from collections.abc import Callable, Iterable

from spacy.training import Example

from ..._document.sentence import Sentence
from ..._learning.context_scoring import ContextTally
from ..._learning.scoring import ArgumentTally
from ..doc.tree import sentences_of


def f_scores(
    examples: Iterable[Example],
    tally: ArgumentTally | ContextTally,
    name: str,
    kinds: Iterable[str],
    is_labelled: Callable[[Sentence], bool],
) -> dict[str, float | None]:
    """F1 in all and for each kind, over the labelled examples; None if there are none."""
    has_gold = False
    for example in examples:
        golds = sentences_of(example.reference)
        if any(map(is_labelled, golds)):
            tally.add(golds, sentences_of(example.predicted))
            has_gold = True
    figures = {f"{name}_f": tally.f1(), **{f"{kind}_f": tally.f1(kind) for kind in kinds}}
    return {key: value if has_gold else None for key, value in figures.items()}
