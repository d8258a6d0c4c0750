"""Japanese kakari-uke analysis for spaCy: bunsetsu, dependency trees and cases."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"
__all__ = [
    "Bunsetsu",
    "ParsedBunsetsu",
    "ParsedSentence",
    "Parser",
    "Predicate",
    "PredicateArgument",
    "load",
    "render",
]

try:
    # Registers the components, and the views that read a stored Doc.
    from ._pipeline import factories as _factories  # noqa: F401
    from ._pipeline.glossary import add_explanations as _add_explanations

    _add_explanations()
except ModuleNotFoundError as _error:
    # `Parser`, `search`, `rules` and `grammar` do without spaCy.
    if (_error.name or "").partition(".")[0] != "spacy":
        raise

if TYPE_CHECKING:
    from ._engine.parser import Parser
    from ._engine.predicates import Predicate, PredicateArgument
    from ._engine.views import ParsedBunsetsu, ParsedSentence
    from ._pipeline.loading import load
    from ._pipeline.views import Bunsetsu
    from .formats.internal import render

# Imported on first use, because every spaCy pipeline imports this package, whatever its language.
_HOMES = {
    "Bunsetsu": "._pipeline.views",
    "ParsedBunsetsu": "._engine.views",
    "ParsedSentence": "._engine.views",
    "Parser": "._engine.parser",
    "Predicate": "._engine.predicates",
    "PredicateArgument": "._engine.predicates",
    "load": "._pipeline.loading",
    "render": ".formats.internal",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
