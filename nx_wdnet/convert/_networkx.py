"""Conversions between arrays and NetworkX."""

from collections.abc import Hashable
from itertools import chain
from typing import Any

import networkx as nx

from .._util._pages import ManyObjects
from .._util.checks import show
from .._util.types import Column
from ._columns import Wanted, column_from_values, plain_values
from ._labels import compact_labels
from ._nx_dicts import attribute_dicts, fill_graph, read_attribute, read_edges
from ._parts import Arrays, Parts

_PLAIN_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)


def from_networkx(G: Any, edge_keys: Wanted = None, node_keys: Wanted = None) -> Parts:
    """The graph, with the attributes that are wanted."""
    nodes = list(G)
    labels = compact_labels(nodes)
    source, target, edge_dicts = read_edges(G, nodes, isinstance(labels, range))
    node_dicts = list(G.nodes.values()) if node_keys is None or node_keys else []
    return Parts(
        source,
        target,
        labels,
        G.is_directed(),
        _read_columns(edge_dicts, edge_keys),
        _read_columns(node_dicts, node_keys),
        G.graph,
        G.is_multigraph(),
    )


def _read_columns(dicts: list[Any], keys: Wanted) -> dict[Hashable, Column]:
    if keys is None:
        keys = dict.fromkeys(chain.from_iterable(dicts))
    columns = {}
    for key, default in keys.items():
        values = read_attribute(dicts, key, default)
        if values is not None:
            columns[key] = column_from_values(values)
    return columns


def convergence_error(iterations: int) -> Exception:
    """What NetworkX raises when a power iteration fails."""
    return nx.PowerIterationFailedConvergence(iterations)


def check_class(create_using: Any, directed: bool, simple: bool, others: str) -> tuple[type, bool]:
    """The NetworkX class to build, and whether it is a multigraph.

    The default is one unless the graph is ``simple``. A message offers the ``others`` too.
    """
    plain, multi = (nx.DiGraph, nx.MultiDiGraph) if directed else (nx.Graph, nx.MultiGraph)
    wanted = f"nx.{multi.__name__}, nx.{plain.__name__}{others}"
    if create_using is None:
        return (plain, False) if simple else (multi, True)
    if not (isinstance(create_using, type) and issubclass(create_using, nx.Graph)):
        raise TypeError(
            f"create_using must be one of the classes {wanted}, got {show(create_using)}"
        )
    if issubclass(create_using, nx.DiGraph) != directed:
        raise ValueError(
            f"create_using={create_using.__name__} does not fit, because the graph is "
            f"{'directed' if directed else 'undirected'}; use one of {wanted}"
        )
    return create_using, issubclass(create_using, nx.MultiGraph)


def to_networkx(graph: Arrays, graph_class: type) -> Any:
    """The graph in a NetworkX class. It has no parallel edges unless that is a multigraph."""
    G = graph_class()
    G.graph.update(graph.graph_data)
    with ManyObjects(graph.number_of_nodes() + graph.number_of_edges()):
        labels = list(graph.labels)
        node_dicts = _rows(graph.node_data, graph.number_of_nodes())
        edge_dicts = _rows(graph.edge_data, graph.number_of_edges())
        if graph_class in _PLAIN_CLASSES:
            fill_graph(G, labels, node_dicts, graph.source, graph.target, edge_dicts)
        else:  # a subclass may keep its own books
            G.add_nodes_from(zip(labels, node_dicts, strict=True))
            edges = zip(graph.source.tolist(), graph.target.tolist(), edge_dicts, strict=True)
            G.add_edges_from((labels[u], labels[v], data) for u, v, data in edges)
    return G


def _rows(data: dict[Hashable, Column], size: int) -> list[dict[Hashable, Any]]:
    return attribute_dicts(size, {key: plain_values(column) for key, column in data.items()})
