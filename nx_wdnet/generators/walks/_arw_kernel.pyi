import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ..._util.types import Indices
from ...graph._array_graph import ArrayGraph
from ._kernel import WalkKernel

class ArwKernel(WalkKernel):
    def __init__(
        self,
        initial: ArrayGraph,
        *,
        values: Indices,
        links: Indices,
        p_same: float,
        p_diff: float,
        p_jump: float,
        p_out: float,
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
