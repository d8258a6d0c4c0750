"""The trees of a batch, and the plain sentences in them; compiled through `table.pxd`."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spacy_kakariuke._core.lexicon import Entry
from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable

from ..._core.arrays import Doubles, Ints
from ..._core.labels import ALL_DEPS, RELATIONS
from ..._document.sentence import Chunk, Morpheme, Sentence, Spelling, alternatives_of
from ..._search.chart import EXACT_LIMIT

# Of a sentence that was searched on its own: its status, and None or its best trees' (score, heads, deps)
Searched = tuple[str, Any]

_RELATIONS = [tuple(relation) for relation in RELATIONS]


def spelling_of(entry: Entry) -> Spelling:
    if entry.spelling is None:
        _, tag, inflection, lemma, norm, _ = entry.word
        reading = entry.reading.replace("=", "_").replace("|", "_")  # as a Doc must hold it
        fields = (entry.text, tag, "", inflection, lemma, reading, norm)
        entry.spelling = tuple.__new__(Spelling, fields)
    return entry.spelling


class TreeTable:
    """Bunsetsu and sentences are numbered through the batch. It holds no model and no cache."""

    def __init__(
        self,
        table: BunsetsuTable,
        heads: Ints,
        labels: Ints,
        token_arcs: Ints,
        scores: list[Any],
        searched: dict[int, Searched],
        probabilities: Doubles | None,
    ) -> None:
        self.table, self.tokens = table, table.tokens
        self.heads, self.labels = heads, labels  # a root's head is -1; labels index RELATIONS
        self.token_arcs = token_arcs  # as `Labeller.token_arcs` gives them
        self.arcs = token_arcs
        self.scores, self.searched = scores, searched
        self.has_probabilities = probabilities is not None
        if probabilities is not None:
            self.probabilities = probabilities

    def arrays(self) -> tuple[Ints, Ints, Doubles]:
        """Each bunsetsu's head, label and probability. There must be probabilities."""
        assert self.has_probabilities
        return np.asarray(self.heads), np.asarray(self.labels), np.asarray(self.probabilities)

    def tree(self) -> tuple[Ints, Ints]:
        """Each bunsetsu's head and label."""
        return np.asarray(self.heads), np.asarray(self.labels)

    def outcome(self, sentence: int) -> tuple[Any, ...]:
        """Its score, its status, and its best trees or None."""
        if self.searched and sentence in self.searched:
            return (self.scores[sentence], *self.searched[sentence])
        size = self.table.bounds[sentence + 1] - self.table.bounds[sentence]
        return self.scores[sentence], "optimal" if size <= EXACT_LIMIT else "approximate", None

    def bunsetsu_of(self, sentence: int) -> slice:
        return slice(self.table.bounds[sentence], self.table.bounds[sentence + 1])

    def wrap(self, make: Callable[..., Any], analysis: Any, found: list[list[Any]]) -> None:
        """Add `make(text, offset, analysis, sentence, text's number)` of each sentence to `found`,
        which gets a list for each text that the engine was given.
        """
        table, places = self.table, analysis.places
        for number in range(analysis.repeated, len(self.tokens.texts)):
            place = places[number]
            if place[0] == len(found):
                found.append([])
            offset, of_text = self.tokens.text_offsets[number] - place[2], found[place[0]]
            for sentence in range(table.text_bounds[number], table.text_bounds[number + 1]):
                start = table.start(table.bounds[sentence])
                text = self.tokens.text[start : table.end(table.bounds[sentence + 1] - 1)]
                of_text.append(make(text, start - offset, analysis, sentence, number))

    def sentence(
        self, number: int, text: int, with_morphemes: bool = False, whole: bool = False
    ) -> Sentence:
        table = self.table
        first, end = table.bounds[number], table.bounds[number + 1]
        offset = self.tokens.text_offsets[text]
        origin = offset if whole else table.start(first)
        stop = self.tokens.text_offsets[text + 1] if whole else table.end(end - 1)
        chunks = []
        for bunsetsu in range(first, end):
            chunks.append(self.chunk(bunsetsu, first, origin))
        sentence = Sentence(self.tokens.text[origin:stop], chunks, offset=int(origin - offset))
        sentence.score, sentence.status, trees = self.outcome(number)
        if trees is not None:
            sentence.nbest = alternatives_of(trees)
        if with_morphemes:
            sentence.morphemes = self.morphemes(first, end, origin)
        return sentence

    def morphemes_of(self, number: int) -> list[list[Morpheme]]:
        """Those of a sentence that was made without them."""
        first, end = self.table.bounds[number], self.table.bounds[number + 1]
        return self.morphemes(first, end, self.table.start(first))

    def chunk(self, bunsetsu: int, first: int, origin: int) -> Chunk:
        head = self.heads[bunsetsu]
        label: Any = _RELATIONS[self.labels[bunsetsu] if head >= 0 else 0]
        return Chunk(
            self.table.start(bunsetsu) - int(origin),
            self.table.end(bunsetsu) - int(origin),
            int(head - first) if head >= 0 else -1,
            label[0],
            label[1],
            label[2],
            float(self.probabilities[bunsetsu]) if self.has_probabilities else None,
            ALL_DEPS[self.arcs[self.table.roots[bunsetsu], 1]],
        )

    def morphemes(self, first: int, end: int, origin: int) -> list[list[Morpheme]]:
        table = self.table
        lowest, count, numbers = table.firsts[first], 0, []  # of each token, but for white space
        for token in range(lowest, table.lasts[end - 1] + 1):
            entry = self.tokens.entries[token]
            count += not entry.is_space
            numbers.append(count - 1)
        groups = []
        for bunsetsu in range(first, end):
            group = []
            for token in range(table.firsts[bunsetsu], table.lasts[bunsetsu] + 1):
                entry = self.tokens.entries[token]
                if not entry.is_space:
                    head = (
                        numbers[token + self.arcs[token, 0] - lowest] if self.arcs[token, 0] else -1
                    )
                    start, dep = (
                        self.tokens.start(token) - int(origin),
                        ALL_DEPS[self.arcs[token, 1]],
                    )
                    # A third of the time of `Morpheme()`
                    group.append(tuple.__new__(Morpheme, (spelling_of(entry), start, head, dep)))
            groups.append(group)
        return groups
