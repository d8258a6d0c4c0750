"""Weights as integers, and their product with rows of floats.

Every row and every column is scaled to a fixed length before it is rounded. By the Cauchy-Schwarz
inequality, no sum of products can then pass the square of that length, and a row's result does not
depend on the other rows. With 16 bits the length is 32,000, and the sums fit in 32 bits. With 8 bits
it is about 180, and they fit in 16 bits, which doubles the speed.

Compiled modules call the C of `products.h` and `cell.h` in place of the functions after `pack`,
by way of `products.pxd`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Ints

PLAIN, PAIRS, QUADS = range(3)  # the layouts of a panel
_PANEL = 32
_WIDE_LENGTH = 32_000
_NARROW_LENGTH = 181  # its square is below 2^15


def padded(width: int) -> int:
    """The number of columns that `affine` writes."""
    return width + -width % _PANEL


def aligned(shape: tuple[int, ...], dtype: type = np.float32) -> NDArray[np.generic]:
    """Zeros that start a cache line. With NumPy's own alignment, half of the vector loads straddle two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    buffer = np.zeros(size + 64, np.uint8)
    start = -buffer.ctypes.data % 64
    return buffer[start : start + size].view(dtype).reshape(shape)


def _length(bits: int, depth: int) -> float:
    """Rounding changes a length by chance, so with 8 bits there is room for nearly any such change."""
    return _WIDE_LENGTH if bits == 16 else (_NARROW_LENGTH**2 - 400 - depth / 8) ** 0.5


def _round_rows(rows: NDArray[Any], bits: int, limit: float) -> tuple[Any, Any]:
    """The integers, none above `limit`, and what each row of them must be multiplied by."""
    scales = np.maximum(
        np.sqrt((rows * rows).sum(axis=1) + 1e-20) / _length(bits, rows.shape[1]),
        np.abs(rows).max(axis=1, initial=0) / limit,
    ).astype(rows.dtype)
    while True:
        rounded = np.rint(rows / scales[:, None])
        too_long = (rounded * rounded).sum(axis=1) > _NARROW_LENGTH**2
        if bits == 16 or not too_long.any():
            return rounded, scales
        scales[too_long] *= 1.02


def _interleave(panels: NDArray[np.int16], group: int, offset_type: type) -> NDArray[np.int16]:
    """8-bit panels: their offsets, then each `group` of inputs for all columns."""
    count = len(panels)
    offsets = (-128 * panels.sum(axis=2, dtype=np.int32)).astype(offset_type)
    groups = panels.astype(np.int8).reshape(count, _PANEL, -1, group).swapaxes(1, 2)
    parts = offsets.view(np.int16), np.ascontiguousarray(groups).reshape(count, -1).view(np.int16)
    return np.hstack(parts).reshape(count, -1, _PANEL)


def pack(
    weights: Floats, bias: Floats | float, bits: int, layout: int
) -> tuple[NDArray[np.generic], Floats, Floats]:
    """The weights in panels of columns, as `products.h` describes; each column's scale; its bias."""
    depth, width = weights.shape
    columns = np.pad(weights.T.astype(np.float64), ((0, padded(width) - width), (0, depth % 2)))
    # Two 8-bit weights times two inputs of up to 255 must fit in 16 bits.
    rounded, scales = _round_rows(columns, bits, 64 if bits == 8 else _WIDE_LENGTH)
    panels = np.zeros((len(columns) // _PANEL, _PANEL, depth + -depth % 4), np.int16)
    panels[..., :depth] = rounded[:, :depth].reshape(-1, _PANEL, depth)
    if layout != PLAIN and bits == 16:
        halves = panels.reshape(2 * len(panels), _PANEL // 2, -1, 2)
        panels = halves.swapaxes(1, 2).reshape(panels.shape)
    elif layout == PAIRS:
        panels = _interleave(panels, 2, np.int16)
    elif layout == QUADS:
        panels = _interleave(panels, 4, np.int32)
    packed = aligned(panels.shape, np.int16)
    packed[...] = panels
    biases = np.zeros(len(scales), np.float32)
    biases[:width] = bias
    return packed, scales.astype(np.float32), biases


def layout() -> int:
    """The one in which `affine` wants its weights."""
    return PLAIN


def affine(
    rows: Floats,
    first: int,
    count: int,
    depth: int,
    bits: int,
    layout: int,
    weights: NDArray[np.generic],
    scales: Floats,
    bias: Floats,
    out: Floats,
    at: int,
) -> None:
    """Multiply `count` rows from `first` on, and write them to `out` from row `at` on."""
    matrix = weights.reshape(len(scales), -1).T[:depth].astype(np.float32)
    limit = 127 if bits == 8 else _WIDE_LENGTH
    rounded, row_scales = _round_rows(rows[first : first + count, :depth], bits, limit)
    out[at : at + count, : len(scales)] = (rounded @ matrix) * np.outer(row_scales, scales) + bias


def step(
    layout: int,
    gates: Floats,
    place: int,
    given: Floats,
    row: int,
    side: int,
    cells: Floats,
    own: int,
    hidden: Floats,
    to: int,
    out: Floats,
    width: int,
) -> None:
    """One step of one side of a BiLSTM, whose sigmoid gates have halved weights.

    `gates[place]` has the last hidden state's share, and `given[row]` the input's. It updates
    `cells[own]`, writes the new hidden state to `hidden[to]`, and adds it to that side of `out[row]`.
    """
    sums = gates[place, : 4 * width] + given[row, 4 * width * side : 4 * width * (side + 1)]
    squashed = np.tanh(sums).reshape(4, width)
    enter, forget, leave = 0.5 * squashed[:3] + 0.5
    cells[own, :width] = forget * cells[own, :width] + enter * squashed[3]
    hidden[to, :width] = leave * np.tanh(cells[own, :width])
    out[row, width * side : width * (side + 1)] += hidden[to, :width]


def sum_halves(table: NDArray[np.uint16], rows: Ints, first: int, count: int, out: Floats) -> None:
    """For `count` words from `first` on, add up their rows of a table of 16-bit floats' bits."""
    halves = table.view(np.float16)[rows[first : first + count]]
    out[:count, : table.shape[1]] = halves.sum(axis=1, dtype=np.float32)


def prefetch(rows: Floats, row: int) -> None:
    """A hint that the row is about to be read. Only compiled code can give one."""
