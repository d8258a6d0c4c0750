"""The settings that `load`, `Parser` and the command line share, and which stage each belongs to."""

from collections.abc import Mapping
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from .._grammar.grammar import Grammar
from .._model.model import BUNDLED
from ..errors import ModelError, PipelineError

_OF_TOKENIZER = ("split_mode", "user_dictionaries", "hard_wrapped", "spaced", "dictionary")
_OF_GROUPER = (
    "weights",
    "rules",
    "split_sentences",
    "hard_wrapped",
    "keep_entities",
    "meanings",
    "spaced",
)
_OF_SEARCH = ("grammar", "search", "budget", "nbest", "probabilities")
_OF_FINDER = ("weights", "overlay", "exclusive_slots", "spaced", *_OF_SEARCH)
_NAMES = sorted({"rules_only", "arguments", *_OF_TOKENIZER, *_OF_GROUPER, *_OF_FINDER})


class Settings(NamedTuple):
    """Only those that the user gave, so that a saved pipeline keeps its own for the rest."""

    tokenizer: dict[str, Any]
    grouper: dict[str, Any]
    finder: dict[str, Any]
    pipeline: Path | None  # the folder of a saved or installed pipeline
    is_korean: bool
    arguments: bool | None = None


def pipeline_folder(model: str | Path) -> Path | None:
    """Where a saved or installed pipeline has its files; None if `model` is not one."""
    path = Path(model)
    if (path / "config.cfg").is_file():
        return path
    if path.exists() or str(model) == BUNDLED or not str(model).replace("-", "_").isidentifier():
        return None
    try:
        metadata.distribution(str(model))
    except metadata.PackageNotFoundError:
        return None
    package = find_spec(str(model).replace("-", "_"))
    folders = package.submodule_search_locations or () if package else ()
    configs = (config for folder in folders for config in sorted(Path(folder).glob("*/config.cfg")))
    return next((config.parent for config in configs), None)


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return str(value) if isinstance(value, Path) else value


def read_settings(model: str | Path | None, given: Mapping[str, Any]) -> Settings:
    if unknown := sorted(set(given) - set(_NAMES)):
        raise PipelineError(f"{', '.join(unknown)} is not a setting; they are {', '.join(_NAMES)}")
    given = {name: _plain(value) for name, value in given.items() if value is not None}
    if isinstance(given.get("user_dictionaries"), str):
        given["user_dictionaries"] = [given["user_dictionaries"]]
    for name in ("rules_only", "user_dictionaries"):
        if not given.get(name):
            given.pop(name, None)
    pipeline = None if model is None else pipeline_folder(model)
    if model is not None and pipeline is None:
        if str(model) != BUNDLED and not Path(model).exists():
            raise ModelError(
                f"{model}: there is no such weights file, folder or installed pipeline"
            )
        given.setdefault(
            "weights", BUNDLED if str(model) == BUNDLED else str(Path(model).resolve())
        )

    def of(*names: str) -> dict[str, Any]:
        return {name: given[name] for name in names if name in given}

    if given.get("grammar") and Grammar.load(given["grammar"]).language == "ko":
        unused = {name for name, value in given.items() if value} - {"split_sentences", *_OF_SEARCH}
        if given.get("search") == "morphemes":  # that search always gives arguments
            unused.discard("arguments")
        if model is not None:
            unused = unused - {"weights"} | {"a model"}
        if unused:
            raise PipelineError(f"{', '.join(sorted(unused))} cannot be used with a Korean grammar")
        return Settings(of("split_sentences"), {}, of(*_OF_SEARCH), None, True)
    grouper = of(*_OF_GROUPER) | ({"weights": None} if given.get("rules_only") else {})
    return Settings(
        of(*_OF_TOKENIZER), grouper, of(*_OF_FINDER), pipeline, False, given.get("arguments")
    )


def settings_of_call(arguments: Mapping[str, Any]) -> Settings:
    """From the arguments of `load` or `Parser`, which name every setting for the sake of `help()`."""
    given = {name: arguments[name] for name in _NAMES}
    return read_settings(arguments["model"], given | arguments["unknown"])
