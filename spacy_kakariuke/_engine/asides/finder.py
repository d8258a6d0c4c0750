"""Parse each aside as a text of its own, by the very stages that parsed the sentence around it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..._document.layers import ASIDES
from ..._document.sentence import Sentence
from ..._text.markup import find_asides, find_markup
from ...errors import PipelineError
from ..analysis import Analysis
from ..engine import Engine
from ..stage import TOKENS, TREE, Stage
from ..tokens.segmenter import SudachiSegmenter
from .clauses import drop_false_predicates

MAX_DEPTH = 8
_OPENER = re.compile("[(（]")
_WORD = re.compile(r"\w")
_CHARACTERS_BEFORE = 30


class _Aside(NamedTuple):
    text: str
    host: int  # its bunsetsu in the batch
    distance: int  # from the start of that
    before: str  # the text that it may be the reading of


def _spans(sentence: str) -> list[tuple[int, int]]:
    """Without the brackets. Those of a face mark or of a link's address are markup."""
    markup = find_markup(sentence)
    return [
        (start + 1, end - 1)
        for start, end in find_asides(sentence)
        if _WORD.search(sentence, start, end)
        and not any(one.start <= start < one.end for one in markup)
    ]


def _asides_of(analysis: Analysis) -> Iterator[_Aside]:
    table, bounds = analysis.groups.table, analysis.groups.grouping.bounds.tolist()
    tokens = table.tokens
    for number in range(table.text_bounds[analysis.repeated], table.sentences):
        first, after = bounds[number : number + 2]
        origin, end = table.start(first), table.end(after - 1)
        if not _OPENER.search(tokens.text, origin, end):
            continue
        for start, stop in _spans(tokens.text[origin:end]):
            start, stop = origin + start, origin + stop
            host = bisect_right(range(after), start, first, key=table.start) - 1
            before = tokens.text[max(start - 1 - _CHARACTERS_BEFORE, origin) : start - 1]
            yield _Aside(tokens.text[start:stop], host, start - table.start(host), before)


class AsideFinder(Stage):
    name, requires, provides = "kakariuke_asides", (TREE,), (ASIDES.name,)
    _stages: Sequence[Stage] = ()

    def follow(self, earlier: Sequence[Stage]) -> None:
        """In a pipeline with another tokenizer, the asides get ours."""
        has_tokenizer = any(TOKENS in stage.provides for stage in earlier)
        self._stages = [*earlier] if has_tokenizer else [SudachiSegmenter(), *earlier]

    def run(self, analysis: Analysis) -> None:
        if not any(TREE in stage.provides for stage in self._stages):
            raise PipelineError(f"add `{self.name}` after `bunsetsu` and `kakariuke`")
        self._add_asides(Engine(self._stages), analysis, 1)

    def _add_asides(self, engine: Engine, analysis: Analysis, depth: int) -> None:
        notes: list[Any] = [None] * analysis.groups.table.size
        for end in analysis.groups.grouping.bounds[1:].tolist():
            notes[end - 1] = ()
        asides = list(_asides_of(analysis)) if depth <= MAX_DEPTH else []
        for aside, sentence in self._parsed(engine, asides, depth):
            if sentence.has_arguments:
                before = "" if sentence.offset else aside.before
                drop_false_predicates(sentence, before, engine.stages[0])
            notes[aside.host] = (
                *(notes[aside.host] or ()),
                ASIDES.packed(sentence, -aside.distance),
            )
        analysis.notes[ASIDES] = notes

    def _parsed(
        self, engine: Engine, asides: list[_Aside], depth: int
    ) -> Iterator[tuple[_Aside, Sentence]]:
        for piece in engine.analyse([aside.text for aside in asides]) if asides else ():
            self._add_asides(engine, piece, depth + 1)
            for text in range(piece.repeated, len(piece.texts)):
                for sentence in piece.sentences(text, with_morphemes=True):
                    yield asides[piece.places[text].given], sentence
