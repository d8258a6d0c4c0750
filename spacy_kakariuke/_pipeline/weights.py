"""The weights of a pipeline. Both components hold the same object, and so share one encoder."""

import hashlib
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spacy.vocab import Vocab
from thinc.api import Optimizer

from .._model import storage
from .._model.scorer import Calibration, Scorer
from .._model.storage import StoredModel
from .._model.tuned import TunedNetwork
from ..errors import ModelError, PipelineError

BUNDLED = "bundled"
BUNDLED_PATH = Path(__file__).parent.parent / "data" / "weights.npz"
EMBEDDING_RATE = 5  # times the optimiser's

_shared: "weakref.WeakValueDictionary[tuple[int, str], Weights]" = weakref.WeakValueDictionary()
_loading = threading.RLock()


class Weights:
    """`source` is read when first needed: a pipeline that is being restored brings its own."""

    def __init__(self, source: str, model: StoredModel | None = None) -> None:
        self.source = source
        self._model = model
        self._scorer: Scorer | None = None
        self._teacher: Any = None
        self._has_gradients = False
        self._owner: Vocab | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {"source": self.source, "data": self.to_bytes() if self._model else None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        model = storage.load(state["data"], state["source"]) if state["data"] else None
        Weights.__init__(self, state["source"], model)

    @classmethod
    def shared(cls, vocab: Vocab, source: str, data: bytes | None = None) -> "Weights":
        """One object for each pipeline and content, so that training one pipeline spares others."""
        key = (id(vocab), source if data is None else hashlib.sha256(data).hexdigest())
        weights = _shared.get(key)
        if weights is None:
            weights = _shared[key] = cls(
                source, None if data is None else storage.load(data, source)
            )
            weights._owner = vocab  # keeps its id from being reused
        return weights

    def _load(self) -> None:
        with _loading:
            if self._model or self._teacher:
                return
            path = BUNDLED_PATH if self.source == BUNDLED else Path(self.source)
            if path.is_dir():
                from .._teacher import load_teacher

                self._teacher = load_teacher(path)
                return
            try:
                data = path.read_bytes()
            except OSError as error:
                raise ModelError(f"{path}: cannot read the weights: {error.strerror}") from None
            self._model = storage.load(data, str(path))

    @property
    def loaded_model(self) -> StoredModel | None:
        return self._model

    @property
    def model(self) -> StoredModel:
        self._load()
        if self._model is None:
            raise PipelineError("a teacher is trained with `kakariuke teach`, not through spaCy")
        return self._model

    @property
    def scorer(self) -> Scorer:
        if self._scorer is None:
            with _loading:
                self._load()
                self._scorer = self._scorer or self._teacher or TunedNetwork(self.model.network)
        return self._scorer

    @property
    def calibration(self) -> Calibration:
        self._load()
        return (self._teacher or self.model).calibration

    @property
    def about(self) -> dict[str, Any]:
        self._load()
        return (self._teacher or self.model).about

    def to_bytes(self) -> bytes | None:
        """None for a teacher, which stays in its folder."""
        self._load()
        return storage.dump(self._model) if self._model else None

    def replace(self, model: StoredModel) -> None:
        self._model, self._teacher = model, None
        self.changed()

    def changed(self, has_gradients: bool = False) -> None:
        self._scorer = None
        self._has_gradients = has_gradients
        for key in [key for key, weights in _shared.items() if weights is self]:
            del _shared[key]

    def finish_update(self, optimizer: Optimizer) -> None:
        """Both components call this after a step; only the first call has work to do."""
        if self._has_gradients:
            self.model.network.model.finish_update(optimizer)
            self.model.network.embedding.finish_update(EMBEDDING_RATE * optimizer.learn_rate)
            self.changed()

    @contextmanager
    def use_params(self, params: dict[Any, Any]) -> Iterator[None]:
        self._scorer = None
        try:
            with self.model.network.model.use_params(params):
                yield
        finally:
            self._scorer = None
