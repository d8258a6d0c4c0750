"""From texts to tokens, by Sudachi: from any thread, and for any length."""

import re
import threading
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ..._core.lexicon import Entry, Lexicon
from ..._text.characters import JOINING, SPACE, kinds_in
from ..._text.markup import Markup, find_markup
from ..._text.markup_kinds import MARKUP_CHARACTERS
from ..._text.sudachi import new_tokenizer, open_dictionary
from ...errors import InputError
from ..analysis import Analysis
from ..settings import DEFAULTS, TOKENIZER, Settings
from ..stage import TOKENS, OpenModel, Stage
from .batch import Tokens
from .morphemes import gather_spaces, look_up
from .spacing import fresh_starts
from .table import TokenTable
from .undress import edits_of, read_undressed

# Sudachi takes 49,149 bytes, and slows down on long runs of one script well before that.
_PIECE_CHARACTERS = 4000
# Normalising can grow a character to 33 bytes, and there is a second limit of 65,535.
SAFE_CHARACTERS = 1900
_CUT_AFTER = [re.compile(f"(?s).*[{marks}]") for marks in ("\n", "。．！？", r"、，\s", "をのはが")]
_SURROGATE = re.compile("[\ud800-\udfff]")


class Segmenter(Stage):
    """The first stage of any engine. It has no weights, and nothing to store."""

    provides = (TOKENS,)

    def __init__(self, settings: Settings = DEFAULTS) -> None:
        super().__init__(None, settings)

    @classmethod
    def make(cls, settings: Settings, open_model: OpenModel, earlier: Sequence[Stage]) -> Stage:
        return cls(settings)

    def run(self, analysis: Analysis) -> None:
        analysis.tokens = self.tokens(analysis.texts, analysis.cuts)
        analysis.language = self.language

    def tokens(self, texts: Sequence[str], cuts: Sequence[Collection[int]] = ()) -> Tokens:
        """`cuts` lists, for each text, characters at which a token must start."""
        raise NotImplementedError


def check_unicode(text: str) -> None:
    if surrogate := _SURROGATE.search(text):
        place = f"U+{ord(surrogate[0]):04X} at character {surrogate.start()}"
        raise InputError(f"the text is not valid Unicode: it has the lone surrogate {place}")


def _analyse(sudachi: Any, text: str, limit: int = _PIECE_CHARACTERS) -> Iterator[tuple[str, Any]]:
    """One piece after another with its morphemes, cut at the strongest break in reach."""
    start = 0
    while start < len(text):
        end = start + limit
        if end < len(text):
            cuts = (pattern.match(text, start + limit // 4, end) for pattern in _CUT_AFTER)
            end = next((cut.end() for cut in cuts if cut), end)
        try:
            morphemes = sudachi.tokenize(text[start:end])
        except Exception as error:
            if "too long" not in str(error) or limit < _PIECE_CHARACTERS:
                raise
            yield from _analyse(sudachi, text[start:end], SAFE_CHARACTERS)
        else:
            yield text[start:end], morphemes
        start = end


class SudachiSegmenter(Segmenter):
    """Without `hides_markup`, Sudachi reads a text as it stands, as it did for labels of format 1."""

    name = TOKENIZER

    def __init__(self, settings: Settings = DEFAULTS, hides_markup: bool = True) -> None:
        super().__init__(settings)
        self._hides_markup = hides_markup
        self._dictionary = open_dictionary(settings.user_dictionaries, settings.dictionary)
        self._thread = threading.local()
        self._lexicon = Lexicon()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.settings, self._hides_markup)

    @property
    def _sudachi(self) -> Any:
        try:
            return self._thread.sudachi
        except AttributeError:
            self._thread.sudachi = new_tokenizer(self._dictionary, self.settings.split_mode or "A")
            self._thread.morphemes = self._thread.sudachi.tokenize("")  # a list to fill again
            return self._thread.sudachi

    def tokens(self, texts: Sequence[str], cuts: Sequence[Collection[int]] = ()) -> Tokens:
        if self._lexicon.is_full:
            self._lexicon = self._lexicon.successor()
        lexicon, tokenize, reused = self._lexicon, self._sudachi.tokenize, self._thread.morphemes
        markup: dict[int, list[Markup]] = {}
        entries: list[Entry] = []
        spaced: list[int] = []
        bounds, hard_wrapped = [0], self.settings.hard_wrapped
        for number, text in enumerate(texts):
            kinds, edits = kinds_in(text, 0, len(text)), None
            if kinds & JOINING:
                check_unicode(text)
            if kinds & MARKUP_CHARACTERS and self._hides_markup:
                markup[number] = find_markup(text, kinds)
            if kinds & JOINING or hard_wrapped or (kinds and markup.get(number)):
                edits = edits_of(text, markup.get(number, ()), hard_wrapped)
            if edits or kinds & SPACE or len(text) > SAFE_CHARACTERS:
                entries += self._read(lexicon, text, edits or ())
            else:
                look_up(text, tokenize(text, out=reused), lexicon, entries)
            if cuts:
                own = entries[bounds[-1] :]
                entries[bounds[-1] :] = self._cut(lexicon, text, own, set(cuts[number]))
            if kinds & SPACE:
                gather_spaces(entries, bounds[-1], lexicon, spaced)
            bounds.append(len(entries))
        marks = np.zeros((len(entries), 2), dtype=np.int64) if spaced else None
        if marks is not None:
            marks[spaced, 0] = 1
        return Tokens(TokenTable(list(texts), entries, bounds, marks), lexicon, markup)

    def _read(self, lexicon: Lexicon, text: str, edits: Sequence[Any] = ()) -> list[Entry]:
        if edits:
            read, read_removed = partial(self._read, lexicon), partial(self._read_bare, lexicon)
            return read_undressed(text, edits, lexicon, read, read_removed)
        entries: list[Entry] = []
        cuts = fresh_starts(text) if self._hides_markup else []
        for start, end in pairwise([0, *cuts, len(text)]):
            for piece, morphemes in _analyse(self._sudachi, text[start:end]):
                look_up(piece, morphemes, lexicon, entries)
        return entries

    def _read_bare(self, lexicon: Lexicon, text: str) -> list[Entry]:
        """With no regard for markup."""
        return self._read(lexicon, text, edits_of(text, (), False))

    def _cut(
        self, lexicon: Lexicon, text: str, entries: list[Entry], needed: set[int]
    ) -> list[Entry]:
        """Read the text again in parts, until no token lies across a needed cut."""
        cuts = {0, len(text)}
        while missing := needed - cuts - set(accumulate(len(entry.text) for entry in entries)):
            cuts |= missing
            parts = (text[start:end] for start, end in pairwise(sorted(cuts)))
            entries = [entry for part in parts for entry in self._read_bare(lexicon, part)]
        return entries
