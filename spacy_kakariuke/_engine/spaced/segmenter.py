"""Hitaka and Yoshida's parser as a segmenter: the tokens are those of the readings that it chose.

Sudachi reads the text first. That finds the sentences and the markup, and gives each piece one
reading. BL adds the others, and DL chooses. The later stages then need nothing but the tokens.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..._core.lexicon import Entry, Lexicon
from ..._core.word import Word
from ..settings import DEFAULTS, Settings
from ..tokens.batch import Tokens
from ..tokens.segmenter import SudachiSegmenter
from ..tokens.table import TokenTable
from .choice import Choice, stretches
from .chooser import Chooser
from .counts import HIRAGANA, KATAKANA, bundled_statistics
from .one_reading import read_pieces
from .pieces import piece_boundaries
from .readings import Reader, Reading, Script


class ReadPiece(NamedTuple):
    tokens: slice  # Sudachi's, that a reading stands for
    start: int  # its first word's first character, through the batch
    readings: list[Reading]


class SpacedSegmenter(SudachiSegmenter):
    """Without a grammar, a piece in kana takes its heaviest reading, and any other Sudachi's."""

    def __init__(self, settings: Settings = DEFAULTS, hides_markup: bool = True) -> None:
        super().__init__(settings, hides_markup)
        self.chooser = Chooser()
        self._last_reader: Reader | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"chooser": self.chooser}

    @property
    def reader(self) -> Reader:
        reader, rules = self._last_reader, self.chooser.rules_file.contents
        grammar = self.chooser.grammar_file.contents if self.chooser.grammar_file else None
        if reader is None or reader.rules is not rules or reader.grammar is not grammar:
            has_users_words = bool(self.settings.user_dictionaries)
            reader = Reader(self._dictionary, has_users_words, bundled_statistics(), rules, grammar)
            self._last_reader = reader
        return reader

    def tokens(self, texts: Sequence[str], cuts: Sequence[Collection[int]] = ()) -> Tokens:
        """`cuts` lists, for each text, characters at which a token must start."""
        tokens, sentences = self.read(texts, cuts)
        chosen = [
            (piece.tokens, reading)
            for pieces in sentences
            for piece, reading in zip(pieces, self._choose(pieces), strict=True)
        ]
        return _with_readings(tokens, chosen)

    def read(
        self, texts: Sequence[str], cuts: Sequence[Collection[int]] = ()
    ) -> tuple[Tokens, list[list[ReadPiece]]]:
        """Sudachi's tokens, and the pieces of each sentence with their readings."""
        tokens = read_pieces(super().tokens, texts, cuts, self.settings.hard_wrapped)
        settings = replace(self.settings, split_sentences=self.chooser.split_sentences)
        batch, forced, _ = piece_boundaries(tokens, settings)
        table, known = tokens.table, tokens.lexicon.words
        words = [known[id] for id in batch.words.ids.tolist()]
        shown = list(zip(table.word_tokens().tolist(), words, strict=True))
        offsets = zip(table.text_offsets, cuts, strict=False)
        needed = {offset + cut for offset, own in offsets for cut in own}
        firsts = np.flatnonzero(forced > 0).tolist()
        spans = [shown[a:b] for a, b in pairwise([*firsts, len(shown)])]
        bounds = np.searchsorted(firsts, batch.words.bounds).tolist()
        return tokens, [list(self._pieces(table, spans[a:b], needed)) for a, b in pairwise(bounds)]

    def _pieces(
        self, table: TokenTable, spans: list[list[tuple[int, Word]]], needed: set[int]
    ) -> Iterator[ReadPiece]:
        """Of one sentence. `spans` has each piece's words, with the tokens that they show."""
        reader = self.reader
        script = Script.of("".join(word.surface for span in spans for _, word in span))
        for span in spans:
            tokens, words = zip(*span, strict=True)
            entries, start = [table.entries[token] for token in tokens], table.start(tokens[0])
            piece = tuple(
                (word, entry.reading.translate(HIRAGANA))
                for word, entry in zip(words, entries, strict=True)
            )
            # Other words can take the place of these only if they spell just what is written there.
            written = table.text[start : table.end(tokens[-1])]
            is_free = (
                (script.in_kana or reader.grammar is not None)
                and written == "".join(word.surface for word in words)
                and all(word == entry.word for word, entry in zip(words, entries, strict=True))
                and needed.isdisjoint(range(start + 1, start + len(written)))
            )
            if is_free:
                readings = reader.readings(piece, script, span is spans[-1])
                yield ReadPiece(slice(tokens[0], tokens[-1] + 1), start, readings)
            else:
                yield ReadPiece(slice(0), start, reader.only_reading(piece))

    def choices(self, pieces: Sequence[ReadPiece]) -> Iterator[tuple[slice, Choice]]:
        """DL for each stretch of a sentence in which there is something to choose."""
        grammar, slots = self.reader.grammar, self.chooser.exclusive_slots
        for stretch in stretches(len(pieces)):
            readings = [piece.readings for piece in pieces[stretch]]
            if grammar and any(len(of_piece) > 1 for of_piece in readings):
                yield (stretch, Choice(readings, grammar, bundled_statistics(), slots))

    def _choose(self, pieces: Sequence[ReadPiece]) -> list[Reading]:
        numbers = [0] * len(pieces)
        for stretch, choice in self.choices(pieces):
            numbers[stretch] = choice.best().readings
        return [piece.readings[number] for piece, number in zip(pieces, numbers, strict=True)]


def entries_of(reading: Reading, lexicon: Lexicon) -> Iterator[Entry]:
    for spelled in reading.spelled:
        if spelled not in lexicon.known:
            word, kana = spelled
            lexicon.known[spelled] = lexicon.add(word.surface, word, kana.translate(KATAKANA))
        yield lexicon.known[spelled]


def _with_readings(tokens: Tokens, chosen: Sequence[tuple[slice, Reading]]) -> Tokens:
    """Fresh tokens, in which the words of each reading stand for a range of the old ones."""
    table = tokens.table
    replacements = [[entry] for entry in table.entries]
    has_space = [table.end(token) < table.start(token + 1) for token in range(table.size)]
    for span, reading in chosen:
        old = table.entries[span]
        if old and tuple(entry.word for entry in old) != reading.words:
            # The last of the old tokens takes them all, since it knows of the space after it.
            new = list(entries_of(reading, tokens.lexicon))
            replacements[span] = [*[[]] * (len(old) - 1), new]
    firsts = list(accumulate(map(len, replacements), initial=0))
    marks = np.zeros((firsts[-1], 2), dtype=np.int64)
    marks[np.array(firsts[1:], dtype=np.intp)[has_space] - 1, 0] = 1
    entries = [entry for replacement in replacements for entry in replacement]
    bounds = [firsts[bound] for bound in table.text_bounds]
    return tokens._replace(table=TokenTable(table.texts, entries, bounds, marks))
