"""Score the arguments and the referents of whole documents, by character offsets.

A predicted bunsetsu stands for the gold one that holds its last character. Any mention that corefers
with an argument is right, and an alternative is neither required nor wrong. The cases are the core ones.

    within    an argument of a gold predicate that its sentence mentions
    outside   or else the writer or the reader
    earlier   or else one that an earlier sentence mentions
    noun      an argument of any other bunsetsu, within its sentence
    pronoun   what 彼, それ, 同社 and their kin refer to
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from .._core.labels import EXCLUSIVE_SLOTS
from .._document.sentence import Chunk, Mention, Sentence

Place = tuple[int, int]  # a gold sentence, and a bunsetsu of it
Answer = Place | str

_PRONOUN = re.compile(
    r"\W*(彼女?(ら|等|たち)?|[こそ](れら?|こ|ちら)|同[社氏国市町村県校店書誌紙作法会省庁党地])"
    r"((?!ぞれ|なり|ない|そこ|ほど|ゆえ)[ぁ-ん]|\W)*"
)


def _has_pronoun(sentence: Sentence, chunk: Chunk) -> bool:
    parts = chunk.base_phrases or [chunk]
    return any(_PRONOUN.fullmatch(sentence.text, part.start, part.end) for part in parts)


class _Gold:
    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.sentences = sentences
        self._places = [(n, b) for n, one in enumerate(sentences) for b in range(len(one.chunks))]
        self._starts = [one.offset + chunk.start for one in sentences for chunk in one.chunks]

    def owner(self, end: int) -> Place:
        """Of the character before `end`."""
        return self._places[max(bisect_right(self._starts, end - 1) - 1, 0)]

    def _owners(self, mentions: Sequence[Mention]) -> set[Answer]:
        return {self.owner(mention.end) for mention in mentions}

    def referents(self, chunk: Chunk) -> set[Answer]:
        return self._owners(chunk.antecedents or [chunk.refers_to] * bool(chunk.refers_to))  # type: ignore[list-item]

    def arguments(self, number: int, chunk: Chunk, case: str) -> Iterator[tuple[set[Answer], bool]]:
        """Each one's answers, and whether it is required."""
        earlier = [self._owners([one.mention, *one.mentions]) for one in chunk.earlier]
        for position, one in enumerate(chunk.arguments):
            if one.case == case:
                answers = {a if isinstance(a, str) else (number, a) for a in one.answers}
                twins = (earlier[other] for own, other in chunk.twins if own == position)
                yield answers.union(*twins), one.is_required
        for other, answers in zip(chunk.earlier, earlier, strict=True):
            if other.case == case:
                yield answers, other.is_required


def _kind(predicate: Place, answers: set[Answer]) -> str | None:
    sentences = {answer[0] for answer in answers if not isinstance(answer, str)}
    if predicate[0] in sentences:
        return "within"
    if any(isinstance(answer, str) for answer in answers):
        return "outside"
    return "earlier" if any(number < predicate[0] for number in sentences) else None


class ContextTally:
    KINDS = ("within", "outside", "earlier", "noun", "pronoun")

    def __init__(self) -> None:
        self._right: Counter[str] = Counter()
        self._claimed: Counter[str] = Counter()
        # The probability of each claim of an earlier argument, and whether it is right
        self.judged: list[tuple[float, bool]] = []

    def _count(self, kind: str, is_found: bool) -> None:
        self._right[kind] += is_found
        self._claimed[kind] += 1 + is_found

    def add(self, golds: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        """Both are the sentences of one document, and their offsets count in the same text."""
        if not any(sentence.chunks for sentence in golds):
            return
        gold, referents = _Gold(golds), dict[Place, Place]()
        claims: dict[tuple[Place, str], dict[Answer, float | None]] = defaultdict(dict)
        for sentence in predicted:
            places = [gold.owner(sentence.offset + chunk.end) for chunk in sentence.chunks]
            for place, chunk in zip(places, sentence.chunks, strict=True):
                if chunk.refers_to:
                    referents[place] = gold.owner(chunk.refers_to.end)
                for case, mention, prob, *_ in chunk.earlier:
                    claims[place, case][gold.owner(mention.end)] = prob
                for one in chunk.arguments:
                    filler = one.answers[0]
                    claims[place, one.case][
                        filler if isinstance(filler, str) else places[filler]
                    ] = None
        for number, sentence in enumerate(golds):
            for position, chunk in enumerate(sentence.chunks):
                place = (number, position)
                for case in EXCLUSIVE_SLOTS:
                    self._add_slot(gold, place, case, claims.get((place, case), {}))
                if _has_pronoun(sentence, chunk):
                    answers = gold.referents(chunk)
                    if answers:
                        self._count("pronoun", referents.get(place) in answers)
                    if place in referents and referents[place] not in answers:
                        self._count("pronoun", False)

    def _add_slot(
        self, gold: _Gold, place: Place, case: str, given: dict[Answer, float | None]
    ) -> None:
        chunk = gold.sentences[place[0]].chunks[place[1]]
        wanted = list(gold.arguments(place[0], chunk, case))
        allowed = {place}.union(*(answers for answers, _ in wanted))  # type: ignore[arg-type]
        judged = [
            (_kind(place, answers), not answers.isdisjoint(given))
            for answers, is_required in wanted
            if is_required
        ]
        judged += [(_kind(place, {answer}), False) for answer in given.keys() - allowed]
        for kind, is_found in judged:
            if kind and (chunk.is_predicate or kind == "within"):
                self._count(kind if chunk.is_predicate else "noun", is_found)
        if chunk.is_predicate:
            self.judged += [(p, answer in allowed) for answer, p in given.items() if p is not None]

    def f1(self, *kinds: str) -> float:
        """Of all the arguments of predicates, unless some kinds are named."""
        right, claimed = (
            sum(counts[kind] for kind in kinds or self.KINDS[:3])
            for counts in (self._right, self._claimed)
        )
        return 2 * right / max(claimed, 1)

    def figures(self) -> dict[str, float]:
        """In percent."""
        figures = {"argument": self.f1(), **{kind: self.f1(kind) for kind in self.KINDS}}
        return {name: round(100 * value, 2) for name, value in figures.items()}
