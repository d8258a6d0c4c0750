"""Parse a corpus's raw sentences, and compare the result with its trees."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..._document.sentence import Sentence
from ..._engine.engine import Analyser
from ..._engine.trees.given import bunsetsu_spans, cuts_of
from ..._learning.scoring import ArgumentTally, Tally, facts, spans_of

Compared = tuple[Sentence, Sentence]  # gold, predicted

THRESHOLDS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.99)
_BATCH_SENTENCES = 200


def compare(
    engine: Analyser, golds: Sequence[Sentence], gold_bunsetsu: bool = False
) -> list[Compared]:
    """The engine must not split sentences."""
    compared = []
    for first in range(0, len(golds), _BATCH_SENTENCES):
        batch = golds[first : first + _BATCH_SENTENCES]
        given = batch if gold_bunsetsu else []
        constraints = [[{"bunsetsu": span} for span in bunsetsu_spans(gold)] for gold in given]
        texts, cuts = [gold.text for gold in batch], list(map(cuts_of, given))
        parsed = engine.documents(texts, constraints, cuts, whole=True)
        compared += [(gold, one.sentences[0]) for gold, one in zip(batch, parsed, strict=True)]
    return compared


def figures(compared: Iterable[Compared]) -> dict[str, Any]:
    tally = Tally()
    for gold, predicted in compared:
        tally.add([gold], [predicted])
    return tally.figures()


def argument_figures(compared: Iterable[Compared]) -> dict[str, Any]:
    tally = ArgumentTally()
    for gold, predicted in compared:
        tally.add([gold], [predicted])
    return tally.figures() | {"argument_ece": calibration_error(tally.judged)}


def calibration_error(judged: Sequence[tuple[float, bool]]) -> float:
    probabilities, right = np.array(judged).reshape(-1, 2).T
    bins = np.minimum(probabilities * 10, 9).astype(int)
    error = np.abs(np.bincount(bins, probabilities - right)).sum() / max(len(right), 1)
    return round(100 * float(error), 2)


def judged_arcs(compared: Iterable[Compared]) -> Iterator[tuple[float, bool]]:
    for gold, predicted in compared:
        right, spans = facts([gold])["arc"], spans_of(predicted)
        for span, chunk in zip(spans, predicted.chunks, strict=True):
            if chunk.head >= 0 and chunk.prob is not None:
                yield chunk.prob, (span, spans[chunk.head]) in right


def calibration(compared: Iterable[Compared]) -> dict[str, Any]:
    """The expected calibration error in ten bins, and what each threshold keeps; in percent.

    An arc between wrong bunsetsu counts as wrong.
    """
    judged = list(judged_arcs(compared))
    probabilities, right = np.array(judged).reshape(-1, 2).T
    kept = {threshold: probabilities >= threshold for threshold in THRESHOLDS}
    return {
        "calibration_error": calibration_error(judged),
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
