"""Japanese kakari-uke analysis for spaCy: bunsetsu, dependency trees and cases."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wrapt import register_post_import_hook

__version__ = "0.5.0"
__all__ = [
    "BasePhrase",
    "Bunsetsu",
    "NamedEntity",
    "ParsedBunsetsu",
    "ParsedSentence",
    "Parser",
    "Predicate",
    "PredicateArgument",
    "count",
    "events",
    "find",
    "load",
    "render",
]


def _register(_: object) -> None:
    """The components, and the views that read a stored Doc."""
    import_module("._pipeline.factories", __name__)


# spaCy takes longer to import than the command takes to start, and most of the package does without it.
register_post_import_hook(_register, "spacy")

if TYPE_CHECKING:
    from ._document.parsed_sentence import ParsedSentence
    from ._document.predicates import Predicate, PredicateArgument
    from ._document.spans import BasePhrase, NamedEntity
    from ._document.views import ParsedBunsetsu
    from ._engine.parser import Parser
    from ._formats.pictures.displacy import render
    from ._pipeline.loading import load
    from ._pipeline.views import Bunsetsu
    from ._questions.functions import count, events, find

# Imported on first use, because every spaCy pipeline imports this package, whatever its language.
_HOMES = {
    "Bunsetsu": "._pipeline.views",
    "ParsedBunsetsu": "._document.views",
    "ParsedSentence": "._document.parsed_sentence",
    "BasePhrase": "._document.spans",
    "NamedEntity": "._document.spans",
    "Parser": "._engine.parser",
    "Predicate": "._document.predicates",
    "PredicateArgument": "._document.predicates",
    **dict.fromkeys(("count", "events", "find"), "._questions.functions"),
    "load": "._pipeline.loading",
    "render": "._formats.pictures.displacy",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
