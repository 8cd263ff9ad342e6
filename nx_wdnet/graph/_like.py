"""Give a changed graph back in the type that it came in."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._util.types import Indices, Offsets
from .._util.warn import warn
from ..convert._libraries import EdgeList, Matrix, Tabular
from ..convert._parts import parts_of
from ._adjacency import adjacency
from ._array_graph import ArrayGraph
from ._merge import NX_KEY, has_parallel_edges, multiedge_keys
from ._output import Output
from ._read import origin_of, read_graph
from ._weights import edge_weights


class Moved(NamedTuple):
    """Edge i gets the attribute ``key`` that edge ``order[i]`` had."""

    key: Hashable
    order: Offsets


def with_other_ends(
    graph: ArrayGraph, *, source: Indices, target: Indices, moved: Moved | None = None
) -> ArrayGraph:
    """Return a copy of the graph whose edges have other ends."""
    changed = graph._copy()._replace(source=source, target=target)
    if moved is not None:
        changed.edge_data[moved.key] = changed.edge_data[moved.key][moved.order]
    if NX_KEY in changed.edge_data:
        changed.edge_data[NX_KEY] = multiedge_keys(changed)
    return changed


def rewired(
    graph: ArrayGraph, source: Indices, target: Indices, moved: Moved | None
) -> Any:  # TRANSITION
    """A copy whose edges have other ends."""
    edge_data, node_data = (
        {key: column.copy() for key, column in data.items()}
        for data in (graph.edge_data, graph.node_data)
    )
    if moved:
        edge_data[moved.key] = edge_data[moved.key][moved.order]
    changed = parts_of(graph, source=source, target=target, edge_data=edge_data)
    if NX_KEY in edge_data:
        edge_data[NX_KEY] = multiedge_keys(changed)
    return changed._replace(node_data=node_data, order=graph._order)


class Like:
    """The argument ``G``, read whole and checked to be something that can be made again.

    ``multigraph`` says that there may be parallel edges where there were none. ``graph`` is G, if
    it has been read already; ``G`` may then be a `template`.
    """

    def __init__(self, G: Any, *, multigraph: bool, graph: ArrayGraph | None = None) -> None:
        is_class = graph is not None and (G is None or isinstance(G, type))
        self._origin = origin = None if is_class else origin_of(G)
        self.graph = graph = read_graph(G, origin) if graph is None else graph
        self._class: Any = G if is_class else ArrayGraph
        if origin and origin.kind in ("networkx", "igraph"):
            outgrown = origin.kind == "networkx" and multigraph and not G.is_multigraph()
            self._class = None if outgrown else type(G)
        elif isinstance(origin, Matrix):
            edge_weights(graph)  # a sum of signed entries could cancel
        self._output = Output(self._class, graph.directed, like="G")

    def template(self) -> Any:
        """As little as says what G's type is: its class, or a copy where a class does not."""
        if isinstance(self._origin, Tabular | EdgeList | Matrix):
            return self.with_ends(self.graph.source, self.graph.target)
        return self._class

    def with_ends(self, source: Indices, target: Indices, moved: Moved | None = None) -> Any:
        """A copy of ``G`` whose edges have other ends. A table keeps its sources."""
        return self.build(
            with_other_ends(self.graph, source=source, target=target, moved=moved), moved
        )

    def build(self, changed: ArrayGraph, moved: Moved | None) -> Any:
        """A `rewired` graph in the type of ``G``."""
        if isinstance(self._origin, Tabular | EdgeList):
            return self._origin.like(self.graph, changed, moved)
        if isinstance(self._origin, Matrix):
            weights = edge_weights(changed)
            if np.any(weights != 1) and has_parallel_edges(changed):
                warn(
                    "parallel edges were added up in the matrix, so its entries no longer show "
                    "the degrees; pass simple=True, or another type of graph"
                )
            return self._origin.with_entries(adjacency(changed, weights))
        return self._output.build(changed)
