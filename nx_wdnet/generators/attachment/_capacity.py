"""How many nodes and edges a run must have room for."""

import math
from typing import NamedTuple

from ...graph._array_graph import ArrayGraph
from ._process import Process

# By Hoeffding's inequality, a sum of n independent values in [0, c] exceeds its mean by
# k * c * sqrt(n) with probability at most exp(-2 * k**2). For this k, that is below 1e-80.
_HOEFFDING_MARGIN = 10


class Capacity(NamedTuple):
    """The room in the arrays of a run, which includes the initial graph."""

    nodes: int
    edges: int


def capacity_for(process: Process, initial: ArrayGraph, *, steps: int, draws: int) -> Capacity:
    """The room for a run of ``steps`` steps, which draws ``draws`` scenarios in all.

    Sizing for the worst case instead would draw far more weights and fitness values than are used,
    and refuse runs that fit in memory.
    """
    new_nodes = steps if process.one_newcomer else _most_new_nodes(process, draws)
    new_edges = draws
    if process.reciprocal_probs is not None:
        highest_probability = float(process.reciprocal_probs.max())
        new_edges += _upper_bound(trials=draws, mean=highest_probability, largest=1)
    return Capacity(
        nodes=initial.number_of_nodes() + new_nodes,
        edges=initial.number_of_edges() + new_edges,
    )


def _most_new_nodes(process: Process, draws: int) -> int:
    """A xi edge brings two nodes, a beta edge none, and any other edge one."""
    alpha, _, gamma, xi, rho = process.probabilities
    mean = alpha + gamma + 2 * xi + rho
    if mean == 0:
        return 0
    return _upper_bound(trials=draws, mean=mean, largest=2 if xi > 0 else 1)


def _upper_bound(*, trials: int, mean: float, largest: int) -> int:
    """What a sum of independent values in [0, largest] exceeds with probability below 1e-80."""
    margin = _HOEFFDING_MARGIN * largest * math.sqrt(trials)
    return min(trials * largest, math.ceil(trials * mean + margin))
