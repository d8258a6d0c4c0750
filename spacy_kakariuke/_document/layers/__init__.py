"""What a sentence can have beyond its tree. Each layer says once how it is stored."""

from .arguments import ARGUMENTS
from .layer import Layer
from .meanings import MEANINGS

# A layer is read after those that it builds on.
LAYERS: tuple[Layer, ...] = (MEANINGS, ARGUMENTS)

__all__ = ["ARGUMENTS", "LAYERS", "MEANINGS", "Layer"]
