"""Private modules that pickles of 0.1.0 name, and that have since moved.

Each opens as a module with the package's public names, which is all that those pickles ask of it.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED_PACKAGES = {"nx_wdnet.rewiring"}
MOVED = {
    "nx_wdnet.generators._arw",
    "nx_wdnet.generators._barabasi",
    "nx_wdnet.generators._pa",
    "nx_wdnet.graph._convert",
    "nx_wdnet.inference._fit_arw",
    "nx_wdnet.inference._fit_pa",
    "nx_wdnet.inference._goodness",
    "nx_wdnet.inference._pa_result",
    "nx_wdnet.inference._simulate",
    "nx_wdnet.measures._pagerank",
    "nx_wdnet.rewiring._range",
    "nx_wdnet.rewiring._rewire",
}


class MovedModules:
    """An entry of ``sys.meta_path``, and its own loader."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_package = name in MOVED_PACKAGES
        if not is_package and name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        module.__getattr__ = sys.modules["nx_wdnet"].__getattr__  # type: ignore[method-assign]
