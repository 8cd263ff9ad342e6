"""Describe the installation, including whether igraph's graphs are converted at full speed."""

import platform
from importlib import import_module

from .._util.memory import available_memory
from .._util.threads import thread_count
from ..graph._igraph_access import installation, obstacle
from ._vectors import has_vectors

_LIBRARIES = ("nx_wdnet", "numpy", "scipy", "networkx")
_GIB = 2**30


def show_config() -> None:
    """Print the versions, the machine's resources, and which fast paths are in use.

    Without direct access to igraph the results are the same, but converting an ``igraph.Graph`` is
    several times slower. The last line then says why it is off. Include the output when you report
    a fault.

    Examples
    --------
    >>> wd.show_config()  # doctest: +ELLIPSIS
    nx_wdnet: ...
    direct igraph access: ...
    """
    igraph = installation()
    reason = obstacle()
    facts = {library: import_module(library).__version__ for library in _LIBRARIES}
    facts["igraph"] = f"{igraph.python_igraph}, with the C core {igraph.c_igraph}"
    facts["Python"] = f"{platform.python_implementation()} {platform.python_version()}"
    facts["system"] = f"{platform.system()} {platform.machine()}"
    facts["vector instructions"] = "AVX" if has_vectors() else "the compiler's default"
    facts["threads with n_jobs=-1"] = str(thread_count(-1))
    facts["available memory"] = f"{available_memory() / _GIB:,.1f} GiB"
    facts["direct igraph access"] = "on" if reason is None else f"off, because {reason}"
    for name, fact in facts.items():
        print(f"{name}: {fact}")
