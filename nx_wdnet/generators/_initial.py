"""The ``initial_graph`` argument of the generators."""

from typing import Any

from ..convert._parts import parts_of
from ..graph._array_graph import ArrayGraph
from ..graph._merge import merge_parallel_edges
from ..graph._read import origin_of, read_graph
from ..graph._weights import warn_of_unused_weights, weight_key


def read_initial_graph(
    initial_graph: Any, directed: bool | None, *, simple: bool = False
) -> ArrayGraph:
    """The graph, which must agree with ``directed`` unless that is None.

    With ``simple``, its parallel edges are merged.
    """
    initial = read_graph(initial_graph, origin_of(initial_graph, "initial_graph"))
    fix = "pass as_array_graph(initial_graph, weight={}) to use it"
    warn_of_unused_weights(initial, "weight", "initial_graph", fix)
    if directed is not None and initial.directed != directed:
        kind = "directed" if initial.directed else "undirected"
        raise ValueError(
            f"initial_graph is {kind}, which does not fit a model with directed={directed}"
            + "; as_array_graph(..., directed=False) reads a table or matrix as undirected"
            * initial.directed
        )
    if simple:
        initial = ArrayGraph._trusted(*merge_parallel_edges(initial))
    if (key := weight_key(initial, "weight")) not in (None, "weight"):
        data = {**initial.edge_data, "weight": initial.edge_data[key]}
        initial = ArrayGraph._trusted(*parts_of(initial, edge_data=data))
    return initial
