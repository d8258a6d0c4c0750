"""Parse a corpus's raw sentences, and compare the result with its trees."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from .._pipeline import notes
from .._pipeline.export import sentences_of
from .._pipeline.importing import doc_with_cuts
from .._scoring import Tally, facts, spans_of
from .._sentence import Sentence

Compared = tuple[Sentence, Sentence]  # gold, predicted

THRESHOLDS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.99)


def _with_gold_bunsetsu(nlp: Language, gold: Sentence) -> Doc:
    doc = doc_with_cuts(nlp, gold)
    spans = [[c.start, c.end] for c in gold.chunks if gold.text_of(c).strip()]
    doc._.set(notes.CONSTRAINTS, [{"bunsetsu": span} for span in spans])
    return doc


def compare(
    nlp: Language, golds: Sequence[Sentence], gold_bunsetsu: bool = False
) -> list[Compared]:
    """`nlp` must not split sentences."""
    given = (_with_gold_bunsetsu(nlp, gold) if gold_bunsetsu else gold.text for gold in golds)
    return [
        (gold, sentences_of(doc, whole=True)[0])
        for gold, doc in zip(golds, nlp.pipe(given), strict=True)
    ]


def figures(compared: Iterable[Compared]) -> dict[str, Any]:
    tally = Tally()
    for gold, predicted in compared:
        tally.add([gold], [predicted])
    return tally.figures()


def _judged_arcs(compared: Iterable[Compared]) -> Iterator[tuple[float, bool]]:
    for gold, predicted in compared:
        right, spans = facts([gold])["arc"], spans_of(predicted)
        for span, chunk in zip(spans, predicted.chunks, strict=True):
            if chunk.head >= 0 and chunk.prob is not None:
                yield chunk.prob, (span, spans[chunk.head]) in right


def calibration(compared: Iterable[Compared]) -> dict[str, Any]:
    """The expected calibration error in ten bins, and what each threshold keeps; in percent.

    An arc between wrong bunsetsu counts as wrong.
    """
    probabilities, right = np.array(list(_judged_arcs(compared))).reshape(-1, 2).T
    bins = np.minimum(probabilities * 10, 9).astype(int)
    error = np.abs(np.bincount(bins, probabilities - right)).sum() / max(len(right), 1)
    kept = {threshold: probabilities >= threshold for threshold in THRESHOLDS}
    return {
        "calibration_error": round(100 * float(error), 2),
        "thresholds": [
            {
                "threshold": t,
                "kept": round(100 * float(m.mean()), 2),
                "accuracy": round(100 * float(right[m].mean()), 2),
            }
            for t, m in kept.items()
            if m.any()
        ],
    }


def oracle(compared: Iterable[Compared], k: int) -> float:
    """Arc F1 if the best of each sentence's first k trees were always picked."""
    right = claimed = 0
    for gold, predicted in compared:
        wanted, spans = facts([gold])["arc"], spans_of(predicted)
        trees = [tree["heads"][:-1] for tree in (predicted.nbest or [])[:k]]
        right += max(
            (sum((spans[i], spans[h]) in wanted for i, h in enumerate(heads)) for heads in trees),
            default=0,
        )
        claimed += len(wanted) + max(len(spans) - 1, 0)
    return round(200 * right / max(claimed, 1), 2)
