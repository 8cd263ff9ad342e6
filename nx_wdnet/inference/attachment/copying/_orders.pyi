import numpy as np
from numpy.typing import NDArray

from ...._util.types import Floats, Indices
from ._law import CopyingLaw

def sample_orders(
    law: CopyingLaw, *, start: Indices | None, count: int, burn_in: int, seed: NDArray[np.uint64]
) -> tuple[Indices, Floats]: ...
def log_set_probabilities(
    law: CopyingLaw, *, most_exact: int, steps: int, seed: NDArray[np.uint64]
) -> tuple[Floats, Floats]: ...
