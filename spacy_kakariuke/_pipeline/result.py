"""The trees of a batch, on their way onto the Docs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from .._labels import LABEL_OF_RELATION
from ..search import EXACT_LIMIT, Tree
from . import notes
from .analysis import Analysis
from .graphs import Trees
from .token_labels import Labeller

Ints = NDArray[np.intp]


class Result:
    """Starts from the batch's best trees, if there are any; `set_tree` replaces one."""

    def __init__(self, analysis: Analysis, trees: Trees | None = None) -> None:
        self._analysis = analysis
        self._labeller = Labeller(analysis)
        self._bounds: list[int] = analysis.grouping.bounds.tolist()
        self.sizes = [end - first for first, end in pairwise(self._bounds)]
        self.probabilities: NDArray[np.float64] | None = None
        if trees is None:
            self.heads, self._labels = np.zeros((2, self._bounds[-1]), dtype=np.intp)
        else:
            self.heads, self._labels = trees.heads, trees.labels
        self._notes: list[tuple[Any, ...]] = [
            (score, "optimal" if size <= EXACT_LIMIT else "approximate", None)
            for score, size in zip(trees.scores if trees else self.sizes, self.sizes, strict=True)
        ]

    def _arrays(self, sentence: int, tree: Tree) -> tuple[int, Ints, Ints]:
        first = self._bounds[sentence]
        heads = [first + arc.head for arc in tree.arcs] + [-1]
        labels = [LABEL_OF_RELATION[arc.relation] for arc in tree.arcs] + [0]
        return first, np.array(heads, dtype=np.intp), np.array(labels, dtype=np.intp)

    def set_tree(
        self,
        sentence: int,
        tree: Tree,
        alternatives: Sequence[Tree] | None = None,
        probabilities: Sequence[float] = (),
    ) -> None:
        rows = slice(*self._bounds[sentence : sentence + 2])
        _, self.heads[rows], self._labels[rows] = self._arrays(sentence, tree)
        listed = [
            (
                each.score,
                each.heads,
                self._labeller.deps(*self._arrays(sentence, each)),
            )
            for each in alternatives or ()
        ]
        self._notes[sentence] = (tree.score, tree.status, listed or None)
        if probabilities:
            if self.probabilities is None:
                self.probabilities = np.ones(len(self.heads))
            self.probabilities[rows] = probabilities

    def write(self, docs: Sequence[Doc]) -> None:
        bounds = self._analysis.doc_bounds
        self._labeller.write(docs, self.heads, self._labels)
        for number, doc in enumerate(docs):
            # Only if it holds more than `bunsetsu` has just left.
            if len(doc.user_data) > bounds[number + 1] - bounds[number]:
                notes.clear_notes(doc, notes.SENTENCE, notes.PROBABILITY)
        probabilities = [] if self.probabilities is None else self.probabilities.tolist()
        self._analysis.table.note_trees(docs, self._notes, probabilities)
