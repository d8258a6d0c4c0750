"""What a saved pipeline holds: its config, and each stage's weights and the texts of the user's files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from .._core.versions import check_version
from ..errors import ModelError
from .settings import FINDER, GROUPER, KOREAN_FINDER, KOREAN_TOKENIZER, TOKENIZER

FORMAT_VERSION = 1
FILE = "component.msgpack"

Texts = dict[str, str | None]
_Contents = TypeVar("_Contents")


class SavedPipeline(NamedTuple):
    folder: Path
    configs: dict[str, dict[str, Any]]  # of its tokenizer and of each component
    active: list[str]  # the components that are not disabled


def read_pipeline(folder: Path) -> SavedPipeline:
    """It must have our components."""
    from confection import Config

    try:
        config = Config().from_disk(folder / "config.cfg")
        nlp, components = config["nlp"], config["components"]
        configs = {name: dict(components[name]) for name in nlp["pipeline"] if name in components}
        tokenizer = KOREAN_TOKENIZER if KOREAN_FINDER in configs else TOKENIZER
        configs[tokenizer] = dict(nlp["tokenizer"])
    except Exception as error:  # from configparser, confection or JSON
        cause = " ".join(str(error).split())[:300]
        raise ModelError(f"{folder}: the pipeline's config.cfg is damaged ({cause})") from None
    if KOREAN_FINDER not in configs and not {GROUPER, FINDER} <= set(configs):
        raise ModelError(f"{folder}: the pipeline lacks the component `bunsetsu` or `kakariuke`")
    active = [name for name in nlp["pipeline"] if name not in nlp.get("disabled", ())]
    return SavedPipeline(folder, configs, active)


class UserFile(Generic[_Contents]):
    """A file that a setting names. It may be gone, if a saved pipeline is about to bring its copy."""

    def __init__(self, path: str | None, load: Callable[[Any], _Contents]) -> None:
        self.path, self._load = path, load
        self._loaded = [load(path)] if path and Path(path).is_file() else []

    @property
    def contents(self) -> _Contents:
        self._loaded = self._loaded or [self._load(self.path)]
        return self._loaded[0]

    def restore(self, stored_path: str | None, read_copy: Callable[[], _Contents]) -> None:
        """A setting that differs from the stored one has been overridden on loading, and stays."""
        if self.path in (None, stored_path):
            self._loaded = [read_copy()]


def pack_stage(texts: Texts, weights: bytes | None) -> bytes:
    import srsly

    return srsly.msgpack_dumps({"format": FORMAT_VERSION, "texts": texts, "weights": weights})


def unpack_stage(data: bytes, source: str) -> tuple[Texts, bytes | None]:
    import srsly

    try:
        # Not `srsly.msgpack_loads`, whose hooks build NumPy arrays from the data.
        limits = ("max_buffer_size", "max_bin_len", "max_str_len")  # older srsly allows only 1 MB
        stored = srsly.msgpack.Unpacker(raw=False, **dict.fromkeys(limits, len(data) + 1))
        stored.feed(data)
        state: Any = stored.unpack()
        check_version(state.get("format"), FORMAT_VERSION, source)
        return dict(state["texts"]), state["weights"]
    except ModelError:
        raise
    except Exception as error:  # msgpack's errors have no common base
        raise ModelError(
            f"{source}: it is damaged ({error!r}): copy or save the pipeline again"
        ) from None


def read_stage_file(path: Path) -> tuple[bytes, str]:
    """Its contents and its name."""
    try:
        return path.read_bytes(), str(path)
    except OSError as error:
        raise ModelError(f"{path}: {error.strerror}: copy or save the pipeline again") from None
