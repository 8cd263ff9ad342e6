"""Private modules that pickles of 0.1.0 name, and that have since moved.

Each opens as a module with the package's public names, which is all that those pickles ask of it.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    f"nx_wdnet.{name}"
    for name in (
        *("generators._arw", "generators._barabasi", "generators._pa", "graph._convert"),
        *("inference._fit_arw", "inference._fit_pa", "inference._goodness"),
        *("inference._pa_result", "inference._simulate", "measures._pagerank"),
    )
}


class MovedModules:
    """An entry of ``sys.meta_path``, and its own loader."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = sys.modules["nx_wdnet"].__getattr__
