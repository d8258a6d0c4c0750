"""Where a batch's sentences stand in their documents, and how far back each may look."""

from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Ints
from ..analysis import Place
from ..bunsetsu.grouping import Groups
from ..stage import LOOK_BACK, LOOK_BACK_CHARACTERS

# The head reads this many earlier sentences, if they start within this many characters.
WINDOW, WINDOW_CHARACTERS = 8, 1200


class Layout:
    """Each array has an item for each sentence, but `sentences`, which has one for each bunsetsu."""

    def __init__(self, groups: Groups, places: Sequence[Place]) -> None:
        table, self.bounds = groups.table, groups.grouping.bounds
        bounds, offsets = table.text_bounds, table.tokens.text_offsets
        firsts: list[int] = []
        shifts: list[int] = []
        first = 0
        for text in range(len(offsets) - 1):
            if text and places[text].document != places[text - 1].document:
                first = bounds[text]
            count = bounds[text + 1] - bounds[text]
            firsts += [first] * count
            shifts += [places[text].offset - offsets[text]] * count
        # The first of its document, as far as the batch has that
        self.firsts = np.array(firsts, dtype=np.intp)
        # From the batch's characters to the document's
        self.shifts = np.array(shifts, dtype=np.intp)
        self.sentences = np.repeat(np.arange(len(firsts), dtype=np.intp), np.diff(self.bounds))
        self.offsets = self.shifts + list(map(table.start, self.bounds[:-1].tolist()))
        # Documents are laid end to end, far enough apart that nothing reaches across.
        steps = np.diff(self.offsets, prepend=0)
        steps[self.firsts == np.arange(len(firsts))] = LOOK_BACK_CHARACTERS + 1
        self._line = np.maximum(steps, 0).cumsum()
        self.windows = self.reach(WINDOW, WINDOW_CHARACTERS)

    def reach(self, sentences: int = LOOK_BACK, characters: int = LOOK_BACK_CHARACTERS) -> Ints:
        """The earliest sentence of its document that is within both limits."""
        by_characters = self._line.searchsorted(self._line - characters)
        return np.maximum(by_characters, np.arange(len(self._line)) - sentences).astype(np.intp)
