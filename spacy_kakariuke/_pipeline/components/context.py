"""The `kakariuke_context` component, which notes what only the sentences before can tell."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from spacy.language import Language
from spacy.training import Example, validate_get_examples

from ..._core.processor import one_blas_thread
from ..._learning.context import NOISE, ContextLearner
from ..._learning.context_scoring import ContextTally
from ..._learning.lessons import Lesson, lesson_of
from ..._model.context_weights import NAME
from ..._model.model import Model
from ...errors import PipelineError
from ..doc.tree import sentences_of
from .learning import LearningComponent
from .scores import f_scores


def _lessons(examples: Iterable[Example]) -> list[Lesson]:
    lessons = (lesson_of(sentences_of(example.reference)) for example in examples)
    return [lesson for lesson in lessons if lesson.slots]


class ContextComponent(LearningComponent):
    """Revises `doc._.predicates`, and changes no tree. Each example must be a whole document.

    Like the component of arguments, it keeps and stores the tree network that its head reads.
    """

    def _learnt_model(self) -> Model:
        base = self._learner.model
        heads = base.weights.heads | {NAME: self._learner.weights().to_bytes()}
        return Model(base.source, replace(base.weights, heads=heads))

    def initialize(  # type: ignore[override]
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        from_scratch: bool = False,
    ) -> None:
        """Keep the head, to be fine-tuned. With `from_scratch`, or if there is none, start at random."""
        validate_get_examples(get_examples, f"{self.name}.initialize")
        if lessons := _lessons(get_examples()):
            self._start_learning(lessons, keep=not from_scratch)
        elif from_scratch:
            raise PipelineError("no example has context to learn from: KNP files need <rel> tags")

    def _start_learning(self, lessons: Sequence[Lesson], keep: bool) -> ContextLearner:
        self._learner, self._is_behind = ContextLearner(self._stage.model, lessons, keep), True
        return self._learner

    def _learn(self, examples: list[Example], drop: float) -> float | None:
        if lessons := _lessons(examples):
            learner = self._learner or self._start_learning(lessons, keep=True)
            with one_blas_thread:
                return learner.learn(lessons, drop, NOISE)
        return None

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return f_scores(
            examples,
            ContextTally(),
            "context",
            ("earlier", "noun", "pronoun"),
            is_labelled=lambda gold: gold.has_context,
        )
