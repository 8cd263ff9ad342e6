import numpy as np
from numpy.typing import NDArray

from ..._util.types import Floats, Indices
from ._chances import Chances

class EventGrowth:
    def __init__(self, chances: Chances, seed: NDArray[np.uint64]) -> None: ...
    def fill(self, *, source: Indices, target: Indices, times: Floats) -> None: ...
