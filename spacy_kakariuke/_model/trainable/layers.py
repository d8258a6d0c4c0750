"""Thinc layers on NumPy's matrix product, which is about three times as fast as Thinc's own.

Sequences travel concatenated, as (rows, bounds): sequence s is rows[bounds[s] : bounds[s + 1]].
Every function here is at module level, because a Model that holds a lambda cannot be pickled.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..._core.arrays import Floats, Ints
from .. import kernels

Backprop = Callable[[Floats], Floats]
Layer = Model[Any, Any]


def new_layer(name: str, forward: Callable[..., Any], **params: Any) -> Layer:
    return Model(name, forward, params=dict(params), ops=NumpyOps())


def _no_forward(*arguments: Any) -> Any:
    raise NotImplementedError("this layer only holds parameters")


def parameters_only(name: str, **params: Any) -> Layer:
    """For parameters that Thinc's optimiser updates, but whose owner applies them itself."""
    return new_layer(name, _no_forward, **params)


def param(layer: Layer, name: str) -> Floats:
    return layer.get_param(name)  # type: ignore[return-value]


def set_param(layer: Layer, name: str, value: Any) -> None:
    layer.set_param(name, value)


def add_gradient(layer: Layer, name: str, gradient: Any) -> None:
    gradient = np.ascontiguousarray(gradient, dtype=np.float32)
    layer.inc_grad(name, gradient)


def glorot(random: np.random.Generator, *shape: int) -> Floats:
    limit = np.sqrt(6 / (shape[-2] + shape[-1]))
    return random.uniform(-limit, limit, shape).astype(np.float32)


def dropout_mask(shape: tuple[int, ...], rate: float) -> Floats:
    # NumPy's global generator is the one that spaCy's seed setting reaches.
    count = int(np.prod(shape))
    draws = np.frombuffer(np.random.bytes(count), dtype=np.uint8).reshape(shape)
    dropped = round(256 * rate)
    return (draws >= dropped) * np.float32(256 / (256 - dropped))


def sum_rows(rows: Floats, targets: Ints, count: int) -> Floats:
    """out[t] is the sum of the rows that have t among their `targets[row]`."""
    out = np.zeros((count, rows.shape[1]), dtype=np.float32)
    kernels.scatter_add(np.ascontiguousarray(rows), np.ascontiguousarray(targets, np.intp), out)
    return out


def affine(random: np.random.Generator, width_in: int, width_out: int) -> Layer:
    weights = glorot(random, width_in, width_out)
    return new_layer("affine", _affine, W=weights, b=np.zeros(width_out, dtype=np.float32))


def _affine(layer: Layer, rows: Floats, is_train: bool) -> tuple[Floats, Backprop]:
    weights = param(layer, "W")

    def backprop(gradient: Floats) -> Floats:
        add_gradient(layer, "W", rows.T @ gradient)
        add_gradient(layer, "b", gradient.sum(axis=0))
        return gradient @ weights.T

    out = rows @ weights
    out += param(layer, "b")
    return out, backprop


def convolution(random: np.random.Generator, width_in: int, width_out: int) -> Layer:
    """ReLU of an affine map of each row with its two neighbours."""
    weights = glorot(random, 3 * width_in, width_out)
    return new_layer("convolution", _convolve, W=weights, b=np.zeros(width_out, dtype=np.float32))


def _convolve(layer: Layer, given: tuple[Floats, Ints], is_train: bool) -> tuple[Floats, Backprop]:
    rows, bounds = given
    windows = np.empty((len(rows), 3, rows.shape[1]), dtype=np.float32)
    windows[1:, 0], windows[:, 1], windows[:-1, 2] = rows[:-1], rows, rows[1:]
    windows[bounds[:-1], 0] = windows[bounds[1:] - 1, 2] = 0
    out, backprop_affine = _affine(layer, windows.reshape(len(rows), -1), is_train)
    np.maximum(out, 0, out=out)

    def backprop(gradient: Floats) -> Floats:
        parts = backprop_affine(gradient * (out > 0)).reshape(windows.shape)
        parts[bounds[:-1], 0] = parts[bounds[1:] - 1, 2] = 0
        total = parts[:, 1].copy()
        total[:-1] += parts[1:, 0]
        total[1:] += parts[:-1, 2]
        return total

    return out, backprop
