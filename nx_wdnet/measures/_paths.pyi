import numpy as np
from numpy.typing import NDArray

from .._util._pulse import Pulse
from .._util.types import Floats, Indices, Offsets

class ShortestPathSearch:
    def __init__(
        self, offsets: Offsets, heads: Indices, lengths: Floats | None, pulse: Pulse
    ) -> None: ...
    def sum_distances(self, sources: Indices, counted: NDArray[np.uint8], sums: Floats) -> None: ...
