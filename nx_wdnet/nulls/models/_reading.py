"""What a null model takes to be an edge, and the warnings where a measure sees it otherwise."""

from collections.abc import Hashable

import numpy as np

from ..._util.types import Floats
from ..._util.warn import warn, warn_ambiguous
from ...graph._array_graph import ArrayGraph
from ...graph._merge import pair_codes
from ...graph._weights import edge_weights
from ._mutual import NO_MIRROR, find_mirrors

_SYMMETRY_TOLERANCE = 1e-12  # A correlation matrix is symmetric only to rounding.


def without_zeros(graph: ArrayGraph, weight: Hashable | None) -> ArrayGraph:
    """Return the graph without its edges of weight 0, which are no edges to the measures."""
    is_edge = edge_weights(graph, weight) > 0
    return graph if is_edge.all() else graph._only_edges(is_edge)


def vary(weights: Floats) -> bool:
    """Say whether any two weights differ."""
    return bool(len(weights) > 0 and np.ptp(weights) > 0)


def warn_if_symmetric(graph: ArrayGraph, weights: Floats) -> None:
    """Warn if a directed graph has each edge in both directions, with the same weight."""
    if not graph.directed or (graph.source == graph.target).all():
        return
    if not np.array_equal(graph.degree("out"), graph.degree("in")):
        return  # This spares nearly every other graph a sort.
    mirrors = find_mirrors(graph)
    if (mirrors == NO_MIRROR).any():
        return
    if np.allclose(weights, weights[mirrors], rtol=_SYMMETRY_TOLERANCE, atol=0):
        warn_ambiguous(
            "G is symmetric, but it is read as directed, so the replicates are not symmetric, "
            "which alone can reject the model; for an undirected null pass "
            "as_array_graph(matrix, directed=False), or an undirected graph with each edge once"
        )


def count_repeats(graph: ArrayGraph) -> tuple[int, int]:
    """Count the edges that repeat an earlier one, and the loops."""
    pairs = np.sort(pair_codes(graph))
    parallel = np.count_nonzero(pairs[1:] == pairs[:-1])
    loops = np.count_nonzero(graph.source == graph.target)
    return int(parallel), int(loops)


def warn_of_repeats(graph: ArrayGraph, *, rewires: bool, holds_loops: bool) -> bool:
    """Warn of parallel edges and loops that may distort a comparison, and say whether it did."""
    parallel, loops = count_repeats(graph)
    if parallel > 0:
        problem = (
            f"G has {parallel:,} parallel edge(s), which the null model moves one by one and the "
            "measures merge, and that alone can reject the model"
        )
    elif loops == 0 or not rewires:
        return False
    elif holds_loops:
        problem = (
            f"G is simple but for {loops:,} loop(s), which stay in every replicate and count in "
            "its degrees, strengths and assortativity"
        )
    else:
        problem = (
            f"G is simple but for {loops:,} loop(s), so the replicates may have any number of "
            "loops and parallel edges, and that alone can reject the model"
        )
    warn(
        f"{problem}; model and test as_array_graph(G).simplify(), or pass simple=False to "
        "NullModel if G is meant as a multigraph"
    )
    return True
