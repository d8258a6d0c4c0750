"""Train the tree network, which `bunsetsu` and `kakariuke` share, in spaCy's training loop."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from spacy.language import Language
from spacy.training import Example, validate_get_examples
from spacy.util import logger
from thinc.api import Optimizer

from ..._core.processor import one_blas_thread
from ..._model.model import Model
from ..._model.trainable.loss import backpropagate
from ..._model.trainable.network import Network
from ..._model.trainable.vocabulary import frequent_features, prepare_all
from ..._model.weights import Sizes, Weights
from ...errors import PipelineError
from .examples import targets_of_examples
from .learning import TrainedComponent


class NetworkComponent(TrainedComponent):
    _trains_arcs = False

    @property
    def _model(self) -> Model | None:
        return self._stage.model

    @property
    def model(self) -> Any:
        """The Thinc model, once the weights have been used."""
        return self._model.network.model if self._model and self._model.has_weights else None

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        from_scratch: bool = False,
        sizes: dict[str, int] | None = None,
    ) -> None:
        """Keep the weights, to be fine-tuned; or with `from_scratch`, start from random ones."""
        validate_get_examples(get_examples, f"{self.name}.initialize")
        if self._model is None:
            return
        counts: Counter[str] = Counter()
        targets = targets_of_examples(list(get_examples()), counts)
        for cause, count in counts.items():
            logger.warning("%s: %d %s", self.name, count, cause)
        if from_scratch:
            if not targets:
                raise PipelineError(
                    "no example holds a tree to learn from: make them with `kakariuke convert`"
                )
            self._model.restart(Weights(**Network(Sizes(**(sizes or {}))).parameters()))
        if targets:
            self._model.network.embedding.extend(frequent_features(targets), randomly=from_scratch)
            self._model.changed()

    def _learn(self, examples: list[Example], drop: float) -> float | None:
        if self._model is None or not (targets := targets_of_examples(examples, Counter())):
            return None
        network = self._model.network
        with one_blas_thread:
            loss = backpropagate(network, prepare_all(targets, network), drop, self._trains_arcs)
        self._model.changed(has_gradients=True)
        return loss

    def finish_update(self, sgd: Optimizer) -> None:
        if self._model is not None:
            self._model.finish_update(sgd)

    def use_params(self, params: dict[Any, Any]) -> AbstractContextManager[None]:
        model = self._model
        return model.use_params(params) if model and model.is_changed else nullcontext()
