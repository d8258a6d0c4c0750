"""Show the readings that lost, among the best trees and in explanations.

A reading's *loss* is what the heaviest structure that has it weighs less than the chosen one. It
takes one more run of DL for each reading that lost.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.lexicon import Entry, Lexicon
from ..._core.word import Word
from ..._document.sentence import Sentence
from ..._rules.rules import group_words
from ..._text.controls import show_controls
from ..bunsetsu.grouping import Groups
from ..settings import Settings
from ..stage import Stage
from ..tokens.batch import Tokens
from ..tokens.table import TokenTable
from ..trees.finder import TreeFinder
from ..trees.table import TreeTable
from .pieces import piece_boundaries
from .readings import Reading
from .segmenter import ReadPiece, SpacedSegmenter, entries_of


class Rival(NamedTuple):
    """The heaviest structure in which `piece` is read as it is in `readings`."""

    piece: int
    loss: float
    readings: tuple[Reading, ...]  # of the whole sentence


class Contest(NamedTuple):
    chosen: list[Reading]
    rivals: list[Rival]  # the least loss first


class SpacedTreeFinder(TreeFinder):
    """It asks its `segmenter` for the readings again, since tokens hold only the chosen ones."""

    segmenter: SpacedSegmenter | None = None

    def follow(self, earlier: Sequence[Stage]) -> None:
        """The segmenter chooses among readings by this stage's grammar."""
        self.segmenter = next((one for one in earlier if hasattr(one, "chooser")), None)  # type: ignore[assignment]
        self.change()

    def change(self, **settings: Any) -> None:
        super().change(**settings)
        if self.segmenter:
            chooser = self.segmenter.chooser
            chooser.grammar_file = None if self.model else self.grammar_file
            chooser.exclusive_slots = self.settings.exclusive_slots

    def find(self, groups: Groups) -> TreeTable:
        parse = super().find(groups)
        # A rival's tree would not heed the constraints.
        if self.settings.nbest and not any(groups.constraints):
            for sentence, contest in self._contests(groups).items():
                score, _, trees = parse.outcome(sentence)
                listed: list[Any] = [(*tree, list(map(str, contest.chosen))) for tree in trees]
                listed += self._rival_trees(contest.rivals, score)
                trees[:] = sorted(listed, key=lambda tree: -tree[0])[: self.settings.nbest]
        return parse

    def explain(self, groups: Groups, sentences: Sequence[Sentence]) -> Iterator[str]:
        contests = self._contests(groups)
        for number, explained in enumerate(super().explain(groups, sentences)):
            heading, _, rest = explained.partition("\n")
            lines = _explain_readings(contests[number]) if number in contests else ()
            yield "\n".join([heading, *map(show_controls, lines), rest])

    def _contests(self, groups: Groups) -> dict[int, Contest]:
        """Of each sentence whose bunsetsu have the words that the segmenter chooses."""
        if self.segmenter is None or self.model is not None:
            return {}
        _, read = self.segmenter.read(groups.batch.tokens.texts)
        by_start = {pieces[0].start: pieces for pieces in read}
        words, bounds = groups.words_by_bunsetsu(), groups.grouping.bounds.tolist()
        starts = groups.batch.word_starts[groups.batch.words.bounds[:-1]].tolist()
        contests = {}
        for number, start in enumerate(starts):
            if start in by_start:
                contest = _contest(self.segmenter, by_start[start])
                own = words[bounds[number] : bounds[number + 1]]
                if [_tagged(r.words) for r in contest.chosen] == list(map(_tagged, own)):
                    contests[number] = contest
        return contests

    def _rival_trees(self, rivals: Sequence[Rival], best: float) -> Iterator[tuple[Any, ...]]:
        losses: dict[tuple[Reading, ...], float] = {}
        for rival in rivals:
            if len(losses) < self.settings.nbest - 1:
                losses.setdefault(rival.readings, rival.loss)
        if not losses:
            return
        assert self.segmenter is not None
        boundaries = piece_boundaries(_tokens_of(list(losses)), Settings(split_sentences=False))
        rules, words = self.segmenter.reader.rules, boundaries.batch.words
        parse = super().find(Groups(boundaries, group_words(rules, words, None, boundaries.forced)))
        for number, (readings, loss) in enumerate(losses.items()):
            own_best, _, trees = parse.outcome(number)
            for score, heads, deps in trees:
                yield best - loss - max(own_best - score, 0), heads, deps, list(map(str, readings))


def _tagged(words: Sequence[Word]) -> list[tuple[str, str]]:
    return [(word.surface, word.tag) for word in words]


def _contest(segmenter: SpacedSegmenter, pieces: Sequence[ReadPiece]) -> Contest:
    numbers = [0] * len(pieces)
    others = []
    for stretch, choice in segmenter.choices(pieces):
        best = choice.best()
        numbers[stretch] = best.readings
        for index, piece in enumerate(pieces[stretch]):
            for other in range(len(piece.readings)):
                if other != best.readings[index]:
                    found = choice.best((index, other))
                    loss = max(best.weight - found.weight, 0.0)
                    others.append((loss, stretch.start + index, stretch, found.readings))
    chosen = [piece.readings[number] for piece, number in zip(pieces, numbers, strict=True)]
    rivals = []
    for loss, index, stretch, of_stretch in sorted(others, key=lambda other: other[:2]):
        readings = list(chosen)
        readings[stretch] = [
            p.readings[n] for p, n in zip(pieces[stretch], of_stretch, strict=True)
        ]
        rivals.append(Rival(index, loss, tuple(readings)))
    return Contest(chosen, rivals)


def _tokens_of(sentences: Sequence[Sequence[Reading]]) -> Tokens:
    """A text for each sentence, of its words alone."""
    lexicon, texts, bounds, spaced = Lexicon(), [], [0], []
    entries: list[Entry] = []
    for readings in sentences:
        for reading in readings:
            entries += entries_of(reading, lexicon)
            spaced.append(len(entries) - 1)
        texts.append("".join("".join(w.surface for w in r.words) + " " for r in readings))
        bounds.append(len(entries))
    marks = np.zeros((len(entries), 2), dtype=np.int64)
    marks[spaced, 0] = 1
    return Tokens(TokenTable(texts, entries, bounds, marks), lexicon, {})


def _explain_readings(contest: Contest) -> Iterator[str]:
    for piece in sorted({rival.piece for rival in contest.rivals}):
        chosen = contest.chosen[piece]
        yield f"reading {chosen} {chosen.weight:+.2f}"
        for rival in contest.rivals:
            if rival.piece == piece:
                other = rival.readings[piece]
                yield f"  rival: {other} {other.weight:+.2f}; its best structure loses {rival.loss:.2f}"
