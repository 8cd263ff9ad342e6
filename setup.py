"""Compile every Cython module of the package. The metadata is in pyproject.toml."""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("nx_wdnet")
HEADERS = sorted(PACKAGE.rglob("*.h"))

if sys.platform == "win32":
    FLAGS, INLINE = ["/O2", "/fp:precise"], "__forceinline"
else:
    FLAGS = [
        *("-O3", "-g0", "-fno-math-errno"),
        "-ffp-contract=off",  # fused multiply-adds would round differently from one CPU to the next
        "-fno-tree-slp-vectorize",  # one wide load of fields just stored stalls the growth loop
    ]
    INLINE = "inline __attribute__((always_inline))"

SANITIZE = os.environ.get("NX_WDNET_SANITIZE") == "1"  # see .ci/sanitize
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
if SANITIZE:
    FLAGS += [*SANITIZERS, "-O1", "-g1", "-fno-wrapv"]


def force_inlining(source: Path) -> None:
    """Make our ``cdef inline`` binding: left to the compiler, the growth loop is half as fast.

    Redefining CYTHON_INLINE would also reach Cython's own helpers, some of which are recursive.
    """
    code = source.read_text(encoding="utf-8")
    ours = r"^static CYTHON_INLINE (?=[\w *]*\b__pyx_(fuse_\w+_)?f_8nx_wdnet_)"
    code, count = re.subn(ours, f"static {INLINE} ", code, flags=re.MULTILINE)
    if count:
        source.write_text(code, encoding="utf-8")


def module(name: str, source: Path) -> Extension:
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS if SANITIZE else [],
    )


# Cython's code for memoryviews goes into one module. A copy in each would double the build's time.
SHARED = "nx_wdnet._util._cyutility"
BUILD = Path("build/cython")
BUILD.mkdir(parents=True, exist_ok=True)

extensions = cythonize(
    [
        module(SHARED, BUILD / "_cyutility.c"),
        *(module(".".join(x.with_suffix("").parts), x) for x in sorted(PACKAGE.rglob("*.pyx"))),
    ],
    shared_utility_qualified_name=SHARED,
    build_dir=BUILD.as_posix(),
    compiler_directives={
        "language_level": 3,
        "boundscheck": SANITIZE,
        "wraparound": False,
        "initializedcheck": SANITIZE,
        "cdivision": True,
    },
)
if not SANITIZE:
    for extension in extensions:
        force_inlining(Path(extension.sources[0]))

setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count()}})
