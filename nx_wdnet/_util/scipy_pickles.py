"""Repair SciPy's ``stats.Normal(mu, sigma)``, which comes out of a pickle as the standard one."""

import copyreg
import sys
from typing import Any


def _reduce(distribution: Any) -> Any:
    """Pickle the state as usual, but have the object made without its class's own ``__new__``."""
    _, _, *state = distribution.__reduce_ex__(2)
    return object.__new__, (type(distribution),), *state


def keep_normal_parameters() -> None:
    """Call this before pickling anything that may hold a user's distribution."""
    normal = getattr(sys.modules.get("scipy.stats"), "Normal", None)
    if normal is None:
        return
    # Unpickling calls ``__new__`` without arguments, which gives a StandardNormal if SciPy has
    # this fault.
    if type(normal.__new__(normal)) is not normal:
        copyreg.pickle(normal, _reduce)
