"""The direction of imports, for the Cython modules that import-linter cannot see; the build."""

import re
import runpy
import tomllib
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imports():
    found = {}
    for path in (ROOT / "nx_wdnet").rglob("*"):
        if path.suffix in (".py", ".pyx", ".pxd", ".pxi"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            text = path.read_text(encoding="utf-8")
            names = re.findall(r"(?m)^\s*from ((?:\.|nx_wdnet)[\w.]*) c?import", text)
            targets = {resolve_name(name, ".".join(parts[:-1])) for name in names}
            found.setdefault(".".join(parts), set()).update(targets - {".".join(parts)})
    return found


def test_no_circle_and_no_import_from_a_higher_layer():
    graph = imports()
    assert "nx_wdnet._util._grouping" in graph["nx_wdnet.convert._igraph_struct"]
    TopologicalSorter(graph).prepare()  # raises on a circle
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    for contract in settings["tool"]["importlinter"]["contracts"]:
        depths = {
            f"{contract['containers'][0]}.{name}": depth
            for depth, layer in enumerate(contract.get("layers", ()))
            for name in layer.split(" | ")
        }

        def depth(module, depths=depths):
            return next(
                (d for top, d in depths.items() if f"{module}.".startswith(f"{top}.")), None
            )

        pairs = [(u, v) for u in graph for v in graph[u] if None not in (depth(u), depth(v))]
        assert [(u, v) for u, v in pairs if depth(u) > depth(v)] == []


def test_the_build_fails_if_it_cannot_force_inlining(tmp_path):
    force_inlining = runpy.run_path(str(ROOT / "setup.py"))["force_inlining"]
    pyx, generated = tmp_path / "a.pyx", tmp_path / "a.c"
    pyx.write_text("cdef inline int f(): pass")
    helper = "static CYTHON_INLINE int __Pyx_helper(void);\n"
    generated.write_text(f"{helper}static CYTHON_INLINE int __pyx_f_8nx_wdnet_1a_f(void);\n")
    for _ in range(2):  # a build in the same folder finds the work done
        force_inlining(pyx, generated)
        assert generated.read_text().count("CYTHON_INLINE") == 1
    generated.write_text(f"{helper}static OTHER_INLINE int __pyx_f_8nx_wdnet_1a_f(void);\n")
    with pytest.raises(RuntimeError, match="found no inline function"):
        force_inlining(pyx, generated)
