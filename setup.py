"""Compile the hot loops. Where there is no compiler, the same modules run as plain Python."""

import os
import platform
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

BUILD = Path("build/cython")
JOBS = min(os.cpu_count() or 1, 8)
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the types are in the .pxd files
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}
MSVC = sys.platform == "win32"
OPTIMISE = [] if MSVC else ["-O3", "-g0", "-fno-wrapv", "-fno-math-errno", "-fno-trapping-math"]
AVX2 = ["/arch:AVX2"] if MSVC else ["-mavx2", "-mfma"]
# Sums may be reordered only in the network's loops; the chart relies on IEEE infinities.
REORDER = ["/fp:fast"] if MSVC else ["-fassociative-math", "-fno-signed-zeros"]
VECTOR_KERNELS = Path("spacy_kakariuke/_model/fast/kernels.py")
INLINED = Path("spacy_kakariuke/_model/fast/products.py")  # its .pxd calls C, and is no module
HEADERS = sorted(path.as_posix() for path in INLINED.parent.glob("*.h"))
# Cython's support for memoryviews is most of a small module's code, so it is compiled only once.
SHARED = "spacy_kakariuke._core.cython_shared"


def extension(module: Path, source: Path, flags: list[str]) -> Extension:
    name = ".".join(module.with_suffix("").parts)
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=[INLINED.parent.as_posix()],
        depends=HEADERS,
        extra_compile_args=OPTIMISE + flags,
    )


def extensions() -> list[Extension]:
    sources = sorted(path.with_suffix(".py") for path in Path("spacy_kakariuke").rglob("*.pxd"))
    sources.remove(INLINED)
    found = [extension(path, path, REORDER if path == VECTOR_KERNELS else []) for path in sources]
    if platform.machine().lower() in ("x86_64", "amd64") and sys.platform != "darwin":
        # A second build of the same source, which is imported only on a processor that has AVX2.
        twin = VECTOR_KERNELS.with_stem("kernels_avx2")
        (BUILD / twin).parent.mkdir(parents=True, exist_ok=True)
        for suffix in (".py", ".pxd"):
            shutil.copy2(VECTOR_KERNELS.with_suffix(suffix), (BUILD / twin).with_suffix(suffix))
        found.append(extension(twin, BUILD / twin, REORDER + AVX2))
    found.append(Extension(SHARED, ["cython_shared.c"], extra_compile_args=OPTIMISE))
    compiled = cythonize(
        found,
        build_dir=str(BUILD),
        include_path=[".", str(BUILD)],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        nthreads=JOBS if JOBS > 1 else 0,
    )
    for module in compiled:
        module.optional = not os.environ.get("KAKARIUKE_REQUIRE_COMPILED")
    return compiled


if __name__ == "__main__":  # Cython's workers may import this file
    setup(ext_modules=extensions(), options={"build_ext": {"parallel": JOBS}})
