"""Spell out each bunsetsu's content, lemma, norm and expression; compiled through `wording.pxd`."""

from types import SimpleNamespace
from typing import Any

from spacy_kakariuke._document.meaning.matching import Kind
from spacy_kakariuke._document.meaning.reader import Line, Reader, Unit

from ..._core.labels import EXCLUSIVE_SLOTS, INNER_DEPS
from ..sentence import Chunk, Morpheme

try:
    import cython
except ImportError:
    cython = SimpleNamespace(cast=lambda _, value: value)  # type: ignore[assignment]

_INNER, _CORE = frozenset(INNER_DEPS), frozenset(EXCLUSIVE_SLOTS)
_SURFACE, _LEMMA, _NORM = 0, 4, 6  # fields of a `Spelling`
_DEP = 3  # a field of a `Morpheme`
_IDIOM_REACH = 3  # bunsetsu between an idiom's noun and its verb: 気に全くならない


class Wording:
    """`shown` has each bunsetsu's morphemes, without those at the `hidden` characters."""

    def __init__(
        self,
        reader: Reader,
        text: str,
        chunks: list[Chunk],
        shown: list[list[Morpheme]],
        hidden: frozenset[int],
    ) -> None:
        if len(chunks) != len(shown) or not all(shown):
            raise ValueError("each bunsetsu needs its morphemes")
        self.text, self.chunks, self.hidden = text, chunks, hidden
        self.line = Line(reader)
        self.tokens: list[Any] = [None]  # beside the line's kinds
        self.read(reader, shown)

    def read(self, reader: Reader, shown: list[list[Morpheme]]) -> None:
        line, chunks = self.line, self.chunks
        known: dict[Any, Kind] = reader.kinds.of_spelling
        for number in range(len(chunks)):
            root, chunk = 0, chunks[number]
            for morpheme in shown[number]:
                token = cython.cast(tuple, morpheme)
                if not root and token[_DEP] not in _INNER:
                    root = len(self.tokens)
                kind = known.get(token[0])
                line.kinds.append(reader.kinds.learn(token[0]) if kind is None else kind)
                self.tokens.append(morpheme)
            self.tokens.append(None)
            head = chunk.head
            line.close(root, head if number < head < len(chunks) else -1, chunk.gap not in _CORE)
        line.read()

    def word(self, place: int, field: int) -> str:
        # A named tuple is read three times as fast if it is taken for a plain one.
        token = cython.cast(tuple, self.tokens[place])
        return cython.cast(tuple, token[0])[field]

    def form(self, place: int, is_norm: bool) -> str:
        """Of a word that ends a lemma or a norm."""
        kind = self.line.kind(place)
        found = self.word(place, _NORM if is_norm else _LEMMA) or self.word(place, _SURFACE)
        if kind.inflects and found.endswith("す") and self.line.reader.carries:
            norm = self.word(place, _NORM)
            found = norm if norm == found + "る" else found  # the 愛す of 愛されない
        for old, new in kind.norms if is_norm else kind.lemmas:
            if found.endswith(old):
                return found[: len(found) - len(old)] + new
        return found

    def written(self, place: int) -> str:
        surface, start = self.word(place, _SURFACE), self.tokens[place][1]
        if self.hidden and start not in self.hidden:  # a word can hold its own ruby
            return without(self.text, start, start + len(surface), self.hidden)
        return surface

    def spelled(self, first: int, last: int, ending: str, is_norm: bool) -> str:
        """With `ending` in place of the last word, and a space wherever the writer left one."""
        if first == last:
            return ending
        found, end = "", -1
        for place in range(first, last + 1):
            kind = self.line.kind(place)
            if place < last and (kind.is_gap or kind.bracket):
                continue
            start = self.tokens[place][1]
            if (
                0 <= end < start
                and self.text[end:start].isspace()
                and "\n" not in self.text[end:start]
            ):
                found += " "
            end = start + len(self.word(place, _SURFACE))
            if place == last:
                found += ending
            elif is_norm and not (kind.has_form or kind.function or kind.honorific):
                found += self.form(place, True)
            else:
                found += self.written(place)
        return found

    def name(self, unit: Unit, chunk: Chunk, is_action: bool) -> None:
        """Give it its content, lemma and norm. A noun that `is_action` is spelled as its verb."""
        line, first, last = self.line, unit.first, unit.last
        is_title = unit.title >= 0 and self.ends_title(unit)
        last = unit.whole if is_title else last
        token = self.tokens[last]
        chunk.content = self.tokens[first][1], token[1] + len(self.word(last, _SURFACE))
        if is_title:
            first = line.unit(unit.title).first
            chunk.lemma = chunk.norm = self.spelled(first, last, self.written(last), False)
            return
        has_form = line.kind(last).has_form
        takes_suru = not has_form and (is_action or line.kind(last + 1).humble)
        if (has_form or takes_suru) and first < unit.head and line.kind(first).honorific:
            first += 1
        lemma, norm = (
            self.form(last, False) if has_form else self.written(last),
            self.form(last, True),
        )
        if takes_suru:
            lemma, norm = lemma + "する", norm + "する"
        elif first < last and line.kind(last).light and line.kind(last - 1).action:
            lemma = norm = "する"  # 利用できる is a form of 利用する
        elif unit.is_set_word or (first < last and lemma in ("ない", "なし", "無し")):
            norm = lemma
        chunk.lemma = self.spelled(first, last, lemma, False)
        chunk.norm = self.spelled(first, last, norm, True)

    def ends_title(self, unit: Unit) -> bool:
        units = self.line.units
        return unit.number + 1 == len(units) or self.line.unit(unit.number + 1).title != unit.title

    def express(self, unit: Unit, chunk: Chunk) -> None:
        """Give a predicate its expression, and the norm of that."""
        line = self.line
        chunk.expression = chunk.lemma
        if unit.whole > unit.last:
            stem, norm = self.stem(unit, False), self.stem(unit, True)
            chunk.expression = stem + self.form(unit.whole, False)
            verb = line.kind(unit.whole)  # the ない of 申し訳ない is no form of ある
            chunk.norm = norm + self.form(unit.whole, not verb.stative)
            return
        if unit.noun >= 0:
            particle = self.word(unit.noun + 1, _SURFACE)
            noun_lemma = self.spelled(unit.start, unit.noun, self.written(unit.noun), False)
            noun_norm = self.spelled(unit.start, unit.noun, self.form(unit.noun, True), True)
            chunk.expression = f"{noun_lemma}{particle}{chunk.lemma}"
            chunk.norm = f"{noun_norm}{particle}{chunk.norm}"
            return
        idioms: dict[Any, Any] = line.reader.meanings.idioms
        nouns = idioms.get(chunk.norm) or idioms.get(chunk.lemma)
        for number in range(unit.number - 1, max(unit.number - _IDIOM_REACH, 0) - 1, -1):
            other, noun = line.unit(number), self.chunks[number]
            if not nouns or other.parent != unit.number:
                return
            following = line.kind(other.last + 1)
            if not following.function:
                continue
            particles = ("が", "を") if following.topic else (self.word(other.last + 1, _SURFACE),)
            for particle in particles:
                if (noun.norm, particle) in nouns or (noun.lemma, particle) in nouns:
                    chunk.expression = f"{noun.lemma}{particle}{chunk.lemma}"
                    chunk.norm, unit.idiom = f"{noun.norm}{particle}{chunk.norm}", number
                    return

    def stem(self, unit: Unit, is_norm: bool) -> str:
        """What stands before the last word of its expression: the 高く of 高くはならない."""
        line, first, ending = self.line, unit.first, self.written(unit.last)
        if is_norm:
            ending, lemma = self.form(unit.last, True), self.word(unit.last, _LEMMA)
            if line.kind(unit.last).has_form and lemma:  # the same inflection, on the normal stem
                ending = (
                    ending[: len(ending) - 1] + self.word(unit.last, _SURFACE)[len(lemma) - 1 :]
                )
        found = self.spelled(first, unit.last, ending, is_norm)
        for place in range(unit.last + 1, unit.whole):
            kind = line.kind(place)
            if not (kind.is_gap or kind.topic or kind.silent):
                found += self.written(place)
        return found


def without(text: str, start: int, end: int, hidden: frozenset[int]) -> str:
    for place in range(start, end if hidden else start):
        if place in hidden:
            return "".join(
                [text[at] for at in range(start, min(end, len(text))) if at not in hidden]
            )
    return text[start:end]
