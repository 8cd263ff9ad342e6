"""Grow and measure weighted, directed networks, on NetworkX's and igraph's own types."""

import sys as _sys
from importlib.machinery import PathFinder as _PathFinder

import lazy_loader as _lazy

from ._moved import MovedModules as _MovedModules

__version__ = "0.3.0"

if _PathFinder.find_spec("_pulse", [f"{__path__[0]}/_util"]) is None:
    raise ImportError(
        f"nx_wdnet was imported from {__path__[0]}, a source checkout whose compiled modules are "
        "not built for this Python. To use an installed copy, start Python in another directory "
        "(or with 'python -P'). To use this checkout, build it in place: run 'pip install -e .' "
        "in its root."
    )

_sys.meta_path.append(_MovedModules())
_load, _, _names = _lazy.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name != "plotting"]  # "import *" must not need matplotlib


def __getattr__(name: str) -> object:
    value = _load(name)
    if callable(value) and not isinstance(value, type):
        # Pickles name the public path, which never moves; `PublicType` does this for classes. With
        # one string object for it, their bytes do not depend on which names were looked up before.
        value.__module__ = _sys.intern(__name__)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*_names, "__version__"]
