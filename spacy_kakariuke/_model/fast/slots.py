"""Which words have a row in a cache of fixed size; compiled through `slots.pxd`. Nothing is checked here."""

import numpy as np

from ..._core.arrays import Ints


class Slots:
    """The clock algorithm: a hand goes round, and spares once each word that has been used again."""

    def __init__(self, size: int, words: int) -> None:
        """For the ids below `words`."""
        self.size, self.words, self.hand, self.batch = size, words, 0, 0
        self.slot_of = np.full(words, -1, np.intp)
        self.word_in = np.full(size, -1, np.intp)
        self.last_batch = np.zeros(size, np.intp)
        self.is_spared = np.zeros(size, np.intp)

    def assign(self, ids: Ints, slots: Ints, new: Ints) -> int:
        """Give every word of a batch its slot, and list in `new` the places of those that had none.

        Returns how many it listed, or -1 if the batch has more words than there are slots. After
        that, this object is of no more use.
        """
        self.batch += 1
        taken = count = 0
        for place in range(ids.shape[0]):
            slot = slots[place] = self.slot_of[ids[place]]
            if slot >= 0 and self.last_batch[slot] != self.batch:
                self.last_batch[slot], self.is_spared[slot] = self.batch, 1
                taken += 1
        for place in range(ids.shape[0]):
            if slots[place] >= 0:
                continue
            if self.slot_of[ids[place]] < 0:
                if taken + count == self.size:
                    return -1
                self.admit(ids[place])
                new[count] = place
                count += 1
            slots[place] = self.slot_of[ids[place]]
        return count

    def admit(self, word: int) -> None:
        while self.last_batch[self.hand] == self.batch or self.is_spared[self.hand]:
            if self.last_batch[self.hand] != self.batch:
                self.is_spared[self.hand] = 0
            self.hand = (self.hand + 1) % self.size
        slot, self.hand = self.hand, (self.hand + 1) % self.size
        if self.word_in[slot] >= 0:
            self.slot_of[self.word_in[slot]] = -1
        self.slot_of[word], self.word_in[slot], self.last_batch[slot] = slot, word, self.batch
