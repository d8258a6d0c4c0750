"""Parse by knowledge that a person can read and edit. Nothing here imports spaCy."""

from ._grammar.features import Features, unify
from ._grammar.grammar import Grammar
from ._grammar.letter_chart import ContextFreeGrammar
from ._grammar.letters import read_letter_string
from ._grammar.morpheme_chart import MorphemeChart

__all__ = [
    "ContextFreeGrammar",
    "Features",
    "Grammar",
    "MorphemeChart",
    "read_letter_string",
    "unify",
]
