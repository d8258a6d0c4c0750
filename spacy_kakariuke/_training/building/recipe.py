"""The recipe of `kakariuke build`, as its config file gives it. `configs/bundled.cfg` explains each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from confection import Config

from ..._model.weights import Sizes
from ...errors import InputError
from ..fitting.arguments import ArgumentSchedule
from ..fitting.fit import Schedule
from .heads import HEADS


@dataclass(frozen=True)
class GoldSettings:
    seed: int
    corpora: list[str]
    partly_labelled: list[str]
    repeats: int


@dataclass(frozen=True)
class TeacherSettings:
    encoder: str
    layers: int
    frozen_layers: int
    epochs: int


@dataclass(frozen=True)
class RawSettings:
    quotas: dict[str, int]
    pool: int
    scout_epochs: int
    shards: int
    clause_sentences: int
    later_quotas: list[dict[str, int]] = field(default_factory=list)


@dataclass(frozen=True)
class StudentSettings:
    teacher_vectors: int
    text_vectors: int
    swapped_share: float
    clauses: int
    bits: int
    schedule: dict[str, Any]
    sizes: dict[str, int] = field(default_factory=dict)
    start_from: str | None = None
    dictionary: str | None = None
    kana_share: float = 0.0

    def __post_init__(self) -> None:
        Schedule(**self.schedule), Sizes(**self.sizes)  # so that a mistake is found at once


@dataclass(frozen=True)
class FinishSettings:
    shards: int
    clauses: int
    intransitives: int
    schedule: dict[str, Any]

    def __post_init__(self) -> None:
        Schedule(**self.schedule)


@dataclass(frozen=True)
class HeadSettings:
    names: Sequence[str]

    def __post_init__(self) -> None:
        if unknown := sorted(set(self.names) - set(HEADS)):
            raise ValueError(f"{', '.join(unknown)} is not a head; they are {', '.join(HEADS)}")


@dataclass(frozen=True)
class BuildRecipe:
    gold: GoldSettings
    teacher: TeacherSettings
    raw: RawSettings
    student: StudentSettings
    arguments: ArgumentSchedule | None = None
    finish: FinishSettings | None = None
    heads: HeadSettings = field(default_factory=lambda: HeadSettings(()))


def read_recipe(path: Path) -> BuildRecipe:
    try:
        config = Config().from_str(path.read_text(encoding="utf-8"))
        return BuildRecipe(
            GoldSettings(**config["gold"]),
            TeacherSettings(**config["teacher"]),
            RawSettings(**config["raw"]),
            StudentSettings(**config["student"]),
            ArgumentSchedule(**config["arguments"]) if "arguments" in config else None,
            FinishSettings(**config["finish"]) if "finish" in config else None,
            HeadSettings(**config.get("heads", {"names": ()})),
        )
    except OSError:
        raise
    except Exception as error:  # from configparser, confection, or a missing or unknown key
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        raise InputError(f"not a recipe like configs/bundled.cfg ({cause})", path) from None
