"""A *head*: the trained part of an optional stage, as an .npz archive with a JSON header and no pickle.

Weights hold their heads as bytes, so one that is not used is never unpacked, and survives fine-tuning.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._core.versions import check_version
from ..errors import ModelError

_Parsed = TypeVar("_Parsed")


def pack_arrays(header: dict[str, Any], arrays: Mapping[str, NDArray[Any]]) -> bytes:
    text = np.frombuffer(json.dumps(header, ensure_ascii=False).encode(), np.uint8)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:  # unlike `np.savez`, with no timestamps
        for name, array in {**arrays, "header": text}.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.lib.format.write_array(member, array, allow_pickle=False)
    return buffer.getvalue()


@contextmanager
def reporting_damage(source: str) -> Iterator[None]:
    """Whatever goes wrong while weights are unpacked becomes one clear error."""
    try:
        yield
    except ModelError:
        raise
    except (
        ValueError,
        TypeError,
        LookupError,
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


class Head(NamedTuple):
    header: dict[str, Any]  # its `format` is the version of this head's own format
    arrays: dict[str, NDArray[Any]]

    def to_bytes(self) -> bytes:
        return pack_arrays(self.header, self.arrays)

    def floats(self, name: str, shape: tuple[int, ...]) -> NDArray[np.float32]:
        """Checked, because the compiled loops trust it."""
        array = np.ascontiguousarray(self.arrays[name], np.float32)
        if array.shape != shape or not np.isfinite(array).all():
            raise ValueError(f"{name} should be finite and of shape {shape}")
        return array


def read_head(data: bytes, source: str, version: int, read: Callable[[Head], _Parsed]) -> _Parsed:
    """`version` is the latest that `read` knows. `read` raises ValueError for anything wrong."""
    with reporting_damage(source), np.load(io.BytesIO(data), allow_pickle=False) as archive:
        header = json.loads(archive["header"].tobytes())
        check_version(header.get("format"), version, source)
        return read(Head(header, {name: archive[name] for name in archive if name != "header"}))
