"""Hitaka and Yoshida's rules of bunsetsu structure, on plain words. Nothing here imports spaCy."""

from ._core.word import Word
from ._rules.information import DependencyInformation
from ._rules.parse_list import BunsetsuParseList, sudachi_lookup
from ._rules.rules import Rules

__all__ = ["BunsetsuParseList", "DependencyInformation", "Rules", "Word", "sudachi_lookup"]
