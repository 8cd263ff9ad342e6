import numpy as np
from numpy.typing import NDArray

from ..._util.progress import Report
from ..._util.types import Column, Floats, Indices, Offsets

class Annealer:
    def __init__(
        self,
        *,
        edges: Column,
        weights: Floats,
        strengths: Column,
        in_offset: int,
        simple: bool,
        groups: Indices | None,
        mirrors: Offsets | None,
    ) -> None: ...
    def anneal(self, *, temperatures: Floats, seed: NDArray[np.uint64], report: Report) -> None: ...
