"""Give a changed graph back in the type that it came in."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._util.types import Indices, Offsets
from .._util.warn import warn
from ..convert._adapter import Adapter
from ..convert._edge_list import EdgeListAdapter
from ..convert._edge_table import TableAdapter
from ..convert._matrix import MatrixAdapter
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
    changed = graph._replace(
        source=source,
        target=target,
        edge_data={key: column.copy() for key, column in graph.edge_data.items()},
        node_data={key: column.copy() for key, column in graph.node_data.items()},
    )
    if moved is not None:
        changed.edge_data[moved.key] = changed.edge_data[moved.key][moved.order]
    if NX_KEY in changed.edge_data:  # Other edges are parallel now, so the old keys could collide.
        changed.edge_data[NX_KEY] = multiedge_keys(changed)
    return changed


class Like:
    """The argument ``G``, read whole and checked to be something that can be made again.

    Parameters
    ----------
    multigraph : bool
        Says that there may be parallel edges where there were none.
    graph : ArrayGraph, optional
        Is ``G``, if that has been read already. ``G`` may then be a `template`.
    """

    def __init__(self, G: Any, *, multigraph: bool, graph: ArrayGraph | None = None) -> None:
        self._origin: Adapter | None
        is_class = G is None or isinstance(G, type)
        if graph is not None and is_class:
            self._origin = None
            self._class = G
        else:
            self._origin = origin_of(G)
            self._class = _class_to_build(G, self._origin, multigraph=multigraph)
        self.graph = read_graph(G, self._origin) if graph is None else graph
        if isinstance(self._origin, MatrixAdapter):
            edge_weights(self.graph)  # This refuses negative entries, whose sums could cancel.
        self._output = Output(self._class, directed=self.graph.directed, like="G")

    def template(self) -> Any:
        """Return the least that tells G's type: its class, or a copy where a class does not."""
        if isinstance(self._origin, TableAdapter | EdgeListAdapter | MatrixAdapter):
            return self.with_ends(self.graph.source, self.graph.target)
        return self._class

    def with_ends(self, source: Indices, target: Indices, moved: Moved | None = None) -> Any:
        """Return a copy of ``G`` whose edges have other ends. A table keeps its sources."""
        changed = with_other_ends(self.graph, source=source, target=target, moved=moved)
        return self.build(changed, moved)

    def build(self, changed: ArrayGraph, moved: Moved | None) -> Any:
        """Return a graph that `with_other_ends` made, in the type of ``G``."""
        if isinstance(self._origin, TableAdapter | EdgeListAdapter):
            return self._origin.like(self.graph, changed, moved)
        if isinstance(self._origin, MatrixAdapter):
            weights = edge_weights(changed)
            if np.any(weights != 1) and has_parallel_edges(changed):
                warn(
                    "parallel edges were added up in the matrix, so its entries no longer show "
                    "the degrees; pass simple=True, or another type of graph"
                )
            return self._origin.with_entries(adjacency(changed, weights))
        return self._output.build(changed)


def _class_to_build(G: Any, origin: Adapter | None, *, multigraph: bool) -> Any:
    """Return the ``create_using`` that gives a graph object of G's type."""
    if origin is None or origin.kind not in ("networkx", "igraph"):
        return ArrayGraph
    if origin.kind == "networkx" and multigraph and not G.is_multigraph():
        return None  # G's class cannot hold parallel edges, and the default class can.
    return type(G)
