"""Kernels need aligned arrays. Those that Dask unpickles, or that view a file, may not be."""

from typing import Any, TypeVar, cast

import numpy as np

T = TypeVar("T")


def aligned(value: T) -> T:
    """An array, or the arrays within dicts and tuples, copied if they are not aligned."""
    result: Any = value
    if isinstance(value, np.ndarray):
        result = value if value.flags.aligned else value.copy()
    elif type(value) is dict:
        result = {key: aligned(item) for key, item in result.items()}
    elif isinstance(value, tuple) and any(isinstance(item, np.ndarray) for item in value):
        result = getattr(value, "_make", tuple)(map(aligned, value))
    return cast(T, result)
