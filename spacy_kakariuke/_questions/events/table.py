"""The question `events`: a row for each predicate that states one."""

from collections.abc import Iterable
from functools import lru_cache

from ..question import Question, Row
from ..scenes.roles import Passage, excerpt_of
from ..scenes.scene import NOUN_MODIFIERS, Scene
from ..scenes.words import Words
from .cells import CELLS, Cells
from .choosing import heads_a_clause, is_citation, says_something
from .results import Result, results_of

MIN_PROB = 0.7


@lru_cache(maxsize=1024)
def _listed(features: frozenset[str]) -> str:
    return " ".join(sorted(features - {"negative", "polite"}))


def _wording(scene: Scene, number: int) -> str:
    """The predicate as it is written. A noun comes with its modifiers: 魅力的なホテルでした."""
    chunks, idiom = scene.chunks, scene.idiom(number)
    first = number if idiom < 0 else idiom
    is_noun = not scene.lemma(number).endswith("する")
    for dependent in scene.dependents[number] if is_noun else ():
        last = scene.lasts[dependent]
        if chunks[last].head == number and (chunks[last].dep or "").startswith(NOUN_MODIFIERS):
            first = min(first, scene.firsts[last], scene.firsts[dependent])
    return scene.between(chunks[first].start, chunks[scene.lasts[number]].end)


class Events(Question):
    columns = (
        "doc", "offset", "sentence", "predicate", "norm", "negative", "mood", "wording", "features",
        *CELLS, "prob",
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
        if is_citation(scene) and not self.every:
            return []
        rows: list[Row] = []
        listed = range(0)  # the bunsetsu of the nearest list of results
        for number in reversed(scene.predicates):
            if number in listed or not (self.every or heads_a_clause(scene, number)):
                continue
            results = results_of(scene, number)
            if results:
                listed = range(results[0].first, results[-1].last + 1)
            if self.moods and scene.chunks[number].mood not in self.moods:
                continue
            cells = Cells(passage, scene, number)
            cells.add_roles(listed if results else range(0))
            if cells.prob >= self.min_prob:
                rows += reversed(self._rows_of(cells, results, doc))
        return rows[::-1]

    def _rows_of(self, cells: Cells, results: list[Result], doc: int) -> list[Row]:
        scene, number = cells.scene, cells.predicate
        cells.add_texts()
        if results:
            return [self._row(cells, doc, result) for result in results]
        if "amount" in scene.classes(number):
            cells.texts["amount"] = scene.between(cells.chunk.start, scene.word_end(number))
        is_told = self.every or says_something(scene, number, cells.texts)
        return [self._row(cells, doc)] if is_told else []

    def _row(self, cells: Cells, doc: int, result: Result | None = None) -> Row:
        scene, number, texts = cells.scene, cells.predicate, cells.texts
        chunk = scene.chunks[number]
        predicate, norm = chunk.expression or scene.lemma(number), scene.norm(number)
        wording = _wording(scene, number)
        if result:
            texts = texts | {"subject": result.item, "amount": result.amount}
            if "amount" in scene.classes(number):  # it is the last amount of the list
                predicate, norm, wording = "だ", "だ", result.amount
        return (
            doc,
            scene.sentence.offset,
            scene.excerpt(number),
            excerpt_of(predicate),
            excerpt_of(norm),
            "negative" in chunk.features,
            chunk.mood or "",
            wording,
            _listed(chunk.features),
            *[texts.get(name, "") for name in CELLS],
            round(cells.prob, 2),
        )
