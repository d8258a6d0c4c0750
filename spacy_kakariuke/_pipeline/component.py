"""What the two components have in common: batching, weights, storage and spaCy's training loop."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

import srsly
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.util import logger
from spacy.vocab import Vocab
from thinc.api import Optimizer

from .._model.loss import backpropagate
from .._model.network import Network, Sizes
from .._model.scorer import Calibration
from .._model.storage import StoredModel, check_version
from .._model.vector import one_blas_thread
from .._model.vocabulary import frequent_features, prepare_all
from ..errors import ModelError, PipelineError
from .lessons import lessons_of_examples
from .weights import Weights

FORMAT_VERSION = 1
_FILE = "component.msgpack"
# Batches of about this size keep the network's activations in the processor's cache.
_BATCH_TOKENS = 2500
_Self = TypeVar("_Self", bound="Component")


class Component(Pipe):
    is_trainable = True
    _trains_arcs = False

    def __init__(self, vocab: Vocab, name: str, weights: str | None) -> None:
        self.vocab = vocab
        self.name = name
        self._weights = None if weights is None else Weights.shared(vocab, weights)

    def _annotate(self, docs: Sequence[Doc]) -> None:
        raise NotImplementedError

    def _texts(self) -> dict[str, str | None]:
        """The contents of the user's files, which are stored with the pipeline."""
        raise NotImplementedError

    def _restore_texts(self, texts: dict[str, str | None], source: str) -> None:
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        self._annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        batch: list[Doc] = []
        tokens = 0
        for doc in stream:
            batch.append(doc)
            tokens += len(doc)
            if len(batch) >= batch_size or tokens >= _BATCH_TOKENS:
                yield from self._run(batch)
                batch, tokens = [], 0
        if batch:
            yield from self._run(batch)

    def _run(self, docs: list[Doc]) -> Iterator[Doc]:
        try:
            self._annotate(docs)
        except Exception as error:
            if len(docs) == 1:
                self.get_error_handler()(self.name, self, docs, error)
            else:  # one bad Doc must not cost the others
                yield from (result for doc in docs for result in self._run([doc]))
        else:
            yield from docs

    @property
    def model(self) -> Any:
        """The Thinc model, once the weights have been used."""
        stored = self._weights and self._weights.loaded_model
        return stored.network.model if stored else None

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
        if self._weights is None:
            return
        skipped: Counter[str] = Counter()
        lessons = lessons_of_examples(list(get_examples()), skipped)
        for cause, count in skipped.items():
            logger.warning("%s: %d %s", self.name, count, cause)
        if from_scratch:
            if not lessons:
                raise PipelineError(
                    "no example holds a tree to learn from: make them with `kakariuke convert`"
                )
            self._weights.replace(StoredModel(Network(Sizes(**(sizes or {}))), Calibration(), {}))
        if lessons:
            self._weights.model.network.embedding.extend(
                frequent_features(lessons), randomly=from_scratch
            )
            self._weights.changed()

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
        if self._weights is not None and (lessons := lessons_of_examples(examples, Counter())):
            network = self._weights.model.network
            with one_blas_thread:
                losses[self.name] += backpropagate(
                    network, prepare_all(lessons, network), drop, self._trains_arcs
                )
            self._weights.changed(has_gradients=True)
            if sgd:
                self.finish_update(sgd)
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        if self._weights is not None:
            self._weights.finish_update(sgd)

    def use_params(self, params: dict[Any, Any]) -> AbstractContextManager[None]:
        return self._weights.use_params(params) if self._weights and self.model else nullcontext()

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        weights = self._weights.to_bytes() if self._weights else None
        return srsly.msgpack_dumps(
            {"format": FORMAT_VERSION, "texts": self._texts(), "weights": weights}
        )

    def from_bytes(self: _Self, data: bytes, *, exclude: Iterable[str] = ()) -> _Self:
        return self._restore(data, f"the stored component {self.name!r}")

    def _restore(self: _Self, data: bytes, source: str) -> _Self:
        try:
            # Not `srsly.msgpack_loads`, whose hooks build NumPy arrays from the data.
            stored = srsly.msgpack.Unpacker(max_buffer_size=len(data) + 1, raw=False)
            stored.feed(data)
            state = stored.unpack()
            check_version(state.get("format"), FORMAT_VERSION, source)
            texts, weights = dict(state["texts"]), state["weights"]
        except ModelError:
            raise
        except Exception as error:  # msgpack's errors have no common base
            raise ModelError(
                f"{source}: it is damaged ({error!r}): copy or save the pipeline again"
            ) from None
        self._restore_texts(texts, source)
        if weights is not None and self._weights is not None:  # a setting can switch them off
            self._weights = Weights.shared(self.vocab, source, weights)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / _FILE).write_bytes(self.to_bytes())

    def from_disk(self: _Self, path: str | Path, *, exclude: Iterable[str] = ()) -> _Self:
        file = Path(path) / _FILE
        try:
            data = file.read_bytes()
        except OSError as error:
            raise ModelError(f"{file}: {error.strerror}: copy or save the pipeline again") from None
        return self._restore(data, str(file))
