"""Cut a large batch into pieces between its sentences, so that memory does not grow with a text.

Tokens are small, and are made for whole texts, as are the sentences and the markup. Vectors and graphs
are large, and are made for one piece at a time. So cutting changes no result.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Ints
from .._text.markup import Markup
from .analysis import Analysis, Place
from .bunsetsu.constraints import Constraint
from .stage import LOOK_BACK, LOOK_BACK_CHARACTERS
from .tokens.batch import Batch, Splitting
from .tokens.table import TokenTable

PIECE_CHARACTERS = 20_000


class _Passage(NamedTuple):
    """Whole sentences of one text, by their tokens."""

    text: int
    first: int
    end: int


def pieces_of(analysis: Analysis, splitting: Splitting, looks_back: bool) -> Iterator[Analysis]:
    """Of an analysis that has only its tokens."""
    if len(analysis.tokens.table.text) <= 2 * PIECE_CHARACTERS:
        return iter([analysis])
    return _Cutter(analysis, splitting).pieces(looks_back)


def _extent(constraint: Constraint) -> tuple[int, int]:
    """The characters that must stay in one passage."""
    start, end = constraint.start, constraint.end
    if constraint.is_span:
        return start, end or start
    return min(start, start if end is None else end), max(start, end or 0) + 1


class _Cutter:
    def __init__(self, analysis: Analysis, splitting: Splitting) -> None:
        self._whole, self._table = analysis, analysis.tokens.table
        batch = Batch(analysis.tokens, splitting, is_japanese=analysis.language == "ja")
        self._markup: Mapping[int, list[Markup]] = batch.markup
        self._marks = self._table.marks()
        self._marks[:, 1] = -1
        self._marks[self._table.sentence_tokens(), 1] = 1

    def pieces(self, looks_back: bool) -> Iterator[Analysis]:
        units, size = self._units(), self._size
        first = 0
        while first < len(units):
            end, characters = first + 1, size(units[first])
            while end < len(units) and characters + size(units[end]) <= PIECE_CHARACTERS:
                end, characters = end + 1, characters + size(units[end])
            before = _joined(units[self._start_of_window(units, first) : first] * looks_back)
            yield self._analysis([*before, *_joined(units[first:end])], len(before))
            first = end

    def _size(self, passage: _Passage) -> int:
        return self._table.start(passage.end) - self._table.start(passage.first)

    def _units(self) -> list[_Passage]:
        """Each sentence, or several that a constraint ties together. An empty text is one too."""
        table = self._table
        units: list[_Passage] = []
        firsts = table.sentence_tokens()
        is_tied = np.zeros(len(table.text) + 1, dtype=bool)
        for offset, of_text in zip(table.text_offsets, self._whole.constraints, strict=False):
            for start, end in map(_extent, of_text):
                is_tied[offset + start + 1 : offset + end] = True
        cuts = firsts[~is_tied[table.token_starts()[firsts]]].tolist()
        for text in range(len(table.texts)):
            first, end = table.text_bounds[text : text + 2]
            inner = cuts[bisect_left(cuts, first + 1) : bisect_left(cuts, end)]
            units += map(_Passage, [text] * (len(inner) + 1), [first, *inner], [*inner, end])
        return units

    def _start_of_window(self, units: Sequence[_Passage], first: int) -> int:
        places, table = self._whole.places, self._table
        document, sentences, characters = places[units[first].text].document, 0, 0
        while first and sentences < LOOK_BACK and characters <= LOOK_BACK_CHARACTERS:
            text, start, end = units[first - 1]
            if places[text].document != document:
                break
            first -= 1
            sentences += bool(table.text[table.start(start) : table.start(end)].strip())
            characters += self._size(units[first])
        return first

    def _analysis(self, passages: list[_Passage], repeated: int) -> Analysis:
        whole, table = self._whole, self._table
        texts, places, constraints, markup, bounds = [], [], [], {}, [0]
        for number, (text, first, end) in enumerate(passages):
            start, stop = (table.start(token) - table.text_offsets[text] for token in (first, end))
            given, document, offset, _ = whole.places[text]
            texts.append(table.texts[text][start:stop])
            places.append(Place(given, document, offset + start, first - table.text_bounds[text]))
            bounds.append(bounds[-1] + end - first)
            markup[number] = _markup_between(self._markup.get(text, []), start, stop)
            of_text = whole.constraints[text] if whole.constraints else ()
            constraints.append([one.moved(-start) for one in of_text if start <= one.start < stop])
        kept: Ints = np.arange(passages[0].first, passages[-1].end, dtype=np.intp)
        entries = table.entries[passages[0].first : passages[-1].end]
        inside = whole.tokens.inside_entities
        piece = Analysis(texts, constraints if any(constraints) else (), (), places, repeated)
        piece.language = whole.language
        piece.tokens = whole.tokens._replace(
            table=TokenTable(texts, entries, bounds, self._marks[kept]),
            markup=markup,
            inside_entities=None if inside is None else inside[kept],
        )
        return piece


def _joined(units: Sequence[_Passage]) -> list[_Passage]:
    """One passage for each text."""
    passages: list[_Passage] = []
    for unit in units:
        if passages and passages[-1].text == unit.text:
            unit = unit._replace(first=passages.pop().first)
        passages.append(unit)
    return passages


def _markup_between(markup: list[Markup], start: int, end: int) -> list[Markup]:
    """With offsets from `start`."""
    first = bisect_left(markup, start + 1, key=lambda one: one.end)
    inside = markup[first : bisect_left(markup, end, key=lambda one: one.start)]
    return [Markup(max(a, start) - start, min(b, end) - start, role) for a, b, role in inside]
