"""Which parts the setting `spaced` gives an engine or a pipeline, and how they find each other."""

from ..bunsetsu.grouping import Grouper
from ..tokens.segmenter import SudachiSegmenter
from ..trees.finder import TreeFinder
from .pieces import SpacedGrouper
from .segmenter import SpacedSegmenter
from .trees import SpacedTreeFinder


def segmenter_class(spaced: bool) -> type[SudachiSegmenter]:
    return SpacedSegmenter if spaced else SudachiSegmenter


def grouper_class(spaced: bool) -> type[Grouper]:
    return SpacedGrouper if spaced else Grouper


def tree_finder_class(spaced: bool) -> type[TreeFinder]:
    return SpacedTreeFinder if spaced else TreeFinder


def connect(segmenter: object, *stages: object) -> None:
    """Tell a segmenter of spaced text of the stages that follow it. Any other part is left alone."""
    if isinstance(segmenter, SpacedSegmenter):
        for stage in stages:
            if isinstance(stage, SpacedGrouper):
                segmenter.grouper = stage
            elif isinstance(stage, SpacedTreeFinder):
                segmenter.finder, stage.segmenter = stage, segmenter
