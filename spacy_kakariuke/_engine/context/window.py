"""The candidates for each slot, in its sentence and in those before; compiled through `window.pxd`.

Nothing is checked here. A stored head depends on every detail of the rows that are given to pairs.
"""

import numpy as np

from spacy_kakariuke._engine.context.mentions import Mentions

from ..._core.arrays import Ints
from .codes import (
    ANAPHOR,
    CONJUNCT,
    FORMAL,
    GOAL,
    INNER_SUBJECT,
    IT,
    NAME,
    NO_ARC,
    NOMINAL,
    PAST,
    POLITE,
    PREDICATE,
    SOURCE,
    TIME,
    WRITER,
)

FULL = 8  # a window of fewer sentences than this is taken for the opening of a document
NEAR = 2  # every noun of so many sentences is a candidate; of the others, only those that stand out
REACH = 30  # the most bunsetsu between a predicate and a candidate of its sentence
MOST_EARLIER = 48
# Each column of each sort of pair has a block of rows in the head's table.
INSIDE, EARLIER, OUTSIDE, OF_NOUN = 0, 1, 2, 3
COLUMNS, BLOCK = 8, 256


class Window:
    """Each bunsetsu of which something is asked has a *run* of pairs: (it, a candidate).

    `firsts[sentence]` is the first sentence of its window.
    """

    def __init__(self, mentions: Mentions, firsts: Ints) -> None:
        self.mentions, self.firsts = mentions, firsts
        self.bounds = self.mentions.table.bounds
        self.count = self.pooled = self.position = self.style = self.people = self.voices = 0
        # The earlier candidates of one sentence: each one's bunsetsu, distance and first five values
        self.pool = np.empty((MOST_EARLIER, 7), dtype=np.intp)

    def list_pairs(self) -> tuple[Ints, Ints, Ints]:
        """The bounds of the runs, the pairs, and each pair's rows."""
        mentions, room, count = self.mentions, 0, 0
        for sentence in range(mentions.table.sentences):
            first, end = self.bounds[sentence], self.bounds[sentence + 1]
            before = min(first - self.bounds[self.firsts[sentence]], MOST_EARLIER)
            for own in range(first, end):
                if mentions.asked[own]:
                    room += min(end - first, 2 * REACH) + before + 2
        runs = np.zeros(mentions.size + 1, dtype=np.intp)
        pairs, rows = np.empty((room, 2), dtype=np.intp), np.empty((room, COLUMNS), dtype=np.intp)
        self.runs, self.pairs, self.rows = runs, pairs, rows
        for sentence in range(mentions.table.sentences):
            self.gather(sentence)
            for own in range(self.bounds[sentence], self.bounds[sentence + 1]):
                if mentions.asked[own]:
                    self.add_run(own, self.bounds[sentence], self.bounds[sentence + 1])
                    if self.count > self.runs[count]:
                        count += 1
                        self.runs[count] = self.count
        return runs[: count + 1], pairs[: self.count], rows[: self.count]

    def gather(self, sentence: int) -> None:
        """Fill the pool, nearest first, and sum up how the window is written."""
        mentions = self.mentions
        self.position = position = min(sentence - self.firsts[sentence], FULL)
        self.pooled = subjects = animate = writers = past = polite = by_writer = 0
        for distance in range(position + 1):
            first, end = self.bounds[sentence - distance], self.bounds[sentence - distance + 1]
            is_opening = distance == position and position < FULL
            has_subject = has_animate = later = 0
            for own in range(end - 1, first - 1, -1):
                is_salient = mentions.is_salient(own)
                if distance and self.stands_out(own, distance, is_opening):
                    self.add_to_pool(own, distance, subjects, animate, 2 * later + is_opening)
                writers += mentions.kind[own] == WRITER and not mentions.is_quoted[own]
                later = min(later + is_salient, 2)
                has_subject |= is_salient
                has_animate |= is_salient and mentions.is_animate(own)
            if distance:
                subjects, animate = subjects + has_subject, animate + has_animate
                by_writer += mentions.filler[end - 1, 0] == mentions.size
            past += mentions.classes[end - 1] & PAST > 0
            polite += mentions.classes[end - 1] & POLITE > 0
        length, size = min(position, 3), position + 2
        self.style = 16 * length + 4 * (4 * past // size) + 4 * polite // size
        self.people = 12 * length + 3 * min(animate, 3) + min(writers, 2)
        self.voices = 12 * min(by_writer, 3) + 3 * min(subjects, 3) + min(writers, 2)

    def stands_out(self, own: int, distance: int, is_opening: bool) -> bool:
        mentions = self.mentions
        if not mentions.kind[own] or mentions.kind[own] == TIME or mentions.is_conjunct(own):
            return False
        if distance <= NEAR or mentions.is_salient(own) or mentions.marker[own] == SOURCE:
            return True
        if mentions.kind[own] == FORMAL or mentions.is_quoted[own]:
            return False
        is_named = mentions.is_animate(own) or mentions.kind[own] == NAME
        return is_named or (is_opening and mentions.role[own] >= INNER_SUBJECT - 1)

    def add_to_pool(self, own: int, distance: int, subjects: int, animate: int, order: int) -> None:
        """`subjects` and `animate` count the sentences since its own that had such a subject."""
        mentions, pool, repeats = self.mentions, self.pool, 0
        is_salient, is_shadowed = mentions.is_salient(own), False
        for place in range(self.pooled):
            if mentions.key[pool[place, 0]] == mentions.key[own]:
                repeats += 1
                pool[place, 6] = min(pool[place, 6] + 1 + is_salient, 5)
                is_shadowed |= not is_salient or mentions.is_salient(pool[place, 0])
        if is_shadowed or self.pooled == MOST_EARLIER:
            return
        place, role = self.pooled, mentions.role[own]
        pool[place, 0], pool[place, 1], pool[place, 6] = own, distance, min(repeats, 5)
        pool[place, 2] = 18 * distance + 2 * role + mentions.is_quoted[own]
        pool[place, 3] = 56 * min(subjects, 3) + 4 * mentions.marker[own] + min(role // 2, 3)
        pool[place, 4] = 32 * min(animate, 3) + 2 * mentions.kind[own] + is_salient
        pool[place, 5] = 24 * order + 6 * min(subjects, 3) + 2 * min(distance - 1, 2) + is_salient
        self.pooled += 1

    def add_run(self, own: int, first: int, end: int) -> None:
        mentions, asked, before = self.mentions, self.mentions.asked[own], 0
        for other in range(
            max(first, own - REACH), own if asked == ANAPHOR else min(end, own + REACH)
        ):
            is_noun = (
                mentions.kind[other] or mentions.role[other] or 0 < mentions.marker[other] <= GOAL
            )
            is_stood_for = mentions.is_conjunct(other) and not other < own <= mentions.heads[other]
            if other != own and is_noun and not is_stood_for:
                self.add_inside(own, other)
            if other < own and mentions.is_salient(other):
                before = max(before, 1 + mentions.is_animate(other))
        if asked == NOMINAL:
            return
        subject = mentions.state(own, 0) if asked == PREDICATE else 4 + (mentions.kind[own] == IT)
        # Its state: its subject, whether it ends the sentence or is quoted, and the subjects before it
        place = 2 if mentions.is_quoted[own] else mentions.heads[own] < 0
        state = 9 * subject + 3 * place + before
        for number in range(self.pooled):
            if self.pool[number, 1] == 1 or (subject != 3 and subject != 5):
                self.add_earlier(own, number, state)
        if asked == PREDICATE:
            self.add_outside(own, 0, state)
            self.add_outside(own, 1, state)

    def put(self, sort: int, column: int, value: int) -> None:
        self.rows[self.count, column] = 1 + (sort * COLUMNS + column) * BLOCK + value

    def finish(self, own: int, other: int) -> None:
        self.pairs[self.count, 0], self.pairs[self.count, 1] = own, other
        self.count += 1

    def verdict(self, own: int, other: int) -> int:
        """From 0 to 16: the slot that the sentence's own scorer gave the pair, and how surely."""
        for slot in range(4):
            if self.mentions.filler[own, slot] == other:
                return 4 * slot + self.mentions.sureness[own, slot]
        return 0

    def shared(self, own: int, other: int) -> int:
        """From 0 to 8: whether it is the subject or the object of the predicates on either side."""
        mentions, head, above, below = self.mentions, self.mentions.heads[own], 0, 0
        if head >= 0:
            above = (
                1 if mentions.filler[head, 0] == other else 2 * (mentions.filler[head, 2] == other)
            )
        for child in range(own - 1, max(own - REACH, -1), -1):
            if not 0 <= mentions.heads[child] <= own:
                break
            if mentions.heads[child] == own and mentions.asked[child] == PREDICATE and not below:
                is_subject = mentions.filler[child, 0] == other
                below = 1 if is_subject else 2 * (mentions.filler[child, 2] == other)
        return 3 * above + below

    def add_inside(self, own: int, other: int) -> None:
        """Both climb until they meet. Steps of coordination are not counted."""
        mentions, left, right, up, down = self.mentions, other, own, 0, 0
        last_up = last_down = NO_ARC
        while left != right:
            if left < right:
                last_up, left = mentions.labels[left], mentions.heads[left]
                up += last_up != CONJUNCT
            else:
                last_down, right = mentions.labels[right], mentions.heads[right]
                down += last_down != CONJUNCT
        shape, between = 4 * min(up, 3) + min(down, 3), 0
        for place in range(min(own, other) + 1, max(own, other)):
            between += mentions.is_salient(place)
        sort = OF_NOUN if mentions.asked[own] == NOMINAL else INSIDE
        is_pronoun, marker = mentions.asked[own] == ANAPHOR, mentions.marker[other]
        is_apart = mentions.is_quoted[own] != mentions.is_quoted[other]
        self.put(sort, 0, 21 * is_pronoun + 10 + min(max(own - other, -10), 10))
        self.put(sort, 1, 13 * shape + last_up)
        self.put(sort, 2, 13 * shape + last_down)
        self.put(sort, 3, 14 * shape + marker)
        self.put(sort, 4, 13 * self.verdict(own, other) + (last_up if shape == 4 else NO_ARC))
        self.put(sort, 5, 9 * self.shared(own, other) + mentions.role[other])
        self.put(sort, 6, 56 * min(between, 2) + 4 * marker + 2 * is_pronoun + is_apart)
        self.put(sort, 7, 64 * is_pronoun + 4 * shape + mentions.state(own, 0))
        self.finish(own, other)

    def add_earlier(self, own: int, number: int, state: int) -> None:
        mentions, other, taken = self.mentions, self.pool[number, 0], 0
        for slot in range(4):
            filler = mentions.filler[own, slot]
            if 0 <= filler < mentions.size and mentions.key[filler] == mentions.key[other]:
                taken = 1 + slot
        head = mentions.heads[other]
        is_parallel = head >= 0 and mentions.key[head] == mentions.key[own]
        for column in range(4):
            self.put(EARLIER, column, self.pool[number, 2 + column])
        is_salient = mentions.is_salient(other)
        self.put(EARLIER, 4, 20 * self.pool[number, 6] + 4 * taken + 2 * is_parallel + is_salient)
        self.put(EARLIER, 5, 4 * state + 2 * mentions.is_quoted[other] + is_salient)
        self.put(EARLIER, 6, self.style)
        self.put(EARLIER, 7, 4 * min(number, 20) + min(self.position - 1, 3))
        self.finish(own, other)

    def add_outside(self, own: int, who: int, state: int) -> None:
        other = self.mentions.size + who
        verdict = self.verdict(own, other)
        self.put(OUTSIDE, 0, 2 * verdict + who)
        self.put(OUTSIDE, 1, 2 * state + who)
        self.put(OUTSIDE, 2, 2 * self.style + who)
        self.put(OUTSIDE, 3, 2 * self.people + who)
        self.put(OUTSIDE, 4, 2 * self.voices + who)
        self.put(OUTSIDE, 5, 2 * self.shared(own, other) + who)
        self.put(OUTSIDE, 6, 2 * self.position + who)
        self.put(OUTSIDE, 7, 4 * self.people + 2 * self.mentions.is_quoted[own] + (verdict > 0))
        self.finish(own, other)
