"""Read a graph as the measures do, and give a graph with other edges back in the same type."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.types import Column, Indices, Offsets
from ..convert._edge_list import EdgeListAdapter
from ..convert._edge_table import TableAdapter
from ..convert._matrix import MatrixAdapter
from ..convert._new_edges import edge_list_like, table_like
from ._adjacency import adjacency
from ._array_graph import ArrayGraph
from ._caller import CallerGraph
from ._merge import pair_codes
from ._output import Output
from ._read import origin_of
from ._weights import edge_weights, weight_key


def linked_pairs(graph: ArrayGraph, weight: Hashable | None) -> tuple[Offsets, Column]:
    """Return the first edge of each linked pair of nodes, in order, and the pair's total weight.

    Loops and edges of weight 0 link no pair.
    """
    weights = CallerGraph(graph, weight).weights
    links = np.flatnonzero((weights > 0) & (graph.source != graph.target))
    codes = pair_codes(graph)[links]
    _, first_links, pairs = np.unique(codes, return_index=True, return_inverse=True)
    totals = np.bincount(pairs, weights=weights[links]).astype(float)
    order = np.argsort(first_links)
    return links[first_links[order]], totals[order]


class Rebuilder:
    """Builds graphs on the nodes of ``graph``, in the type of ``G``, from which that was read.

    ``G`` may also be the `Like.template` of such a graph.
    """

    def __init__(self, G: Any, *, graph: ArrayGraph) -> None:
        self._graph = graph
        self._origin = None
        self._class = G
        if not isinstance(G, type):
            self._origin = origin_of(G)
            self._class = type(G)

    def with_some_edges(
        self, edges: Offsets, *, written: dict[Hashable, Column], weight: Hashable | None
    ) -> Any:
        """Keep these edges with their attributes, of which those in ``written`` are set anew."""
        if isinstance(self._origin, TableAdapter):
            return table_like(
                self._origin,
                source_edges=edges,
                target_edges=edges,
                copied=list(self._graph.edge_data),
                written=written,
            )
        graph = self._graph._only_edges(edges)._copy()
        graph.edge_data.update(written)
        return self._build(graph, weight=weight)

    def with_new_edges(self, graph: ArrayGraph, *, weight: Hashable | None) -> Any:
        """Convert a graph whose sources are among the old sources, and likewise its targets."""
        if isinstance(self._origin, TableAdapter):
            return table_like(
                self._origin,
                source_edges=self._edge_at_each_node(self._graph.source)[graph.source],
                target_edges=self._edge_at_each_node(self._graph.target)[graph.target],
                copied=[],
                written=graph.edge_data,
            )
        return self._build(graph, weight=weight)

    def _edge_at_each_node(self, ends: Indices) -> Offsets:
        edges = np.zeros(self._graph.number_of_nodes(), dtype=np.int64)
        edges[ends] = np.arange(len(ends))
        return edges

    def _build(self, graph: ArrayGraph, *, weight: Hashable | None) -> Any:
        if isinstance(self._origin, EdgeListAdapter):
            return edge_list_like(self._origin.G, graph)
        if isinstance(self._origin, MatrixAdapter):
            entries = edge_weights(graph, weight_key(graph, weight))
            return self._origin.with_entries(adjacency(graph, entries))
        return Output(self._class, directed=graph.directed, simple=True, like="G").build(graph)
