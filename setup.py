"""Compile every Cython module of the package. The metadata is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("nx_wdnet")
HEADERS = sorted(PACKAGE.rglob("*.h"))

if sys.platform == "win32":
    FLAGS = ["/O2", "/fp:precise"]
else:
    # Fused multiply-adds would round differently from one CPU to the next.
    FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]

SANITIZE = os.environ.get("NX_WDNET_SANITIZE") == "1"  # see .ci/sanitize
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
if SANITIZE:
    FLAGS += [*SANITIZERS, "-O1", "-g1", "-fno-wrapv"]

# Left to itself, the compiler would not inline the steps of the growth loop.
INLINE = "inline __attribute__((always_inline))"

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS if SANITIZE else [],
        define_macros=[] if sys.platform == "win32" or SANITIZE else [("CYTHON_INLINE", INLINE)],
    )
    for source in sorted(PACKAGE.rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "initializedcheck": SANITIZE,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
