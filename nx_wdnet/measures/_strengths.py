"""The degrees and strengths of nodes, and their ties and ranks.

Throughout, weights of None stand for a weight of 1 on every edge.
"""

import numpy as np

from .._util.checks import check_choice
from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ._sums import add_at, count_at, count_distinct

MODES = ("out", "in")

_COUNT_LIMIT = 2**32  # Counts are kept in 32 bits.
_EXACT_INTEGER_LIMIT = 2**53  # Below it, floats add whole numbers exactly.
_EPSILON = 2.0**-52  # One addition errs by less than this share of its result.


def in_mode(graph: ArrayGraph, mode: str) -> ArrayGraph:
    """Return the graph that ``mode`` speaks of: for "all", its edges without their direction."""
    if check_choice("mode", mode, (*MODES, "all")) != "all":
        return graph
    return ArrayGraph._wrap(
        source=graph.source,
        target=graph.target,
        labels=range(graph.number_of_nodes()),
        directed=False,
    )


def positive_edges(
    graph: ArrayGraph, weights: Floats | None
) -> tuple[Indices, Indices, Floats | None]:
    """Return the sources, targets and weights of the edges of positive weight."""
    if weights is None or weights.min(initial=1) > 0:
        return graph.source, graph.target, weights
    kept = weights > 0
    return graph.source[kept], graph.target[kept], weights[kept]


def node_sums(size: int, weights: Floats | None, *ends: Indices) -> Column:
    """Sum at each node the weights of the edges, once for each of these ends that is the node.

    Without weights the sums are 32-bit counts, if they are sure to fit.
    """
    if weights is None:
        num_edges = len(ends[0])
        if len(ends) * num_edges < _COUNT_LIMIT:
            counts = np.zeros(size, np.uint32)
            for nodes in ends:
                count_at(counts, nodes)
            return counts
        weights = np.ones(num_edges)
    sums = np.zeros(size)
    for nodes in ends:
        add_at(sums, nodes, weights)
    return sums


def node_strengths(graph: ArrayGraph, weights: Floats | None, mode: str) -> Floats:
    """Return each node's strength, in which an undirected loop counts once."""
    size = graph.number_of_nodes()
    source, target = graph.source, graph.target
    if graph.directed:
        end = target if mode == "in" else source
        return node_sums(size, weights, end).astype(np.float64, copy=False)

    strengths = node_sums(size, weights, source).astype(np.float64, copy=False)
    if weights is None:
        loops = node_sums(size, None, source[source == target])
        strengths += node_sums(size, None, target) - loops
    else:
        add_at(strengths, target, weights, unless=source)
    return strengths


def neighbour_counts(graph: ArrayGraph, weights: Floats | None, mode: str) -> Indices:
    """Count each node's distinct neighbours, itself among them if it has a loop."""
    size = graph.number_of_nodes()
    near, far, _ = positive_edges(graph, weights)
    if mode != "out":
        near, far = far, near
    ends = (near,) if graph.directed else (near, far)
    edge_counts = node_sums(size, None, *ends)
    stops = edge_counts.cumsum(dtype=np.int64)
    return count_distinct(stops, near, far, both_ways=not graph.directed)


def _rounding_bounds(size: int, weights: Floats | None, *ends: Indices) -> Floats | None:
    """Bound the rounding error in each of these `node_sums`. Return None if they are exact."""
    if weights is None:
        return None
    magnitudes = np.abs(weights)  # The backend lets negative weights through.
    is_too_large = magnitudes.sum() * len(ends) >= _EXACT_INTEGER_LIMIT
    if not is_too_large and (weights == np.floor(weights)).all():
        return None
    additions = node_sums(size, None, *ends)
    return node_sums(size, magnitudes, *ends) * additions * _EPSILON


def tied(
    strengths: Column, weights: Floats | None, *ends: Indices, rank: str | None = None
) -> Column:
    """Return these `node_sums`, or their ranks, with ties where they differ only by rounding."""
    size = len(strengths)
    bounds = _rounding_bounds(size, weights, *ends)
    if bounds is None and rank is None:
        return strengths

    order = np.argsort(strengths)
    ordered = strengths[order].astype(np.float64, copy=False)
    bounds = np.zeros(size) if bounds is None else bounds[order]
    starts_group = np.ones(size, dtype=bool)
    starts_group[1:] = np.diff(ordered) > bounds[1:] + bounds[:-1]
    group_starts = np.flatnonzero(starts_group)
    group_sizes = np.diff(group_starts, append=size)

    values = ordered[group_starts]
    if rank == "average":
        values = group_starts + (group_sizes + 1) / 2
    elif rank == "weighted":
        # For t nodes of strength s, this is the sum of all smaller strengths plus s (t + 1) / 2.
        values = np.cumsum(values * group_sizes) - values * (group_sizes - 1) / 2

    result = np.empty(size)
    result[order] = values.repeat(group_sizes)
    return result
