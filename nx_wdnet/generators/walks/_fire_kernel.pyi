from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ..._util.types import Indices
from ...graph._array_graph import ArrayGraph
from ._kernel import WalkKernel

class FireKernel(WalkKernel):
    def __init__(
        self,
        initial: ArrayGraph,
        *,
        ambassadors: Indices,
        p_forward: float,
        p_backward: float,
        most_edges: float,
        check_size: Callable[[int, int], None],
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
