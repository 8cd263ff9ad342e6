"""Repair SciPy's ``stats.Normal(mu, sigma)``, which comes out of a pickle as the standard one."""

import copyreg
import sys
from typing import Any


def _reduce(distribution: Any) -> Any:
    return object.__new__, (type(distribution),), *distribution.__reduce_ex__(2)[2:]


def keep_normal_parameters() -> None:
    """Call this before pickling anything that may hold a user's distribution."""
    normal = getattr(sys.modules.get("scipy.stats"), "Normal", None)
    if normal is not None and type(normal.__new__(normal)) is not normal:
        copyreg.pickle(normal, _reduce)
