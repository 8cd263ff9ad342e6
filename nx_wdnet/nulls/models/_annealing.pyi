import numpy as np
from numpy.typing import NDArray

from ..._util.progress import Report
from ..._util.types import Column, Floats

def anneal(
    *,
    edges: Column,
    weights: Floats,
    strengths: Column,
    temperatures: Floats,
    seed: NDArray[np.uint64],
    report: Report,
) -> None: ...
