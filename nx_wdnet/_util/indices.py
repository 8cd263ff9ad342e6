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
    unsigned = values.view(f"{values.dtype.byteorder}u{values.itemsize}")
    first_negative = 1 << (8 * values.itemsize - 1)
    return int(unsigned.max()) < min(count, first_negative)
