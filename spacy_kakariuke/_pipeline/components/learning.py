"""What the components that train a head of their own have in common."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from ..._model.model import Model
from ..component import Component

_Self = TypeVar("_Self", bound="LearningComponent")


class LearningComponent(Component):
    """Its stage is given what has been learnt only when it is next run or stored."""

    is_trainable = True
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

    def use_params(self, params: dict[Any, Any]) -> AbstractContextManager[None]:
        return nullcontext()

    def _restore(self: _Self, data: bytes, source: str) -> _Self:
        self._learner = None
        return super()._restore(data, source)
