"""Parse by knowledge that a person can read and edit. Nothing here imports spaCy."""

from ._features import Features, unify
from ._grammar import Grammar
from ._letter_chart import ContextFreeGrammar
from ._letters import read_letter_string
from ._morpheme_chart import MorphemeChart

__all__ = [
    "ContextFreeGrammar",
    "Features",
    "Grammar",
    "MorphemeChart",
    "read_letter_string",
    "unify",
]
