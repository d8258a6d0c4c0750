"""The settings that `load`, `Parser`, the components and the command line share.

Each is stated once, here. The components' configs, the flags and the docstring of `load` are made
from these fields, and a test holds the public signatures to them. Every `Language()` imports this
module, so it imports little.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Literal, NamedTuple

from .._core.labels import EXCLUSIVE_SLOTS
from ..errors import PipelineError

# The stages, by the names that they have in a spaCy pipeline
TOKENIZER, GROUPER, FINDER = "tokenizer", "bunsetsu", "kakariuke"
KOREAN_TOKENIZER, KOREAN_FINDER = "Korean tokenizer", "kakariuke_ko"
_SEARCHERS = (FINDER, KOREAN_FINDER)


class Setting(NamedTuple):
    default: Any
    kind: Literal["flag", "number", "name", "names", "file", "files"]
    stages: tuple[str, ...]  # those that have it in their config
    help: str
    choices: tuple[str, ...] = ()  # all that it may be; or, for a file, the names of bundled ones
    adds: str | None = None  # the optional stage that any value but its default turns on
    implies: str | None = None  # another flag that it turns on
    has_flag: bool = True  # on the command line


def _setting(default: Any, kind: Any, stages: Any, help: str, **more: Any) -> Any:
    about = Setting(default, kind, stages, help, **more)
    return field(default=default, metadata={"about": about})


@dataclass(frozen=True)
class Settings:
    """Making one checks each value, and makes it plain: a path becomes a string, and a list a tuple."""

    weights: str | None = _setting(
        "bundled",
        "file",
        (GROUPER, FINDER),
        "A weights file or a teacher's folder, in place of the model's own.",
        choices=("bundled",),
        has_flag=False,
    )
    dictionary: str = _setting(
        "core",
        "name",
        (TOKENIZER,),
        "Sudachi's dictionary. The model was trained on core, and the others are installed apart.",
        choices=("small", "core", "full"),
    )
    split_mode: str | None = _setting(
        None,
        "name",
        (TOKENIZER,),
        "Sudachi's split mode. The default is A, on which the model was trained.",
        choices=("A", "B", "C"),
    )
    user_dictionaries: tuple[str, ...] = _setting(
        (), "files", (TOKENIZER,), "Compiled Sudachi user dictionaries."
    )
    hard_wrapped: bool = _setting(
        False,
        "flag",
        (TOKENIZER, GROUPER),
        "A single line break ends neither a word nor a sentence.",
    )
    split_sentences: bool = _setting(
        True,
        "flag",
        (GROUPER, KOREAN_TOKENIZER),
        "Find sentences where none are set.",
        has_flag=False,
    )
    spaced: bool = _setting(
        False,
        "flag",
        (TOKENIZER, GROUPER, FINDER),
        "Each piece between spaces is one bunsetsu. With a grammar, the dependencies then choose "
        "among each piece's readings.",
    )
    rules: str | None = _setting(
        None, "file", (GROUPER,), "A file of Cont and Termi rules, in place of the bundled one."
    )
    rules_only: bool = _setting(
        False, "flag", (), "Group bunsetsu by the rules alone, with no weights."
    )
    keep_entities: bool = _setting(
        False, "flag", (GROUPER,), "Keep each of `doc.ents` in one bunsetsu.", has_flag=False
    )
    grammar: str | None = _setting(
        None,
        "file",
        _SEARCHERS,
        "Take every arc and weight from a grammar.",
        choices=("ja", "ko"),
    )
    overlay: str | None = _setting(
        None,
        "file",
        (FINDER,),
        "A grammar whose frames and preferences correct the model.",
        choices=("ja",),
    )
    search: str = _setting(
        "chart",
        "name",
        _SEARCHERS,
        "The search: chart, bnb for branch and bound, or morphemes for Kwon and Yoon's chart, "
        "which needs a Korean grammar.",
    )
    budget: int | None = _setting(
        None,
        "number",
        _SEARCHERS,
        "The most partial problems of branch and bound, 5,000 by default; or the most steps of the "
        "chart over morphemes, 100,000 by default.",
    )
    nbest: int = _setting(0, "number", _SEARCHERS, "Also list this many of the best trees.")
    probabilities: bool = _setting(
        False, "flag", _SEARCHERS, "Fill in each bunsetsu's `prob`.", has_flag=False
    )
    exclusive_slots: tuple[str, ...] = _setting(
        EXCLUSIVE_SLOTS,
        "names",
        (FINDER,),
        "The cases that a predicate has at most once.",
        has_flag=False,
    )
    entities: bool = _setting(
        False, "flag", (), "Find names, dates and amounts.", adds="kakariuke_entities"
    )
    arguments: bool = _setting(
        False,
        "flag",
        (),
        "Find each predicate's arguments, with lemmas and features.",
        adds="kakariuke_arguments",
    )
    base_phrases: bool = _setting(
        False,
        "flag",
        (),
        "Divide each bunsetsu into base phrases, as the Kyoto corpora do, and give each its head.",
        adds="kakariuke_base_phrases",
    )
    context: bool = _setting(
        False,
        "flag",
        (),
        "Also find arguments in earlier sentences, referents, and nouns that name an event.",
        adds="kakariuke_context",
        implies="arguments",
    )
    asides: bool = _setting(
        False,
        "flag",
        (),
        "Parse the text in round brackets as sentences of its own.",
        adds="kakariuke_asides",
    )
    meanings: str | None = _setting(
        None,
        "file",
        (GROUPER,),
        "A file of endings, idioms and compound particles, in place of the bundled one.",
    )
    # Last, because its stage must run after all the others
    convention: str = _setting(
        "kyoto",
        "name",
        (),
        "Whose heads, labels and parts of speech the tokens have. Bunsetsu are the same under both.",
        choices=("kyoto", "ud"),
        adds="kakariuke_ud",
    )

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None:
                object.__setattr__(self, name, checked(name, value))
            elif name != "weights":  # where None means that there are none
                object.__setattr__(self, name, SETTINGS[name].default)


SETTINGS: dict[str, Setting] = {each.name: each.metadata["about"] for each in fields(Settings)}
# The optional stages, each with the flag that turns it on
SWITCHES = {about.adds: name for name, about in SETTINGS.items() if about.adds}


def checked(name: str, value: Any) -> Any:
    about = SETTINGS[name]
    if about.kind in ("names", "files"):
        is_several = isinstance(value, Iterable) and not isinstance(value, str)
        return tuple(_text(name, about, item) for item in (value if is_several else [value]))
    if about.kind == "flag":
        if isinstance(value, Iterable) or value not in (False, True):
            raise PipelineError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if about.kind == "number":
        if not isinstance(value, Real) or value % 1:
            raise PipelineError(f"{name} must be a whole number, not {value!r}")
        return int(value)  # type: ignore[call-overload]
    return _text(name, about, value)


def _text(name: str, about: Setting, value: Any) -> str:
    is_file = about.kind in ("file", "files")
    if about.choices and not is_file and value not in about.choices:
        *others, last = (f'"{choice}"' for choice in about.choices)
        raise PipelineError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")
    text = os.fspath(value) if is_file and isinstance(value, os.PathLike) else value
    if not isinstance(text, str):
        raise PipelineError(f"{name} takes a {'path' if is_file else 'string'}, not {value!r}")
    return "".join(text)  # a subclass of str cannot be stored in a config


def default_config(stage: str) -> dict[str, Any]:
    """An optional stage has weights too. Without any, it takes those of the stage before it."""
    config = {name: about.default for name, about in SETTINGS.items() if stage in about.stages}
    if stage == KOREAN_FINDER:
        config["grammar"] = "ko"
    return as_config(config | ({"weights": None} if stage in SWITCHES else {}))


def as_config(values: dict[str, Any]) -> dict[str, Any]:
    return {name: list(one) if isinstance(one, tuple) else one for name, one in values.items()}


def help_of(name: str) -> str:
    """With its default, if that says anything."""
    default = SETTINGS[name].default
    shown = ", ".join(default) if isinstance(default, tuple) else default
    return SETTINGS[name].help + f" Default: {shown}." * bool(default)


DEFAULTS = Settings()
