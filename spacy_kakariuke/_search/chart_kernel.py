"""The weighted chart's loops, compiled through `_chart_kernel.pxd`. Nothing is checked here.

This is Hitaka and Yoshida's dynamic programme for rules (i) to (iii). An *item* (first, head) stands
for the subtrees that cover bunsetsu first..head; they are told apart by the set P of the head's
exclusive slots that are filled, a bit mask. A subtree is split at its head's leftmost dependent:

    inside[first, head, P | case] += closed[first, dependent, gap]
                                     * arc[dependent, head, case, gap]
                                     * inside[dependent + 1, head, P]      if P lacks case
    closed[first, head, gap]      += inside[first, head, P]                if P lacks gap

Arcs with the same (case, gap) masks are of one *kind*, and are summed before the chart is filled.
Time is O(n^3 2^s) and memory O(n^2 2^s), for s exclusive slots.

Departures from the paper's DL, which `_dependency_list.py` follows to the letter:
- Arcs have weights. The best subtree depends on where it starts, so items are spans and not joints,
  and the quadratic step 3' does not apply.
- Gaps fill slots, and only exclusive slots are tracked.
- With a `reach` below n - 1, an item wider than that exists only if it touches an end of the
  sentence. Time and memory are then linear in n.

Ties go to the rightmost split, so that equal weights attach each bunsetsu to the next; then to the
smaller P, and to the label that is listed first.
"""

import math

import numpy as np

from .._core.arrays import Doubles, Ints

try:
    import cython
except ImportError:
    from .._core import uncompiled as cython  # type: ignore[no-redef]

# The columns of `sentences`, as in `_batch_kernel.py`. Compiled, these are C variables.
SIZE, REACH, FIRST_PAIR, END_OF_PAIRS, FIRST_BUNSETSU = 0, 1, 2, 3, 4
# The semirings: best tree, sum of products, and that sum in logarithms.
MAX = 0
SUM = 1
LOG = 2
IMPOSSIBLE = -np.inf


def plus(semiring: int, one: float, other: float) -> float:
    if semiring == SUM:
        return one + other
    larger = max(one, other)
    smaller = min(one, other)
    if semiring == MAX or smaller <= larger - 37.0:  # exp(-37) is lost in a double's rounding
        return larger
    return larger + math.log1p(math.exp(smaller - larger))


def times(semiring: int, one: float, other: float) -> float:
    return one * other if semiring == SUM else one + other


def next_subset(subset: int, whole: int) -> int:
    """The next smaller subset of a bit mask, or -1 after the empty one."""
    return (subset - 1) & whole if subset else -1


class ChartKernel:
    """Owns the tables, which are reused from one sentence of a batch to the next."""

    def __init__(
        self,
        dependents: Ints,
        heads: Ints,
        weights: Doubles,
        kind_of_label: Ints,
        kind_masks: Ints,
        states: int,
        items: int,
    ) -> None:
        self.dependents = dependents
        self.heads = heads
        self.weights = weights
        self.kind_of_label = kind_of_label
        self.kind_masks = kind_masks  # [kind, 0] is the case and [kind, 1] the gap
        self.kinds = len(kind_masks)
        self.states = states
        self.pair_of_item = np.empty(items, dtype=np.intp)
        self.arcs = np.empty((items, self.kinds))
        self.closed = np.empty((items, self.kinds))
        self.inside = np.empty((items, states))
        self.heaviest = np.empty(items)
        self.fillable = np.empty(items, dtype=np.intp)  # the union of the P that an item can have
        self.rates = np.empty(states)
        self.agenda = np.empty((items, 3), dtype=np.intp)

    def item(self, first: int, head: int) -> int:
        """The row of an item in the tables, or -1 if it is out of reach."""
        if head - first <= self.reach:
            return first * (self.reach + 1) + head - first
        if head == self.size - 1:
            return self.size * (self.reach + 1) + first
        return self.size * (self.reach + 2) + head if first == 0 else -1

    def next_first(self, first: int, head: int) -> int:
        """The next item with this head, going left; -1 after the last."""
        return 0 if first > 1 and self.item(first - 1, head) < 0 else first - 1

    def lowest_split(self, first: int, head: int) -> int:
        return first if head == self.size - 1 else max(first, head - self.reach)

    def highest_split(self, first: int, head: int) -> int:
        return head - 1 if first == 0 else min(head - 1, first + self.reach)

    def fill(self, size: int, reach: int, start: int, stop: int, semiring: int) -> float:
        """Fill the chart from the pairs start..stop - 1, and return the total over whole trees."""
        self.size = size
        self.reach = reach
        self.semiring = semiring
        self.zero = 0.0 if semiring == SUM else IMPOSSIBLE
        self.load_arcs(start, stop)
        for head in range(size):
            first = head
            while first >= 0:
                self.fill_item(first, head)
                first = self.next_first(first, head)
        total = self.zero
        for state in range(self.states):
            total = plus(semiring, total, self.inside[self.item(0, size - 1), state])
        return total

    def load_arcs(self, start: int, stop: int) -> None:
        for row in range(self.size * (self.reach + 3)):
            self.pair_of_item[row] = -1
            for kind in range(self.kinds):
                self.arcs[row, kind] = self.zero
        # Every tree has one arc from each dependent, so scaling those together changes no
        # probability. It keeps products within a double's range.
        for dependent in range(self.size):
            self.heaviest[dependent] = -1e300
        for pair in range(start, stop if self.semiring == SUM else start):
            dependent = self.dependents[pair]
            for label in range(self.weights.shape[1]):
                self.heaviest[dependent] = max(self.heaviest[dependent], self.weights[pair, label])
        for pair in range(start, stop):
            dependent = self.dependents[pair]
            row = self.item(dependent, self.heads[pair])
            if row < 0:
                continue
            self.pair_of_item[row] = pair
            for label in range(self.weights.shape[1]):
                weight = self.weights[pair, label]
                if weight == IMPOSSIBLE:
                    continue
                if self.semiring == SUM:
                    weight = math.exp(weight - self.heaviest[dependent])
                kind = self.kind_of_label[label]
                self.arcs[row, kind] = plus(self.semiring, self.arcs[row, kind], weight)

    def may_split(self, left: int, arc: int, right: int) -> bool:
        """Most splits of a pruned graph lack a part. Kind 0 has no gap, so it closes every subtree."""
        return (
            self.pair_of_item[arc] >= 0
            and self.closed[left, 0] != self.zero
            and self.closed[right, 0] != self.zero
        )

    def fill_item(self, first: int, head: int) -> None:
        semiring, row, fillable = self.semiring, self.item(first, head), 0
        for state in range(self.states):
            self.inside[row, state] = self.zero
        if first == head:
            self.inside[row, 0] = 1.0 if semiring == SUM else 0.0
        for split in range(self.lowest_split(first, head), self.highest_split(first, head) + 1):
            left = self.item(first, split)
            arc = self.item(split, head)
            right = self.item(split + 1, head)
            for kind in range(self.kinds if self.may_split(left, arc, right) else 0):
                attached = times(semiring, self.closed[left, kind], self.arcs[arc, kind])
                if attached == self.zero:
                    continue
                case = self.kind_masks[kind, 0]
                free = self.fillable[right] & ~case
                fillable |= free | case
                state = free
                while state >= 0:
                    value = times(semiring, attached, self.inside[right, state])
                    self.inside[row, state | case] = plus(
                        semiring, self.inside[row, state | case], value
                    )
                    state = next_subset(state, free)
        self.fillable[row] = fillable
        for kind in range(self.kinds):
            free = fillable & ~self.kind_masks[kind, 1]
            if kind and free == fillable:
                total = self.closed[row, 0]
            else:
                total, state = self.zero, free
                while state >= 0:
                    total = plus(semiring, total, self.inside[row, state])
                    state = next_subset(state, free)
            self.closed[row, kind] = total

    def best_state(self, row: int, gap: int) -> int:
        best = 0
        for state in range(1, self.states):
            if not state & gap and self.inside[row, state] > self.inside[row, best]:
                best = state
        return best

    def best_label(self, pair: int, kind: int) -> int:
        best = -1
        for label in range(self.weights.shape[1]):
            if self.kind_of_label[label] == kind and (
                best < 0 or self.weights[pair, label] > self.weights[pair, best]
            ):
                best = label
        return best

    def trace(self, chosen: Ints, offset: int) -> None:
        """After a MAX fill that found a tree, write each dependent's (pair, label)."""
        self.agenda[0, 0] = 0
        self.agenda[0, 1] = self.size - 1
        self.agenda[0, 2] = self.best_state(self.item(0, self.size - 1), 0)
        pending = 1
        while pending:
            pending -= 1
            first = self.agenda[pending, 0]
            head = self.agenda[pending, 1]
            state = self.agenda[pending, 2]
            while first < head:
                best, best_split, best_kind = self.zero, first, 0
                for split in range(
                    self.highest_split(first, head), self.lowest_split(first, head) - 1, -1
                ):
                    for kind in range(self.kinds):
                        case = self.kind_masks[kind, 0]
                        value = (
                            self.closed[self.item(first, split), kind]
                            + self.arcs[self.item(split, head), kind]
                            + self.inside[self.item(split + 1, head), state & ~case]
                        )
                        if state & case == case and value > best:
                            best, best_split, best_kind = value, split, kind
                pair = self.pair_of_item[self.item(best_split, head)]
                chosen[offset + best_split, 0] = pair
                chosen[offset + best_split, 1] = self.best_label(pair, best_kind)
                gap = self.kind_masks[best_kind, 1]
                self.agenda[pending, 0] = first
                self.agenda[pending, 1] = best_split
                self.agenda[pending, 2] = self.best_state(self.item(first, best_split), gap)
                pending += 1
                first = best_split + 1
                state &= ~self.kind_masks[best_kind, 0]

    def share_out(self, total: float, flow: Doubles, probabilities: Doubles) -> None:
        """The outside pass, after a SUM or LOG fill: add each pair's marginal to `probabilities`.

        `flow` holds inside * outside / total, the probability that a tree uses an item in a state,
        in its first columns, and the same for `closed` after them. It must be zero on entry.
        """
        root = self.item(0, self.size - 1)
        for state in range(self.states):
            flow[root, state] = self.share(self.inside[root, state], total)
        for head in range(self.size - 1, 0, -1):
            first = 0
            while first < head:
                self.share_item(first, head, flow, probabilities)
                first = first + 1 if self.item(first + 1, head) >= 0 else head - self.reach

    def share(self, part: float, whole: float) -> float:
        if part == self.zero:
            return 0.0
        return part / whole if self.semiring == SUM else math.exp(part - whole)

    def rate(self, flowing: float, whole: float) -> float:
        """What flows to each unit of a whole, so that its parts need no division."""
        if flowing < 1e-30 or whole == self.zero or (self.semiring == SUM and whole < 1e-300):
            return self.zero
        return flowing / whole if self.semiring == SUM else math.log(flowing) - whole

    def flow_to(self, part: float, rate: float) -> float:
        return part * rate if self.semiring == SUM else math.exp(part + rate)

    def share_item(self, first: int, head: int, flow: Doubles, probabilities: Doubles) -> None:
        row = self.item(first, head)
        for kind in range(self.kinds):
            rate = self.rate(flow[row, self.states + kind], self.closed[row, kind])
            free = self.fillable[row] & ~self.kind_masks[kind, 1]
            state = free if rate != self.zero else -1
            while state >= 0:
                flow[row, state] += self.flow_to(self.inside[row, state], rate)
                state = next_subset(state, free)
        reached, state = 0.0, self.fillable[row]
        while state >= 0:
            reached += flow[row, state]
            self.rates[state] = self.rate(flow[row, state], self.inside[row, state])
            state = next_subset(state, self.fillable[row])
        if reached < 1e-15:
            return
        for split in range(self.lowest_split(first, head), self.highest_split(first, head) + 1):
            left = self.item(first, split)
            arc = self.item(split, head)
            right = self.item(split + 1, head)
            for kind in range(self.kinds if self.may_split(left, arc, right) else 0):
                attached = times(self.semiring, self.closed[left, kind], self.arcs[arc, kind])
                if attached == self.zero:
                    continue
                case = self.kind_masks[kind, 0]
                used, free = 0.0, self.fillable[right] & ~case
                state = free
                while state >= 0:
                    value = times(self.semiring, attached, self.inside[right, state])
                    part = self.flow_to(value, self.rates[state | case])
                    flow[right, state] += part
                    used += part
                    state = next_subset(state, free)
                flow[left, self.states + kind] += used
                probabilities[self.pair_of_item[arc]] += used

    def fill_sentence(self, sentences: Ints, s: int, semiring: int) -> float:
        start, stop = sentences[s, FIRST_PAIR], sentences[s, END_OF_PAIRS]
        return self.fill(sentences[s, SIZE], sentences[s, REACH], start, stop, semiring)

    def best_trees(self, sentences: Ints, chosen: Ints) -> None:
        """A sentence that has no tree leaves its rows of `chosen` as they were."""
        with cython.nogil:
            for s in range(sentences.shape[0]):
                total = self.fill_sentence(sentences, s, MAX)
                if total != self.zero:
                    self.trace(chosen, sentences[s, FIRST_BUNSETSU])

    def marginals(self, sentences: Ints, flow: Doubles, probabilities: Doubles) -> None:
        with cython.nogil:
            for s in range(sentences.shape[0]):
                total = self.fill_sentence(sentences, s, SUM)
                if not 1e-100 < total < 1e100:  # logarithms are slower, but cannot overflow
                    total = self.fill_sentence(sentences, s, LOG)
                if total != self.zero:
                    for row in range(self.size * (self.reach + 3)):
                        for column in range(flow.shape[1]):
                            flow[row, column] = 0.0
                    self.share_out(total, flow, probabilities)
