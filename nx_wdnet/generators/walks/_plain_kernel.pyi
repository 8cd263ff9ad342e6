import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ..._util.types import Indices
from ...graph._array_graph import ArrayGraph
from ._kernel import WalkKernel

class PlainKernel(WalkKernel):
    def __init__(
        self,
        initial: ArrayGraph,
        *,
        links: Indices,
        lengths: Indices,
        first_length: int | None,
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
