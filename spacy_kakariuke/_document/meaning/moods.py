"""Pass moods down the tree, and fill in a sentence's chunks; compiled through `moods.pxd`.

A clause is a predicate with its carriers. Its *governor* is what the last of them depends on, or the
owner of that. Governors lie to the right, so one pass from the right settles every clause.
"""

from typing import Any

from spacy_kakariuke._document.meaning.matching import Kind
from spacy_kakariuke._document.meaning.reader import Unit
from spacy_kakariuke._document.meaning.wording import Wording

from ..sentence import Chunk
from .senses import ABILITY, AIM, ONLY, STATE

_ABILITY, _AIM, _ONLY, _STATE = ABILITY, AIM, ONLY, STATE
_NEGATIVE = frozenset(["negative"])
_NOMINAL, _PASSIVE, _POTENTIAL = (frozenset([name]) for name in ("nominal", "passive", "potential"))


class Moods:
    def __init__(self, wording: Wording, has_arguments: bool) -> None:
        self.wording, self.line, self.chunks = wording, wording.line, wording.chunks
        self.has_arguments = has_arguments

    def fill(self) -> None:
        line, size = self.line, len(self.chunks)
        for number in range(size):
            unit, chunk = line.unit(number), self.chunks[number]
            self.attach(unit, chunk)
            is_action = is_nominal = False
            if unit.is_predicate and self.has_arguments and self.is_bare_noun(unit):
                is_nominal = self.is_nominal(unit, chunk)
                is_action = line.kind(unit.last).action and (is_nominal or len(chunk.arguments) > 0)
            self.wording.name(unit, chunk, is_action)
            chunk.features = unit.sum.features
            if is_nominal:
                chunk.features, unit.link = chunk.features | _NOMINAL, "nominal"
            if unit.sum.marks & _ABILITY:
                chunk.features |= _PASSIVE if unit.quotes or self.has_agent(unit) else _POTENTIAL
            if unit.has_only:
                chunk.features -= _NEGATIVE
            if unit.is_predicate:
                self.wording.express(unit, chunk)
        for number in range(size - 1, -1, -1):
            if line.unit(number).owner == number:
                self.settle(line.unit(number), self.chunks[number])
        for number in range(size):
            if line.unit(number).link == "source":
                self.cite(line.unit(number))
        for number in range(size):
            unit, chunk = line.unit(number), self.chunks[number]
            if unit.is_predicate:
                chunk.mood = "report" if unit.is_reported and unit.mood == "fact" else unit.mood
                chunk.source = unit.source if unit.source >= 0 and unit.source != number else None

    def attach(self, unit: Unit, chunk: Chunk) -> None:
        line = self.line
        if self.has_arguments:
            unit.is_predicate = chunk.is_predicate
        elif unit.owner == unit.number and not unit.is_plain:
            unit.is_predicate = unit.parent < 0
            for place in range(unit.head, unit.gap):
                unit.is_predicate = unit.is_predicate or line.kind(place).predicate
        parent = line.unit(unit.tail).parent
        unit.link = unit.sum.link
        if unit.sum.marks & _AIM and unit.subject < 0:
            unit.link = "purpose"
        if parent < 0:
            return
        governor = line.unit(line.unit(parent).owner)
        if governor.number <= unit.number:
            return
        unit.governor, case = governor.number, chunk.case
        if case == "ガ" or case == "ガ２":
            governor.subject = unit.number
        elif case == "ニ" or case == "カラ":
            governor.agent = unit.number
        governor.has_only = governor.has_only or unit.sum.marks & _ONLY != 0
        if unit.link == "quote":
            if not unit.is_predicate:
                unit.link = None
            elif (
                self.key(governor).light
                and line.kind(unit.last + 1).function
                and self.is_stem(unit)
            ):
                unit.link = "manner"  # 必要とする
            else:
                governor.quotes = True
        elif (unit.link == "manner" and unit.subject >= 0) or (
            chunk.type == "P" and (unit.link is None or unit.link == "manner")
        ):
            unit.link = "and"

    def has_agent(self, unit: Unit) -> bool:
        return unit.agent >= 0 and self.chunks[unit.agent].case == "ニ"

    def is_stem(self, unit: Unit) -> bool:
        """Whether it is a word that does not inflect, with only a particle after it."""
        return not (self.line.kind(unit.last).inflects or self.line.kind(unit.last + 1).predicate)

    def is_bare_noun(self, unit: Unit) -> bool:
        """Whether no word of it makes a predicate."""
        for place in range(unit.last, unit.gap):
            if self.line.kind(place).predicate:
                return False
        return unit.tail == unit.number

    def is_nominal(self, unit: Unit, chunk: Chunk) -> bool:
        """A noun that names an event: one that has a case particle, or an argument with の."""
        line = self.line
        following = line.kind(unit.last + 1)
        if following.marker or following.genitive:
            return line.kind(unit.last).action or not line.unit(unit.number).subject >= 0
        if not line.kind(unit.last).action or unit.subject >= 0:
            return False
        for argument in chunk.arguments:
            filler = -1 if argument[1] is None else argument[1]
            if 0 <= filler < unit.number and line.kind(line.unit(filler).gap - 1).genitive:
                return True
        return False

    def key(self, unit: Unit) -> Kind:
        """The word by which it governs a clause: the 発表 of 発表する."""
        is_light = unit.last > unit.first and self.line.kind(unit.last).light
        return self.line.kind(unit.last - is_light)

    def is_state(self, unit: Unit) -> bool:
        last = self.line.kind(unit.last)
        if unit.sum.marks & _STATE or unit.quotes:
            return True
        is_humble = self.line.kind(unit.last + 1).humble
        is_verb = last.inflects or is_humble or (last.action and self.is_bare_noun(unit))
        return unit.whole == unit.last and (last.stative or not is_verb)

    def settle(self, unit: Unit, chunk: Chunk) -> None:
        line, link, own = self.line, unit.link, unit.sum.mood
        unit.is_past = "past" in unit.sum.features
        if own == "report":
            unit.is_reported = unit.is_hearsay = True
        if unit.governor < 0:
            unit.mood = (
                own or (link and line.reader.mood_under(link, line.reader.opening)) or "fact"
            )
            if own is None and (link == "quote" or link == "purpose"):
                unit.mood = "fact" if link == "quote" else "plan"
            return
        governor = line.unit(unit.governor)
        is_apart = link is None or link == "apart"
        if governor.is_reported and not (governor.is_hearsay and is_apart and unit.is_predicate):
            unit.is_reported, unit.is_hearsay = True, governor.is_hearsay
            unit.source = governor.source
        mood: Any = None
        if link is None:
            mood = None if unit.is_predicate else governor.mood
        elif link == "and" or link == "then" or link == "manner":
            unit.is_past = unit.is_past or governor.is_past
            mood = line.reader.mood_under(link, self.key(governor))
            if mood is None and own is None and self.is_in_scope(unit, governor):
                mood = governor.mood
                if link == "and" and unit.is_predicate:
                    self.share(chunk, self.chunks[governor.number].features)
        elif link == "when" and governor.is_past and governor.mood != "wish":
            unit.is_past = True
        elif link == "nominal":
            mood = line.reader.mood_under("noun", self.key(governor)) or governor.mood
        else:
            mood = line.reader.mood_under(link, self.key(governor))
            if link == "quote" and (mood == "report" or mood == "guess"):
                self.quote(unit, governor, mood == "report")
                own = None if own == "question" and mood == "guess" else own
            elif link == "noun" and unit.is_past and mood == "plan":
                mood = None
        unit.mood = own or mood or "fact"

    def is_in_scope(self, unit: Unit, governor: Unit) -> bool:
        """Whether a clause that is joined to the next one shares its mood."""
        if governor.mood == "fact" or unit.link == "manner" or not unit.is_predicate:
            return True
        is_tight = not self.line.unit(unit.tail).has_comma
        if governor.mood == "condition" or governor.mood == "rule":
            is_apart = self.is_state(unit) and not self.is_state(governor)
            return is_tight or not is_apart or (governor.mood == "condition" and unit.link == "and")
        if self.is_state(unit):
            return is_tight and self.is_state(governor)
        return unit.subject < 0 or (is_tight and governor.subject < 0)

    def share(self, chunk: Chunk, features: frozenset[str]) -> None:
        shared = features & self.line.reader.meanings.shared
        if "prohibition" in shared:
            shared |= features & _NEGATIVE
        if shared:
            chunk.features |= shared

    def quote(self, unit: Unit, verb: Unit, is_claim: bool) -> None:
        """Its speaker is the subject of the verb, or the agent of a passive."""
        chunk = self.chunks[verb.number]
        is_passive = "passive" in chunk.features or self.key(verb).hearing
        speaker = verb.agent if is_passive else verb.subject
        for argument in () if is_passive else chunk.arguments:
            if argument[0] == "ガ" and argument[1] is not None:
                speaker = argument[1]
        if is_claim:
            unit.is_reported, unit.is_hearsay = True, False
        if speaker >= 0:
            unit.source = speaker

    def cite(self, source: Unit) -> None:
        """All that follows によると is a report, up to the end of its quotation or its sentence."""
        line, top = self.line, source
        while top.governor >= 0 and not (top.link == "quote" and top is not source):
            top = line.unit(top.governor)
        if top.governor >= 0 and not line.kind(line.unit(top.tail).gap - 2).bracket:
            top = line.unit(len(line.units) - 1)
        for number in range(source.tail + 1, top.number + 1):
            unit = line.unit(number)
            unit.is_reported = True
            if unit.source < 0 or line.unit(unit.source).link == "source":
                unit.source = source.number
