"""Compile every Cython module of the package. The metadata is in pyproject.toml."""

import os
import re
import sys
from pathlib import Path
from typing import Any

PACKAGE = Path("nx_wdnet")
HEADERS = sorted(PACKAGE.rglob("*.h"))
BUILD = Path("build/cython")
# Cython's code for memoryviews goes into one module. A copy in each would double the build's time.
SHARED = "nx_wdnet._util._cyutility"
# These shorten the build: no module's speed depends on what they turn off.
MACROS = [(f"CYTHON_{name}", "0") for name in ("UNPACK_METHODS", "FAST_THREAD_STATE")]
LIGHT = {SHARED, "nx_wdnet._util._pages", "nx_wdnet.backend.replay._streams"}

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


def force_inlining(pyx: Path, generated: Path) -> None:
    """Make our ``cdef inline`` binding: left to the compiler, the growth loop is half as fast.

    Redefining CYTHON_INLINE would also reach Cython's own helpers, some of which are recursive.
    """
    code = generated.read_text(encoding="utf-8")
    ours = r"(?=[\w *]*\b__pyx_(fuse_\w+_)?f_8nx_wdnet_)"
    code, count = re.subn(rf"(?m)^static CYTHON_INLINE {ours}", f"static {INLINE} ", code)
    if count:
        generated.write_text(code, encoding="utf-8")
    elif "cdef inline" in pyx.read_text(encoding="utf-8") and f"static {INLINE} " not in code:
        raise RuntimeError(
            f"found no inline function of {pyx} in {generated}, so it would be slow: this version "
            "of Cython writes them in another way than force_inlining in setup.py expects"
        )


def module(name: str, source: Path) -> Any:
    from setuptools import Extension

    return Extension(
        name,
        [source.as_posix()],
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS],
        define_macros=MACROS,
        extra_compile_args=FLAGS + ["-O2"] * (name in LIGHT and "-O3" in FLAGS and not SANITIZE),
        extra_link_args=SANITIZERS if SANITIZE else [],
    )


def extensions() -> list[Any]:
    from Cython.Build import cythonize

    sources = {".".join(x.with_suffix("").parts): x for x in PACKAGE.rglob("*.pyx")}
    names = sorted(sources)
    BUILD.mkdir(parents=True, exist_ok=True)
    modules = cythonize(
        [module(SHARED, BUILD / "_cyutility.c"), *(module(name, sources[name]) for name in names)],
        shared_utility_qualified_name=SHARED,
        build_dir=BUILD.as_posix(),
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "initializedcheck": SANITIZE,
            "cdivision": True,
            # No kernel is pickled or inspected, and the code for that takes long to compile.
            "auto_pickle": False,
            "binding": False,
        },
    )
    for extension in modules:
        if extension.name in sources and not SANITIZE:
            force_inlining(sources[extension.name], Path(extension.sources[0]))
    # The longest first, so that no core is left waiting at the end.
    return sorted(modules, key=lambda extension: -Path(extension.sources[0]).stat().st_size)


if __name__ == "__main__":  # the tests load this file too, without the build's tools
    from setuptools import setup

    setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
