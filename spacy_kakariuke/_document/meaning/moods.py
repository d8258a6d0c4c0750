"""Pass moods, and who says so, down the tree; compiled through `moods.pxd`.

The nearest marker wins. A clause that has none takes its mood from its link and its governor, which
lies to the right, so one pass from the right settles every clause.
"""

from spacy_kakariuke._document.meaning.joints import Joints
from spacy_kakariuke._document.meaning.reader import Unit

from ..sentence import Chunk
from .senses import AIM, STATE

_AIM, _STATE = AIM, STATE
_NEGATIVE = frozenset(["negative"])


class Moods:
    def __init__(self, joints: Joints) -> None:
        self.joints, self.line, self.chunks = joints, joints.line, joints.chunks

    def fill(self) -> None:
        line, size = self.line, len(self.chunks)
        for number in range(size - 1, -1, -1):
            if line.unit(number).owner == number:
                self.settle(line.unit(number))
        for number in range(size):
            unit, chunk = line.unit(number), self.chunks[number]
            if unit.link == "source":
                self.cite(unit)
            if unit.is_predicate:
                if unit.link == "when" and unit.mood != "fact":
                    unit.link = "condition"
                chunk.mood = "report" if unit.is_reported and unit.mood == "fact" else unit.mood
                chunk.source = unit.source if 0 <= unit.source != number else None
                chunk.link = None if unit.governor < 0 else unit.link or "relative"
                chunk.clause_end = unit.tail

    def settle(self, unit: Unit) -> None:
        line, link, own = self.line, unit.link, unit.sum.mood
        unit.is_past = "past" in unit.sum.features
        unit.is_reported = unit.is_hearsay = own == "report"
        if unit.governor < 0:
            mood = line.reader.mood_under(link, line.reader.opening) if link else None
            unit.mood = own or mood or "fact"
            return
        governor = line.unit(unit.governor)
        is_apart = unit.is_predicate and (link is None or link == "apart")
        if governor.is_reported and not (governor.is_hearsay and is_apart):
            unit.is_reported, unit.is_hearsay = True, governor.is_hearsay
            unit.source = governor.source
        mood = self.given(unit, governor) if link else None
        if mood is None and not unit.is_predicate:
            mood = governor.mood
        if link == "quote" and own == "question" and mood == "guess":  # 多いかと思う
            own = None
        unit.mood = own or mood or "fact"

    def given(self, unit: Unit, governor: Unit) -> str | None:
        """The mood that a clause with a link has, unless it has one of its own."""
        reader, link, verb = self.line.reader, unit.link or "", self.joints.key(governor)
        if unit.sum.marks & _AIM:
            verb = reader.opening  # ため means the same before any verb
        mood = reader.mood_under("noun" if link == "nominal" else link, verb)
        if link in ("and", "then", "manner"):
            unit.is_past = unit.is_past or governor.is_past
            if mood is None and unit.sum.mood is None and self.is_in_scope(unit, governor):
                mood = governor.mood
                if link == "and" and unit.is_predicate and mood != "fact":
                    self.share(self.chunks[unit.number], self.chunks[governor.number].features)
        elif link == "when":
            is_told = governor.link is not None or governor.governor < 0  # in no relative clause
            if governor.is_past and is_told and governor.mood not in ("wish", "condition"):
                unit.is_past, mood = True, None
        elif link == "nominal":
            mood = mood or governor.mood
        elif link == "quote":
            mood = mood or "report"
            self.quote(unit, governor, mood)
        elif link == "noun" and unit.is_past and mood == "plan":
            mood = None
        return mood

    def is_state(self, unit: Unit) -> bool:
        if unit.sum.marks & _STATE or unit.quotes:
            return True
        last, is_humble = self.line.kind(unit.last), self.line.kind(unit.last + 1).humble
        is_verb = last.inflects or is_humble or (last.action and self.joints.is_bare_noun(unit))
        return unit.whole == unit.last and (last.stative or not is_verb)

    def is_in_scope(self, unit: Unit, governor: Unit) -> bool:
        """Whether a clause that is joined to the next one shares its mood.

        A state is most often the background of what follows, and so is a clause with its own subject.
        """
        if governor.mood == "fact" or unit.link == "manner" or not unit.is_predicate:
            return True
        is_tight = not self.line.unit(unit.tail).has_comma
        if governor.mood == "condition":
            return (
                is_tight or unit.link == "and" or self.is_state(governor) or not self.is_state(unit)
            )
        if governor.mood == "rule":
            is_part = is_tight and unit.subject < 0
            return is_part or self.is_state(governor) or not self.is_state(unit)
        if unit.is_bygone and not governor.is_past:
            return False
        if self.is_state(unit):
            return is_tight and self.is_state(governor)
        return unit.subject < 0 or (is_tight and governor.subject < 0)

    def share(self, chunk: Chunk, features: frozenset[str]) -> None:
        shared = features & self.line.reader.meanings.shared
        if "prohibition" in shared:
            shared |= features & _NEGATIVE
        if shared:
            chunk.features |= shared

    def quote(self, unit: Unit, verb: Unit, mood: str) -> None:
        """Its speaker is the subject of the verb, or the agent of a passive."""
        chunk = self.chunks[verb.number]
        if mood == "report":
            unit.is_reported, unit.is_hearsay = True, False
        elif mood not in ("guess", "plan", "wish") or not self.is_anothers(verb, chunk.features):
            return
        speaker = verb.agent
        if not ("passive" in chunk.features or self.joints.key(verb).hearing):
            speaker = verb.subject
            for argument in chunk.arguments:
                if argument.case == "ガ" and argument.bunsetsu is not None:
                    speaker = argument.bunsetsu
        if speaker >= 0:
            unit.source = speaker

    def is_anothers(self, verb: Unit, features: frozenset[str]) -> bool:
        """Whether a thought may be someone else's. That of 思います or 思える is the writer's own."""
        is_verb = self.line.kind(verb.last).inflects
        return is_verb and "polite" not in features and "potential" not in features

    def cite(self, source: Unit) -> None:
        """All that follows によると is a report, up to the end of its quotation or its sentence."""
        line, end = self.line, source.tail
        while end + 1 < len(line.units) and not line.unit(end).has_period:
            end += 1
        top = source
        while top.governor >= 0 and top.link != "quote":
            top = line.unit(top.governor)
        if top.link == "quote" and line.kind(line.unit(top.tail).gap - 2).bracket:
            end = min(end, top.number)
        for number in range(source.tail + 1, end + 1):
            unit = line.unit(number)
            unit.is_reported = True
            if unit.source < 0 or line.unit(unit.source).link == "source":
                unit.source = source.number
