from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._util._pulse import Pulse
from ..._util.types import Floats, Indices
from ...graph._array_graph import ArrayGraph

class Growth:
    gave_up: int
    def run(self) -> tuple[Indices, Indices]: ...

class Walk(Growth):
    def __init__(
        self,
        initial: ArrayGraph,
        values: Indices,
        links: Indices,
        chances: tuple[float, float, float, float],
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...

class Fire(Growth):
    def __init__(
        self,
        initial: ArrayGraph,
        links: Indices,
        chances: tuple[float, float],
        most_edges: float,
        check: Callable[[int, int], None],
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...

class PlainWalk(Growth):
    def __init__(
        self,
        initial: ArrayGraph,
        links: Indices,
        lengths: Indices,
        first_length: int,
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...

class Relay(Growth):
    def __init__(
        self,
        initial: ArrayGraph,
        links: Indices,
        births: Floats,
        parameters: tuple[float, float, float],
        seed: NDArray[np.uint64],
        pulse: Pulse,
    ) -> None: ...
