"""A graph's arcs with their lengths, in the form that the search for shortest paths takes."""

from typing import NamedTuple

import numpy as np

from .._util._grouping import group_by
from .._util.types import Floats, Indices, Offsets
from ..graph._adjacency import adjacency, arcs
from ..graph._array_graph import ArrayGraph

# Between these bounds, sums of lengths and sums of their inverses stay finite.
_LEAST_LENGTH = 1e-290
_GREATEST_LENGTH = 1e290


class ArcRows(NamedTuple):
    """Arcs grouped by tail, in CSR form."""

    offsets: Offsets  # where each node's arcs start
    heads: Indices
    lengths: Floats | None  # None if all are 1


def arc_lengths(
    graph: ArrayGraph, weights: Floats, *, alpha: float, distance: bool
) -> tuple[Indices, Indices, Floats]:
    """Return the tails, heads and lengths of the arcs.

    Parallel strengths add up to one arc, and a strength of 0 is none. Parallel distances stay
    apart, and a distance of 0 is an arc like any other.
    """
    if distance:
        tails, heads, weights = arcs(graph, weights)
        exponent = alpha
    else:
        W = adjacency(graph, weights).tocoo()
        tails = W.row.astype(np.int32)
        heads = W.col.astype(np.int32)
        weights = W.data
        exponent = -alpha
    with np.errstate(over="ignore"):
        lengths = weights**exponent
    shortest = lengths.min(initial=1, where=weights > 0)
    longest = lengths.max(initial=1)
    if not _LEAST_LENGTH < shortest <= longest < _GREATEST_LENGTH:
        raise ValueError(
            f"alpha={alpha:g} gives edge lengths from {lengths.min():g} to {lengths.max():g}, "
            "beyond what can be summed; lower it or scale the weights"
        )
    return tails, heads, lengths


def rows_of(tails: Indices, heads: Indices, lengths: Floats, size: int) -> ArcRows:
    """Group the arcs by tail, parallel ones included."""
    offsets, order = group_by(tails, size)
    if (lengths == 1).all():
        return ArcRows(offsets=offsets, heads=heads[order], lengths=None)
    return ArcRows(offsets=offsets, heads=heads[order], lengths=lengths[order])


def shortest_rows(
    tails: Indices, heads: Indices, lengths: Floats, size: int
) -> tuple[ArcRows, Offsets]:
    """Group the arcs by tail, and merge parallel ones into their shortest.

    Return the rows, and the place in them of each of the given arcs.
    """
    codes = tails.astype(np.int64) * size + heads
    distinct_codes, places = np.unique(codes, return_inverse=True)
    shortest = np.full(len(distinct_codes), np.inf)
    np.minimum.at(shortest, places, lengths)
    distinct_tails, distinct_heads = np.divmod(distinct_codes, max(size, 1))
    rows = rows_of(distinct_tails.astype(np.int32), distinct_heads.astype(np.int32), shortest, size)
    return rows, places
