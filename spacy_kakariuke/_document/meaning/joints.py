"""How each clause is joined to the tree, and what that adds to its words; compiled through `joints.pxd`.

A clause is a predicate with its carriers. Its *governor* is what the last of them depends on, or the
owner of that. Dependents lie to the left, so one pass from the left has told a bunsetsu of all its own.
"""

from spacy_kakariuke._document.meaning.matching import Kind
from spacy_kakariuke._document.meaning.reader import Unit
from spacy_kakariuke._document.meaning.wording import Wording

from ..sentence import Chunk
from .senses import ABILITY, AIM, ONLY

_ABILITY, _AIM, _ONLY = ABILITY, AIM, ONLY
_NEGATIVE, _NOMINAL = frozenset(["negative"]), frozenset(["nominal"])
_PASSIVE, _POTENTIAL = frozenset(["passive"]), frozenset(["potential"])


class Joints:
    def __init__(self, wording: Wording, has_arguments: bool, has_context: bool) -> None:
        self.wording, self.line, self.chunks = wording, wording.line, wording.chunks
        self.has_arguments, self.has_context = has_arguments, has_context

    def fill(self) -> None:
        """Give each chunk its words and its own features, and each unit its link and governor."""
        for number in range(len(self.chunks)):
            unit, chunk = self.line.unit(number), self.chunks[number]
            unit.is_predicate = chunk.is_predicate if self.has_arguments else self.inflects(unit)
            self.attach(unit, chunk)
            features, is_action = unit.sum.features, False
            if unit.is_predicate and self.has_arguments and self.is_bare_noun(unit):
                if self.is_nominal(unit, chunk):
                    features, unit.link = features | _NOMINAL, "nominal"
                has_verb = self.line.kind(unit.last).action
                has_verb = has_verb and not self.line.kind(unit.last - 1).negating
                is_action = has_verb and (unit.link == "nominal" or len(chunk.arguments) > 0)
            if unit.sum.marks & _ABILITY:
                features = features | (_PASSIVE if self.has_agent(unit) else _POTENTIAL)
            if unit.has_only or unit.sum.marks & _ONLY:
                features = features - _NEGATIVE
            chunk.features = features
            self.wording.name(unit, chunk, is_action)
            if unit.is_predicate:
                self.wording.express(unit, chunk)

    def inflects(self, unit: Unit) -> bool:
        """Whether it looks like a predicate, where no model has said so."""
        if unit.owner != unit.number or unit.is_plain or unit.sum.link == "source":
            return False
        if unit.parent < 0:
            return True
        if unit.number and self.line.kind(unit.start - 2).function:
            words = self.wording.word(unit.start - 2, 0), self.wording.word(unit.start, 0)
            if words in self.line.reader.meanings.compounds:
                return False
        return self.has_predicate_word(unit.head, unit.gap)

    def has_predicate_word(self, start: int, end: int) -> bool:
        while start < end and not self.line.kind(start).predicate:
            start += 1
        return start < end

    def is_bare_noun(self, unit: Unit) -> bool:
        return unit.tail == unit.number and not self.has_predicate_word(unit.last, unit.gap)

    def attach(self, unit: Unit, chunk: Chunk) -> None:
        line, link = self.line, unit.sum.link
        if unit.sum.marks & _AIM and unit.subject < 0:
            link = "purpose"
        if link == "when" and chunk.case == "ト":  # the dictionary took a quotation for a condition
            link = "quote"
        unit.link, tail = link, line.unit(unit.tail)
        if tail.parent < 0 or line.unit(tail.parent).owner <= unit.number:
            return
        governor = line.unit(line.unit(tail.parent).owner)
        unit.governor, case = governor.number, chunk.case
        if case in ("ガ", "ガ２"):
            governor.subject = unit.number
        elif case in ("ニ", "カラ"):
            governor.agent = unit.number
        governor.has_only = governor.has_only or unit.sum.marks & _ONLY != 0
        governor.is_bygone = governor.is_bygone or (
            line.kind(unit.first).bygone and not unit.is_predicate
        )
        if not unit.is_predicate:
            unit.link = None if link == "quote" else link
        elif tail.has_period and link != "quote":  # a whole sentence, inside a quotation
            unit.link = "apart"
        elif link == "quote":
            unit.link = self.link_of_quote(unit, governor)
            governor.quotes = governor.quotes or unit.link == "quote"
        elif link is None or link == "manner":
            is_own_clause = chunk.type == "P" or (link is not None and unit.subject >= 0)
            unit.link = "and" if is_own_clause else link

    def link_of_quote(self, unit: Unit, governor: Unit) -> str:
        """The dictionary often mistakes the と of 必要とする, and that of 行かないと困る."""
        line, verb = self.line, self.key(governor)
        gap = line.unit(unit.tail).gap
        for place in range(unit.last + 1, gap):
            if line.kind(place).bracket:
                return "quote"
        is_known = line.reader.mood_under("quote", verb) is not None
        if not (line.kind(unit.last).inflects or line.kind(unit.last + 1).predicate):
            return "quote" if is_known and not verb.light else "manner"
        is_whole = unit.sum.mood is not None or "past" in unit.sum.features
        return "quote" if is_known or is_whole else "when"

    def key(self, unit: Unit) -> Kind:
        """The word by which it governs a clause: the 発表 of 発表する."""
        is_light = unit.last > unit.first and self.line.kind(unit.last).light
        return self.line.kind(unit.last - is_light)

    def has_agent(self, unit: Unit) -> bool:
        return unit.quotes or (unit.agent >= 0 and self.chunks[unit.agent].case == "ニ")

    def is_nominal(self, unit: Unit, chunk: Chunk) -> bool:
        """A noun that names an event: one that has a particle, or an argument with の."""
        line = self.line
        noun, following = line.kind(unit.last), line.kind(unit.last + 1)
        if unit.parent >= 0 and (following.marker or following.genitive):
            return noun.action or (self.has_context and unit.subject < 0 and not noun.doubtful)
        if not noun.action or (unit.subject >= 0 and not self.has_genitive(unit.subject)):
            return False
        for argument in chunk.arguments:
            filler = -1 if argument.bunsetsu is None else argument.bunsetsu
            if 0 <= filler < unit.number and self.has_genitive(filler):
                return True
        return (
            self.has_context and unit.parent >= 0 and following.function and not following.doubtful
        )

    def has_genitive(self, number: int) -> bool:
        return self.line.kind(self.line.unit(number).gap - 1).genitive
