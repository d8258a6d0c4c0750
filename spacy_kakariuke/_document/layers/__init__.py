"""What a sentence can have beyond its tree. Each layer says once how it is stored."""

from .arguments import ARGUMENTS
from .asides import AsideLayer
from .base_phrases import BASE_PHRASES
from .context import CONTEXT
from .entities import ENTITIES
from .knp_lines import KNP_LINES
from .layer import Layer
from .meanings import MEANINGS

# A layer is read after those that it builds on.
LAYERS: list[Layer] = [MEANINGS, BASE_PHRASES, ENTITIES, ARGUMENTS, CONTEXT, KNP_LINES]
ASIDES = AsideLayer(LAYERS)
LAYERS.append(ASIDES)

__all__ = [
    "ARGUMENTS",
    "ASIDES",
    "BASE_PHRASES",
    "CONTEXT",
    "ENTITIES",
    "KNP_LINES",
    "LAYERS",
    "MEANINGS",
    "Layer",
]
