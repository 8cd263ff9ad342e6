"""The way out, to the graph type that the caller asks for."""

from collections.abc import Collection, Hashable
from typing import Any

from .._util.memory import require_memory
from ..convert._igraph import is_graph_class, to_igraph
from ..convert._libraries import Library
from ..convert._parts import Arrays, Parts, parts_of
from ._merge import merge_parallel_edges
from ._selection import Attrs, Selection


class Output:
    """Checked ``create_using``, ``edge_attrs`` and ``node_attrs``, to price and build a result.

    ``simple`` promises a graph without parallel edges, and makes a simple class the default.
    """

    def __init__(
        self,
        create_using: Any,
        directed: bool,
        edge_attrs: Attrs = True,
        node_attrs: Attrs = True,
        *,
        simple: bool = False,
        networkx_only: bool = False,
    ) -> None:
        self.edge_attrs = Selection("edge_attrs", edge_attrs)
        self.node_attrs = Selection("node_attrs", node_attrs)
        self._class = create_using
        self._directed = directed
        self._simple = simple
        self._library: Library = "networkx"
        if (
            not networkx_only
            and isinstance(create_using, type)
            and "_trusted" in vars(create_using)
        ):
            self._library = "arrays"  # ArrayGraph, which is built on this module
        elif not networkx_only and is_graph_class(create_using):
            self._library = "igraph"
        else:
            from ..convert._networkx import check_class

            others = "" if networkx_only else ", igraph.Graph or wd.ArrayGraph"
            self._class, self._multi = check_class(create_using, directed, simple, others)

    def size(
        self,
        nodes: float,
        edges: float,
        node_keys: Collection[Hashable],
        edge_keys: Collection[Hashable],
    ) -> float:
        """Roughly the bytes that the result takes beyond its arrays, if it offers these attributes.

        Asking for an attribute that is not among them is an error.
        """
        node_columns = self.node_attrs.count(node_keys)
        edge_columns = self.edge_attrs.count(edge_keys)
        if self._library == "arrays":
            return 0
        values = 24 * (nodes * node_columns + edges * edge_columns)
        if self._library == "igraph":
            return values + 16 * nodes + 56 * edges
        per_edge = 150 + 120 * bool(edge_columns) + 224 * self._multi
        return values + (400 + 250 * self._directed) * nodes + per_edge * edges

    def build(self, graph: Arrays) -> Any:
        """The graph in the class that was asked for."""
        counts = graph.number_of_nodes(), graph.number_of_edges()
        size = self.size(*counts, graph.node_data, graph.edge_data)
        require_memory(size, {"create_using": self._class, "the graph": graph})
        return self.convert(self.chosen(graph))

    def convert(self, graph: Parts) -> Any:
        """What `build` does, for a graph that is priced already and has the chosen attributes."""
        if self._library == "arrays":
            return self._class._trusted(*graph)
        if self._library == "igraph":
            return to_igraph(graph, self._class)
        from ..convert._networkx import to_networkx

        if not (self._multi or self._simple):
            graph = self.chosen(merge_parallel_edges(graph))  # merging adds a weight
        return to_networkx(graph, self._class)

    def chosen(self, graph: Arrays) -> Parts:
        """The graph with only the attributes that were asked for."""
        edge_data, node_data = (
            self.edge_attrs.of(graph.edge_data),
            self.node_attrs.of(graph.node_data),
        )
        return parts_of(graph, edge_data=edge_data, node_data=node_data)
