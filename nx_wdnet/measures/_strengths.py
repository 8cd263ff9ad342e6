"""The strengths of nodes, and their ties and ranks."""

import numpy as np

from .._util.types import Floats, Indices
from ._sums import add_at


def node_sums(size: int, weights: Floats | None, *ends: Indices) -> Floats:
    """The weight at each node, when every edge has each of these ends. None is weight 1."""
    sums = np.zeros(size)
    for nodes in ends:
        add_at(sums, nodes, weights)
    return sums


def tied(
    strengths: Floats, weights: Floats | None, *ends: Indices, rank: str | None = None
) -> Floats:
    """These `node_sums` or their ranks. Those that differ only by rounding are made equal."""
    size, slack = len(strengths), None
    if weights is not None:
        sizes = np.abs(weights)
        if sizes.sum() * len(ends) >= 2**53 or (weights != np.floor(weights)).any():
            slack = node_sums(size, sizes, *ends) * node_sums(size, None, *ends) * 2.0**-52
    if slack is None and rank is None:
        return strengths
    order = np.argsort(strengths)
    ordered = strengths[order]
    slack = np.zeros(size) if slack is None else slack[order]
    is_first = np.ones(size, dtype=bool)
    is_first[1:] = np.diff(ordered) > slack[1:] + slack[:-1]
    first = np.flatnonzero(is_first)
    values, ties = ordered[first], np.diff(first, append=size)
    if rank == "average":
        values = first + (ties + 1) / 2
    elif rank == "weighted":
        values = np.cumsum(values * ties) - values * (ties - 1) / 2
    result = np.empty(size)
    result[order] = values.repeat(ties)
    return result
