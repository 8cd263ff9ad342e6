import numpy as np
from numpy.typing import NDArray

from ..._util.types import Floats, Offsets
from ._model import LinearModel

def philox_words(first: int, second: int, key: int) -> tuple[int, int]: ...

class PartitionKernel:
    def __init__(self, model: LinearModel, *, key: int, settled: int) -> None: ...
    def fill(
        self,
        *,
        start: int,
        size: int,
        sources: Offsets | None = None,
        targets: Offsets | None = None,
        weights: Floats | None = None,
        scenarios: NDArray[np.int8] | None = None,
    ) -> None: ...
