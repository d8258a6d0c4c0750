"""The three greedy passes over a sheet; compiled through `chooser.pxd`. Nothing is checked here.

1. From the left, each word gets a role and a part of speech, which makes the phrases.
2. From the right, each phrase gets a head among those that it can reach without crossing an arc.
3. From the right, each of those arcs gets a label.

A phrase weighs at most `_MOST_CANDIDATES` heads besides the one that the finished tree gives it, so the
number of scores is linear in the words. A tie goes to the earlier choice. Given `gold`, the same passes
teach the models.
"""

import numpy as np

from spacy_kakariuke._engine.universal.linear import Linear
from spacy_kakariuke._engine.universal.sheet import COLUMNS, Sheet

from ..._core.arrays import Ints
from . import scheme

_NORM, _ROLE, _POS, _LABEL, _ARC = map(COLUMNS.index, ("norm", "role", "pos", "label", "arc"))
_ENDING, _PARTICLE, _PAUSE, _EXIT = map(COLUMNS.index, ("ending", "particle", "pause", "exit"))
_GOVERNS, _DISTANCE, _RANK = map(COLUMNS.index, ("governs", "distance", "rank"))
_AGREEMENT, _IS_PUNCTUATION = map(COLUMNS.index, ("agreement", "is_punctuation"))
_HEADS, _BEFORE, _AFTER, _CONTINUES = scheme.HEADS, scheme.BEFORE, scheme.AFTER, scheme.CONTINUES
_PUNCT, _PROPN = map(scheme.PARTS_OF_SPEECH.index, ("PUNCT", "PROPN"))
_ROLES, _PARTS_OF_SPEECH = len(scheme.ROLES), len(scheme.PARTS_OF_SPEECH)
_LABELS, _CONJ = len(scheme.PHRASE_DEPS), scheme.DEPS.index("conj")
_CORE = scheme.bits(("nsubj", "csubj", "obj", "conj"))
_MOST_CANDIDATES = 6
_LOWEST = -(1 << 30)
_MARGIN = 24  # by which learning wants the right choice to win


class Chooser:
    """It leaves each row's head (a row, or -1), label and part of speech in `found`."""

    def __init__(self, sheet: Sheet, tagger: Linear, attacher: Linear, labeller: Linear) -> None:
        self.sheet, self.tagger, self.attacher, self.labeller = sheet, tagger, attacher, labeller
        self.roles, self.is_learning = scheme.ROLE_TABLE, False
        self.found = np.empty((self.sheet.longest, 3), dtype=np.intp)
        # Of each row: its phrase's head. Of each phrase: its number, and its last row.
        self.owners, self.numbers, self.lasts = np.empty((3, self.sheet.longest), dtype=np.intp)

    def learn_from(self, gold: Ints) -> None:
        """`gold[token]` is its role, part of speech, head's token and label. -1 stands for unknown."""
        self.gold, self.is_learning = gold, True

    def wanted(self, row: int, what: int) -> int:
        return self.gold[self.sheet.tokens[row], what] if self.is_learning else -1

    def choose(self) -> None:
        self.tag()
        self.gather()
        after = -1
        for row in range(self.sheet.size - 1, -1, -1):
            if self.owners[row] == row:
                self.found[row, 0] = self.attach(row, after) if after >= 0 else -1
                if after >= 0:
                    self.label(row, self.found[row, 0])
                after = row

    def can_head(self, row: int) -> bool:
        """Or else a bracket would head the （UAE） whose word was taken for the start of a compound."""
        return self.is_learning or not self.sheet.get(row, _IS_PUNCTUATION)

    def tag(self) -> None:
        sheet, head, leader, side, pos = self.sheet, -1, -1, _BEFORE, _PUNCT
        last = sheet.size - 1
        while last >= 0 and not self.can_head(last):
            last -= 1
        last = last if last >= 0 else sheet.size - 1  # punctuation alone still needs a root
        for row in range(sheet.size):
            sides = (row == last or self.can_head(row)) << _HEADS | (row < last) << _BEFORE
            if side != _BEFORE:
                sides |= 1 << _AFTER | (pos != _PUNCT and pos != _PROPN) << _CONTINUES
            sheet.anchor(row, head, sheet.root_of(sheet.bunsetsu[row]))
            role, pos = self.read(row, sides)
            side = self.roles[role, 0]
            sheet.set(row, _ROLE, 1 + role)
            sheet.set(row, _POS, 1 + pos)
            head = row if side == _HEADS else head
            leader = leader if side == _CONTINUES else row
            self.owners[row] = -1 if side == _BEFORE else head
            self.found[row, 0] = leader if side == _CONTINUES else head
            self.found[row, 1], self.found[row, 2] = self.roles[role, 1], pos

    def read(self, row: int, sides: int) -> tuple[int, int]:
        """Its role, among those on these sides, and its part of speech."""
        sheet, wanted_role, wanted_pos = self.sheet, self.wanted(row, 0), self.wanted(row, 1)
        self.tagger.score(sheet)
        is_taught = wanted_role >= 0 and sides >> self.roles[wanted_role, 0] & 1
        if is_taught:
            sheet.scores[wanted_role] -= _MARGIN // 2
            sheet.scores[_ROLES + wanted_pos] -= _MARGIN // 2
        likeliest, best_role, best_pos, highest = self.best_pos(-1), 0, 0, _LOWEST
        for role in range(_ROLES):
            bound = sheet.scores[role] + sheet.scores[_ROLES + likeliest]
            if bound > highest and sides >> self.roles[role, 0] & 1:
                allowed = self.roles[role, 2]
                pos = likeliest if allowed >> likeliest & 1 else self.best_pos(allowed)
                if sheet.scores[role] + sheet.scores[_ROLES + pos] > highest:
                    best_role, best_pos = role, pos
                    highest = sheet.scores[role] + sheet.scores[_ROLES + pos]
        if not is_taught:
            return best_role, best_pos
        self.correct(self.tagger, best_role, wanted_role)
        self.correct(self.tagger, _ROLES + best_pos, _ROLES + wanted_pos)
        return wanted_role, wanted_pos

    def best_pos(self, allowed: int) -> int:
        best, highest = 0, _LOWEST
        for pos in range(_PARTS_OF_SPEECH):
            score = self.sheet.scores[_ROLES + pos] if allowed >> pos & 1 else _LOWEST
            best, highest = pos if score > highest else best, max(score, highest)
        return best

    def correct(self, model: Linear, chosen: int, wanted: int) -> None:
        model.steps += 1
        if chosen != wanted:
            model.update(self.sheet, wanted, 1)
            model.update(self.sheet, chosen, -1)

    def gather(self) -> None:
        """Give each word its phrase, and describe each phrase in the row of its head."""
        sheet, number = self.sheet, 0
        for row in range(sheet.size - 2, -1, -1):
            if self.owners[row] < 0:
                self.owners[row] = self.found[row, 0] = self.owners[row + 1]
        for row in range(sheet.size):
            head, norm = self.owners[row], sheet.get(row, _NORM)
            number += row == head
            self.numbers[head], self.lasts[head] = number, row
            sheet.set(head, _EXIT, sheet.get(row, _ARC))
            if row > head and self.found[row, 2] == _PUNCT:
                sheet.set(head, _PAUSE, norm)
            elif row > head:
                sheet.set(head, _PARTICLE, norm + sheet.get(row, _ROLE))
                sheet.set(head, _ENDING, (sheet.get(head, _ENDING) * 31 + norm) & 0xFFFFFF)

    def target_of(self, row: int) -> int:
        """The phrase that the finished tree would make its head, or -1."""
        sheet, last = self.sheet, self.lasts[row]
        bunsetsu = sheet.bunsetsu[last]
        root = sheet.root_of(bunsetsu)
        if root <= last:
            root = sheet.root_of(sheet.trees.heads[bunsetsu])
        return self.owners[root] if root > last else -1

    def describe_arc(self, row: int, head: int, target: int, rank: int) -> None:
        sheet, distance = self.sheet, self.numbers[head] - self.numbers[row]
        agreement = 0
        if target >= 0:
            agreement = 1 if head == target else 2 if head < target else 3
            agreement += 4 * (self.found[head, 0] == target or self.found[target, 0] == head)
            agreement += 8 * (sheet.bunsetsu[head] == sheet.bunsetsu[target])
            agreement += 16 * (sheet.bunsetsu[head] == sheet.bunsetsu[self.lasts[row]])
        sheet.set(row, _DISTANCE, distance if distance < 4 else 4 + (distance > 6))
        sheet.set(row, _RANK, 2 * min(rank, 3) + (self.found[head, 0] < 0))
        sheet.set(row, _AGREEMENT, agreement)
        sheet.anchor(row, head, target)

    def attach(self, row: int, nearest: int) -> int:
        sheet, target, wanted = self.sheet, self.target_of(row), self.wanted(row, 2)
        if self.found[nearest, 0] < 0:
            return nearest
        head, rank, highest = nearest, 0, _LOWEST
        best, best_rank, right, right_rank = nearest, 0, -1, 0
        while head >= 0 and (rank < _MOST_CANDIDATES or head <= target):
            if rank < _MOST_CANDIDATES or head == target:
                self.describe_arc(row, head, target, rank)
                self.attacher.score(sheet)
                score = sheet.scores[0]
                if sheet.tokens[head] == wanted:
                    right, right_rank, score = head, rank, score - _MARGIN
                if score > highest:
                    best, best_rank, highest = head, rank, score
            head, rank = self.found[head, 0], rank + 1
        if right < 0:
            return best
        self.attacher.steps += 1
        if right != best:
            self.push(row, right, target, right_rank, 1)
            self.push(row, best, target, best_rank, -1)
        return right

    def push(self, row: int, head: int, target: int, rank: int, change: int) -> None:
        self.describe_arc(row, head, target, rank)
        self.attacher.update(self.sheet, 0, change)

    def label(self, row: int, head: int) -> None:
        sheet, best, highest = self.sheet, 0, _LOWEST
        wanted = self.wanted(row, 3) if sheet.tokens[head] == self.wanted(row, 2) else -1
        self.describe_arc(row, head, self.target_of(row), 0)
        self.labeller.score(sheet)
        if sheet.get(head, _GOVERNS) >> _CONJ & 1:  # conjuncts make a chain
            sheet.scores[_CONJ] = _LOWEST
        for label in range(_LABELS):
            score = sheet.scores[label] - _MARGIN * (label == wanted)
            if score > highest:
                best, highest = label, score
        if wanted >= 0:
            self.correct(self.labeller, best, wanted)
            best = wanted
        self.found[row, 1] = best
        sheet.set(row, _LABEL, 1 + best)
        sheet.set(head, _GOVERNS, sheet.get(head, _GOVERNS) | (1 << best & _CORE))
