import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ..._util.types import Indices
from ...graph._array_graph import ArrayGraph

class Walk:
    num_edges: int
    gave_up: int
    def __init__(
        self,
        initial: ArrayGraph,
        values: Indices,
        links: Indices,
        chances: tuple[float, float, float, float],
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
    def run(self) -> tuple[Indices, Indices]: ...
