"""Hold every vector form of `products.h` to the plain loop, bit for bit.

It needs Debian's gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user. The x86 forms are checked
as far as this processor has their instructions.
"""

import itertools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from spacy_kakariuke._core.arrays import Floats
from spacy_kakariuke._core.processor import processor_has
from spacy_kakariuke._model.fast import products

HERE = Path(__file__).parent
HEADERS = HERE.parent / "spacy_kakariuke/_model/fast"
ARM, EMULATOR = ["aarch64-linux-gnu-gcc", "-static"], ["qemu-aarch64", "-cpu", "max"]
SHAPES = [
    *((count, 80, 64) for count in range(1, 18)),
    *((5, depth, 33) for depth in (1, 2, 3, 5, 17, 30, 513, 4095, 4096)),
    (210, 128, 384),
]


def cases() -> Iterator[tuple[Floats, Floats, Floats, int]]:
    """The inputs are small whole numbers, so that their squares add up alike in any order."""
    random = np.random.default_rng(0)
    for (count, depth, width), bits, is_sparse in itertools.product(SHAPES, (8, 16), (False, True)):
        rows = random.integers(-60, 61, (count, depth)).astype(np.float32)
        if is_sparse:
            rows = abs(rows) * (random.random(rows.shape) < 0.06)
        else:
            rows[1:2], rows[2:3, 1:], rows[3:4] = 0, 0, 1
        weights = random.normal(0, 1, (depth, width)).astype(np.float32)
        weights[:, 0], weights[:, 1] = rows[0], -rows[0]  # the extremes of a sum
        weights[:, 2] = 1
        yield rows, weights, random.normal(0, 1, width).astype(np.float32), bits


def build(program: Path, compiler: list[str]) -> str:
    flags = ["-O3", "-Wall", "-Werror", f"-I{HEADERS}"]
    subprocess.run([*compiler, *flags, HERE / "products.c", "-o", program, "-lm"], check=True)
    return str(program)


def best_layout(command: list[str]) -> int:
    return int(subprocess.check_output(command, input=b""))


def multiply(command: list[str], layout: int) -> Floats:
    parts = []
    for rows, weights, bias, bits in cases():
        packed, scales, bias = products.pack(weights, bias, bits, layout)
        sizes = np.array([*rows.shape, len(scales), bits, layout, packed.size], np.int32)
        parts += [array.tobytes() for array in (sizes, rows, packed, scales, bias)]
    return np.frombuffer(subprocess.check_output(command, input=b"".join(parts)), np.float32)


def forms(folder: Path) -> Iterator[tuple[str, list[str], int]]:
    """Each one's name, command and layout."""
    for name, flag in (("NEON", "-march=armv8-a"), ("NEON dot", "-march=armv8.2-a+dotprod")):
        command = [*EMULATOR, build(folder / name, [*ARM, flag])]
        assert best_layout(command) == products.QUADS, f"{name} was built with the plain loop"
        yield name, command, products.QUADS
    if processor_has("AVX2", "FMA3"):
        command = [build(folder / "x86", ["cc", "-mavx2", "-mfma"])]
        yield "AVX2", command, products.PAIRS
        if best_layout(command) == products.QUADS:
            yield "AVX-512", command, products.QUADS


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        plain = [*EMULATOR, build(Path(name) / "plain", [*ARM, "-U__ARM_NEON"])]
        assert best_layout(plain) == products.PLAIN
        wanted = multiply(plain, products.PLAIN)
        for form, command, layout in forms(Path(name)):
            wrong = np.count_nonzero(multiply(command, layout) != wanted)
            print(f"{form}: {wrong} of {len(wanted)} products differ from the plain loop's")
            if wrong:
                sys.exit(1)


if __name__ == "__main__":
    main()
