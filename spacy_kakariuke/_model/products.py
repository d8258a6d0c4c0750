"""Weights as 16-bit integers, and their product with rows of floats.

Compiled modules call the C of `products.h` for `affine` and `interleaves`, by way of `products.pxd`.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_PANEL = 16
_LENGTH = 32_000


def padded(width: int) -> int:
    """The number of columns that `affine` writes."""
    return width + -width % _PANEL


def aligned(shape: tuple[int, ...], dtype: type = np.float32) -> NDArray[np.generic]:
    """Zeros that start a cache line. With NumPy's own alignment, half of the vector loads straddle two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    buffer = np.zeros(size + 64, np.uint8)
    start = -buffer.ctypes.data % 64
    return buffer[start : start + size].view(dtype).reshape(shape)


def interleaves() -> bool:
    """Whether `affine` wants a panel as [pair of inputs, column, 2]."""
    return False


def pack(
    weights: Floats, bias: Floats | float, interleaved: bool
) -> tuple[NDArray[np.generic], Floats, Floats]:
    """The weights as [panel, column, input]; each column's scale; and its bias."""
    depth, width = weights.shape
    whole = np.pad(weights.astype(np.float64), ((0, depth % 2), (0, padded(width) - width)))
    scales = np.linalg.norm(whole, axis=0) / _LENGTH + 1e-20
    panels = np.rint(whole / scales).T.reshape(-1, _PANEL, len(whole))
    packed = aligned(panels.shape, np.int16)
    if interleaved:
        panels = panels.reshape(len(panels), _PANEL, -1, 2).swapaxes(1, 2)
    packed[...] = panels.reshape(packed.shape)
    biases = np.zeros(len(scales), np.float32)
    biases[:width] = bias
    return packed, scales.astype(np.float32), biases


def affine(
    rows: Floats,
    first: int,
    count: int,
    depth: int,
    weights: NDArray[np.generic],
    scales: Floats,
    bias: Floats,
    out: Floats,
    at: int,
) -> None:
    """Multiply `count` rows from `first` on, and write them to `out` from row `at` on."""
    matrix = weights.reshape(len(scales), -1).T[:depth].astype(np.float32)
    product = rows[first : first + count, :depth] @ matrix
    out[at : at + count, : len(scales)] = product * scales + bias
