"""What the components that can be trained have in common."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from spacy.training import Example, validate_examples
from thinc.api import Optimizer

from ..._model.model import Model
from ..component import Component

_Self = TypeVar("_Self", bound="LearningComponent")


class TrainedComponent(Component):
    """A step of spaCy's training loop."""

    is_trainable = True

    def _learn(self, examples: list[Example], drop: float) -> float | None:
        """Add to the gradients, and return the loss; or None if the examples teach it nothing."""
        raise NotImplementedError

    def finish_update(self, sgd: Optimizer) -> None:
        raise NotImplementedError

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        losses = {} if losses is None else losses
        examples = list(examples)
        validate_examples(examples, f"{self.name}.update")
        loss = self._learn(examples, drop)
        losses[self.name] = losses.get(self.name, 0.0) + (loss or 0.0)
        if sgd and loss is not None:
            self.finish_update(sgd)
        return losses


class LearningComponent(TrainedComponent):
    """Its stage is given what has been learnt only when it is next run or stored."""

    _learner: Any = None  # it has a `network`, once training has begun
    _is_behind = False  # whether the stage lacks what has been learnt

    def __reduce__(self) -> tuple[Any, ...]:
        self._ready_stage()
        return type(self).__new__, (type(self),), vars(self) | {"_learner": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)

    def _learnt_model(self) -> Model:
        raise NotImplementedError

    def _ready_stage(self) -> Any:
        if self._learner and self._is_behind:
            self._stage.model, self._is_behind = self._learnt_model(), False
        return self._stage

    @property
    def model(self) -> Any:
        """The Thinc model, once training has begun."""
        return self._learner.network.model if self._learner else None

    def finish_update(self, sgd: Optimizer) -> None:
        if self._learner:
            self._learner.network.model.finish_update(sgd)
            self._is_behind = True

    def use_params(self, params: dict[Any, Any]) -> AbstractContextManager[None]:
        return nullcontext()

    def _restore(self: _Self, data: bytes, source: str) -> _Self:
        self._learner = None
        return super()._restore(data, source)
