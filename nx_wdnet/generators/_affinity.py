"""The argument ``affinity``: how a newcomer's attribute weighs an old node's."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._util.checks import check_real, is_instance, is_real, show
from .._util.memory import require_memory
from .._util.types import Floats, Indices


class Affinity(NamedTuple):
    """Only ratios matter, so the largest entry in each row of ``matrix`` is 1, or 0."""

    values: Indices  # the code of every node's value, those still to come too
    kinds: int  # of values
    matrix: Floats | None  # by the newcomer's code and the old node's
    unlike: float  # without a matrix: the factor for another value, with 1 for the same


def read_affinity(affinity: Any, values: Indices, distinct: list[Hashable]) -> Affinity:
    """Check the argument against the values that nodes can have."""
    if is_real(affinity):
        return Affinity(values, len(distinct), None, check_real("affinity", affinity, 0))
    if is_instance(affinity, "pandas", "DataFrame"):  # a row for each newcomer's value
        affinity = affinity.stack(future_stack=True)
    if not hasattr(affinity, "items"):
        raise TypeError(
            "affinity must be a number, or a mapping from (newcomer's value, old node's value) to "
            f"a factor, got {show(affinity)}"
        )
    require_memory(16 * len(distinct) ** 2, {"affinity": affinity})
    codes = {value: code for code, value in enumerate(distinct)}
    matrix = np.ones((len(codes), len(codes)))
    for pair, factor in affinity.items():
        if not (isinstance(pair, tuple) and len(pair) == 2 and codes.keys() >= set(pair)):
            raise ValueError(
                f"the keys of affinity must be pairs of the values {show(distinct)}, "
                f"got {show(pair)}"
            )
        matrix[codes[pair[0]], codes[pair[1]]] = check_real(f"affinity[{show(pair)}]", factor, 0)
    largest = matrix.max(axis=1, keepdims=True)
    return Affinity(values, len(codes), matrix / np.where(largest > 0, largest, 1), 1)
