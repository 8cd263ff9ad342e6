"""Conversions between arrays and NetworkX."""

from collections.abc import Hashable
from itertools import chain
from typing import Any

import networkx as nx

from .._util._pages import ManyObjects
from .._util.checks import show
from .._util.types import Column
from ._columns import column_from_values, plain_values
from ._labels import compact_labels
from ._names import Loosely, Wanted, pick
from ._nx_dicts import attribute_dicts, fill_graph, read_attribute, read_edges
from ._parts import Arrays, Parts

_PLAIN_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)
_ACCESSORS = ("__getitem__", "adj", "adjacency", "edges", "neighbors")


def overrides_adjacency(G: Any) -> bool:
    """Whether G's class shows other edges than its dicts may hold."""
    return type(G) not in _PLAIN_CLASSES and any(_overrides(G, name) for name in _ACCESSORS)


def _overrides(G: Any, name: str) -> bool:
    return next(kind for kind in type(G).__mro__ if name in vars(kind)) not in _PLAIN_CLASSES


def _shown_adjacency(G: Any) -> Any:
    """What an accessor of the subclass's own says."""
    if _overrides(G, "__getitem__") or _overrides(G, "adj"):
        return {node: G[node] for node in G}
    if _overrides(G, "adjacency"):
        return dict(G.adjacency())
    if _overrides(G, "edges"):
        copy = _PLAIN_CLASSES[2 * G.is_multigraph() + G.is_directed()]()
        copy.add_nodes_from(G)
        copy.add_edges_from(G.edges(data=True))
        return copy._adj
    bare: Any = {0: {}} if G.is_multigraph() else {}
    return {u: {v: G._adj[u].get(v, bare) for v in G.neighbors(u)} for u in G}


def from_networkx(G: Any, edge_keys: Wanted = None, node_keys: Wanted = None) -> Parts:
    """The graph, with the attributes that are wanted."""
    nodes = list(G)
    labels = compact_labels(nodes)
    rows = _shown_adjacency(G) if overrides_adjacency(G) else G._adj
    source, target, edge_dicts = read_edges(G, rows, nodes, isinstance(labels, range))
    node_dicts = list(G.nodes.values()) if node_keys is None or node_keys else []
    data = _read_columns(edge_dicts, edge_keys), _read_columns(node_dicts, node_keys), G.graph
    return Parts(source, target, labels, G.is_directed(), *data, G.is_multigraph(), "lists")


def _read_columns(dicts: list[Any], wanted: Wanted) -> dict[Hashable, Column]:
    lists = {key: read_attribute(dicts, key, default) for key, default in (wanted or {}).items()}
    if wanted is None or (isinstance(wanted, Loosely) and None in lists.values()):
        present = dict.fromkeys(chain.from_iterable(filter(None, dicts)))
        lists = {
            key: lists.get(key) or read_attribute(dicts, key, None) for key in pick(wanted, present)
        }
    return {key: column_from_values(values) for key, values in lists.items() if values is not None}


def convergence_error(iterations: int) -> Exception:
    """What NetworkX raises when a power iteration fails."""
    return nx.PowerIterationFailedConvergence(iterations)


def check_class(create_using: Any, directed: bool, simple: bool, others: str) -> tuple[Any, bool]:
    """The NetworkX class or instance to fill, and whether it is a multigraph.

    The default is one unless the graph is ``simple``. A message offers the ``others`` too.
    """
    plain, multi = (nx.DiGraph, nx.MultiDiGraph) if directed else (nx.Graph, nx.MultiGraph)
    wanted = f"nx.{multi.__name__}, nx.{plain.__name__}{others}"
    if create_using is None:
        return (plain, False) if simple else (multi, True)
    kind = create_using if isinstance(create_using, type) else type(create_using)
    if not issubclass(kind, nx.Graph):
        raise TypeError(
            f"create_using must be one of the classes {wanted}, or an instance, "
            f"got {show(create_using)}"
        )
    if issubclass(kind, nx.DiGraph) != directed:
        raise ValueError(
            f"create_using={kind.__name__} does not fit, because the graph is "
            f"{'directed' if directed else 'undirected'}; use one of {wanted}"
        )
    if kind is not create_using and nx.is_frozen(create_using):
        raise ValueError(f"create_using is a view or frozen, and cannot be filled: {create_using}")
    return create_using, issubclass(kind, nx.MultiGraph)


def to_networkx(graph: Arrays, graph_class: Any) -> Any:
    """The graph in a NetworkX class, or in an instance, which is cleared first.

    It has no parallel edges unless that is a multigraph.
    """
    G = graph_class() if isinstance(graph_class, type) else graph_class
    if G is graph_class:
        G.clear()
    G.graph.update(graph.graph_data)
    with ManyObjects(graph.number_of_nodes() + graph.number_of_edges()):
        labels = list(graph.labels)
        node_dicts = _rows(graph.node_data, graph.number_of_nodes())
        edge_dicts = _rows(graph.edge_data, graph.number_of_edges())
        if type(G) in _PLAIN_CLASSES:
            fill_graph(G, labels, node_dicts, graph.source, graph.target, edge_dicts)
        else:  # a subclass may keep its own books
            G.add_nodes_from(zip(labels, node_dicts, strict=True))
            edges = zip(graph.source.tolist(), graph.target.tolist(), edge_dicts, strict=True)
            G.add_edges_from((labels[u], labels[v], data) for u, v, data in edges)
    return G


def _rows(data: dict[Hashable, Column], size: int) -> list[dict[Hashable, Any]]:
    return attribute_dicts(size, {key: plain_values(column) for key, column in data.items()})


networkx_class = check_class  # TRANSITION
