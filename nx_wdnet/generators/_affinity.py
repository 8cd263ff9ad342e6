"""The argument ``affinity``: the factor by which a newcomer weighs an old node of each value."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.checks import check_real, is_instance, is_real, show
from .._util.memory import require_memory
from .._util.types import Floats, Indices

_BYTES_PER_PAIR = 16  # a float in the matrix, and another in its scaled copy


@dataclass(frozen=True, kw_only=True)
class Affinity:
    """The factors on old nodes' scores, as a matrix or as one number.

    Only the ratios among one newcomer's factors matter, so each row of ``matrix`` is scaled to
    have 1 as its largest entry, unless it is all 0.
    """

    values: Indices  # the code of every node's value, including the nodes still to come
    kinds: int  # the number of distinct values
    matrix: Floats | None  # indexed by the newcomer's code and then the old node's
    unlike: float  # without a matrix, the factor for another value; the same value has 1


def read_affinity(affinity: Any, *, codes: Indices, distinct: list[Hashable]) -> Affinity:
    """Check the argument against the ``distinct`` values, which the nodes' ``codes`` index."""
    if is_real(affinity):
        unlike = check_real("affinity", affinity, low=0)
        return Affinity(values=codes, kinds=len(distinct), matrix=None, unlike=unlike)

    matrix = _read_matrix(affinity, distinct)
    largest = matrix.max(axis=1, keepdims=True)
    scaled = matrix / np.where(largest > 0, largest, 1)
    return Affinity(values=codes, kinds=len(distinct), matrix=scaled, unlike=1)


def _read_matrix(affinity: Any, distinct: list[Hashable]) -> Floats:
    """Return the factor for each pair of values, which is 1 for a pair that is left out."""
    if is_instance(affinity, "pandas", "DataFrame"):
        # The table has a row for each newcomer's value, so stacking it gives the pairs.
        affinity = affinity.stack(future_stack=True)
    if not hasattr(affinity, "items"):
        raise TypeError(
            "affinity must be a number, or a mapping from (newcomer's value, old node's value) to "
            f"a factor, got {show(affinity)}"
        )
    require_memory(_BYTES_PER_PAIR * len(distinct) ** 2, {"affinity": affinity})

    code_of = {value: code for code, value in enumerate(distinct)}
    matrix = np.ones((len(distinct), len(distinct)))
    for pair, factor in affinity.items():
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        if not is_pair or not all(value in code_of for value in pair):
            raise ValueError(
                f"the keys of affinity must be pairs of the values {show(distinct)}, "
                f"got {show(pair)}"
            )
        row = code_of[pair[0]]
        column = code_of[pair[1]]
        matrix[row, column] = check_real(f"affinity[{show(pair)}]", factor, low=0)
    return matrix
