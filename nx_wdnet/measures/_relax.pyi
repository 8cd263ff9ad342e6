from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._util.types import Floats

def drain(moves: Any, damping: float, scores: Floats) -> NDArray[np.bool_]: ...

class Relaxation:
    def __init__(self, moves: Any, damping: float, prior: Floats, scores: Floats) -> None: ...
    def sweep(self, restarting: float) -> float: ...
