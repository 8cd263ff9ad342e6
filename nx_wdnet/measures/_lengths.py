"""A graph's arcs with their lengths, in the form that the search for shortest paths takes."""

import numpy as np

from .._util._grouping import group_by
from .._util.types import Floats, Indices, Offsets
from ..graph._adjacency import adjacency, arcs
from ..graph._array_graph import ArrayGraph

#: Where each node's arcs start, their heads, and their lengths unless all are 1.
Rows = tuple[Offsets, Indices, Floats | None]


def arc_lengths(
    graph: ArrayGraph, weights: Floats, alpha: float, distance: bool
) -> tuple[Indices, Indices, Floats]:
    """Tails, heads and lengths. Parallel strengths add up, and parallel distances stay apart."""
    if distance:
        tails, heads, weights = arcs(graph, weights)
        kept = weights > 0
        tails, heads, weights = tails[kept], heads[kept], weights[kept]
    else:
        W = adjacency(graph, weights).tocoo()
        (tails, heads), weights = (ends.astype(np.int32) for ends in W.coords), W.data
    with np.errstate(over="ignore"):
        lengths = weights ** (alpha if distance else -alpha)
    if len(lengths) and not 1e-290 < lengths.min() <= lengths.max() < 1e290:
        raise ValueError(
            f"alpha={alpha:g} gives edge lengths from {lengths.min():g} to {lengths.max():g}, "
            "beyond what can be summed; lower it or scale the weights"
        )
    return tails, heads, lengths


def rows_of(tails: Indices, heads: Indices, lengths: Floats, size: int) -> Rows:
    """The arcs by tail, parallel ones included."""
    offsets, order = group_by(tails, size)
    return offsets, heads[order], None if (lengths == 1).all() else lengths[order]


def shortest_rows(
    tails: Indices, heads: Indices, lengths: Floats, size: int
) -> tuple[Rows, Offsets]:
    """The arcs by tail, with parallel ones as their shortest; and where each given arc is now."""
    codes, places = np.unique(tails.astype(np.int64) * size + heads, return_inverse=True)
    least = np.full(len(codes), np.inf)
    np.minimum.at(least, places, lengths)
    tails, heads = (ends.astype(np.int32) for ends in np.divmod(codes, max(size, 1)))
    return rows_of(tails, heads, least, size), places
