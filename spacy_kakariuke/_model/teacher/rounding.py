"""Run an encoder's linear layers on the small model's 16-bit products, which are faster than floats."""

import numpy as np
import torch
from torch import Tensor, nn

from ..._core.processor import processor_has
from ..fast.network import kernels
from ..fast.products import padded

_MAX_DEPTH = 4096  # as in products.h
# Rows whose length is a power of two would compete for the same lines of the cache.
_SPARE_COLUMNS = 16


class _RoundedLinear(nn.Module):
    def __init__(self, layer: nn.Linear) -> None:
        super().__init__()
        bias = 0.0 if layer.bias is None else layer.bias.detach().numpy()
        self._affine = kernels.Affine(layer.weight.detach().numpy().T, bias, 16)

    def forward(self, rows: Tensor) -> Tensor:
        flat, width = rows.flatten(0, -2).contiguous().numpy(), self._affine.width
        out = np.empty((len(flat), padded(width) + _SPARE_COLUMNS), np.float32)
        self._affine.apply(flat, 0, len(flat), out, 0)
        return torch.from_numpy(out)[:, :width].unflatten(0, rows.shape[:-1])


def rounding_is_faster() -> bool:
    """Our products use one thread, and lose to bfloat16."""
    is_avx2 = kernels.__name__.endswith("avx2")
    return is_avx2 and torch.get_num_threads() == 1 and not processor_has("AVX512BF16")


def round_linear_layers(module: nn.Module) -> None:
    for name, child in module.named_children():
        if isinstance(child, nn.Linear) and child.in_features <= _MAX_DEPTH:
            setattr(module, name, _RoundedLinear(child))
        else:
            round_linear_layers(child)
