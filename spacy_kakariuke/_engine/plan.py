"""From what the user gave to the stages that are wanted, and the settings of each."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from .._model.model import BUNDLED
from ..errors import InputError, ModelError, PipelineError
from .settings import (
    FINDER,
    GROUPER,
    KOREAN_FINDER,
    KOREAN_TOKENIZER,
    SETTINGS,
    SWITCHES,
    TOKENIZER,
    Settings,
    as_config,
    checked,
    default_config,
)
from .stored import SavedPipeline, read_pipeline

_JAPANESE, _KOREAN = (TOKENIZER, GROUPER, FINDER), (KOREAN_TOKENIZER, KOREAN_FINDER)


class Plan(NamedTuple):
    given: dict[
        str, Any
    ]  # only those that the user gave: a saved pipeline keeps its own for the rest
    saved: SavedPipeline | None
    is_korean: bool

    @property
    def stages(self) -> list[str]:
        if self.is_korean:
            return list(_KOREAN)
        return [*_JAPANESE, *(stage for stage, flag in SWITCHES.items() if self.wants(flag))]

    def refuses(self, flag: str) -> bool:
        """Whether the user turned off an optional stage, or one that it needs."""
        about = SETTINGS[flag]
        is_off = flag in self.given and self.given[flag] == about.default
        return is_off or (about.implies is not None and self.refuses(about.implies))

    def wants(self, flag: str) -> bool:
        """Unless the user says, an optional stage is on if a saved pipeline has it on."""
        is_saved_on = self.saved is not None and SETTINGS[flag].adds in self.saved.active
        is_implied = any(
            SETTINGS[other].implies == flag and self.wants(other) for other in SETTINGS
        )
        return not self.refuses(flag) and (flag in self.given or is_saved_on or is_implied)

    def overrides(self, stage: str) -> dict[str, Any]:
        """What the user gave for one stage's config."""
        config = {name: one for name, one in self.given.items() if stage in SETTINGS[name].stages}
        if stage == GROUPER and self.given.get("rules_only"):
            config["weights"] = None
        return as_config(config)

    def is_saved(self, stage: str) -> bool:
        """An optional stage reads the network that it was saved with, so other weights bring their own."""
        is_replaced = stage in SWITCHES and "weights" in self.given
        return self.saved is not None and stage in self.saved.configs and not is_replaced

    def config(self, stage: str) -> dict[str, Any]:
        config = default_config(stage)
        if self.saved and self.is_saved(stage):
            config |= {key: one for key, one in self.saved.configs[stage].items() if key in config}
        return config | self.overrides(stage)

    def settings(self, stage: str) -> Settings:
        return Settings(**self.config(stage))


def pipeline_folder(model: str | Path) -> Path | None:
    """Where a saved or installed pipeline has its files; None if `model` is not one."""
    path = Path(model)
    if (path / "config.cfg").is_file():
        return path
    if path.exists() or str(model) == BUNDLED or not str(model).replace("-", "_").isidentifier():
        return None
    from importlib import metadata

    try:
        metadata.distribution(str(model))
    except metadata.PackageNotFoundError:
        return None
    package = find_spec(str(model).replace("-", "_"))
    folders = package.submodule_search_locations or () if package else ()
    configs = (config for folder in folders for config in sorted(Path(folder).glob("*/config.cfg")))
    return next((config.parent for config in configs), None)


def named_files(settings: Mapping[str, Any]) -> list[tuple[str, Path]]:
    """Each file that a setting names, with the name of the setting. Bundled ones are left out."""
    return [
        (name, Path(path))
        for name, about in SETTINGS.items()
        if about.kind in ("file", "files") and (value := settings.get(name))
        for path in (value if about.kind == "files" else [value])
        if path not in about.choices
    ]


def _check_files(given: dict[str, Any], saved: SavedPipeline | None) -> None:
    """Now, and not at the first text. A saved pipeline has its own copies of those that it names."""
    configs = saved.configs.values() if saved else ()
    for name, path in named_files(given):
        if path.exists() or any(config.get(name) == given[name] for config in configs):
            continue
        if name == "weights":
            raise ModelError(f"{path}: cannot read the weights: No such file or directory")
        if name != "user_dictionaries":  # the tokenizer opens them at once
            raise InputError("No such file or directory", path)


def _check_korean(given: dict[str, Any], has_model: bool) -> None:
    usable = {name for name, about in SETTINGS.items() if set(about.stages) & set(_KOREAN)}
    unused = {name for name, value in given.items() if value} - usable
    if given.get("convention") == SETTINGS["convention"].default:
        unused.discard("convention")
    if given.get("search") == "morphemes":  # that search always gives arguments
        unused.discard("arguments")
    if has_model:
        unused = unused - {"weights"} | {"a model"}
    if unused:
        raise PipelineError(f"{', '.join(sorted(unused))} cannot be used with a Korean grammar")


def _is_korean_grammar(source: str) -> bool:
    from .._grammar.grammar import Grammar

    return Grammar.load(source).language == "ko"


def make_plan(arguments: Mapping[str, Any]) -> Plan:
    """From the arguments of `load`. None stands for a setting that was not given."""
    model = arguments.get("model")
    if unknown := sorted(set(arguments) - {"model", *SETTINGS}):
        names = ", ".join(sorted(SETTINGS))
        raise PipelineError(f"{', '.join(unknown)} is not a setting; they are {names}")
    given = {
        name: checked(name, value)
        for name, value in arguments.items()
        if name != "model" and value is not None
    }
    if not given.get("user_dictionaries"):
        given.pop("user_dictionaries", None)
    for name, about in SETTINGS.items():
        if about.implies and given.get(name) and given.get(about.implies) is False:
            raise PipelineError(f"{name} needs {about.implies}, which is turned off")
    folder = None if model is None else pipeline_folder(model)
    saved = read_pipeline(folder) if folder else None
    if model is not None and saved is None:
        if str(model) != BUNDLED and not Path(model).exists():
            raise ModelError(
                f"{model}: there is no such weights file, folder or installed pipeline"
            )
        given.setdefault(
            "weights", BUNDLED if str(model) == BUNDLED else str(Path(model).resolve())
        )
    _check_files(given, saved)
    if saved and KOREAN_FINDER in saved.configs:
        search = given.get("search", saved.configs[KOREAN_FINDER].get("search"))
        _check_korean(given | {"search": search}, has_model="grammar" in given)
        return Plan(given, saved, True)
    is_korean = bool(given.get("grammar")) and _is_korean_grammar(given["grammar"])
    if is_korean:
        _check_korean(given, has_model=model is not None)
    return Plan(given, saved, is_korean)


def plan_of_call(arguments: Mapping[str, Any]) -> Plan:
    """From the locals of `load` or `Parser`, which name every setting for the sake of `help()`."""
    return make_plan(
        {name: arguments[name] for name in ("model", *SETTINGS)} | arguments["unknown"]
    )
