"""Pick the build of `tuned_kernels.py` for this processor, and keep BLAS to one thread."""

import importlib
import threading
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from . import tuned_kernels


def processor_has(*wanted: str) -> bool:
    """By NumPy's names for the features."""
    for name in ("numpy._core._multiarray_umath", "numpy.core._multiarray_umath"):
        try:
            features = importlib.import_module(name).__cpu_features__
        except (ImportError, AttributeError):
            continue
        return all(map(features.get, wanted))
    return False


if not TYPE_CHECKING and processor_has("AVX2", "FMA3"):
    with suppress(ImportError):  # it is not built on every platform
        from . import tuned_kernels_avx2 as tuned_kernels

__all__ = ["one_blas_thread", "processor_has", "tuned_kernels"]


@lru_cache(maxsize=1)
def _blas_libraries() -> list[Any]:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers


class _OneBlasThread:
    """The products here are small: more threads only spin, and starve parallel workers.

    The limit is global to the process, so the last of our threads to leave puts it back.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limited: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limited = [
                    (lib, n) for lib in _blas_libraries() if (n := lib.get_num_threads()) != 1
                ]
                for library, _ in self._limited:
                    library.set_num_threads(1)
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                for library, threads in self._limited:
                    library.set_num_threads(threads)


one_blas_thread = _OneBlasThread()
