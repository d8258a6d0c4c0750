"""The dev and train figures of docs/accuracy.md that `kakariuke evaluate` does not print.

python benchmarks/accuracy.py CORPUS...
"""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np

import spacy_kakariuke
from spacy_kakariuke._core.arrays import Floats
from spacy_kakariuke._core.lexicon import Words
from spacy_kakariuke._jobs.engines import open_engine
from spacy_kakariuke._learning.scoring import facts, spans_of
from spacy_kakariuke._model import model
from spacy_kakariuke._model.scorer import Grouping
from spacy_kakariuke._model.trainable.network import Inputs, Network
from spacy_kakariuke._model.weights import Weights
from spacy_kakariuke._search.pairs import Pairs, candidate_pairs
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.data.dates import INSIDE_A_DATE
from spacy_kakariuke._training.data.gold import share_allowed
from spacy_kakariuke._training.evaluation.measures import Compared, compare, figures
from spacy_kakariuke.rules import Rules

# Where the corpora's conventions differ: the boundary is at the end of the match.
DISPUTED = {"inside a date": INSIDE_A_DATE, "after ・": re.compile(r"(?<=.)・(?=.)")}
EDITS = {
    "NFKC": lambda text: unicodedata.normalize("NFKC", text),
    "no final 。": lambda text: text.removesuffix("。"),
}


class PlainScorer:
    """The network as it is trained: in floats, with nothing cached."""

    def __init__(self, weights: Weights) -> None:
        self.network = Network.of(weights)

    def encode(self, words: Words) -> Words:
        return words

    def _predict(self, words: Words, grouping: Grouping, pairs: Pairs) -> tuple[Floats, Floats]:
        rows = self.network.embedding.rows.of(word for each in words.sentences() for word in each)
        return self.network.model.predict(Inputs(rows, words.bounds, grouping, pairs))

    def score_starts(self, words: Words) -> Floats:
        undivided = Grouping(words.bounds, words.bounds[:-1], np.arange(len(words.bounds)))
        return self._predict(words, undivided, candidate_pairs(undivided.bounds))[0]

    def score_pairs(self, words: Words, grouping: Grouping, pairs: Pairs) -> SimpleNamespace:
        scores = self._predict(words, grouping, pairs)[1]
        return SimpleNamespace(arcs=scores[:, 0].copy(), labels=lambda chosen: scores[chosen, 1:])


def disputed_boundaries(compared: list[Compared]) -> None:
    for name, pattern in DISPUTED.items():
        counts: Counter[str] = Counter()
        for gold, predicted in compared:
            wanted, found = ({start for start, _ in spans_of(each)} for each in (gold, predicted))
            places = {each.end() for each in pattern.finditer("".join(gold.text.split()))}
            wrong = places & (wanted ^ found)
            arcs: Iterable[tuple[tuple[int, int], ...]] = facts([gold])["arc"]
            counts.update(
                places=len(places), gold_cuts=len(places & wanted), our_cuts=len(places & found)
            )
            counts.update(
                arcs_lost=sum(any(a <= at <= b for a, b in arc for at in wrong) for arc in arcs)
            )
        print(f"  {name}: {dict(counts)}")


def main(corpus: Path) -> None:
    print(corpus.name)
    nlp, dev = spacy_kakariuke.load(split_sentences=False), list(read_corpus(corpus, "dev"))

    def trees(texts: Iterable[str]) -> list[object]:
        return [[(b.head and b.head.i, b.dep) for b in doc._.bunsetsu] for doc in nlp.pipe(texts)]

    before = trees(each.text for each in dev)
    for name, edit in EDITS.items():
        changed = sum(
            a != b for a, b in zip(before, trees(edit(each.text) for each in dev), strict=True)
        )
        print(f"  {name} changes {100 * changed / len(dev):.2f}% of trees")
    compared = compare(open_engine({"split_sentences": False}), dev)
    disputed_boundaries(compared)
    with mock.patch.object(model, "FastNetwork", PlainScorer):
        plain = compare(open_engine({"split_sentences": False}), dev)
    print(
        f"  arc F1 is {figures(compared)['arc']} in integers, and {figures(plain)['arc']} in floats"
    )
    allowed = share_allowed(list(read_corpus(corpus, "train")), Rules.load())
    print(f"  the rules allow {100 * allowed:.2f}% of train's bunsetsu")


if __name__ == "__main__":
    for each in sys.argv[1:]:
        main(Path(each))
