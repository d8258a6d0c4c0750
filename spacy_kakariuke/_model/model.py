"""A model as an engine holds it: weights or a teacher, read when first needed."""

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import ModelError, PipelineError
from .fast.arguments import FastArguments
from .fast.network import FastNetwork
from .heads import Head, read_head
from .scorer import Calibration, Scorer
from .weights import Weights, read_weights

if TYPE_CHECKING:
    from .trainable.network import Network

BUNDLED = "bundled"
BUNDLED_PATH = Path(__file__).parent.parent / "data" / "weights.npz"
# Each is a file of its own, so that a better one adds only itself to the history.
BUNDLED_HEADS = BUNDLED_PATH.with_name("heads")
_EMBEDDING_RATE = 5  # times the optimiser's

_Parsed = TypeVar("_Parsed")
_loading = threading.RLock()


def path_of(source: str | Path) -> Path:
    return BUNDLED_PATH if str(source) == BUNDLED else Path(source)


class Model:
    """`source` is a path, or "bundled". With `weights`, it only names them in messages."""

    def __init__(self, source: str, weights: Weights | None = None) -> None:
        self.source = source
        self.is_changed = False  # by training, since it was read
        self._weights = weights
        self._teacher: Any = None
        self._network: Network | None = None  # once there is one, it has the latest parameters
        self._scorer: Scorer | None = None
        self._has_gradients = False
        self._argument_scorer: FastArguments | None = None
        self._heads: dict[str, Any] = {}
        self._unchanged: Model | None = None

    @classmethod
    def from_bytes(cls, source: str, data: bytes | None) -> "Model":
        return cls(source, None if data is None else read_weights(io.BytesIO(data), source))

    def to_bytes(self) -> bytes | None:
        """None for a teacher, which stays in its folder."""
        return None if self._loaded is self._teacher else self.weights.to_bytes()

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_bytes, (self.source, self.to_bytes() if self.has_weights else None)

    @property
    def _loaded(self) -> Any:
        if not (self._weights or self._teacher):
            with _loading:
                if not (self._weights or self._teacher):
                    self._load(path_of(self.source))
        return self._weights or self._teacher

    def _load(self, path: Path) -> None:
        if path.is_dir():
            from .teacher import load_teacher

            self._teacher = load_teacher(path)
            return
        try:
            with open(path, "rb") as stream:
                weights = read_weights(stream, str(path))
            for file in sorted(BUNDLED_HEADS.glob("*.npz")) if path == BUNDLED_PATH else ():
                weights.heads[file.stem] = file.read_bytes()
            self._weights = weights
        except OSError as error:
            raise ModelError(f"{path}: cannot read the weights: {error.strerror}") from None

    @property
    def has_weights(self) -> bool:
        """Whether they have been read yet."""
        return self._weights is not None

    @property
    def weights(self) -> Weights:
        if self._loaded is self._teacher:
            raise PipelineError(f"{self.source} is a teacher, which only `kakariuke teach` trains")
        if self._network is None:
            return self._loaded
        return replace(self._loaded, **self._network.parameters())

    @property
    def unchanged(self) -> "Model":
        """The model as it was before any training."""
        return self._unchanged or self

    @property
    def argument_scorer(self) -> FastArguments:
        if self._argument_scorer is None:
            weights = None if self._loaded is self._teacher else self.weights
            if weights is None or weights.arguments is None:
                raise ModelError(
                    f"{self.source}: these weights have no argument scorer: use the bundled ones, or "
                    "add one with `kakariuke train CORPUS --arguments-only --start-from WEIGHTS`"
                )
            self._argument_scorer = FastArguments(weights.arguments, weights.bits)
        return self._argument_scorer

    def has_head(self, name: str) -> bool:
        return self._loaded is not self._teacher and name in self._loaded.heads

    def head(self, name: str, version: int, read: Callable[[Head], _Parsed]) -> _Parsed:
        """Read once, as `read_head` describes."""
        if name not in self._heads:
            if not self.has_head(name):
                raise ModelError(
                    f"{self.source}: these weights have no part for {name}: use the bundled ones, or "
                    "weights that were trained with `kakariuke train --start-from bundled`"
                )
            data = self._loaded.heads[name]
            self._heads[name] = read_head(data, f"{self.source} ({name})", version, read)
        return self._heads[name]

    @property
    def scorer(self) -> Scorer:
        if self._scorer is None:
            with _loading:
                if self._scorer is None:
                    is_teacher = self._loaded is self._teacher
                    self._scorer = self._teacher if is_teacher else FastNetwork(self.weights)
        return self._scorer

    @property
    def calibration(self) -> Calibration:
        return self._loaded.calibration

    @property
    def about(self) -> dict[str, Any]:
        return self._loaded.about

    @property
    def network(self) -> "Network":
        """The weights in the form that learns. Call `changed` after changing them."""
        if self._network is None:
            from .trainable.network import Network

            self._network = Network.of(self.weights)
        return self._network

    def restart(self, weights: Weights) -> None:
        self.changed()
        self._weights, self._teacher, self._network = weights, None, None

    def changed(self, has_gradients: bool = False) -> None:
        self._unchanged = self._unchanged or Model(self.source, self._weights)
        self._argument_scorer = None
        self._scorer, self.is_changed, self._has_gradients = None, True, has_gradients

    def finish_update(self, optimizer: Any) -> None:
        """Every component calls this after a step; only the first call has work to do."""
        if self._has_gradients:
            self.network.model.finish_update(optimizer)
            self.network.embedding.finish_update(_EMBEDDING_RATE * optimizer.learn_rate)
            self.changed()

    @contextmanager
    def use_params(self, params: dict[Any, Any]) -> Iterator[None]:
        self._scorer = None
        try:
            with self.network.model.use_params(params):
                yield
        finally:
            self._scorer = None
