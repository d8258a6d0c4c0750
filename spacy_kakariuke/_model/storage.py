"""The weights file: a NumPy .npz archive with a JSON header, read without pickle."""

import io
import json
import zipfile
import zlib
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from ..errors import ModelError
from .embedding import Embedding
from .layers import Floats, param, set_param
from .network import Network, Sizes
from .scorer import Calibration

FORMAT_VERSION = 1


class StoredModel(NamedTuple):
    network: Network
    calibration: Calibration
    about: dict[str, Any]  # how it was trained, for `kakariuke info`


def _smallest(array: Floats) -> Any:
    with np.errstate(over="ignore"):
        half = array.astype(np.float16)
    return half if np.array_equal(half, array) else array


def round_to_half(network: Network) -> None:
    """Halves the size of the file."""
    network.embedding.table = network.embedding.table.astype(np.float16).astype(np.float32)
    for layer, name in network.weights().values():
        set_param(layer, name, param(layer, name).astype(np.float16).astype(np.float32))


def dump(model: StoredModel) -> bytes:
    network = model.network
    header = {
        "format": FORMAT_VERSION,
        "sizes": asdict(network.sizes),
        "calibration": model.calibration._asdict(),
        "about": model.about,
        "features": list(network.embedding.row_of),
    }
    arrays = {key: _smallest(param(*place)) for key, place in network.weights().items()}
    arrays["embedding"] = _smallest(network.embedding.table)
    arrays["header"] = np.frombuffer(
        json.dumps(header, ensure_ascii=False).encode(), dtype=np.uint8
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:  # unlike `np.savez`, with no timestamps
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.lib.format.write_array(member, array, allow_pickle=False)
    return buffer.getvalue()


def check_version(found: object, supported: int, source: str) -> None:
    if not isinstance(found, int):
        raise ModelError(f"{source}: it states no format version, so it is damaged or is not ours")
    if found > supported:
        raise ModelError(
            f"{source}: its format {found} is newer than this release reads ({supported}): "
            "upgrade spacy-kakariuke"
        )


def _read(archive: Any, source: str) -> StoredModel:
    header = json.loads(archive["header"].tobytes())
    check_version(header.get("format"), FORMAT_VERSION, source)

    def array(name: str, shape: tuple[int, ...]) -> Floats:
        found = np.ascontiguousarray(archive[name], dtype=np.float32)
        if found.shape != shape or not np.isfinite(found.sum()):
            raise ValueError(f"{name} should be finite and of shape {shape}")
        return found

    sizes = Sizes(**header["sizes"])
    network = Network(sizes)
    for key, (layer, name) in network.weights().items():
        set_param(layer, name, array(key, param(layer, name).shape))
    features = header["features"]
    network.embedding = Embedding(
        features, array("embedding", (len(features) + 1, sizes.embedding_width))
    )
    return StoredModel(network, Calibration(**header["calibration"]), dict(header["about"]))


def load(data: bytes, source: str) -> StoredModel:
    try:
        if not data.startswith(b"PK"):
            raise ValueError("not an .npz archive")
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            return _read(archive, source)
    except ModelError:
        raise
    except (
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        OSError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise ModelError(
            f"{source}: the weights are damaged ({error}): copy, install or train them again"
        ) from None
