"""A sentence's tree and phrases.

It reads no morphemes, but only what JSON Lines stores, so that stored parses need no second analysis.
"""

import re
from bisect import bisect_right

from ..._document.meaning.content import describe, hidden_places
from ..._document.meaning.wording import without
from ..._document.sentence import OPTIONAL, Chunk, Sentence
from ..._formats.table import MAX_CELL_CHARACTERS, excerpt
from .words import Words

NAMES = ("PERSON", "ORGANIZATION", "LOCATION")
NOUN_MODIFIERS = ("nmod", "acl", "amod", "det")  # how their labels begin
_CLASS_OF_LABEL = {
    "DATE": frozenset(["time"]),
    "TIME": frozenset(["time"]),
    "MONEY": frozenset(["amount"]),
    "PERCENT": frozenset(["amount"]),
    "LOCATION": frozenset(["place"]),
}
_OF_NOUNS = ("nominal", "source")  # links
_PUNCTUATION = "、。，．,.！？!?…‥　 \n"
_PARTICLES = re.compile(
    "(?:又は|若しくは|及び|並びに|(?:など)?(?:が|を|に|へ|と|で|から|まで|より|って)?[はも]?)$"
)
_CLOSER_OF = dict(zip("「『（(【“", "」』）)】”", strict=True))
_BRACKET = re.compile(f"[{''.join(_CLOSER_OF)}{''.join(_CLOSER_OF.values())}]")


def inflects(lemma: str) -> bool:
    """Whether it ends as a verb or an adjective does."""
    return lemma.endswith(tuple("うくぐすつぬぶむるい"))


def _balanced(text: str) -> str:
    """A bracket that has lost its mate is dropped if it stands at an end, and else is given one."""
    for opener, closer in _CLOSER_OF.items():
        excess = text.count(opener) - text.count(closer)
        if excess > 0:
            text = text[1:] if text.startswith(opener) else text + closer
        elif excess < 0:
            text = text[:-1] if text.endswith(closer) else opener + text
    return text


class Scene:
    """Every number is that of a bunsetsu. A *carrier* only ends a clause: the 予定だ of 移転する予定だ."""

    def __init__(self, sentence: Sentence, words: Words) -> None:
        describe(sentence)
        self.sentence, self.words = sentence, words
        self.text, self.chunks = sentence.text, sentence.chunks
        self.hidden = hidden_places(sentence.text)
        self.has_subject = self.is_aside = False
        self.has_past = sentence.offset > 0  # whether other sentences came before it
        chunks, size = self.chunks, len(self.chunks)
        self.firsts = firsts = list(range(size))  # of each subtree
        self.owners = owners = firsts.copy()  # for a carrier, its predicate
        self.lasts = lasts = firsts.copy()  # for a predicate, its last carrier
        self.predicates: list[int] = []
        for number, chunk in enumerate(chunks):
            if chunk.is_predicate and owners[number] == number:
                self.predicates.append(number)
                lasts[number] = chunk.clause_end or number
                for carrier in range(number + 1, lasts[number] + 1):
                    owners[carrier] = number
            if chunk.case == "ガ":
                self.has_subject = True
            if chunk.head > number and firsts[number] < firsts[chunk.head]:
                firsts[chunk.head] = firsts[number]
        # What each depends on, with carriers counted as part of their predicate; or -1
        self.governors = [-1] * size
        self.dependents: list[list[int]] = [[] for _ in chunks]
        for number, last in enumerate(lasts):
            head = chunks[last].head
            if head > last:
                governor = owners[head]
                self.governors[number] = governor if governor > number else self.governors[governor]
                if owners[number] == number:
                    self.dependents[governor].append(number)
        self.labels = self._labels() if sentence.entities else [""] * size
        self._classes: list[frozenset[str] | None] = [None] * size

    def _labels(self) -> list[str]:
        """The type of the entity that each bunsetsu names. 日本政府 holds a place, and names none."""
        labels, starts = [""] * len(self.chunks), [chunk.start for chunk in self.chunks]
        for _, end, label in self.sentence.entities or ():
            number = max(bisect_right(starts, end - 1) - 1, 0)
            is_shown = label != OPTIONAL and end - 1 not in self.hidden
            if is_shown and (
                end >= self.word_end(number)
                or (label in NAMES and "title" in self.words[self.lemma(number)])
            ):
                labels[number] = label
        return labels

    def lemma(self, number: int) -> str:
        chunk = self.chunks[number]
        return chunk.lemma or self.text[chunk.start : chunk.end]

    def norm(self, number: int) -> str:
        return self.chunks[number].norm or self.lemma(number)

    def is_noun(self, number: int) -> bool:
        """Even one that names an event."""
        chunk = self.chunks[number]
        return not chunk.is_predicate or chunk.link in _OF_NOUNS

    def is_origin(self, number: int, predicate: int) -> bool:
        """Whether it is the 10時から of 10時から12時まで, which is an argument of its own."""
        arguments = self.chunks[predicate].arguments
        return self.ending(number) == "から" and any(one.bunsetsu == number for one in arguments)

    def written(self, number: int) -> str:
        return self.between(self.chunks[number].start, self.chunks[number].end)

    def is_particle(self, number: int) -> bool:
        """Whether it is the verb of a compound particle: the おいて of 場合において."""
        if not 0 < number < len(self.chunks) or self.chunks[number - 1].head != number:
            return False
        chunk = self.chunks[number]
        return not chunk.is_predicate and chunk.dep == "advcl" and self.owners[number] == number

    def noun(self, number: int, spelling: str) -> str:
        """Its lemma or its norm, without the する that a noun for an event is given."""
        return spelling.removesuffix("する") if self.chunks[number].link in _OF_NOUNS else spelling

    def classes(self, number: int) -> frozenset[str]:
        found = self._classes[number]
        if found is None:
            found = self._classes[number] = self._find_classes(number)
        return found

    def _find_classes(self, number: int) -> frozenset[str]:
        chunk = self.chunks[number]
        lemma = self.noun(number, self.lemma(number))
        found = self.words[lemma]
        if not found and chunk.norm and chunk.norm != chunk.lemma:
            found = self.words[chunk.norm]
        label = self.labels[number]
        if label:
            return _CLASS_OF_LABEL.get(label) or (found if label != "PERSON" else frozenset())
        return found

    def word_end(self, number: int) -> int:
        """The character after its word, which keeps its endings if it is a clause: 開かなかったの."""
        chunk = self.chunks[number]
        lemma = self.noun(number, self.lemma(number))
        place = self.text.find(lemma, chunk.start, chunk.end)
        if place >= 0 and (self.is_noun(number) or not inflects(lemma)):
            return place + len(lemma)
        return self._without_particles(number)

    def _without_particles(self, number: int) -> int:
        chunk = self.chunks[number]
        own = self.text[chunk.start : chunk.end].rstrip(_PUNCTUATION)
        found = _PARTICLES.search(own, max(len(own) - 5, 1))
        return chunk.start + (found.start() if found else len(own))

    def ending(self, number: int) -> str:
        """The particles after its word."""
        return self.between(self.word_end(number), self.chunks[number].end).lstrip("」』）)")

    def between(self, start: int, end: int) -> str:
        """Without markup, asides and punctuation at its ends; and cut, if it is too long for a cell."""
        if end - start > MAX_CELL_CHARACTERS:
            return "…" + self.between(end - MAX_CELL_CHARACTERS, end)
        text = without(self.text, start, end, self.hidden) if self.hidden else self.text[start:end]
        text = text.rstrip(_PUNCTUATION).lstrip("―…　 \n")
        return _balanced(text).rstrip(_PUNCTUATION) if _BRACKET.search(text) else text

    def phrase_start(self, number: int, predicate: int = -1, is_name: bool = False) -> int:
        """The first of its modifiers and conjuncts after `predicate`. A name needs no relative clause."""
        first, owner = self.firsts[number], self.owners[number]
        if owner != number:
            first = min(first, self.firsts[owner])
        if first <= predicate < number and predicate != owner:
            first = min(self.lasts[predicate] + 1, number)
        is_name = is_name or self.labels[number] != ""
        for dependent in self.dependents[number] if self.is_noun(number) else ():
            other = self.chunks[dependent]
            is_clause = not self.is_noun(dependent) or self.text.endswith("」と、", 0, other.end)
            is_origin = predicate >= 0 and self.is_origin(dependent, predicate)
            if dependent >= first and (is_origin or (is_clause and (is_name or other.type == "P"))):
                first = self.lasts[dependent] + 1
        return first

    def phrase(self, number: int, predicate: int = -1) -> str:
        """Its word with its modifiers and conjuncts, as an argument of `predicate`."""
        last = number if self.is_noun(number) else self.lasts[number]
        start = self.chunks[self.phrase_start(number, predicate)].start
        if self.chunks[number].link == "quote" and self.ending(last) not in ("と", "って"):
            return self.between(start, self._without_particles(last))
        return self.between(start, self.word_end(last))

    def name(self, number: int, predicate: int = -1) -> str:
        """Its phrase, without relative clauses."""
        start = self.chunks[self.phrase_start(number, predicate, is_name=True)].start
        return self.between(start, self.word_end(number))

    def clause(self, number: int) -> str:
        """All that depends on it, and all its endings."""
        last = self.lasts[number]
        first = min(self.firsts[number], self.firsts[last])
        return self.between(self.chunks[first].start, self.chunks[last].end)

    def is_quoted(self, number: int) -> bool:
        """Whether it stands between 「 and 」."""
        end = self.chunks[number].start + 1
        start = max(end - MAX_CELL_CHARACTERS, 0)
        return self.text.rfind("「", start, end) > self.text.rfind("」", start, end)

    def excerpt(self, number: int) -> str:
        """The sentence; or of a very long one, the part around this bunsetsu."""
        return excerpt(self.text, self.chunks[number].end)

    def idiom(self, predicate: int) -> int:
        """The noun that is part of its expression, such as the 気に of 気になる; or -1."""
        chunk: Chunk = self.chunks[predicate]
        if chunk.expression and chunk.expression != chunk.lemma:
            for dependent in reversed(self.dependents[predicate]):
                if chunk.expression.startswith(self.noun(dependent, self.lemma(dependent))):
                    return dependent
        return -1
