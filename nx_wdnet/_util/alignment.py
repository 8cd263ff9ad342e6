"""Kernels need aligned arrays. Those that Dask unpickles, or that view a file, may not be."""

from typing import Any, TypeVar, cast

import numpy as np

T = TypeVar("T")


def aligned(value: T) -> T:
    """Copy an array, or the arrays within dicts and tuples, if they are not aligned."""
    result: Any = value
    if isinstance(value, np.ndarray):
        if not value.flags.aligned:
            result = value.copy()
    elif type(value) is dict:
        result = {key: aligned(item) for key, item in result.items()}
    elif isinstance(value, tuple) and _holds_array(value):
        rebuild = getattr(value, "_make", tuple)  # A named tuple keeps its class.
        result = rebuild(aligned(item) for item in value)
    return cast(T, result)


def _holds_array(items: tuple[Any, ...]) -> bool:
    kinds = set(map(type, items))  # A tuple of labels is long, but has few types.
    return any(issubclass(kind, np.ndarray) for kind in kinds)
