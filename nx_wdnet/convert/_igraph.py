"""The adapter for igraph, and the way back to it."""

import sys
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._util._pages import PausedCollector
from .._util.checks import MAX_INDEX, check_count
from .._util.types import Floats, Indices
from . import _igraph_struct as struct
from ._adapter import Adapter
from ._consistency import changed_error
from ._igraph_direct import allowed
from ._parts import Arrays, Parts
from .tables._columns import column_from_values, plain_values
from .tables._labels import DeferredLabels
from .tables._names import Wanted, names_to_read


class IGraphAdapter(Adapter):
    """An ``igraph.Graph``, whose results per node are lists."""

    kind = "igraph"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        """Read the graph. Unless ``name`` is a wanted attribute, the labels are read on use."""
        G = self.G
        n_nodes = check_count("the number of vertices", G.vcount(), low=0, high=MAX_INDEX)
        n_edges = G.ecount()
        # Either way, ``vertices`` and ``edges`` give the list of an attribute by its name.
        if allowed(type(G)):
            source, target = struct.read_ends(G)
            vertices, edges = struct.attribute_lists(G)
        else:
            source, target = _read_edge_list(G)
            vertices = G.vs
            edges = G.es
        edge_lists = {key: edges[key] for key in names_to_read(edge_keys, G.edge_attributes())}
        node_lists = {key: vertices[key] for key in names_to_read(node_keys, G.vertex_attributes())}

        labels: Sequence[Hashable] = range(n_nodes)
        if "name" in node_lists:
            labels = _labels_from_names(node_lists["name"])
            if not isinstance(labels, range):
                del node_lists["name"]
        elif "name" in G.vertex_attributes():
            labels = DeferredLabels(n_nodes, read=lambda: self._read_labels(n_nodes))
        parts = Parts(
            source=source,
            target=target,
            labels=labels,
            directed=G.is_directed(),
            edge_data={key: column_from_values(values) for key, values in edge_lists.items()},
            node_data={key: column_from_values(values) for key, values in node_lists.items()},
            graph_data={key: G[key] for key in G.attributes()},
        )
        if (G.vcount(), G.ecount()) != (n_nodes, n_edges):
            raise changed_error(self.name)
        return parts

    def _read_labels(self, n_nodes: int) -> Sequence[Hashable]:
        """Read the labels late. Their number becomes the count of nodes, so it must not differ."""
        names = self.G.vs["name"]
        if len(names) != n_nodes:
            raise changed_error(self.name)
        return _labels_from_names(names)

    def per_node(self, graph: Arrays, values: Floats) -> Any:
        with PausedCollector():
            return plain_values(values)


def _read_edge_list(G: Any) -> tuple[Indices, Indices]:
    """Read the sources and the targets through igraph's public method."""
    with PausedCollector():
        pairs = G.get_edgelist()
        ends = np.fromiter(chain.from_iterable(pairs), dtype=np.int32, count=2 * len(pairs))
        del pairs  # The list is freed before the collector could scan it.
    return ends[0::2].copy(), ends[1::2].copy()


def _labels_from_names(names: list[Any]) -> Sequence[Hashable]:
    """Return the vertex names if they tell the nodes apart and say more than the indices do."""
    indices = range(len(names))
    try:
        distinct = set(names)
    except TypeError:
        return indices
    if len(distinct) < len(names) or None in distinct or names == list(indices):
        return indices
    return names


def igraph_class() -> type:
    """Return ``igraph.Graph``, which is imported only when it is needed."""
    import igraph

    return igraph.Graph


def is_igraph(value: object) -> bool:
    """Tell whether this is ``igraph.Graph``, a subclass, or an instance."""
    base = getattr(sys.modules.get("igraph"), "Graph", None)
    if base is None:
        return False
    kind = value if isinstance(value, type) else type(value)
    return issubclass(kind, base)


def to_igraph(graph: Arrays, graph_class: Any) -> Any:
    """Build the graph in a class of igraph's, or in an instance, which is cleared first.

    Labels other than the indices become the attribute ``name``.
    """
    # These may be refused, so they come before an instance is cleared.
    node_data = _with_text_keys(graph.node_data)
    edge_data = _with_text_keys(graph.edge_data)
    graph_data = _with_text_keys(graph.graph_data)

    if isinstance(graph_class, type) and allowed(graph_class):
        size = graph.number_of_nodes()
        G = struct.build(graph_class, size, graph.source, graph.target, directed=graph.directed)
        vertices, edges = struct.attribute_lists(G)
    else:
        G = _build_by_public_methods(graph, graph_class)
        vertices = G.vs
        edges = G.es

    n_nodes = G.vcount()
    n_edges = G.ecount()
    if not isinstance(graph.labels, range):
        vertices["name"] = _of_length(list(graph.labels), n_nodes)
        if "name" in node_data:
            spare_name = "name_"
            while spare_name in node_data:
                spare_name += "_"
            node_data[spare_name] = node_data.pop("name")
    with PausedCollector():
        for key, column in node_data.items():
            vertices[key] = _of_length(plain_values(column), n_nodes)
        for key, column in edge_data.items():
            edges[key] = _of_length(plain_values(column), n_edges)
    for key, value in graph_data.items():
        G[key] = value
    return G


def _of_length(values: list[Any], length: int) -> list[Any]:
    """Return the list of an attribute, into which igraph will index without a check."""
    if len(values) != length:
        raise changed_error("the graph")
    return values


def _build_by_public_methods(graph: Arrays, graph_class: Any) -> Any:
    """Return the vertices and edges, without attributes, in a class or a cleared instance."""
    # igraph would unfold an array into nested lists; pairs are several times faster.
    pairs = zip(graph.source.data, graph.target.data, strict=True)
    if isinstance(graph_class, type):
        return graph_class(n=graph.number_of_nodes(), edges=pairs, directed=graph.directed)
    G = graph_class
    G.clear()
    for sequence in (G.vs, G.es):  # Clearing leaves the names of their attributes behind.
        for key in sequence.attribute_names():
            del sequence[key]
    G.add_vertices(graph.number_of_nodes())
    G.add_edges(pairs)
    return G


def _with_text_keys(data: dict[Hashable, Any]) -> dict[str, Any]:
    """Turn the names of attributes into strings, the only names that igraph takes."""
    renamed = {}
    for key in data:
        renamed[str(key)] = data[key]
    if len(renamed) < len(data):
        raise ValueError(f"igraph needs attribute names that differ as text, got {list(data)}")
    return renamed
