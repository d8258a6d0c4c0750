"""Find each bunsetsu's content and read its endings; compiled through `reader.pxd`.

It sees only the kinds of a sentence's words, in one list, with a gap after each bunsetsu. An ending
can run on through the next bunsetsu, which is then a *carrier*: the 予定だ of 移転する予定だ.
"""

from typing import Any

from spacy_kakariuke._document.meaning.matching import Kind, Matcher, State, Sum

from .kinds import Kinds
from .meanings import Meanings
from .senses import PLAIN, WHOLE, Sense

_PLAIN, _WHOLE = PLAIN, WHOLE
_LONGEST_TITLE = 12  # bunsetsu


class Unit:
    """One bunsetsu. `number`, `parent`, `owner`, `tail` and `title` are numbers of bunsetsu."""

    def __init__(self, number: int, parent: int, start: int, root: int, gap: int) -> None:
        self.number, self.parent = number, parent
        self.start, self.root, self.gap = start, root, gap
        # Its content runs from `first` to `last`; its expression, to `whole`.
        self.first = self.head = self.last = self.whole = root
        self.noun = -1  # the last word of the noun of an idiom, if that is in this bunsetsu
        self.owner = number  # for a carrier, the bunsetsu whose ending it is
        self.tail = number  # the last of its carriers
        self.title = -1  # if it is part of a title, the first bunsetsu of that
        self.is_plain = self.has_comma = self.has_period = self.is_set_word = False
        self.sum: Any = None  # of its endings, and those of its carriers
        # `joints.py` and `moods.py` set the rest.
        self.mood: str | None = None
        self.link: str | None = None
        self.governor = self.source = self.subject = self.agent = self.idiom = -1
        self.is_predicate = self.is_past = self.is_reported = self.is_hearsay = False
        self.quotes = self.has_only = self.is_bygone = False


class Line:
    """One sentence. Append each bunsetsu's kinds to `kinds`, and `close` it."""

    def __init__(self, reader: "Reader") -> None:
        self.reader = reader
        self.kinds: list[Kind] = [reader.opening]
        self.units: list[Unit] = []
        self.start = 1
        self.matched = self.after = 0

    def kind(self, place: int) -> Kind:
        return self.kinds[place]

    def unit(self, number: int) -> Unit:
        return self.units[number]

    def close(self, root: int, parent: int, is_outer: bool) -> None:
        """`root` is a place in `kinds`. A bunsetsu is outer unless its head fills a core gap in it."""
        number, gap = len(self.units), len(self.kinds)
        unit = Unit(number, parent, self.start, max(root, self.start), gap)
        place = gap - 1
        while place > self.start and self.kind(place).silent:
            unit.has_comma = unit.has_comma or self.kind(place).comma
            unit.has_period = unit.has_period or self.kind(place).period
            place -= 1
        is_last = unit.has_period or parent < 0
        bits = unit.has_comma + 2 * is_last + 4 * (parent == number + 1) + 8 * is_outer
        self.kinds.append(self.reader.gaps[bits])
        self.units.append(unit)
        self.start = gap + 1

    def read(self) -> None:
        for number in range(len(self.units)):
            self.find_content(self.unit(number))
        used = 0
        for number in range(len(self.units)):
            unit = self.unit(number)
            if unit.owner == number:
                used = self.read_endings(unit, used)
            else:
                unit.sum = self.reader.nothing
            self.find_title(unit)

    def find_head(self, unit: Unit) -> int:
        """The root, unless that is part of an ending: the 得 of 見送らざるを得ない."""
        root = self.kind(unit.root)
        if root.inflects or root.formal:
            for place in range(unit.start, unit.root):
                word, following = self.kind(place), self.kind(place + 1)
                is_ended = word.inflects and (following.function or following.formal)
                if is_ended or (following.is_auxiliary and not word.mark):
                    return place
                is_dewa = following.function and following.doubtful and self.kind(place + 2).topic
                if (
                    is_dewa and self.reader.carries
                ):  # the dictionary takes this copula for a particle
                    return place
        if root.humble and unit.root > unit.start and self.kind(unit.root - 1).action:
            return unit.root - 1 if self.reader.carries else unit.root
        if root.fixed and unit.root > unit.start + 1 and self.kind(unit.root - 1).function:
            return unit.root - 2
        return unit.root

    def find_support(self, unit: Unit) -> None:
        """An idiom can be one bunsetsu: 気にならない. Its verb is then the head."""
        particle = self.kind(unit.head + 1)
        if particle.marker and not particle.topic:
            verb = unit.head + 2 + self.kind(unit.head + 2).topic
            if self.kind(verb).support:
                unit.noun, unit.head = unit.head, verb

    def find_last(self, unit: Unit) -> int:
        last = unit.head
        if self.match(self.reader.wholes, last, unit) and last < self.after <= unit.gap:
            unit.is_set_word = True
            return self.after - 1
        while last + 1 < unit.gap:
            word, following = self.kind(last), self.kind(last + 1)
            joins = following.light or (word.action and following.second and not following.humble)
            if word.inflects:
                joins = word.is_stem and following.second and not (joins or following.humble)
            if not (joins or following.suffix):
                break
            is_suru = self.reader.carries and following.light
            may_end = not is_suru and self.match(self.reader.endings, last + 1, unit)
            if may_end and last + 2 < self.after <= unit.gap:
                break  # it begins an idiom: 起こりかねない
            last += 1
        return last

    def find_content(self, unit: Unit) -> None:
        unit.head = self.find_head(unit)
        if not self.kind(unit.head).inflects:
            self.find_support(unit)
        unit.last = unit.whole = self.find_last(unit)
        first = unit.start if unit.noun < 0 else unit.head
        while first < unit.head and self.kind(first).mark and not self.kind(first).sign:
            first += 1
        unit.first = first

    def match(self, matcher: Matcher, place: int, unit: Unit) -> bool:
        """If one of its endings begins there, set `matched` to the first such, and `after` to its end."""
        before = place - 1
        while self.kind(before).is_gap or self.kind(before).silent:
            before -= 1
        state: State = matcher.step(matcher.start, self.kind(before))
        best = -1
        while place < len(self.kinds) and not state.is_dead:
            kind = self.kind(place)
            place += 1
            if kind.silent:
                continue
            state = matcher.step(state, kind)
            if state.accepted >= 0 and (best < 0 or state.accepted <= best):
                after = self.without_ahead(place, matcher.endings[state.accepted].ahead)
                if not self.splits_content(after, unit):
                    best, self.after = state.accepted, after
        self.matched = best
        return best >= 0

    def without_ahead(self, place: int, count: int) -> int:
        while count and place > 1:
            place -= 1
            count -= not (self.kind(place).silent or self.kind(place).is_open)
        return place

    def splits_content(self, after: int, unit: Unit) -> bool:
        """Of a later bunsetsu: the 予定 of 予定時刻 is no ending."""
        if after <= unit.gap + 1 or not self.reader.carries:
            return False
        while unit.gap + 1 < after:
            unit = self.unit(unit.number + 1)
        return after <= unit.last

    def add(self, unit: Unit, matcher: Matcher, key: int) -> None:
        """Add the ending that has just matched. `key` tells it from every other."""
        ending = matcher.endings[self.matched]
        has_mood = ending.only_with is None or self.has_word(ending.only_with)
        key = 2 * key + has_mood
        total: Sum | None = unit.sum.next.get(key)
        if total is None:
            total = unit.sum.next[key] = self.reader.sum_of(unit.sum.sense, ending, has_mood)
        if total.marks & ~unit.sum.marks & _WHOLE and not self.kind(self.after - 1).is_gap:
            unit.whole = self.after - 1
        unit.sum = total

    def has_word(self, name: str) -> bool:
        for place in range(len(self.kinds)):  # noqa: SIM110 - a generator cannot be compiled here
            if name in self.kind(place).names:
                return True
        return False

    def read_endings(self, unit: Unit, used: int) -> int:
        """Those that begin at `used` or later. It returns where the last one ends."""
        reader, last, tail = self.reader, self.kind(unit.last), unit
        # The できる of 利用できる is both part of the word and an ending.
        is_own = last.own and (last.inflects or unit.last == unit.first) and not unit.is_set_word
        is_both = is_own or (last.light and unit.last > unit.first)
        place = start = max(unit.last + (not is_both), used)
        unit.sum = reader.nothing
        while place <= tail.gap:
            if self.kind(place).silent or not self.match(reader.endings, place, tail):
                place += 1
                continue
            self.add(unit, reader.endings, 2 * self.matched)
            place = max(self.after, place + 1)
            while reader.carries and tail.gap + 1 < place:
                tail = self.unit(tail.number + 1)
                tail.owner, unit.tail = unit.number, tail.number
        for other in range(start, tail.gap):
            for number in range(len(reader.always)):
                if not self.kind(other).silent and self.match(reader.always[number], other, tail):
                    self.add(unit, reader.always[number], 2 * number + 1)
        unit.is_plain = (last.plain and not unit.is_set_word) or unit.sum.marks & _PLAIN != 0
        return place

    def find_title(self, unit: Unit) -> None:
        """What stands in double brackets is a noun if a particle follows, other than that of a quotation."""
        place = unit.last + 1
        while place < unit.gap and not self.kind(place).closes_title:
            place += 1
        if place + 1 >= unit.gap or not self.kind(place + 1).marker:
            return
        first = unit.number
        while first >= 0 and unit.number - first < _LONGEST_TITLE:
            if self.kind(self.unit(first).start).opens_title:
                for number in range(first, unit.number + 1):
                    part = self.unit(number)
                    part.title, part.is_plain, part.sum = first, True, self.reader.nothing
                    part.owner = part.tail = number
                unit.whole = place - 1
                return
            first -= 1


class Reader:
    """What is kept of one file of meanings from sentence to sentence."""

    def __init__(self, meanings: Meanings) -> None:
        self.meanings, self.kinds, self.carries = meanings, Kinds(meanings), meanings.has_moods
        self.opening, self.gaps = self.kinds.opening, self.kinds.gaps
        self.endings, self.wholes = Matcher(meanings.endings), Matcher(meanings.wholes)
        self.always = [Matcher([ending]) for ending in meanings.always]
        self.nothing = Sum(Sense())
        self.sums = {self.nothing.sense: self.nothing}
        self.moods: dict[tuple[str, Kind], str | None] = {}

    def sum_of(self, sense: Sense, ending: Any, has_mood: bool) -> Sum:
        sense = sense.then(ending, self.meanings.cancelling, has_mood)
        return self.sums.get(sense) or self.sums.setdefault(sense, Sum(sense))

    def mood_under(self, link: str, kind: Kind) -> str | None:
        """Of a clause with this link, whose governor is of this kind."""
        key = link, kind
        if key not in self.moods:
            found = None
            for own, names, mood in self.meanings.under:
                if found is None and own == link and not names.isdisjoint(kind.names):
                    found = mood
            self.moods[key] = found
        return self.moods[key]
