import numpy as np
from numpy.typing import NDArray

from .._util.types import Floats, Indices, Offsets
from ..graph._array_graph import ArrayGraph
from ._classes import DegreeClasses

class SwapChain:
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
    def sweep(self, history: Offsets | None = None) -> int: ...
