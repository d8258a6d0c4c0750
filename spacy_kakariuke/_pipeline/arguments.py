"""The `kakariuke_arguments` component, which notes each predicate's arguments on the Doc."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Optimizer

from .._core.arrays import Ints
from .._core.processor import one_blas_thread
from .._document.meaning.meanings import Meanings, bundled_meanings
from .._document.sentence import Sentence
from .._engine.arguments.finder import ArgumentFinder
from .._engine.bunsetsu.grouping import Grouper, Groups
from .._learning.arguments import NOISE, ArgumentLearner
from .._learning.scoring import ArgumentTally
from .._model.model import BUNDLED, Model
from ..errors import PipelineError
from .component import Component, shared_model
from .doc import notes
from .doc.tree import sentences_of
from .doc.writing import write_found
from .handover import take_over_trees
from .parser import KakariukeParser
from .views import forget_views


def _golds(examples: Iterable[Example]) -> list[Sentence]:
    references = (example.reference for example in examples)
    return [gold for doc in references for gold in sentences_of(doc) if gold.has_arguments]


class ArgumentComponent(Component):
    """Sets `doc._.predicates`, and changes no tree.

    It keeps the tree network that its scorer reads, and stores it, so training the other components
    does not affect it. It takes the file of meanings from the pipeline's `bunsetsu`.
    """

    def __init__(self, vocab: Vocab, name: str, weights: str | None, others: Sequence[Any]) -> None:
        """Without `weights`, it takes those of the last of the `others` that has any."""
        stages = [other._stage for other in others if isinstance(other, Component)]
        models = [stage.model for stage in stages if stage.model and not weights]
        model = models[-1] if models else shared_model(vocab, weights or BUNDLED)
        super().__init__(vocab, name, ArgumentFinder(model))
        self._grouper = next((stage for stage in stages if isinstance(stage, Grouper)), None)
        for other in others:
            if isinstance(other, KakariukeParser):
                other.hands_over = True
        self._learner: ArgumentLearner | None = None
        self._is_behind = False  # whether the stage lacks what has been learnt

    def __reduce__(self) -> tuple[Any, ...]:
        self._catch_up()
        return type(self).__new__, (type(self),), vars(self) | {"_learner": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)

    @property
    def _meanings(self) -> Meanings:
        return self._grouper.meanings if self._grouper else bundled_meanings()

    def _catch_up(self) -> None:
        if self._learner and self._is_behind:
            base = self._learner.model
            weights = replace(base.weights, arguments=self._learner.network.weights())
            self._stage.model, self._is_behind = Model(base.source, weights), False

    def _annotate(self, docs: Sequence[Doc]) -> None:
        groups, tree = take_over_trees(docs)
        for doc in docs:
            notes.clear_notes(doc, notes.ARGUMENTS)
        self._write(docs, groups, tree)

    def _write(self, docs: Sequence[Doc], groups: Groups, tree: tuple[Ints, Ints]) -> None:
        self._catch_up()
        write_found(docs, groups.table, self._stage.find(groups, tree, self._meanings))
        forget_views(docs)

    @property
    def model(self) -> Any:
        """The Thinc model, once training has begun."""
        return self._learner.network.model if self._learner else None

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
        self._learner = ArgumentLearner(self._stage.model, golds, keep, meanings=self._meanings)
        self._is_behind = True
        return self._learner

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = list(examples)
        validate_examples(examples, f"{self.name}.update")
        if golds := _golds(examples):
            learner = self._learner or self._start_learning(golds, keep=True)
            with one_blas_thread:
                losses[self.name] += learner.learn(golds, drop, NOISE)
            if sgd:
                self.finish_update(sgd)
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        if self._learner:
            self._learner.network.model.finish_update(sgd)
            self._is_behind = True

    def use_params(self, params: dict[Any, Any]) -> AbstractContextManager[None]:
        return nullcontext()

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        tally, has_gold = ArgumentTally(), False
        for example in examples:
            golds = sentences_of(example.reference)
            if any(gold.has_arguments for gold in golds):
                tally.add(golds, sentences_of(example.predicted))
                has_gold = True
        figures = {
            "argument_f": tally.f1(),
            **{f"{kind}_f": tally.f1(kind) for kind in tally.KINDS},
        }
        return {name: value if has_gold else None for name, value in figures.items()}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        self._catch_up()
        return super().to_bytes()

    def _restore(self, data: bytes, source: str) -> "ArgumentComponent":
        self._learner = None
        return super()._restore(data, source)
