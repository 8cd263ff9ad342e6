import numpy as np
from numpy.typing import NDArray

from .._util._pulse import Pulse
from .._util.types import Floats, Indices, Offsets

class Search:
    def __init__(
        self, offsets: Offsets, heads: Indices, lengths: Floats | None, pulse: Pulse
    ) -> None: ...
    def run(self, sources: Indices, counted: NDArray[np.uint8], sums: Floats) -> None: ...
    def count_paths(
        self,
        sources: Indices,
        slack: float,
        by_arc: bool,
        endpoints: bool,
        sums: NDArray[np.uint64],
    ) -> bool: ...
