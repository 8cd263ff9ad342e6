"""The adapter for NetworkX, and the way back to it.

This module imports NetworkX, so import it only once a NetworkX graph is at hand or asked for.
"""

from collections.abc import Hashable
from itertools import chain
from typing import Any

import networkx as nx

from .._util._pages import PausedCollector
from .._util.checks import show
from .._util.types import Column
from ._adapter import Adapter
from ._consistency import changed_error, checked_parts
from ._nx_dicts import attribute_dicts, fill_graph, read_attribute, read_edges
from ._parts import Arrays, Parts
from .tables._columns import column_from_values, plain_values
from .tables._labels import compact_labels
from .tables._names import AnySpelling, Wanted, names_to_read

_PLAIN_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)
_ACCESSORS = ("__getitem__", "adj", "adjacency", "edges", "neighbors")


class NetworkXAdapter(Adapter):
    """A NetworkX graph or view, whose results per node are dicts."""

    kind = "networkx"

    def read(self, edge_keys: Wanted, node_keys: Wanted) -> Parts:
        return from_networkx(self.G, edge_keys, node_keys, name=self.name)


def from_networkx(
    G: Any, edge_keys: Wanted = None, node_keys: Wanted = None, *, name: str = "G"
) -> Parts:
    """Read the graph, with the attributes that are wanted."""
    nodes = list(G)
    labels = compact_labels(nodes)
    adjacency = _shown_adjacency(G) if overrides_adjacency(G) else G._adj
    wants_node_data = node_keys is None or len(node_keys) > 0
    try:
        source, target, edge_dicts = read_edges(
            G, adjacency, nodes, labels_are_indices=isinstance(labels, range)
        )
        node_dicts = list(G.nodes.values()) if wants_node_data else []
    except KeyError as error:  # A node has come or gone since the nodes were listed.
        raise changed_error(name) from error
    if wants_node_data and len(node_dicts) != len(nodes):
        raise changed_error(name)
    return Parts(
        source=source,
        target=target,
        labels=labels,
        directed=G.is_directed(),
        edge_data=_read_columns(edge_dicts, edge_keys),
        node_data=_read_columns(node_dicts, node_keys),
        graph_data=G.graph,
        multigraph=G.is_multigraph(),
        order="lists",
    )


def _read_columns(dicts: list[Any], wanted: Wanted) -> dict[Hashable, Column]:
    """Gather the wanted attributes from the dicts of the nodes, or of the edges."""
    found: dict[Hashable, list[Any] | None] = {}
    if wanted is not None:
        for key, default in wanted.items():
            found[key] = read_attribute(dicts, key, default)

    # Listing the names takes a pass over all dicts, which is spared if the exact names were found.
    may_be_spelt_otherwise = isinstance(wanted, AnySpelling) and None in found.values()
    if wanted is None or may_be_spelt_otherwise:
        nonempty_dicts = filter(None, dicts)
        present = dict.fromkeys(chain.from_iterable(nonempty_dicts))
        found = {
            key: found.get(key) or read_attribute(dicts, key, default=None)
            for key in names_to_read(wanted, present)
        }
    return {key: column_from_values(values) for key, values in found.items() if values is not None}


def overrides_adjacency(G: Any) -> bool:
    """Tell whether G's class may show other edges than its dicts hold."""
    return type(G) not in _PLAIN_CLASSES and any(_overrides(G, name) for name in _ACCESSORS)


def _overrides(G: Any, name: str) -> bool:
    defining_class = next(kind for kind in type(G).__mro__ if name in vars(kind))
    return defining_class not in _PLAIN_CLASSES


def _shown_adjacency(G: Any) -> Any:
    """Return the adjacency that a subclass shows through the accessor that it overrides."""
    if _overrides(G, "__getitem__") or _overrides(G, "adj"):
        return {node: G[node] for node in G}
    if _overrides(G, "adjacency"):
        return dict(G.adjacency())
    if _overrides(G, "edges"):
        simple_class, multi_class = _plain_classes(directed=G.is_directed())
        copy = multi_class() if G.is_multigraph() else simple_class()
        copy.add_nodes_from(G)
        copy.add_edges_from(G.edges(data=True))
        return copy._adj

    # Only ``neighbors`` is left. A neighbour that the dicts lack gets one edge without attributes.
    bare_edge: Any = {0: {}} if G.is_multigraph() else {}
    adjacency = {}
    for node in G:
        stored = G._adj[node]
        adjacency[node] = {other: stored.get(other, bare_edge) for other in G.neighbors(node)}
    return adjacency


def _plain_classes(*, directed: bool) -> tuple[Any, Any]:
    """Return NetworkX's class without parallel edges, and its class with them."""
    if directed:
        return nx.DiGraph, nx.MultiDiGraph
    return nx.Graph, nx.MultiGraph


def convergence_error(iterations: int) -> Exception:
    """Make the error that NetworkX raises when a power iteration fails."""
    return nx.PowerIterationFailedConvergence(iterations)


def networkx_class(
    create_using: Any, *, directed: bool, simple: bool, others: str
) -> tuple[Any, bool]:
    """Return the NetworkX class or instance to fill, and whether it is a multigraph.

    The default is a multigraph unless the graph is ``simple``. ``others`` is text that a message
    adds to its list of the classes that would do.
    """
    simple_class, multi_class = _plain_classes(directed=directed)
    if create_using is None:
        if simple:
            return simple_class, False
        return multi_class, True

    choices = f"nx.{multi_class.__name__}, nx.{simple_class.__name__}{others}"
    is_class = isinstance(create_using, type)
    kind = create_using if is_class else type(create_using)
    if not issubclass(kind, nx.Graph):
        raise TypeError(
            f"create_using must be one of the classes {choices}, or an instance, "
            f"got {show(create_using)}"
        )
    if issubclass(kind, nx.DiGraph) != directed:
        direction = "directed" if directed else "undirected"
        raise ValueError(
            f"create_using={kind.__name__} does not fit, because the graph is {direction}; "
            f"use one of {choices}"
        )
    if not is_class and nx.is_frozen(create_using):
        raise ValueError(f"create_using is a view or frozen, and cannot be filled: {create_using}")
    return create_using, issubclass(kind, nx.MultiGraph)


def to_networkx(graph: Arrays, graph_class: Any) -> Any:
    """Build the graph in a NetworkX class, or in an instance, which is cleared first.

    The graph must have no parallel edges unless that is a multigraph.
    """
    graph = checked_parts(graph)
    if isinstance(graph_class, type):
        G = graph_class()
    else:
        G = graph_class
        G.clear()
    G.graph.update(graph.graph_data)
    with PausedCollector():
        labels = list(graph.labels)
        node_dicts = _as_dicts(graph.node_data, size=graph.number_of_nodes())
        edge_dicts = _as_dicts(graph.edge_data, size=graph.number_of_edges())
        if type(G) in _PLAIN_CLASSES:
            fill_graph(
                G,
                labels=labels,
                node_dicts=node_dicts,
                source=graph.source,
                target=graph.target,
                edge_dicts=edge_dicts,
            )
        else:  # A subclass may keep records of its own, so its methods are called.
            G.add_nodes_from(zip(labels, node_dicts, strict=True))
            edges = zip(graph.source.tolist(), graph.target.tolist(), edge_dicts, strict=True)
            G.add_edges_from((labels[u], labels[v], data) for u, v, data in edges)
    return G


def _as_dicts(columns: dict[Hashable, Column], size: int) -> list[dict[Hashable, Any]]:
    lists = {key: plain_values(column) for key, column in columns.items()}
    return attribute_dicts(size, lists)
