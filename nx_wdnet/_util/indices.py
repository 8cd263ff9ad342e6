"""The check that stands between indices from outside and the kernels, which trust them."""

from typing import Any

import numpy as np


def are_indices(values: Any, count: int) -> bool:
    """Tell whether this is a flat array of integers from 0 to ``count - 1``."""
    if not isinstance(values, np.ndarray) or values.ndim != 1 or values.dtype.kind != "i":
        return False
    if len(values) == 0:
        return True
    # One pass is enough, since a negative index is a huge one when it is read as unsigned.
    unsigned = values.view(values.dtype.str.replace("i", "u"))
    return int(unsigned.max()) < min(count, np.iinfo(values.dtype).max + 1)
