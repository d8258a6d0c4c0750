"""The small model's weights, and their file: a NumPy .npz archive with a JSON header and no pickle."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Floats
from .._core.labels import RELATIONS
from .._core.versions import check_version
from .argument_weights import ArgumentWeights
from .heads import pack_arrays, reporting_damage
from .scorer import Calibration

# Version 2 added `bits` and the argument scorer, and version 3 the heads.
FORMAT_VERSION = 3
MAX_DISTANCE = 12


@dataclass(frozen=True)
class Sizes:
    embedding_width: int = 96
    word_width: int = 128
    convolutions: int = 2
    bunsetsu_width: int = 160
    lstms: int = 2
    pair_width: int = 96

    def __post_init__(self) -> None:
        for name, size in vars(self).items():
            limit = 1024 if name.endswith("width") else 8
            if not isinstance(size, int) or not 1 <= size <= limit:
                raise ValueError(f"{name} must be a whole number from 1 to {limit}, not {size!r}")
        if self.bunsetsu_width % 2:
            raise ValueError("bunsetsu_width must be even")

    @property
    def argument_depth(self) -> int:
        """How many numbers the argument scorer reads for a bunsetsu: four words, and its roles."""
        return 4 * self.word_width + 4 * self.pair_width

    def layers(self) -> list[tuple[str, dict[str, tuple[int, ...]]]]:
        """Each layer's kind and the shapes of its parameters, in the order of `Weights.layers`."""
        word, wide, half = self.word_width, self.bunsetsu_width, self.bunsetsu_width // 2

        def affine(depth: int, width: int) -> dict[str, tuple[int, ...]]:
            return {"W": (depth, width), "b": (width,)}

        bilstm: Any = {"W": (2, wide, 4 * half), "U": (2, half, 4 * half), "b": (2, 1, 4 * half)}
        return [
            ("convolution", affine(3 * self.embedding_width, word)),
            *[("convolution", affine(3 * word, word))] * (self.convolutions - 1),
            ("affine", affine(word, 1)),  # starts
            ("affine", affine(4 * word, wide)),  # pooling
            *[("bilstm", bilstm)] * self.lstms,
            ("affine", affine(wide, 4 * self.pair_width)),  # roles
            ("distance", {"E": (MAX_DISTANCE + 1, self.pair_width)}),
            ("affine", affine(2 * self.pair_width, 1 + len(RELATIONS))),  # arcs and labels
        ]


@dataclass(frozen=True, eq=False)
class Weights:
    sizes: Sizes
    layers: list[dict[str, Floats]]
    features: list[str]
    embedding: NDArray[np.floating]  # row 0 is zero, and row n belongs to features[n - 1]
    calibration: Calibration = field(default_factory=Calibration)
    about: dict[str, Any] = field(default_factory=dict)  # how they were made, for `kakariuke info`
    bits: int = 16  # of the integers that parsing multiplies: 8 is faster, and 16 more exact
    arguments: ArgumentWeights | None = None  # of use only with these very layers
    heads: dict[str, bytes] = field(default_factory=dict)  # by name, as `heads.py` packs them

    def halved(self) -> "Weights":
        """Rounded to 16-bit floats, which halves the size of the file."""
        layers = [
            {name: array.astype(np.float16).astype(np.float32) for name, array in layer.items()}
            for layer in self.layers
        ]
        return replace(self, layers=layers, embedding=self.embedding.astype(np.float16))

    def versioned(self) -> "Weights":
        """With a `version` in `about` that stands for all the rest."""
        about = {key: value for key, value in self.about.items() if key != "version"}
        digest = hashlib.sha256(replace(self, about=about).to_bytes()).hexdigest()
        return replace(self, about={"version": digest[:12], **about})

    def to_bytes(self) -> bytes:
        header = {
            "format": FORMAT_VERSION,
            "sizes": asdict(self.sizes),
            "bits": self.bits,
            "calibration": asdict(self.calibration),
            "about": self.about,
            "features": self.features,
        }
        arrays = {
            f"{number}.{kind}.{name}": _smallest(self.layers[number][name])
            for number, (kind, shapes) in enumerate(self.sizes.layers())
            for name in shapes
        }
        if self.arguments:
            header["arguments"] = self.arguments.header()
            for name, array in sorted(self.arguments.arrays.items()):
                arrays[f"arguments.{name}"] = _smallest(array)
        arrays["embedding"] = _smallest(self.embedding)
        for name, data in sorted(self.heads.items()):
            arrays[f"heads.{name}"] = np.frombuffer(data, np.uint8)
        return pack_arrays(header, arrays)


def _smallest(array: NDArray[np.floating]) -> NDArray[Any]:
    with np.errstate(over="ignore"):
        half = array.astype(np.float16)
    return half if np.array_equal(half, array) else array


def _is_finite(array: NDArray[Any]) -> bool:
    if array.dtype == np.float16:  # NumPy's arithmetic on these is slow, so look at the exponents
        bits = array.view(np.uint16)
        return bool(bits.max() < 0xFC00 and bits.view(np.int16).max() < 0x7C00)
    return bool(np.isfinite(array).all())


def _unpack(archive: Any, source: str) -> Weights:
    header = json.loads(archive["header"].tobytes())
    check_version(header.get("format"), FORMAT_VERSION, source)

    def array(name: str, shape: tuple[int, ...]) -> NDArray[Any]:
        found = archive[name]
        found = np.ascontiguousarray(found, np.float16 if found.dtype == np.float16 else np.float32)
        if found.shape != shape or not _is_finite(found):
            raise ValueError(f"{name} should be finite and of shape {shape}")
        return found

    sizes, features, bits = Sizes(**header["sizes"]), header["features"], header.get("bits", 16)
    if bits not in (8, 16):
        raise ValueError(f"bits must be 8 or 16, not {bits!r}")
    if not isinstance(features, list) or not set(map(type, features)) <= {str}:
        raise ValueError("the features must be a list of strings")
    layers = [
        {
            name: array(f"{number}.{kind}.{name}", shape).astype(np.float32)
            for name, shape in shapes.items()
        }
        for number, (kind, shapes) in enumerate(sizes.layers())
    ]
    arguments = ArgumentWeights({}, **header["arguments"]) if "arguments" in header else None
    if arguments:
        for name, shape in arguments.shapes(sizes.argument_depth).items():
            arguments.arrays[name] = array(f"arguments.{name}", shape).astype(np.float32)
    return Weights(
        sizes,
        layers,
        features,
        array("embedding", (len(features) + 1, sizes.embedding_width)),
        Calibration(**header["calibration"]),
        dict(header["about"]),
        bits,
        arguments,
        {name[6:]: archive[name].tobytes() for name in archive if name.startswith("heads.")},
    )


def read_weights(stream: BinaryIO, source: str) -> Weights:
    """`source` names the stream in messages."""
    with reporting_damage(source):
        if stream.read(2) != b"PK":
            raise ValueError("not an .npz archive")
        stream.seek(0)
        with np.load(stream, allow_pickle=False) as archive:
            return _unpack(archive, source)
