"""The head that weighs candidates in a window of sentences: a narrow argument scorer with other rows."""

from dataclasses import dataclass

import numpy as np

from .argument_weights import ArgumentWeights
from .heads import Head

NAME, FORMAT_VERSION = "context", 1
# Its labels are the four core cases, and then that the candidate is what a pronoun refers to.
REFERENT, LABELS = 4, 5
# The rows that `_engine/context` gives. The table of bunsetsu goes on with the vocabulary.
BUNSETSU_ROWS, BUNSETSU_COLUMNS, PAIR_ROWS = 256, 12, 1 + 4 * 8 * 256


@dataclass(frozen=True, eq=False)
class ContextWeights(ArgumentWeights):
    width: int = 64
    pair_width: int = 48

    def shapes(self, depth: int) -> dict[str, tuple[int, ...]]:
        return super().shapes(depth) | {
            "tables.bunsetsu": (BUNSETSU_ROWS + 1 + len(self.words), self.width),
            "tables.pairs": (PAIR_ROWS, self.pair_width),
        }

    def to_bytes(self) -> bytes:
        arrays = {name: array.astype(np.float16) for name, array in sorted(self.arrays.items())}
        return Head({"format": FORMAT_VERSION, **self.header()}, arrays).to_bytes()

    @classmethod
    def of(cls, head: Head, depth: int) -> "ContextWeights":
        """`depth` is how many numbers the tree network gives for a bunsetsu."""
        weights = cls({}, **{key: value for key, value in head.header.items() if key != "format"})
        for name, shape in weights.shapes(depth).items():
            weights.arrays[name] = head.floats(name, shape)
        return weights
