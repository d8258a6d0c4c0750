"""The component: one stage of the engine, in a spaCy pipeline."""

import hashlib
import weakref
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.vocab import Vocab

from .._engine.analysis import Analysis
from .._engine.engine import run_stages
from .._engine.stage import BUNSETSU, Stage
from .._engine.stored import read_stage_file
from .._model.model import Model
from .doc.reading import DocReader, analysis_of_docs
from .doc.storing import DocWriter
from .handover import hand_over, take_over

# Batches of about this size keep the network's activations in the processor's cache.
_BATCH_TOKENS = 2500
_Self = TypeVar("_Self", bound="Component")

_models: "weakref.WeakValueDictionary[tuple[int, str], Model]" = weakref.WeakValueDictionary()
_owners: "weakref.WeakKeyDictionary[Model, Vocab]" = weakref.WeakKeyDictionary()


def shared_model(vocab: Vocab, source: str, data: bytes | None = None) -> Model:
    """One model for each pipeline and content.

    So a pipeline's components share one encoder, and training one pipeline spares the others.
    """
    key = (id(vocab), source if data is None else hashlib.sha256(data).hexdigest())
    model = _models.get(key)
    if model is None or model.is_changed:
        model = _models[key] = Model.from_bytes(source, data)
        _owners[model] = vocab  # keeps its id from being reused
    return model


class Setting:
    """An attribute of a component that is one of its stage's settings."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, component: Any, owner: type) -> Any:
        return self if component is None else getattr(component._stage.settings, self._name)

    def __set__(self, component: Any, value: Any) -> None:
        component._stage.change(**{self._name: value})


class _Resuming(Stage):
    def __init__(self, stages: Sequence[Stage]) -> None:
        super().__init__()
        self._stages = stages

    def run(self, analysis: Analysis) -> None:
        for stage in self._stages:
            stage.resume(analysis)


class Component(Pipe):
    """Reads what its stage requires from a batch of Docs, runs it, and writes what it provides.

    A subclass adds only training, scoring and methods for users.
    """

    is_trainable = False

    def __init__(self, vocab: Vocab, name: str, stage: Any) -> None:
        self.vocab, self.name, self._stage = vocab, name, stage
        self._writer = DocWriter(vocab, stage.provides + stage.revises, stage.language)
        self._hands_over = BUNSETSU in stage.provides
        self._earlier: list[Stage] = []

    def _follow(self, earlier: Sequence[Stage]) -> None:
        """Tell it of the stages that now run before it."""
        self._earlier = list(earlier)
        self._stage.follow(earlier)

    def _readers(self, docs: Sequence[Doc], wanted: Sequence[str]) -> list[Stage]:
        return [DocReader(docs, wanted), _Resuming(self._earlier)]

    def _ready_stage(self) -> Stage:
        """With all that has been learnt so far."""
        return self._stage

    def _write(self, docs: Sequence[Doc], pieces: list[Analysis], are_new: bool = False) -> None:
        self._writer.write(docs, pieces, are_new)

    def _annotate(self, docs: Sequence[Doc]) -> None:
        stage = self._ready_stage()
        if analysis := take_over(docs, stage):
            stage.run(analysis)
            pieces = [analysis]
        else:
            analysis = analysis_of_docs(docs, stage)
            pieces = list(run_stages([*self._readers(docs, stage.requires), stage], analysis))
        self._write(docs, pieces)
        if self._hands_over and pieces == [analysis]:
            hand_over(docs, analysis)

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

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._ready_stage().dump()

    def from_bytes(self: _Self, data: bytes, *, exclude: Iterable[str] = ()) -> _Self:
        return self._restore(data, f"the stored component {self.name!r}")

    def _restore(self: _Self, data: bytes, source: str) -> _Self:
        self._stage.restore(data, source, partial(shared_model, self.vocab))
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        file = self._stage.file_in(Path(path))
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(self.to_bytes())

    def from_disk(self: _Self, path: str | Path, *, exclude: Iterable[str] = ()) -> _Self:
        return self._restore(*read_stage_file(self._stage.file_in(Path(path))))


def stages_of(nlp: Language, components: Sequence[Any]) -> list[Stage]:
    """Those of its tokenizer and of these components that are ours."""
    segmenter = getattr(nlp.tokenizer, "segmenter", None)
    first = [segmenter] if isinstance(segmenter, Stage) else []
    return first + [one._stage for one in components if isinstance(one, Component)]


def link(nlp: Language, components: Sequence[Any]) -> None:
    """Let each of our components among these take what it shares with those before it."""
    ours = [one for one in components if isinstance(one, Component)]
    for number, component in enumerate(ours):
        component._follow(stages_of(nlp, ours[:number]))
        component._hands_over |= component is not ours[-1]
