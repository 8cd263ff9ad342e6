import numpy as np
from numpy.typing import NDArray

from .._util.types import Indices
from ._paths import ShortestPathSearch

FRACTION_BITS: int

def add_dependencies(
    sums: NDArray[np.uint64],
    search: ShortestPathSearch,
    sources: Indices,
    *,
    slack: float,
    by_arc: bool,
    endpoints: bool,
) -> bool: ...
