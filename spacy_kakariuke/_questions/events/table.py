"""Choose the predicates that state an event, and give each its row."""

from collections.abc import Iterable
from functools import lru_cache

from ..question import Question, Row
from ..scenes.roles import WRITER, Passage, excerpt_of
from ..scenes.scene import NOUN_MODIFIERS, Scene
from ..scenes.words import Words
from .cells import CELLS, Cells, is_without
from .results import Result, results_of

MIN_PROB = 0.5
_PARTICIPANTS = ("subject", "object", "target", "content", "place", "amount")


@lru_cache(maxsize=1024)
def _listed(features: frozenset[str]) -> str:
    return " ".join(sorted(features - {"negative", "polite"}))


def _heads_a_clause(scene: Scene, number: int) -> bool:
    chunk = scene.chunks[number]
    if chunk.link == "relative":  # only one that tells of something that happened
        return "past" in chunk.features and chunk.gap == "ガ" and bool(scene.dependents[number])
    if chunk.link in ("manner", "nominal") or is_without(scene, number):
        return False
    return not (chunk.case == "デ" and scene.ending(number).endswith("で"))  # 台風の影響で


def _says_something(scene: Scene, number: int, texts: dict[str, str]) -> bool:
    classes, chunk = scene.classes(number), scene.chunks[number]
    filled = [name for name in _PARTICIPANTS if texts.get(name)]
    if "thinking" in classes and texts.get("subject", WRITER) == WRITER:
        return False
    if "light" in classes and chunk.expression == chunk.lemma:
        return len(filled) > 1
    return bool(filled)


def _wording(scene: Scene, number: int) -> str:
    """The predicate as it is written. A noun comes with its modifiers: 魅力的なホテルでした."""
    chunks, idiom = scene.chunks, scene.idiom(number)
    first = number if idiom < 0 else idiom
    for dependent in scene.dependents[number]:
        last = scene.last(dependent)
        if chunks[last].head == number and (chunks[last].dep or "").startswith(NOUN_MODIFIERS):
            first = min(first, scene.firsts[last], scene.firsts[dependent])
    return scene.between(chunks[first].start, chunks[scene.last(number)].end)


class Events(Question):
    columns = (
        "doc", "offset", "sentence", "predicate", "norm", "negative", "mood", *CELLS, "wording",
        "features", "prob",
    )  # fmt: skip

    def __init__(
        self,
        words: Words,
        moods: str | Iterable[str] | None = None,
        min_prob: float = MIN_PROB,
        every: bool = False,
    ) -> None:
        super().__init__(words, moods, min_prob)
        self.every = every

    def rows(self, passage: Passage, scene: Scene, doc: int) -> list[Row]:
        rows: list[Row] = []
        listed = range(0)  # the bunsetsu of the nearest list of results
        for number in reversed(scene.predicates):
            if number in listed or not (self.every or _heads_a_clause(scene, number)):
                continue
            results = results_of(scene, number)
            if results:
                listed = range(results[0].first, results[-1].last + 1)
            if not self.moods or scene.chunks[number].mood in self.moods:
                cells = Cells(passage, scene, number)
                cells.fill(listed if results else range(0))
                rows += reversed(self._rows_of(cells, results, doc))
        return rows[::-1]

    def _rows_of(self, cells: Cells, results: list[Result], doc: int) -> list[Row]:
        scene, number, texts = cells.scene, cells.predicate, cells.texts
        if cells.prob < self.min_prob:
            return []
        if results:
            return [self._row(cells, doc, result) for result in results]
        if "amount" in scene.classes(number):
            texts["amount"] = scene.between(scene.chunks[number].start, scene.word_end(number))
        return (
            [self._row(cells, doc)] if self.every or _says_something(scene, number, texts) else []
        )

    def _row(self, cells: Cells, doc: int, result: Result | None = None) -> Row:
        scene, number, texts = cells.scene, cells.predicate, cells.texts
        chunk = scene.chunks[number]
        predicate, norm = chunk.expression or scene.lemma(number), scene.norm(number)
        wording = _wording(scene, number)
        if result:
            texts = texts | {"subject": result.item, "amount": result.amount}
            if "amount" in scene.classes(number):  # it is the last amount of the list
                predicate = norm = wording = result.amount
        return (
            doc,
            scene.sentence.offset,
            scene.excerpt(number),
            excerpt_of(predicate),
            excerpt_of(norm),
            "negative" in chunk.features,
            chunk.mood or "",
            *[texts.get(name, "") for name in CELLS],
            wording,
            _listed(chunk.features),
            round(cells.prob, 2),
        )
