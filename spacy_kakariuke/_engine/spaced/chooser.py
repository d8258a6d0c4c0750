"""What the readings of spaced text are chosen by."""

from dataclasses import dataclass, field

from ..._core.labels import EXCLUSIVE_SLOTS
from ..._grammar.grammar import Grammar
from ..._rules.rules import Rules
from ..stored import UserFile


@dataclass
class Chooser:
    """The segmenter owns one, and the later stages fill it in with their own settings.

    They hand over their files, and not what those hold, because a saved pipeline brings its rules and
    its grammar only after all its stages are made.
    """

    rules_file: UserFile[Rules] = field(default_factory=lambda: UserFile(None, Rules.load))
    split_sentences: bool = True
    grammar_file: UserFile[Grammar | None] | None = None  # None if a model finds the trees
    exclusive_slots: tuple[str, ...] = EXCLUSIVE_SLOTS
