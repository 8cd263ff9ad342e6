"""The ``initial_graph`` argument of the generators."""

from typing import Any

from ..graph._array_graph import ArrayGraph
from ..graph._merge import merge_parallel_edges
from ..graph._read import read_graph


def read_initial_graph(
    initial_graph: Any, directed: bool | None, *, simple: bool = False
) -> ArrayGraph:
    """The graph, which must agree with ``directed`` unless that is None.

    With ``simple``, its parallel edges are merged.
    """
    initial = read_graph(initial_graph, "initial_graph")
    if directed is not None and initial.directed != directed:
        kind = "directed (as every matrix and DataFrame is)" if initial.directed else "undirected"
        raise ValueError(
            f"initial_graph is {kind}, which does not fit a model with directed={directed}"
        )
    return ArrayGraph._trusted(*merge_parallel_edges(initial)) if simple else initial
