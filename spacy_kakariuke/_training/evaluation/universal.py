"""UPOS, UAS and LAS from raw text, as the CoNLL 2018 shared task's scorer defines them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ..._document.sentence import Sentence


def _facts(sentence: Sentence) -> Iterator[tuple[Any, ...]]:
    """A word is right only if both its ends are. Subtypes of labels do not count."""
    tokens = sentence.universal or []
    for start, end, pos, head, dep in tokens:
        governor = tokens[head][:2] if head >= 0 else None
        yield "words", start, end
        yield "upos", start, end, pos
        yield "uas", start, end, governor
        yield "las", start, end, governor, dep.lower().partition(":")[0]


def universal_figures(compared: Iterable[tuple[Sentence, Sentence]]) -> dict[str, float]:
    """F1 in per cent, over pairs of a gold sentence and its parse."""
    right: Counter[str] = Counter()
    total = 0
    for gold, predicted in compared:
        right.update(fact[0] for fact in set(_facts(gold)).intersection(_facts(predicted)))
        total += len(gold.universal or ()) + len(predicted.universal or ())
    return {
        name: round(200 * right[name] / max(total, 1), 2)
        for name in ("words", "upos", "uas", "las")
    }
