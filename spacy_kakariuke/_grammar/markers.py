"""Hirakawa's semantic markers (section 2.2.2, knowledge a): what kind of thing a noun names."""

from functools import cache
from pathlib import Path

from .._core.word import PatternTable, Word
from .features import Atoms
from .reader import GrammarFile, read_grammar

MARKER = "marker"
BUNDLED_MARKERS = Path(__file__).parent.parent / "data" / "ja.markers"
NOUN_TAGS = ("名詞", "代名詞", "接尾辞-名詞的")


@cache
def bundled_markers() -> GrammarFile:
    return read_grammar(BUNDLED_MARKERS.read_text(encoding="utf-8"), BUNDLED_MARKERS.name)


class Markers:
    """A file's own `marker` lines, and behind them the bundled ones. A look-up takes constant time.

    The bundled markers serve a Japanese file that looks at the feature `marker`, unless it is of version 1
    and gives that feature by lines of its own.
    """

    def __init__(self, file: GrammarFile) -> None:
        has_own_scheme = file.is_version_1 and f"{MARKER}=" in file.first_lines and not file.markers
        is_served = file.language == "ja" and not has_own_scheme and file.tests(MARKER)
        bundled = bundled_markers() if is_served else GrammarFile()
        self._own, self._listed = file.markers, bundled.markers
        self._by_tag = PatternTable(
            (word, given.features.atoms(MARKER)) for word, given in bundled.words["word"]
        )

    def of(self, root: Word, compound: str) -> Atoms | None:
        spellings = (compound, root.lemma, root.norm)
        if self._own and (own := next(filter(None, map(self._own.get, spellings)), None)):
            return own
        if not self._listed or not root.tag.startswith(NOUN_TAGS):
            return None
        if tagged := self._by_tag.matches(root):
            return tagged[-1]
        return next(filter(None, map(self._listed.get, spellings)), None)
