"""A tokenizer that gives what spaCy's Japanese one gives, faster, from any thread, for any length."""

import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from spacy.lang.ja import resolve_pos
from spacy.lang.ja.tag_bigram_map import TAG_BIGRAM_MAP
from spacy.lang.ja.tag_map import TAG_MAP
from spacy.lang.ja.tag_orth_map import TAG_ORTH_MAP
from spacy.scorer import Scorer
from spacy.symbols import X
from spacy.tokens import Doc, MorphAnalysis
from spacy.training import Example
from spacy.util import DummyTokenizer
from spacy.vocab import Vocab

from .._graphemes import may_join
from .._sudachi import new_tokenizer, open_dictionary, spell
from ..errors import InputError, PipelineError
from .morphemes import Entry, gather_spaces, look_up, make_doc
from .pieces import analyse, simplify

_MAX_ENTRIES = 60_000
_SURROGATE = re.compile("[\ud800-\udfff]")


@lru_cache(maxsize=1024)
def _pos_before(tag: str, special_text: str) -> dict[str | None, tuple[int, int]]:
    if tag not in TAG_MAP:  # a user dictionary can make up its own
        return {None: (X, 0)}
    next_tags = [None, *(second for first, second in TAG_BIGRAM_MAP if first == tag)]
    resolved = {following: resolve_pos(special_text, tag, following) for following in next_tags}
    return {following: (int(own), int(other or 0)) for following, (own, other) in resolved.items()}


def _check_unicode(text: str) -> None:
    if surrogate := _SURROGATE.search(text):
        place = f"U+{ord(surrogate[0]):04X} at character {surrogate.start()}"
        raise InputError(f"the text is not valid Unicode: it has the lone surrogate {place}")


class SudachiTokenizer(DummyTokenizer):
    """Its settings live in the pipeline's config, so it has no state to store."""

    def __init__(
        self,
        vocab: Vocab,
        split_mode: str | None = None,
        user_dictionaries: Sequence[str] = (),
        hard_wrapped: bool = False,
    ) -> None:
        if split_mode not in (None, "A", "B", "C"):
            raise PipelineError(f'split_mode must be "A", "B" or "C", not {split_mode!r}')
        self.vocab = vocab
        self.split_mode = split_mode
        self.user_dictionaries = tuple(map(str, user_dictionaries))
        self.hard_wrapped = hard_wrapped
        self._dictionary = open_dictionary(self.user_dictionaries)
        self._thread = threading.local()
        self._entries: dict[str, Entry] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return SudachiTokenizer, (
            self.vocab,
            self.split_mode,
            self.user_dictionaries,
            self.hard_wrapped,
        )

    def __call__(self, text: str) -> Doc:
        simpler = None
        if self.hard_wrapped or may_join(text):
            _check_unicode(text)
            simpler = simplify(text, self.hard_wrapped)
        return self._doc(text, analyse(self._sudachi, simpler[0] if simpler else text), simpler)

    def _plain_docs(self, texts: Sequence[str]) -> Iterator[Doc | str]:
        """Sudachi reads all of these short texts first. One that may need `simplify` stays a text."""
        sudachi = self._sudachi
        found = [
            None if self.hard_wrapped or may_join(text) else list(analyse(sudachi, text))
            for text in texts
        ]
        for text, pieces in zip(texts, found, strict=True):
            yield text if pieces is None else self._doc(text, pieces, None)

    @property
    def _sudachi(self) -> Any:
        if not hasattr(self._thread, "sudachi"):
            self._thread.sudachi = new_tokenizer(self._dictionary, self.split_mode or "A")
        return self._thread.sudachi

    def _doc(self, text: str, pieces: Iterable[Any], simpler: tuple[str, list[int]] | None) -> Doc:
        if len(self._entries) > _MAX_ENTRIES:
            self._entries = {}
        # Strings that are first seen in a memory zone vanish with it, so their entries cannot be kept.
        cache = {} if getattr(self.vocab, "in_memory_zone", False) else self._entries
        entries: list[Entry] = []
        has_space = False
        for morphemes in pieces:
            has_space |= look_up(morphemes, cache, self._entry_of_morpheme, entries)
        if simpler:
            entries = self._restore(entries, text, simpler[1])
        spaces = [False] * len(entries)
        if has_space or simpler:
            entries, spaces = gather_spaces(entries, self._space)
        return make_doc(self.vocab, entries, spaces)

    def score(self, examples: Iterable[Example]) -> dict[str, Any]:
        return Scorer.score_tokenization(examples)

    def _entry_of_morpheme(self, morpheme: Any) -> Entry:
        surface = morpheme.surface()
        return self._entry(
            surface,
            *spell(morpheme.part_of_speech()),
            morpheme.dictionary_form() or surface,
            morpheme.normalized_form(),
            morpheme.reading_form(),
        )

    def _entry(
        self, surface: str, tag: str, inflection: str, lemma: str, norm: str, reading: str
    ) -> Entry:
        features = {"Inflection": inflection} if inflection else {}
        if reading:
            features["Reading"] = reading.replace("=", "_").replace("|", "_")
        add = self.vocab.strings.add
        orth = add(surface)
        hashes = (
            orth,
            add(tag),
            orth if lemma == surface else add(lemma),
            orth if norm == surface else add(norm),
        )
        pos_before = _pos_before(tag, surface if surface in TAG_ORTH_MAP.get(tag, ()) else "")
        return Entry(surface, tag, hashes, MorphAnalysis(self.vocab, features), pos_before)

    def _space(self, text: str) -> Entry:
        return self._entry(text, "空白", "", text, text, "")

    def _restore(self, entries: list[Entry], text: str, ends: list[int]) -> list[Entry]:
        """Give the tokens of the simplified text their own characters back."""
        restored: list[Entry] = []
        start = offset = 0
        first = None
        for entry in entries:
            first = first if first and not first.is_space else entry
            offset += len(entry.text)
            if ends[offset] < 0:
                continue
            surface = text[start : ends[offset]]
            if first is entry and surface == entry.text and not entry.is_space:
                restored.append(entry)
                surface = ""
            if line_break := surface[: len(surface) - len(surface.lstrip("\r\n"))]:
                restored.append(self._space(line_break))
            if surface := surface[len(line_break) :]:
                hashes = (self.vocab.strings.add(surface), first.tag_hash, first.lemma, first.norm)
                restored.append(Entry(surface, first.tag, hashes, first.morph, first.pos_before))
            start, first = ends[offset], None
        return [*restored, self._space(text[start:])] if start < len(text) else restored
