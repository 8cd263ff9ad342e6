import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ..._util.types import Floats, Indices
from ...graph._array_graph import ArrayGraph
from ._kernel import WalkKernel

class RelayKernel(WalkKernel):
    def __init__(
        self,
        initial: ArrayGraph,
        *,
        links: Indices,
        births: Floats,
        rate: float,
        p_relay: float,
        zero_appeal: float,
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
