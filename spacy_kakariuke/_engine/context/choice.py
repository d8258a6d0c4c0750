"""From the odds of the candidates to notes; compiled through `choice.pxd`. Nothing is checked here.

A slot's candidates compete with one another and with nobody, whose odds are 1. An answer's
probability is that of all the candidates which name the same thing.
"""

from operator import itemgetter
from typing import Any

import numpy as np

from spacy_kakariuke._engine.context.mentions import Mentions

from ..._core.arrays import Doubles, Ints
from ..._core.labels import CASES, EXCLUSIVE_SLOTS, OUTSIDE
from ..._model.context_weights import REFERENT
from .codes import (
    ANAPHOR,
    ANIMAL,
    EVENT,
    FAVOUR,
    FEMALE,
    FORMAL,
    HE,
    IT,
    LIKELY,
    MAIN_SUBJECT,
    MALE,
    NAME,
    NOMINAL,
    NUMBER,
    PERSON,
    PLURAL,
    POLITE,
    PROPER,
    SAME,
    SOURCE,
    SURE,
    THING,
    TOPIC,
    WRITER,
)

_HOPELESS = 0.02  # a best candidate with less than this share is not worth summing for
_PLACE, _BUNSETSU = itemgetter(0), itemgetter(1)
# The sorts of answer, which index `least`
IN_SENTENCE, OUTSIDE_TEXT, IN_EARLIER, OF_NOUN, OF_HE, OF_IT, CONFIRMED, BY_AGENT = range(8)


class Choice:
    """`least[sort]` is the probability that an answer needs, and `starts[bunsetsu]` is the first
    bunsetsu of its sentence.
    """

    def __init__(
        self, mentions: Mentions, pairs: Ints, odds: Doubles, starts: Ints, least: Doubles
    ) -> None:
        self.mentions, self.pairs, self.odds = mentions, pairs, odds
        self.starts, self.least = starts, least
        self.fillers, self.probabilities = np.empty(5, dtype=np.intp), np.empty(5)
        self.bars_writer = False  # as the subject of the predicate at hand
        self.referents: dict[int, int] = {}
        # By predicate: the case, the bunsetsu and the probability of each earlier argument
        self.earlier: dict[int, list[tuple[str, int, float]]] = {}

    def revise(self, runs: Ints, notes: list[Any]) -> None:
        """Change the notes of the arguments, and fill `referents` and `earlier`."""
        for run in range(runs.shape[0] - 1):
            first, end = runs[run], runs[run + 1]
            own = self.pairs[first, 0]
            if self.mentions.asked[own] == ANAPHOR:
                self.weigh(first, end, REFERENT)
                if self.fillers[REFERENT] >= 0:
                    self.referents[own] = self.fillers[REFERENT]
            elif self.fill_slots(own, first, end):
                notes[own] = self.note_of(own, notes[own])

    def thing(self, candidate: int) -> int:
        """A number that is the same for candidates which name the same thing."""
        mentions = self.mentions
        if candidate >= mentions.size:
            return mentions.size - candidate - 1
        is_writer = mentions.kind[candidate] == WRITER and not mentions.is_quoted[candidate]
        return -1 if is_writer else mentions.key[candidate]

    def is_about_another(self, own: int, first: int, end: int) -> bool:
        """A plain sentence goes on about the name that the last one was about, if nobody says 私."""
        mentions, is_found = self.mentions, False
        for pair in range(first, end):
            other = self.pairs[pair, 1]
            if other >= mentions.size:
                continue
            if mentions.kind[other] == WRITER:
                return False
            is_topic = mentions.role[other] == MAIN_SUBJECT and mentions.marker[other] == TOPIC
            if is_topic and other < self.starts[own] and mentions.classes[other] & PROPER:
                is_found |= self.starts[other] == self.starts[self.starts[own] - 1]
        return is_found and mentions.heads[own] < 0 and not mentions.classes[own] & POLITE

    def is_allowed(self, own: int, label: int, candidate: int) -> bool:
        if label != REFERENT:
            return not (label == 0 and candidate == self.mentions.size and self.bars_writer)
        sexes, classes = MALE | FEMALE, self.mentions.classes[own]
        if not classes & PLURAL and (classes ^ self.mentions.classes[candidate]) & sexes == sexes:
            return False
        kind = self.mentions.kind[candidate]
        if self.mentions.kind[own] == IT:
            return kind > SAME and kind != PERSON
        if self.mentions.asked[candidate] and self.mentions.classes[candidate] & EVENT:
            return False
        return kind in (HE, SAME, PERSON, ANIMAL, NAME, NUMBER, THING)

    def weigh(self, first: int, end: int, label: int) -> None:
        """Set the label's filler, or -1, and its probability."""
        own, best, total, share = self.pairs[first, 0], -1, 1.0, 0.0
        for pair in range(first, end):
            if self.is_allowed(own, label, self.pairs[pair, 1]):
                total += self.odds[pair, label]
                if best < 0 or self.odds[pair, label] > self.odds[best, label]:
                    best = pair
        self.fillers[label] = -1
        if best < 0 or self.odds[best, label] < _HOPELESS * total:
            return
        filler = self.pairs[best, 1]
        thing = self.thing(filler)
        for pair in range(first, end):
            other = self.pairs[pair, 1]
            is_same = self.thing(other) == thing and not self.is_vague(other)
            if pair == best or (is_same and self.is_allowed(own, label, other)):
                share += self.odds[pair, label]
        self.probabilities[label] = min(share / total, 1.0)
        if share / total > self.least[self.sort_of(own, label, filler)]:
            self.fillers[label] = filler

    def is_vague(self, candidate: int) -> bool:
        """Whether another word that is spelled like it may well name something else."""
        if candidate >= self.mentions.size:
            return False
        return self.mentions.kind[candidate] == FORMAL or self.mentions.kind[candidate] == IT

    def sort_of(self, own: int, label: int, filler: int) -> int:
        if self.mentions.asked[own] == ANAPHOR:
            return OF_IT if self.mentions.kind[own] == IT else OF_HE
        if self.mentions.asked[own] == NOMINAL:
            is_agent = (
                self.mentions.marker[filler] == SOURCE
                and PERSON <= self.mentions.kind[filler] <= NAME
            )
            return BY_AGENT if is_agent and label == 0 else OF_NOUN
        if filler == self.mentions.filler[own, label]:
            return CONFIRMED
        if filler >= self.mentions.size:
            return OUTSIDE_TEXT
        return IN_EARLIER if filler < self.starts[own] else IN_SENTENCE

    def is_settled(self, own: int, slot: int) -> bool:
        """The sentence's own scorer is sure of a bunsetsu, or fairly sure and the tree agrees."""
        mentions, filler = self.mentions, self.mentions.filler[own, slot]
        if not 0 <= filler < mentions.size:
            return False
        is_arc = mentions.heads[filler] == own and mentions.labels[filler] == 1 + slot
        return mentions.sureness[own, slot] >= (LIKELY if is_arc else SURE)

    def fill_slots(self, own: int, first: int, end: int) -> bool:
        """Return whether its note changes.

        Of two slots that want one thing, the surer gets it, or else the first.
        """
        is_changed, is_favour = False, self.mentions.classes[own] & FAVOUR > 0
        self.bars_writer = is_favour or self.is_about_another(own, first, end)
        for slot in range(4):
            if self.is_settled(own, slot):
                self.fillers[slot], self.probabilities[slot] = self.mentions.filler[own, slot], 2.0
            else:
                self.weigh(first, end, slot)
        for slot in range(4):
            if self.is_settled(own, slot):
                continue
            for other in range(4):
                filler, rival = self.fillers[slot], self.fillers[other]
                if other != slot and min(filler, rival) >= 0:
                    is_apart = self.starts[own] <= min(filler, rival) and filler != rival
                    margin = self.probabilities[other] - self.probabilities[slot]
                    is_weaker = margin > 0 or (margin == 0 and other < slot)
                    if is_weaker and not is_apart and self.thing(filler) == self.thing(rival):
                        self.fillers[slot] = -1
            is_changed |= self.fillers[slot] >= 0 or self.mentions.filler[own, slot] >= 0
        return is_changed

    def note_of(self, own: int, old: Any) -> Any:
        mentions, table = self.mentions, self.mentions.table
        rows: list[Any] = []  # each is (its place in the order, an argument)
        taken: list[Any] = []
        reopened: list[str] = []
        for slot in range(4):
            if self.is_settled(own, slot):
                continue
            case, filler, prob = EXCLUSIVE_SLOTS[slot], self.fillers[slot], self.probabilities[slot]
            reopened.append(case)
            if filler >= mentions.size:
                rows.append(
                    (
                        table.end(table.size - 1) + filler,
                        (case, OUTSIDE[filler - mentions.size], prob),
                    )
                )
                continue
            while filler >= 0:
                if filler < self.starts[own]:
                    self.earlier.setdefault(own, []).append((case, filler, prob))
                else:
                    distance = table.start(filler) - table.start(own)
                    rows.append((distance, (case, distance, prob)))
                    taken.append(distance)
                filler = self.conjunct_before(filler, own)
        for argument in old[1] if old is not None and old[0] else ():
            name, place = argument[0], argument[1]
            if name not in reopened and not (place in taken and name in CASES):
                is_outside = isinstance(place, str)
                rows.append((table.end(table.size - 1) if is_outside else place, argument))
        if own in self.earlier:
            self.earlier[own].sort(key=_BUNSETSU)
        rows.sort(key=_PLACE)
        return True, tuple([row[1] for row in rows])

    def conjunct_before(self, noun: int, predicate: int) -> int:
        """Or -1. A predicate that modifies one conjunct does not take those before it."""
        mentions = self.mentions
        for other in range(noun - 1, self.starts[noun] - 1, -1):
            if other == predicate or mentions.heads[other] > noun:
                break
            if mentions.heads[other] == noun and mentions.is_conjunct(other):
                return other
        return -1
