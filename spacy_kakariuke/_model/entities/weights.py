"""The entity head's weights. `trainable/entities.py` describes the network."""

from dataclasses import dataclass

import numpy as np

from ..._core.arrays import Floats
from ..heads import Head
from .gazetteer import Gazetteer
from .lookup import PLACES

NAME, FORMAT_VERSION = "entities", 1
OWN_WIDTH, WIDTH = 48, 96


def layer_shapes(shared_width: int, types: int) -> dict[str, tuple[int, ...]]:
    half = WIDTH // 2
    return {
        "words.W": (shared_width + OWN_WIDTH, WIDTH),
        "words.b": (WIDTH,),
        "convolution.W": (3 * WIDTH, WIDTH),
        "convolution.b": (WIDTH,),
        "lstm.W": (2, WIDTH, 4 * half),
        "lstm.U": (2, half, 4 * half),
        "lstm.b": (2, 1, 4 * half),
        "output.W": (WIDTH, 4 * types),
        "output.b": (4 * types,),
    }


def _strings(head: Head, name: str) -> list[str]:
    found = head.header[name]
    if not isinstance(found, list) or not set(map(type, found)) <= {str}:
        raise ValueError(f"the {name} must be a list of strings")
    return found


@dataclass(frozen=True, eq=False)
class EntityWeights:
    types: list[str]
    features: list[str]
    embedding: Floats  # row 0 is zero, and row n belongs to features[n - 1]
    gazetteer: Gazetteer
    clues: Floats  # as `Gazetteer.clue_rows` numbers them
    layers: dict[str, Floats]

    def to_bytes(self) -> bytes:
        """The embedding is rounded to 8 bits, and the rest to 16."""
        scales = np.maximum(np.abs(self.embedding).max(axis=1, keepdims=True) / 127, 1e-4)
        scales = scales.astype(np.float16)
        header = {
            "format": FORMAT_VERSION,
            "types": self.types,
            "clues": self.gazetteer.clues,
            "features": self.features,
        }
        floats = {**self.layers, "clues": self.clues, "scales": scales}
        arrays = {name: array.astype(np.float16) for name, array in floats.items()}
        rounded = np.rint(self.embedding / scales).clip(-127, 127).astype(np.int8)
        return Head(header, {**arrays, "embedding": rounded, **self.gazetteer.arrays()}).to_bytes()

    @classmethod
    def read(cls, head: Head, shared_width: int) -> "EntityWeights":
        """`shared_width` is that of the tree network's embedding."""
        types, features = _strings(head, "types"), _strings(head, "features")
        if not types or not all(types):
            raise ValueError("there must be a type of entity, and each must have a name")
        gazetteer, rows = Gazetteer.read(head), len(features) + 1
        embedding = head.floats("embedding", (rows, OWN_WIDTH)) * head.floats("scales", (rows, 1))
        clues = head.floats("clues", (1 + PLACES * len(gazetteer.clues), WIDTH))
        shapes = layer_shapes(shared_width, len(types))
        layers = {name: head.floats(name, shape) for name, shape in shapes.items()}
        return cls(types, features, embedding, gazetteer, clues, layers)
