"""Give a changed graph back in the type that it came in."""

from typing import Any

import numpy as np

from .._util.types import Indices
from .._util.warn import warn
from ..convert._libraries import EdgeList, Matrix, Tabular
from ..convert._parts import parts_of
from ._adjacency import adjacency
from ._array_graph import ArrayGraph
from ._merge import NX_KEY, has_parallel_edges, multiedge_keys
from ._output import Output
from ._read import origin_of, read_graph
from ._weights import edge_weights


class Like:
    """The argument ``G``, read whole and checked to be something that can be made again.

    ``multigraph`` says that there may be parallel edges where there were none.
    """

    def __init__(self, G: Any, *, multigraph: bool) -> None:
        self._origin = origin = origin_of(G)
        self.graph = graph = read_graph(G, origin)
        create_using: Any = ArrayGraph
        if origin and origin.kind in ("networkx", "igraph"):
            outgrown = origin.kind == "networkx" and multigraph and not G.is_multigraph()
            create_using = None if outgrown else type(G)
        elif isinstance(origin, Matrix):
            edge_weights(graph)  # a sum of signed entries could cancel
        self._output = Output(create_using, graph.directed, like="G")

    def with_ends(self, source: Indices, target: Indices) -> Any:
        """A copy of ``G`` whose edges have other ends. A table keeps its sources."""
        edge_data, node_data = (
            {key: column.copy() for key, column in data.items()}
            for data in (self.graph.edge_data, self.graph.node_data)
        )
        changed = parts_of(
            self.graph, source=source, target=target, edge_data=edge_data, node_data=node_data
        )
        if isinstance(self._origin, Tabular | EdgeList):
            return self._origin.like(self.graph, changed)
        if isinstance(self._origin, Matrix):
            weights = edge_weights(changed)
            if np.any(weights != 1) and has_parallel_edges(changed):
                warn(
                    "parallel edges were added up in the matrix, so its entries no longer show "
                    "the degrees; pass simple=True, or another type of graph"
                )
            return self._origin.with_entries(adjacency(changed, weights))
        if NX_KEY in edge_data:
            edge_data[NX_KEY] = multiedge_keys(changed)
        return self._output.build(changed._replace(order=self.graph._order))
