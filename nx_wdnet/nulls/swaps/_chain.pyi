import numpy as np
from numpy.typing import NDArray

from ..._util.types import Offsets
from ._wiring import Wiring

class SwapChain:
    def __init__(self, wiring: Wiring, seed: NDArray[np.uint64]) -> None: ...
    @property
    def wiring(self) -> Wiring: ...
    def repair(self, attempts: int, *, history: Offsets | None = None) -> int: ...
