"""The stage of `convention="ud"`."""

from functools import cache

from ..._model.heads import read_head
from ..._model.model import BUNDLED_HEADS
from ..analysis import Analysis
from ..stage import TREE, UNIVERSAL, OptionalStage
from .chooser import Chooser
from .models import HEAD_FORMAT, HEAD_NAME, Models, read_models
from .sheet import Sheet
from .table import UniversalTable
from .words import word_columns


@cache
def _bundled() -> Models:
    path = BUNDLED_HEADS / f"{HEAD_NAME}.npz"
    return read_head(path.read_bytes(), str(path), HEAD_FORMAT, read_models)


def chooser_of(analysis: Analysis, models: Models) -> Chooser:
    words = analysis.tokens.lexicon.column(word_columns)
    return Chooser(Sheet(analysis.trees, words), *models)


def convert(analysis: Analysis, models: Models) -> UniversalTable:
    table = UniversalTable(analysis.trees)
    table.fill(chooser_of(analysis, models))
    return table


class UniversalConverter(OptionalStage):
    """It reads no network's vectors, so the bundled head serves any weights that have none."""

    name, requires, provides = "kakariuke_ud", (TREE,), (UNIVERSAL,)

    @property
    def models(self) -> Models:
        if self.model.has_head(HEAD_NAME):
            return self.model.head(HEAD_NAME, HEAD_FORMAT, read_models)
        return _bundled()

    def check(self) -> None:
        _ = self.models

    def run(self, analysis: Analysis) -> None:
        analysis.universal = convert(analysis, self.models)
