import numpy as np
from numpy.typing import NDArray

from ..._util.types import Floats, Offsets
from ._chain import SwapChain
from ._wiring import Wiring

class MetropolisChain(SwapChain):
    def __init__(
        self,
        wiring: Wiring,
        seed: NDArray[np.uint64],
        *,
        source_features: Floats,
        target_features: Floats,
        log_mixing: Floats | None = None,
    ) -> None: ...
    @property
    def visits(self) -> int: ...
    def coefficients(self) -> Floats: ...
    def steer(self, *, tilt: Floats, low: Floats, high: Floats, stiffness: float) -> None: ...
    def count_visits(self, *, low: Floats, high: Floats) -> None: ...
    def sweep(
        self, attempts: int, *, history: Offsets | None = None, quota: int | None = None
    ) -> int: ...
