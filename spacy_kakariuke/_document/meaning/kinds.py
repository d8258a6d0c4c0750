"""A word's *kind*: all that a file of meanings can tell of it. Thousands of words share one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.word import Word
from .matching import Kind
from .meanings import Meanings, is_potential
from .senses import Names

_MOST_WORDS = 60_000
_INFLECTING = ("動詞", "形容詞", "接尾辞-動詞的", "接尾辞-形容詞的")


class Kinds:
    """It remembers the kind of each word, and starts afresh when it has too many words."""

    def __init__(self, meanings: Meanings) -> None:
        self.meanings = meanings
        self.of_spelling: dict[Any, Kind] = {}
        self._of_grammar: dict[
            tuple[Any, ...], Kind
        ] = {}  # if the file names no spelling of a word
        self._of_names: dict[Names, Kind] = {}
        self.opening = self._named(frozenset(["<any>"]))  # it stands before a sentence
        # By whether the bunsetsu has a comma, ends a sentence, depends on the next, has no gap
        self.gaps = [self._gap(*(bool(bits >> n & 1) for n in range(4))) for bits in range(16)]

    def _gap(self, pause: bool, stop: bool, adjoins: bool, outer: bool) -> Kind:
        joins = adjoins and not (pause or stop)
        facts = {"end": True, "pause": pause, "stop": stop, "next": joins, "outer": joins and outer}
        names = {f"<{name}>" for name, holds in facts.items() if holds}
        if not self.meanings.has_moods:
            return self._named(frozenset(["< gap>", "< open>"]))
        return self._named(frozenset(["< gap>", *names, *["< open>"] * joins]))

    def _named(self, names: Names) -> Kind:
        kind = self._of_names.get(names)
        if kind is None:
            changes = [self.meanings.respellings.get(name) for name in sorted(names)]
            kind = self._of_names.setdefault(names, Kind(names, [one for one in changes if one]))
        return kind

    def _find(self, word: Word) -> Kind:
        inflects = word.tag.startswith(_INFLECTING)
        is_verb = inflects and not word.tag.startswith(("形容", "接尾辞-形"))
        facts = {
            "< inflects>": inflects,
            "< stem>": is_verb and word.form.startswith("連用形"),
            "< auxiliary>": word.tag == "助動詞",
            "< has form>": word.inflection,
        }
        names = self.meanings.names_of(word)
        return self._named(names.union(name for name, holds in facts.items() if holds))

    def of(self, word: Word) -> Kind:
        surface, tag, inflection, lemma, norm, _ = word
        if not self.meanings.mentioned.isdisjoint((surface, lemma, norm)):
            return self._find(word)
        key = tag, inflection, bool(inflection) and is_potential(word)
        return self._of_grammar.get(key) or self._of_grammar.setdefault(key, self._find(word))

    def learn(self, spelling: Any) -> Kind:
        if len(self.of_spelling) >= _MOST_WORDS:
            self.of_spelling.clear()
        kind = self.of_spelling[spelling] = self.of(spelling.word)
        return kind

    def column(self, words: Sequence[Word]) -> Any:
        """Of a lexicon."""
        found = np.empty(len(words), dtype=object)
        found[:] = list(map(self.of, words))
        return found
