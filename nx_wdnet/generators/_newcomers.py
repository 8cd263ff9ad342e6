"""Arguments of the models that add one node at a time, up to ``n``."""

from typing import Any

import numpy as np

from .._util.checks import MAX_INDEX, as_floats, first_invalid, show
from .._util.types import Floats
from ..convert._columns import as_sequence
from ..graph._array_graph import ArrayGraph

_SMALL_START = 100


def check_newcomer_values(name: str, values: Any, *, whole: bool) -> Floats:
    """A number of links for each newcomer."""
    given = as_sequence(name, values)
    numbers = as_floats(given)
    wrong = first_invalid(numbers, 0, MAX_INDEX, whole=whole)
    if wrong is not None:
        raise ValueError(
            f"{name} must hold {'whole ' if whole else ''}numbers from 0 to {MAX_INDEX}, "
            f"got {show(given[wrong])} at position {wrong}"
        )
    return numbers


def count_newcomers(n: int, initial: ArrayGraph, **per_newcomer: object) -> int:
    """How many nodes are to come. Each argument that is an array must have that many values."""
    old = initial.number_of_nodes()
    if n < old:
        raise ValueError(f"n must be at least the {old} nodes of the initial graph, got {n}")
    for name, values in per_newcomer.items():
        if isinstance(values, np.ndarray) and len(values) != n - old:
            raise ValueError(
                f"{name} must have one value per newcomer, which is {n - old} (n={n}, less the "
                f"{old} nodes of the initial graph), got {len(values)}"
            )
    return n - old


def implied_start(n: int, name: str, newcomers: int) -> int:
    """The size of the default start, when the argument ``name`` has a value per newcomer."""
    if newcomers >= n:
        raise ValueError(
            f"{name} must have one value per newcomer, and so fewer than n={n}, got {newcomers}"
        )
    if n - newcomers > max(newcomers, _SMALL_START):
        raise ValueError(
            f"{name} has {newcomers} values, one per newcomer, which would leave most of the n={n} "
            "nodes to the default start; give more values, a distribution, or an initial_graph"
        )
    return n - newcomers
