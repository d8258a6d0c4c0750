"""The engine: a segmenter, a grouper and a tree finder, put together from the user's settings."""

from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import Any, cast

from confection import Config

from .._model.model import BUNDLED, Model
from ..errors import ModelError
from .arguments.finder import ArgumentFinder, ParseWithArguments
from .bunsetsu.grouping import Grouper, Groups
from .korean import KiwiSegmenter, KoreanGrouper, KoreanTreeFinder
from .settings import Settings
from .spaced.parts import connect, grouper_class, segmenter_class, tree_finder_class
from .stored import Stage, read_stage_file, restore_stage
from .tokens.segmenter import Segmenter
from .trees.finder import TreeFinder
from .trees.table import Parse

COMPONENTS = ("bunsetsu", "kakariuke")
ARGUMENTS = "kakariuke_arguments"


class Engine:
    def __init__(
        self,
        segmenter: Segmenter,
        grouper: Grouper | KoreanGrouper,
        finder: TreeFinder,
        arguments: ArgumentFinder | None = None,
    ) -> None:
        self.segmenter, self.grouper, self.finder = segmenter, grouper, finder
        self.arguments = arguments

    def group(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
    ) -> Groups:
        """`constraints` and `cuts` are empty, or have an item for each text."""
        return self.grouper.group(self.segmenter.tokens(texts, cuts), constraints)

    def parse(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
    ) -> Parse:
        groups = self.group(texts, constraints, cuts)
        parse = self.finder.find(groups)
        if self.arguments is None or not isinstance(self.grouper, Grouper):
            return parse
        meanings = self.grouper.meanings
        found = self.arguments.find(groups, parse.tree(), meanings)
        # `Parse` is compiled and final, so what stands in for it cannot be a subclass.
        return cast(Parse, ParseWithArguments(parse, found, meanings))

    def explain(self, texts: Sequence[str], constraints: Sequence[Any] = ()) -> list[str]:
        """For each text, the rules and weights behind its arcs."""
        groups = self.group(texts, constraints)
        parse = self.finder.find(groups)
        by_text = [parse.sentences(text) for text in range(len(texts))]
        explained = self.finder.explain(groups, [one for found in by_text for one in found])
        return ["".join(next(explained) for _ in found) for found in by_text]


def read_config(folder: Path) -> dict[str, Any]:
    """A saved pipeline's, which must have our components."""
    try:
        config = Config().from_disk(folder / "config.cfg")
        names = set(config["nlp"]["pipeline"]) & set(config["components"])
    except Exception as error:  # from configparser, confection or JSON
        cause = " ".join(str(error).split())[:300]
        raise ModelError(f"{folder}: the pipeline's config.cfg is damaged ({cause})") from None
    if not names >= set(COMPONENTS):
        raise ModelError(f"{folder}: the pipeline lacks the component `bunsetsu` or `kakariuke`")
    return config


def wants_arguments(settings: Settings) -> bool:
    """Unless the user says, a saved pipeline does as it was saved."""
    if settings.arguments is not None or not settings.pipeline:
        return bool(settings.arguments)
    config = read_config(settings.pipeline)["nlp"]
    return ARGUMENTS in config["pipeline"] and ARGUMENTS not in config.get("disabled", ())


def _stage_settings(settings: Settings, config: Any) -> list[dict[str, Any]]:
    """Of the tokenizer, the grouper and the finder: those given, over those of a saved config."""
    saved: list[dict[str, Any]] = [{}, {}, {}]
    if config:
        saved = [config["nlp"]["tokenizer"], *(config["components"][name] for name in COMPONENTS)]
    return [
        {
            name: value
            for name, value in (stored | given).items()
            if name not in ("@tokenizers", "factory", "keep_entities")
            and (value or name != "user_dictionaries")
        }
        for stored, given in zip(saved, settings[:3], strict=True)
    ]


def _restore_stages(stages: dict[str, Stage], pipeline: Path, with_weights: bool) -> None:
    """Stages that were saved with the same weights share one model."""
    models: dict[bytes, Model] = {}

    def model_of(source: str, data: bytes) -> Model:
        if data not in models:
            models[data] = Model.from_bytes(source, data)
        return models[data]

    for name, stage in stages.items():
        data, source = read_stage_file(pipeline / name)
        restore_stage(stage, data, source, model_of if with_weights else None)


def make_engine(settings: Settings) -> Engine:
    """Of a saved pipeline, it takes only the tokenizer's settings and our own components."""
    if settings.is_korean:
        finder = KoreanTreeFinder(None, **settings.finder)
        return Engine(KiwiSegmenter(**settings.tokenizer), KoreanGrouper(), finder)
    config: Any = read_config(settings.pipeline) if settings.pipeline else None
    of_tokenizer, of_grouper, of_finder = _stage_settings(settings, config)
    named = cache(lambda source: None if source is None else Model(source))
    grouper = grouper_class(of_grouper.pop("spaced", False))(
        named(of_grouper.pop("weights", BUNDLED)), **of_grouper
    )
    tree_model = named(of_finder.pop("weights", BUNDLED))
    tree_finder = tree_finder_class(of_finder.pop("spaced", False))(tree_model, **of_finder)
    arguments, with_arguments = None, wants_arguments(settings)
    if settings.pipeline:
        stages: dict[str, Stage] = dict(zip(COMPONENTS, (grouper, tree_finder), strict=True))
        with_weights = "weights" not in settings.finder
        if with_arguments and with_weights and ARGUMENTS in config["nlp"]["pipeline"]:
            stages[ARGUMENTS] = arguments = ArgumentFinder(Model(BUNDLED))  # type: ignore[assignment]
        _restore_stages(stages, settings.pipeline, with_weights)
    if with_arguments:
        arguments = arguments or ArgumentFinder(
            tree_finder.model or grouper.model or tree_model or Model(BUNDLED)
        )
        arguments.require_scorer()
    segmenter = segmenter_class(of_tokenizer.pop("spaced", False))(**of_tokenizer)
    connect(segmenter, grouper, tree_finder)
    return Engine(segmenter, grouper, tree_finder, arguments)
