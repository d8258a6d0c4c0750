"""A sparse linear model, and the averaged perceptron that fits it; compiled through `linear.pxd`.

A feature is a hash of four cells of a sheet, which a template names. Weights are whole numbers, so
every machine makes the same choices. Nothing is checked here.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Ints

# The loops below have these as plain numbers, so that the compiler can unroll them.
TEMPLATE_CELLS, MOST_TEMPLATES = 4, 64


class Linear:
    """It gives one score, or 32. Each known feature has a row of `weights`, and all others have row 0.

    `cells[template, number]` is a cell's anchor, and its distance from that.
    """

    def __init__(self, cells: Ints, keys: Any, weights: Any, room: int = 0) -> None:
        """`room` is for the features that learning will add."""
        self.cells, self.templates = cells, len(cells)
        self.size, self.capacity, self.is_wide = 0, len(keys) + room, weights.shape[1] > 1
        self.mask = (1 << (3 * self.capacity).bit_length()) - 1
        self.slots = np.zeros((self.mask + 1, 2), dtype=np.int32)  # a key, or 0; and its row
        padded = np.zeros((1 + self.capacity, 32 if self.is_wide else 1), dtype=np.int16)
        padded[1 : 1 + len(keys), : weights.shape[1]] = weights
        self.weights, self.steps = padded, 1
        self.totals = np.zeros(padded.shape if room else (1, 1), dtype=np.int64)
        for key in keys.tolist():
            self.add(key)

    def slot_of(self, key: int) -> int:
        slot = key & self.mask
        while (self.slots[slot, 0] != 0) & (self.slots[slot, 0] != key):
            slot = (slot + 1) & self.mask
        return slot

    def add(self, key: int) -> int:
        """The row of a feature; or 0 if it is new and there is no more room."""
        slot = self.slot_of(key)
        if not self.slots[slot, 0] and self.size < self.capacity:
            self.size += 1
            self.slots[slot, 0], self.slots[slot, 1] = key, self.size
        return self.slots[slot, 1]

    def key_of(self, sheet: Any, template: int) -> int:
        key = template + 1
        for number in range(4):
            place = sheet.anchors[self.cells[template, number, 0]] + self.cells[template, number, 1]
            value = int(sheet.cells[place])
            key = (key * 0x2545F491 + value) & 0x7FFFFFFF
        return (key * 0x2C1B3C6D >> 24 & 0x7FFFFFFF) or 1

    def score(self, sheet: Any) -> None:
        """Fill the sheet's `scores`, for the cells around its anchors.

        The keys, the rows and the sums are three loops, so that waits for memory overlap.
        """
        rows, sums = [0] * 64, [0] * 32  # compiled, they are arrays on the stack
        for template in range(self.templates):
            rows[template] = self.key_of(sheet, template)
        for template in range(self.templates):
            rows[template] = self.slots[self.slot_of(rows[template]), 1]
        if self.is_wide:
            for template in range(self.templates):
                for column in range(32):
                    sums[column] += self.weights[rows[template], column]
            for column in range(32):
                sheet.scores[column] = sums[column]
        else:
            for template in range(self.templates):
                sums[0] += self.weights[rows[template], 0]
            sheet.scores[0] = sums[0]

    def update(self, sheet: Any, column: int, change: int) -> None:
        for template in range(self.templates):
            row = self.add(self.key_of(sheet, template))
            if row:
                self.weights[row, column] += change
                self.totals[row, column] += change * self.steps

    def averaged(self) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """The keys, and their weights' means over all the steps of learning.

        Those that were learnt first come first: they are the common ones, and so share the cache.
        """
        slots = np.asarray(self.slots)
        used = slots[slots[:, 0] > 0]
        keys, rows = used[used[:, 1].argsort()].T
        return keys, np.asarray(self.weights)[rows] - np.asarray(self.totals)[rows] / self.steps
