"""The ``initial_graph`` argument of the generators."""

from typing import Any

from ..graph._array_graph import ArrayGraph
from ..graph._read import read_argument
from ..graph._weights import warn_of_unused_weights, weight_key


def read_initial_graph(
    initial_graph: Any,
    *,
    directed: bool | None,
    simple: bool = False,
) -> ArrayGraph:
    """Read the graph, whose direction must agree with ``directed`` unless that is None.

    With ``simple``, its parallel edges are merged. Its weights, if it has any, are under
    ``"weight"`` in the result, however the caller spelled that name.
    """
    initial = read_argument(initial_graph, name="initial_graph")
    advice = "pass as_array_graph(initial_graph, weight={}) to use it"
    warn_of_unused_weights(initial, "weight", "initial_graph", advice)

    if directed is not None and initial.directed != directed:
        if initial.directed:
            raise ValueError(
                "initial_graph is directed, which does not fit a model with directed=False; "
                "as_array_graph(..., directed=False) reads a table or matrix as undirected"
            )
        raise ValueError(
            "initial_graph is undirected, which does not fit a model with directed=True"
        )

    if simple:
        initial = initial._merged()
    key = weight_key(initial, "weight")
    if key not in (None, "weight"):
        edge_data = {**initial.edge_data, "weight": initial.edge_data[key]}
        initial = initial._replace(edge_data=edge_data)
    return initial
