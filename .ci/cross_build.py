"""Compile the package for another system, with setup.py's flags for GCC, and install it there.

Run it from the root of the sources. `.ci/platforms` does that.
"""

import argparse
import os
import runpy
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Extension, build_meta

PACKAGE = Path("nx_wdnet")


@dataclass(frozen=True, kw_only=True)
class Toolchain:
    """The commands that make a module for one system's Python."""

    compiler: list[str]
    compile_flags: list[str]
    link_flags: list[str]
    suffix: str


def toolchain_for(target: str, prefix: Path) -> Toolchain:
    """Return the toolchain for a target triple, whose Python is installed in ``prefix``."""
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", target]
    if "windows" in target:
        (library,) = prefix.glob("libs/python3??.lib")
        return Toolchain(
            compiler=zig,
            compile_flags=["-DMS_WIN64=", f"-I{prefix / 'include'}"],
            link_flags=[str(library)],
            suffix=".pyd",
        )
    (headers,) = prefix.glob("include/python3.??")
    if "macos" in target:
        return Toolchain(
            compiler=zig,
            compile_flags=[f"-I{headers}"],
            link_flags=["-undefined", "dynamic_lookup"],
            suffix=".so",
        )
    return Toolchain(
        compiler=["ccache", "clang", f"--target={target}"],
        compile_flags=["-fPIC", f"-I{headers}"],
        link_flags=[],
        suffix=".so",
    )


def compile_module(extension: Extension, *, toolchain: Toolchain, objects: Path) -> Path:
    """Compile a module without linking it, which lets the compiler's cache keep the result."""
    compiled = objects / f"{extension.name}.o"
    flags = [
        "-DNDEBUG",
        *toolchain.compile_flags,
        *(f"-I{folder}" for folder in extension.include_dirs),
        *(f"-D{name}={value}" for name, value in extension.define_macros),
        *extension.extra_compile_args,
        *shlex.split(os.environ.get("CFLAGS", "")),
    ]
    subprocess.run(
        [*toolchain.compiler, *flags, "-c", *extension.sources, "-o", compiled], check=True
    )
    return compiled


def link_module(compiled: Path, *, toolchain: Toolchain, site: Path) -> None:
    """Link an object file, which has its module's dotted name, into the installed package."""
    module = site.joinpath(*compiled.stem.split(".")).with_suffix(toolchain.suffix)
    subprocess.run(
        [*toolchain.compiler, "-shared", compiled, *toolchain.link_flags, "-o", module], check=True
    )


def install_python_files(site: Path) -> None:
    """Copy the package, with the metadata by which NetworkX finds the backend."""
    for old in site.glob(f"{PACKAGE}*"):
        shutil.rmtree(old)
    shutil.copytree(PACKAGE, site / PACKAGE)
    with TemporaryDirectory() as folder:
        name = build_meta.prepare_metadata_for_build_wheel(folder, {"--global-option": ["--quiet"]})
        shutil.copytree(Path(folder, name), site / name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", help="a target triple, such as aarch64-linux-gnu")
    parser.add_argument("prefix", type=Path, help="the folder of that system's Python")
    parser.add_argument("site", type=Path, help="the folder to install the package in")
    arguments = parser.parse_args()

    extensions = runpy.run_path("setup.py")["extensions"]()
    install_python_files(arguments.site)
    objects = Path("build", arguments.target)
    objects.mkdir(exist_ok=True)
    toolchain = toolchain_for(arguments.target, arguments.prefix)
    compile_one = partial(compile_module, toolchain=toolchain, objects=objects)
    link_one = partial(link_module, toolchain=toolchain, site=arguments.site)
    with ThreadPoolExecutor(max_workers=os.cpu_count()) as pool:
        compiled = list(pool.map(compile_one, extensions))
        list(pool.map(link_one, compiled))
    print(f"built {len(extensions)} modules for {arguments.target}")


if __name__ == "__main__":
    main()
