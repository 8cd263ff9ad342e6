"""The degrees and strengths of nodes, and their ties and ranks."""

import numpy as np

from .._util.checks import check_choice
from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ._sums import add_at, count_at, count_distinct

MODES = ("out", "in")


def in_mode(graph: ArrayGraph, mode: str) -> ArrayGraph:
    """The graph that the argument ``mode`` speaks of: for "all", its edges without direction."""
    if check_choice("mode", mode, (*MODES, "all")) != "all":
        return graph
    return ArrayGraph._trusted(graph.source, graph.target, range(graph.number_of_nodes()), False)


def positive(graph: ArrayGraph, weights: Floats | None) -> tuple[Indices, Indices, Floats | None]:
    """Source, target and weight of the edges of positive weight. None is weight 1."""
    if weights is None or weights.min(initial=1) > 0:
        return graph.source, graph.target, weights
    kept = weights > 0
    return graph.source[kept], graph.target[kept], weights[kept]


def node_sums(size: int, weights: Floats | None, *ends: Indices) -> Column:
    """The weight at each node, when every edge has each of these ends. None gives counts."""
    if weights is None and len(ends) * len(ends[0]) >= 2**32:
        weights = np.ones(len(ends[0]))
    sums: Column = np.zeros(size, np.uint32 if weights is None else np.float64)
    for nodes in ends:
        if weights is None:
            count_at(sums, nodes)
        else:
            add_at(sums, nodes, weights)
    return sums


def node_strengths(graph: ArrayGraph, weights: Floats | None, mode: str) -> Floats:
    """Each node's strength, in which an undirected loop counts once."""
    size, source, target = graph.number_of_nodes(), graph.source, graph.target
    sums = node_sums(size, weights, target if graph.directed and mode == "in" else source)
    sums = sums.astype(np.float64, copy=False)
    if not graph.directed and weights is not None:
        add_at(sums, target, weights, unless=source)
    elif not graph.directed:
        sums += node_sums(size, None, target) - node_sums(size, None, source[source == target])
    return sums


def neighbour_counts(graph: ArrayGraph, weights: Floats | None, mode: str) -> Indices:
    """The number of each node's distinct neighbours, itself among them if it has a loop."""
    source, target, _ = positive(graph, weights)
    near, far = (source, target) if mode == "out" else (target, source)
    ends = (near,) if graph.directed else (near, far)
    stops = node_sums(graph.number_of_nodes(), None, *ends).cumsum(dtype=np.int64)
    return count_distinct(stops, near, far, not graph.directed)


def tied(
    strengths: Column, weights: Floats | None, *ends: Indices, rank: str | None = None
) -> Column:
    """These `node_sums` or their ranks. Those that differ only by rounding are made equal."""
    size, slack = len(strengths), None
    if weights is not None:
        sizes = np.abs(weights)
        if sizes.sum() * len(ends) >= 2**53 or (weights != np.floor(weights)).any():
            slack = node_sums(size, sizes, *ends) * node_sums(size, None, *ends) * 2.0**-52
    if slack is None and rank is None:
        return strengths
    order = np.argsort(strengths)
    ordered = strengths[order].astype(np.float64, copy=False)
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
