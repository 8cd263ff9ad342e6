import numpy as np
from numpy.typing import NDArray

from .._util.types import Floats, Indices, Offsets
from ..graph._array_graph import ArrayGraph
from ._classes import DegreeClasses

class SwapChain:
    visits: int
    defects: int
    def __init__(
        self,
        graph: ArrayGraph,
        classes: DegreeClasses,
        log_mixing: Floats | None,
        simple: bool,
        seed: NDArray[np.uint64],
    ) -> None: ...
    def edges(self) -> tuple[Indices, Indices]: ...
    def coefficients(self) -> Floats: ...
    def steer(self, tilt: Floats, low: Floats, high: Floats, stiffness: float) -> None: ...
    def watch(self, floor: Floats, ceiling: Floats) -> None: ...
    def sweep(self, attempts: int, history: Offsets | None = None, quota: int = -1) -> int: ...
    def repair(self, attempts: int, history: Offsets | None = None) -> int: ...
