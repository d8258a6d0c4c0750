"""A stage: one step of the engine, which says what it needs of an analysis and what it adds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._model.model import BUNDLED, Model
from .settings import DEFAULTS, Settings
from .stored import FILE, Texts, pack_stage, unpack_stage

if TYPE_CHECKING:
    from .analysis import Analysis
    from .tokens.batch import Splitting

# What every engine gives. Any other name is that of a layer.
TOKENS, BUNSETSU, TREE = "tokens", "bunsetsu", "tree"
UNIVERSAL = "universal"  # the tree as UD Japanese has it, which is a table too
# A stage that `looks_back` can count on this many earlier sentences of the document, but only on
# those that start no more than this many characters before the sentence at hand.
LOOK_BACK, LOOK_BACK_CHARACTERS = 64, 3000

OpenModel = Callable[[str], Model]
RestoreModel = Callable[[str, bytes], Model]


class Stage:
    """Many threads can run one. A sentence's result must not depend on the rest of its batch."""

    name: str  # in a spaCy pipeline
    requires: tuple[str, ...] = ()
    provides: tuple[str, ...] = ()
    revises: tuple[str, ...] = ()  # those of the layers that it requires whose notes it changes
    language = "ja"
    looks_back = False

    def __init__(self, model: Model | None = None, settings: Settings = DEFAULTS) -> None:
        self.model, self.settings = model, settings

    @classmethod
    def make(cls, settings: Settings, open_model: OpenModel, earlier: Sequence["Stage"]) -> "Stage":
        """`open_model` lets stages share a model."""
        stage = cls(open_model(settings.weights) if settings.weights else None, settings)
        stage.follow(earlier)
        return stage

    def follow(self, earlier: Sequence["Stage"]) -> None:
        """Take what it shares with the stages that run before it."""

    def change(self, **settings: Any) -> None:
        self.settings = replace(self.settings, **settings)

    @property
    def splitting(self) -> "Splitting | None":
        """How it finds sentences, if it does."""
        return None

    def check(self) -> None:
        """Say now, and not at the first text, if it cannot run."""

    def run(self, analysis: "Analysis") -> None:
        raise NotImplementedError

    def resume(self, analysis: "Analysis") -> None:
        """What it provides has just been read back from Docs. Restore what those cannot hold."""

    def file_in(self, folder: Path) -> Path:
        """Where a saved pipeline has its `dump`. `folder` is the path that spaCy gives the component."""
        return folder / FILE

    def dump(self) -> bytes:
        return pack_stage(self.file_texts(), self.model.to_bytes() if self.model else None)

    def restore(self, data: bytes, source: str, restore_model: RestoreModel | None) -> None:
        """Without `restore_model`, it keeps the weights that it has."""
        texts, weights = unpack_stage(data, source)
        self.restore_file_texts(texts, source)
        # A setting can switch the weights off.
        if restore_model and weights is not None and self.model is not None:
            self.model = restore_model(source, weights)

    def file_texts(self) -> Texts:
        """The contents of the user's files, which are stored with a pipeline."""
        return {}

    def restore_file_texts(self, texts: Texts, source: str) -> None:
        """The opposite of `file_texts`."""


class OptionalStage(Stage):
    """One that a flag turns on. It reads the vectors of the last model before it, unless it has its own."""

    @property
    def model(self) -> Model:
        """With the vectors that its head was trained on, even while the trees are being trained."""
        return self._model.unchanged

    @model.setter
    def model(self, model: Model) -> None:
        self._model = model

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_model": self.model}

    @classmethod
    def make(cls, settings: Settings, open_model: OpenModel, earlier: Sequence[Stage]) -> Stage:
        models = [stage.model for stage in earlier if stage.model and not settings.weights]
        # Under a grammar, the finder has no model, but still names the user's weights.
        named = settings.weights or (earlier and earlier[-1].settings.weights) or BUNDLED
        stage = cls(models[-1] if models else open_model(named), settings)
        stage.follow(earlier)
        return stage
