"""The stages of each kind of text. Those that few users need are imported only when they are asked for."""

from .arguments.finder import ArgumentFinder
from .base_phrases.divider import PhraseDivider
from .bunsetsu.grouper import Grouper
from .context.finder import ContextFinder
from .entities.finder import EntityFinder
from .settings import KOREAN_FINDER, KOREAN_TOKENIZER, Settings
from .stage import Stage
from .tokens.segmenter import SudachiSegmenter
from .trees.finder import TreeFinder
from .universal.converter import UniversalConverter


def _optional() -> list[type[Stage]]:
    """They run in the order of their flags in `Settings`."""
    from .asides.finder import AsideFinder  # it runs an engine of its own

    return [
        EntityFinder,
        ArgumentFinder,
        ContextFinder,
        PhraseDivider,
        AsideFinder,
        UniversalConverter,
    ]


def japanese() -> list[type[Stage]]:
    return [SudachiSegmenter, Grouper, TreeFinder, *_optional()]


def spaced() -> list[type[Stage]]:
    from .spaced.pieces import SpacedGrouper
    from .spaced.segmenter import SpacedSegmenter
    from .spaced.trees import SpacedTreeFinder

    return [SpacedSegmenter, SpacedGrouper, SpacedTreeFinder, *_optional()]


def korean() -> list[type[Stage]]:
    from .korean.trees import KoreanTreeFinder
    from .korean.words import KiwiSegmenter

    return [KiwiSegmenter, KoreanTreeFinder]


def stage_class(name: str, settings: Settings) -> type[Stage]:
    is_korean = name in (KOREAN_TOKENIZER, KOREAN_FINDER)
    stages = korean() if is_korean else spaced() if settings.spaced else japanese()
    return next(stage for stage in stages if stage.name == name)
