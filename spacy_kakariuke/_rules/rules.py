"""Cont and Termi, and the grouping of words that they allow.

The paper's Cont(H, K, H') and Termi(H, K) speak of a part of speech H and an inflection K. Here the
rule file sorts words into *classes* by those and by lemma, and Cont and Termi speak of classes.
"""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from .._core.arrays import Floats, Ints, Signs
from .._core.lexicon import Words
from .._core.word import PatternTable, Word
from .._files.decoding import read_text
from .grouping_kernel import GroupingKernel
from .information import DependencyInformation, compose
from .reader import FORBIDDEN, MAX_CLASSES, USUAL, read_rules

_BUNDLED = Path(__file__).parent.parent / "data" / "bunsetsu.rules"
# With no model, a boundary costs less than a rare choice and more than a usual one.
_UNTRAINED_START_SCORE = -0.4
# With one, rarity only settles which class a word is of.
_TRAINED_RARITY = 0.01


class Rules:
    """A rule file, ready to use.

    Args:
        text: The contents of the file.
        source: What error messages call it.

    Raises:
        InputError: The text has a mistake, or is of a newer format.
    """

    def __init__(self, text: str, source: str = "<rules>") -> None:
        file = read_rules(text, source)
        self.text = text
        self._names = list(file.roles)
        self._roles = list(file.roles.values())
        self._index = index = {name: number for number, name in enumerate(self._names)}
        self._cont = np.array([[file.cont.get((a, b), FORBIDDEN) for b in index] for a in index])
        self._termi = np.array([file.termi.get(name, FORBIDDEN) for name in index])
        self._begin = np.where(np.isin(self._roles, ["independent", "prefix"]), USUAL, FORBIDDEN)
        self._governs = np.isin(self._roles, ["independent", "suffix"]).astype(np.intp)
        self._power = [
            len(file.power) - file.power.index(n) if n in file.power else 0 for n in index
        ]
        self._words = PatternTable(
            (pattern, statement) for statement, (pattern, _) in enumerate(file.words, 1)
        )
        # [statement]: its classes, each with its cost. Row 0 is for a word that matches none.
        self._codes = np.full((len(file.words) + 1, MAX_CLASSES), -1, np.intp)
        self._codes[0, 0] = 0
        for row, (_, classes) in zip(self._codes[1:], file.words, strict=True):
            codes = [2 * index[name] + int(cost) for name, cost in classes.items()][:MAX_CLASSES]
            row[: len(codes)] = codes

    @staticmethod
    def load(path: str | Path | None = None) -> "Rules":
        """Read a rule file.

        Args:
            path: The file, or None for the bundled one.

        Returns:
            Its rules.

        Raises:
            InputError: The file cannot be read, or has a mistake.
        """
        return bundled_rules() if path is None else Rules(read_text(path), str(path))

    def classes(self, word: Word) -> list[str]:
        """Find the classes that a word can have.

        Args:
            word: Any word.

        Returns:
            The classes of the first `word` statement that matches, or else the first class declared.
        """
        return [self._names[code >> 1] for code in self._class_codes(word) if code >= 0]

    def cont(self, before: str, after: str) -> bool:
        """The paper's Cont.

        Args:
            before: The class of a word.
            after: The class of the next word.

        Returns:
            Whether the second may follow the first inside a bunsetsu.

        Raises:
            KeyError: The rule file has no such class.
        """
        return bool(self._cont[self._index[before], self._index[after]] != FORBIDDEN)

    def termi(self, name: str) -> bool:
        """The paper's Termi.

        Args:
            name: A class.

        Returns:
            Whether a word of this class may end a bunsetsu.

        Raises:
            KeyError: The rule file has no such class.
        """
        return bool(self._termi[self._index[name]] != FORBIDDEN)

    def begins(self, name: str) -> bool:
        """Test the first word of a bunsetsu.

        Args:
            name: A class.

        Returns:
            Whether a word of this class may begin one, as an independent word or a prefix may.

        Raises:
            KeyError: The rule file has no such class.
        """
        return bool(self._begin[self._index[name]] != FORBIDDEN)

    def allows(self, words: Sequence[Word]) -> bool:
        """Test a whole bunsetsu.

        Args:
            words: The words of one bunsetsu, in order.

        Returns:
            Whether the rules let these words be one bunsetsu.

        Raises:
            ValueError: There are no words.
        """
        names = [self._names[number] for number in self._classes_as_one(words)]
        return (
            self.begins(names[0])
            and self.termi(names[-1])
            and all(map(self.cont, names, names[1:]))
        )

    def group(
        self, words: Sequence[Word], scores: Sequence[float] | None = None
    ) -> list[list[Word]]:
        """Group the words of a sentence into bunsetsu.

        Args:
            words: The words, in order.
            scores: For each word, the log-odds that a bunsetsu starts there. Without them, the rules
                alone decide.

        Returns:
            The words of each bunsetsu, in the best grouping.

        Raises:
            ValueError: There is not one score for each word.
        """
        given = None if scores is None else np.array(scores, dtype=np.float32).reshape(len(words))
        found = self._group_words(words, given, np.zeros(len(words), dtype=np.int8))
        starts = np.flatnonzero(found[:, 0]).tolist()
        return [list(words[a:b]) for a, b in zip(starts, [*starts[1:], len(words)], strict=False)]

    def information(self, words: Sequence[Word]) -> DependencyInformation:
        """Find what decides the arcs that a bunsetsu can have.

        Args:
            words: The words of one bunsetsu, in order.

        Returns:
            Its dependency information.

        Raises:
            ValueError: There are no words.
        """
        found = None
        for word, number in zip(words, self._classes_as_one(words), strict=True):
            found = self._compose(found, word, self._names[number])
        assert found is not None
        return found

    def _compose(
        self, before: DependencyInformation | None, word: Word, name: str
    ) -> DependencyInformation:
        number = self._index[name]
        return compose(before, word, self._roles[number], self._power[number])

    def _classes_as_one(self, words: Sequence[Word]) -> list[int]:
        if not words:
            raise ValueError("a bunsetsu has at least one word")
        return self._group_words(words, None, np.full(len(words), -1, dtype=np.int8))[:, 2].tolist()

    def _class_codes(self, word: Word) -> list[int]:
        found = self._words.matches(word)
        return self._codes[found[0] if found else 0].tolist()

    def _class_table(self, words: Sequence[Word]) -> Ints:
        statements = [found[0] if found else 0 for found in map(self._words.matches, words)]
        return self._codes.take(np.array(statements, np.intp), axis=0)

    def _group_words(self, words: Sequence[Word], scores: Floats | None, forced: Signs) -> Ints:
        bounds = np.array([0, len(words)], dtype=np.intp)
        return self._group_batch(bounds, self._class_table(words), scores, forced)

    def _group_batch(
        self,
        bounds: Ints,
        classes: Ints,
        scores: Floats | None,
        forced: Signs,
    ) -> Ints:
        """[word, (starts a bunsetsu, is its root, class)]; see `GroupingKernel.group`."""
        rarity = 1.0 if scores is None else _TRAINED_RARITY
        if scores is None:
            scores = np.full(len(classes), _UNTRAINED_START_SCORE, dtype=np.float32)
        found = np.empty((len(classes), 3), dtype=np.intp)
        kernel = GroupingKernel(self._cont, self._termi, self._begin, self._governs, rarity)
        kernel.group(bounds, classes, scores, forced, found)
        return found


def group_words(rules: Rules, words: Words, scores: Floats | None, forced: Signs) -> Ints:
    """[word, (starts a bunsetsu, is its root, class)], for a batch of sentences.

    `scores` are the log-odds of a start at each word, and `forced` says where one must or may not be.
    """
    classes = words.lexicon.column(rules._class_table).take(words.ids, 0)
    return rules._group_batch(words.bounds, classes, scores, forced)


def root_of(rules: Rules, words: Sequence[Word]) -> int:
    """Which of the words of one bunsetsu `group_words` takes for its root."""
    found = rules._group_words(words, None, np.full(len(words), -1, dtype=np.int8))
    return int(found[:, 1].argmax())


@lru_cache(maxsize=1)
def bundled_rules() -> Rules:
    return Rules(_BUNDLED.read_text(encoding="utf-8"), str(_BUNDLED))
