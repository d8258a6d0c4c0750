"""What each bunsetsu names, and its part in its own sentence; compiled through `mentions.pxd`.

Nothing is checked here, and every head must lie to the right in its sentence. A stored head depends
on every detail of the rows that are given to bunsetsu.
"""

from typing import Any

import numpy as np

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable

from ..._core.arrays import Ints
from ..._core.labels import EXCLUSIVE_SLOTS, OUTSIDE
from .codes import (
    ALSO,
    ANAPHOR,
    ANIMAL,
    AT,
    AT_TOPIC,
    AUXILIARY,
    BY,
    CLAUSE_SUBJECT,
    CLOSER,
    CONJUNCT,
    EVENT,
    GOAL,
    GOAL_TOPIC,
    HE,
    INNER_SUBJECT,
    IT,
    MAIN_SUBJECT,
    NAME,
    NO_ARC,
    NOMINAL,
    OPENER,
    ORGANISATION,
    OTHER_TOPIC,
    PERSON,
    PLURAL,
    PREDICATE,
    PROPER,
    SAME,
    SOURCE,
    SUFFIX,
    SURE,
    THING,
    TIME,
    TOPIC,
    WRITER,
)

FIRST_WORD_ROW = 256

# An arc's label, made coarse: plain, four core cases, other cases, four gaps, and coordination
_COARSE = np.array([0, 1, 2, 3, 4, *[5] * 8, 6, 6, 7, *[8] * 8, 9, 10, 11, 11], dtype=np.intp)
_SLOTS = {case: slot for slot, case in enumerate(EXCLUSIVE_SLOTS)}


class Mentions:
    """The writer and the reader are the bunsetsu `size` and `size` + 1.

    Bunsetsu with the same `key` are taken to name the same thing.
    """

    def __init__(self, table: BunsetsuTable, heads: Ints, labels: Ints) -> None:
        self.table, self.size, self.heads = table, table.size, heads
        self.labels = np.where(heads < 0, NO_ARC, _COARSE[labels])
        self.facts = facts = np.zeros((7, self.size), dtype=np.intp)
        self.kind, self.marker, self.classes, self.key = facts[0], facts[1], facts[2], facts[3]
        self.is_quoted, self.role, self.asked = facts[4], facts[5], facts[6]
        # [bunsetsu, slot]: what the sentence's own scorer gave
        self.filler = np.full((self.size, 4), -1, dtype=np.intp)
        self.sureness = np.zeros((self.size, 4), dtype=np.intp)

    def read(self, traits: Ints, notes: list[Any]) -> None:
        """`traits[word]` is as `Knowledge` gives it, and `notes` are those of the arguments."""
        for sentence in range(self.table.sentences):
            first, end = self.table.bounds[sentence], self.table.bounds[sentence + 1]
            depth = 0
            for own in range(first, end):
                depth = self.read_words(own, traits, depth)
                note = notes[own]
                if note is not None and note[0]:
                    self.asked[own] = PREDICATE
                    for argument in note[1]:
                        self.read_argument(own, argument, first, end)
                elif traits[self.table.root_words[own], 2] & EVENT:
                    # Otherwise it only carries the mood of the predicate before it: 開く予定だ
                    if own < end - 1 and not self.classes[own] & AUXILIARY:
                        self.asked[own] = NOMINAL
                elif self.kind[own] == HE or self.kind[own] == IT:
                    self.asked[own] = ANAPHOR
            self.role[end - 1] = max(self.role[end - 1], INNER_SUBJECT - 1)

    def read_words(self, own: int, traits: Ints, depth: int) -> int:
        """`depth` is how many quotations are open before it. Return how many are after it."""
        first, root = self.table.word_bounds[own], self.table.root_words[own]
        end, main = self.table.word_bounds[own + 1], root
        while main > first and traits[main, 2] & SUFFIX:
            main -= 1
        kind, marker = traits[root, 0], 0
        if traits[root, 2] & PLURAL and traits[main, 0]:
            kind = traits[main, 0]
        if traits[first, 0] == SAME and kind != TIME:
            kind = SAME
        for word in range(first, end):
            classes, found = traits[word, 2], traits[word, 1]
            self.classes[own] |= classes
            depth = max(depth + (classes & OPENER > 0) - (classes & CLOSER > 0), 0)
            if word == root:
                self.is_quoted[own] = depth > 0
            elif word < root and kind == THING and classes & PROPER:
                kind = NAME
            elif word > root and found == TOPIC and marker:
                marker = GOAL_TOPIC if marker == GOAL else AT_TOPIC if marker == AT else OTHER_TOPIC
            elif word > root and found and not (found == ALSO and marker):
                marker = found
        if marker == GOAL and self.heads[own] == own + 1 and traits[end, 2] & BY:
            marker = SOURCE
        key = traits[main, 3]
        if (
            main > first
            and not traits[main, 2] & PROPER
            and (kind == ORGANISATION or traits[main - 1, 2] & PROPER)
        ):
            key ^= traits[main - 1, 3] >> 1  # 北斗電機 is not 南海電機
        self.kind[own], self.marker[own], self.key[own] = kind, marker, key
        return depth

    def read_argument(self, own: int, argument: Any, first: int, end: int) -> None:
        slot, filler = _SLOTS.get(argument[0], -1), self.filler_of(own, argument[1], first, end)
        if filler < 0:
            return
        if slot >= 0:
            prob = 1.0 if argument[2] is None else argument[2]
            sureness = 1 + (prob > 0.6) + (prob > 0.8) + (prob > 0.93)
            if sureness >= self.sureness[own, slot]:
                self.filler[own, slot], self.sureness[own, slot] = filler, sureness
        if filler < self.size:
            is_main = own == end - 1
            role = 1 if slot < 0 else 2 if slot == 3 else 3 + is_main
            if 0 <= slot < 2:
                is_clause = self.heads[own] == end - 1 and filler < own
                role = MAIN_SUBJECT if is_main else CLAUSE_SUBJECT if is_clause else INNER_SUBJECT
            self.role[filler] = max(self.role[filler], role)

    def filler_of(self, own: int, place: Any, first: int, end: int) -> int:
        """The bunsetsu that a note points at; -1 if that is not another of its sentence."""
        if isinstance(place, str):
            return self.size + OUTSIDE.index(place) if place in OUTSIDE else -1
        character, filler = self.table.start(own) + place, own
        while filler >= first and self.table.start(filler) > character:
            filler -= 1
        while filler + 1 < end and self.table.start(filler + 1) <= character:
            filler += 1
        return filler if filler >= first and filler != own else -1

    def is_salient(self, own: int) -> bool:
        """Whether its sentence is about it."""
        is_subject = self.role[own] >= CLAUSE_SUBJECT or self.marker[own] == TOPIC
        return is_subject and not self.is_quoted[own] and self.kind[own] != TIME

    def is_animate(self, own: int) -> bool:
        kind = self.kind[own]
        return WRITER <= kind <= HE or kind in (PERSON, ORGANISATION, ANIMAL)

    def is_conjunct(self, own: int) -> bool:
        """Of a later noun, which stands for it."""
        is_noun = self.kind[own] > 0 and self.asked[own] != PREDICATE
        return self.labels[own] == CONJUNCT and is_noun and self.asked[self.heads[own]] != PREDICATE

    def state(self, own: int, slot: int) -> int:
        """0 for an empty slot, 1 for the writer or the reader, 2 for a bunsetsu, and 3 if it is sure."""
        if self.filler[own, slot] < 0:
            return 0
        return 1 if self.filler[own, slot] >= self.size else 2 + (self.sureness[own, slot] == SURE)

    def describe(self, words: Ints, rows: Ints) -> None:
        """`words[word]` is its number in the head's vocabulary. `rows` must be zero."""
        for own in range(self.size):
            first, root = self.table.word_bounds[own], self.table.root_words[own]
            rows[own, 0] = 1 + 13 * self.asked[own] + self.labels[own]
            rows[own, 1] = 56 + self.kind[own]
            rows[own, 2] = 72 + self.marker[own]
            rows[own, 3] = 88 + 2 * self.role[own] + self.is_quoted[own]
            states = 16 * self.state(own, 0) + 4 * self.state(own, 2) + self.state(own, 3)
            rows[own, 4] = 128 + 2 * states + (self.state(own, 1) > 0)
            if first < root:
                rows[own, 5] = FIRST_WORD_ROW + words[root - 1]
            for word in range(root, min(self.table.word_bounds[own + 1], root + rows.shape[1] - 6)):
                rows[own, 6 + word - root] = FIRST_WORD_ROW + words[word]
