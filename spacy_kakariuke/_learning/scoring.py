"""Score parses against gold, by character offsets, so that tokenization does not matter.

An arc is right when its dependent and its head both span exactly the gold characters. Roots are not
counted, and white space is ignored.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable

from .._core.labels import EXCLUSIVE_SLOTS
from .._document.sentence import Sentence

KINDS = ("bunsetsu", "arc", "coordination", "case", "gap")
Span = tuple[int, int]
# For each gold bunsetsu and case: the fillers that are claimed, with their probabilities
Slots = dict[tuple[int, str], dict[int | str, float | None]]
Claim = tuple[int, str, int | str, float | None]  # predicate, case, filler, probability


def spans_of(sentence: Sentence, start: int = 0) -> list[Span]:
    spans = []
    for chunk in sentence.chunks:
        end = start + len("".join(sentence.text_of(chunk).split()))
        spans.append((start, end))
        start = end
    return spans


def facts(sentences: Iterable[Sentence]) -> dict[str, set[object]]:
    """What the consecutive sentences of one text claim."""
    found: dict[str, set[object]] = {kind: set() for kind in KINDS}
    start = 0
    for sentence in sentences:
        spans = spans_of(sentence, start)
        start = spans[-1][1] if spans else start
        found["bunsetsu"].update(spans)
        for span, chunk in zip(spans, sentence.chunks, strict=True):
            if 0 <= chunk.head < len(spans):
                arc = (span, spans[chunk.head])
                found["arc"].add(arc)
                if chunk.type == "P":
                    found["coordination"].add(arc)
                if chunk.case:
                    found["case"].add((arc, chunk.case))
                if chunk.gap:
                    found["gap"].add((arc, chunk.gap))
    return found


class Tally:
    def __init__(self) -> None:
        self._right: Counter[str] = Counter()
        self._claimed: Counter[str] = Counter()
        self._exact = 0
        self.texts = 0

    def add(self, gold: Iterable[Sentence], predicted: Iterable[Sentence]) -> None:
        wanted, found = facts(gold), facts(predicted)
        self.texts += 1
        self._exact += wanted["arc"] == found["arc"]
        for kind in KINDS:
            self._right[kind] += len(wanted[kind] & found[kind])
            self._claimed[kind] += len(wanted[kind]) + len(found[kind])

    def f1(self, kind: str) -> float:
        return 2 * self._right[kind] / max(self._claimed[kind], 1)

    def figures(self) -> dict[str, float]:
        """In percent."""
        figures = {kind: round(100 * self.f1(kind), 2) for kind in KINDS}
        return figures | {
            "exact": round(100 * self._exact / max(self.texts, 1), 2),
            "sentences": self.texts,
        }


class ArgumentTally:
    """Scores the core cases of the gold predicates.

    A predicted bunsetsu stands for the gold one that holds its last character. Any mention that
    corefers with an argument is right, and an alternative is neither required nor wrong. An argument
    is `linked` to its predicate by a gold arc, `shared` from elsewhere in the sentence, or `outside`.
    """

    KINDS = ("linked", "shared", "outside")

    def __init__(self) -> None:
        self._right: Counter[str] = Counter()
        self._claimed: Counter[str] = Counter()
        self.judged: list[tuple[float, bool]] = []  # each claim's probability, and if it is right

    def add(self, golds: Iterable[Sentence], predicted: Iterable[Sentence]) -> None:
        """Both are the consecutive sentences of one text."""
        claims, start = _placed_claims(predicted), 0
        for gold in golds:
            ends = [end for _, end in spans_of(gold, start)]
            self._add_sentence(gold, _claims_in(claims, start, ends))
            start = ends[-1] if ends else start

    def _add_sentence(self, gold: Sentence, found: Slots) -> None:
        for number, chunk in enumerate(gold.chunks):
            for case in EXCLUSIVE_SLOTS if chunk.is_predicate else ():
                given = found.get((number, case), {})
                wanted = [argument for argument in chunk.arguments if argument.case == case]
                for argument in wanted:
                    if argument.is_required:
                        kind = _kind(gold, number, argument.answers[0])
                        is_found = not given.keys().isdisjoint(argument.answers)
                        self._right[kind] += is_found
                        self._claimed[kind] += 1 + is_found
                allowed = {answer for argument in wanted for answer in argument.answers}
                self._claimed.update(_kind(gold, number, wrong) for wrong in given.keys() - allowed)
                self.judged += [
                    (p, answer in allowed) for answer, p in given.items() if p is not None
                ]

    def f1(self, *kinds: str) -> float:
        """Of all kinds, unless some are named."""
        right, claimed = (
            sum(counts[kind] for kind in kinds or self.KINDS)
            for counts in (self._right, self._claimed)
        )
        return 2 * right / max(claimed, 1)

    def figures(self) -> dict[str, float]:
        """In percent."""
        figures = {"argument": self.f1(), **{kind: self.f1(kind) for kind in self.KINDS}}
        return {name: round(100 * value, 2) for name, value in figures.items()}


def _kind(gold: Sentence, predicate: int, answer: int | str) -> str:
    if isinstance(answer, str):
        return "outside"
    is_linked = gold.chunks[answer].head == predicate or gold.chunks[predicate].head == answer
    return "linked" if is_linked else "shared"


def _placed_claims(predicted: Iterable[Sentence]) -> list[Claim]:
    """A bunsetsu is given by where it ends."""
    claims, start = [], 0
    for sentence in predicted:
        ends = [end for _, end in spans_of(sentence, start)]
        start = ends[-1] if ends else start
        for end, chunk in zip(ends, sentence.chunks, strict=True):
            for argument in chunk.arguments:
                filler = argument.answers[0]
                place = filler if isinstance(filler, str) else ends[filler]
                claims.append((end, argument.case, place, argument.prob))
    return claims


def _claims_in(claims: Iterable[Claim], start: int, ends: list[int]) -> Slots:
    """Those inside one gold sentence, whose bunsetsu have these ends."""
    found: Slots = {}
    inside = range(start + 1, ends[-1] + 1 if ends else 0)
    for place, case, filler, prob in claims:
        if place in inside and (isinstance(filler, str) or filler in inside):
            predicate = bisect_left(ends, place)
            answer = filler if isinstance(filler, str) else bisect_left(ends, filler)
            if answer != predicate:
                found.setdefault((predicate, case), {})[answer] = prob
    return found
