"""The `kakariuke_arguments` component, which notes each predicate's arguments on the Doc."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from spacy.language import Language
from spacy.training import Example, validate_get_examples

from ..._core.processor import one_blas_thread
from ..._document.sentence import Sentence
from ..._learning.arguments import NOISE, ArgumentLearner
from ..._learning.scoring import ArgumentTally
from ..._model.model import Model
from ...errors import PipelineError
from ..doc.tree import sentences_of
from .learning import LearningComponent
from .scores import f_scores


def _golds(examples: Iterable[Example]) -> list[Sentence]:
    references = (example.reference for example in examples)
    return [gold for doc in references for gold in sentences_of(doc) if gold.has_arguments]


class ArgumentComponent(LearningComponent):
    """Sets `doc._.predicates`, and changes no tree.

    It keeps the tree network that its scorer reads, and stores it, so training the other components
    does not affect it. It takes the file of meanings from the pipeline's `bunsetsu`.
    """

    def _learnt_model(self) -> Model:
        base = self._learner.model
        return Model(base.source, replace(base.weights, arguments=self._learner.network.weights()))

    def initialize(  # type: ignore[override]
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        from_scratch: bool = False,
    ) -> None:
        """Keep the scorer, to be fine-tuned. With `from_scratch`, or if there is none, start at random."""
        validate_get_examples(get_examples, f"{self.name}.initialize")
        golds = _golds(get_examples())
        if golds:
            self._start_learning(golds, keep=not from_scratch)
        elif from_scratch:
            raise PipelineError("no example has arguments to learn from: KNP files need <rel> tags")

    def _start_learning(self, golds: Sequence[Sentence], keep: bool) -> ArgumentLearner:
        self._learner = ArgumentLearner(
            self._stage.model, golds, keep, meanings=self._stage.meanings
        )
        self._is_behind = True
        return self._learner

    def _learn(self, examples: list[Example], drop: float) -> float | None:
        if golds := _golds(examples):
            learner = self._learner or self._start_learning(golds, keep=True)
            with one_blas_thread:
                return learner.learn(golds, drop, NOISE)
        return None

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return f_scores(
            examples,
            ArgumentTally(),
            "argument",
            ArgumentTally.KINDS,
            is_labelled=lambda gold: gold.has_arguments,
        )
