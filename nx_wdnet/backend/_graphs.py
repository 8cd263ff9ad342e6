"""Graphs, weights and sets of nodes, as NetworkX means them.

An adapter that meets data on which it could not match NetworkX raises NotImplementedError, which
tells NetworkX to take over.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._util.checks import as_floats, first_invalid, show
from .._util.types import Column, Floats, Indices
from ..convert._columns import filled, is_unset
from ..convert._networkx import from_networkx, overrides_adjacency
from ..graph._array_graph import ArrayGraph
from ..graph._weights import name_edge

_LARGEST_WEIGHT = 1e290  # so that no sum of weights overflows


def convert_from_nx(
    G: Any,
    edge_attrs: Mapping[Hashable, Any] | None = None,
    node_attrs: Mapping[Hashable, Any] | None = None,
    preserve_edge_attrs: bool = False,
    preserve_node_attrs: bool = False,
    preserve_graph_attrs: bool = False,
    name: str | None = None,
    graph_name: str | None = None,
) -> ArrayGraph:
    """An ArrayGraph with the attributes that NetworkX asks for."""
    if not isinstance(G, nx.Graph):
        raise NotImplementedError(f"cannot convert a {type(G).__name__}")
    forget_conversions(G)
    if overrides_adjacency(G):
        raise NotImplementedError(f"{type(G).__name__} overrides how its edges are listed")
    if (edge_attrs or preserve_edge_attrs) and _hides_directions(G):
        raise NotImplementedError("in an undirected view, an edge's data may differ by direction")
    edge_keys = None if preserve_edge_attrs else edge_attrs or {}
    node_keys = None if preserve_node_attrs else node_attrs or {}
    graph = ArrayGraph._trusted(*from_networkx(G, edge_keys, node_keys))
    for key, default in (edge_attrs or {}).items():
        if default is not None and key in graph.edge_data and is_unset(graph.edge_data[key]).any():
            raise NotImplementedError(f"an edge has {key}=None, which NetworkX does not read as 1")
    return graph


def forget_conversions(G: Any) -> None:
    """Keep this backend out of the cache on a NetworkX graph.

    NetworkX does not clear it on every change, and pickles it with the graph. It has already
    fetched our part of the cache when it asks for a conversion, so once that part is taken out,
    the result is stored where nothing refers to it.
    """
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("wdnet", None)


def _hides_directions(G: Any) -> bool:
    """Whether G is, through any number of views, an undirected view of a directed graph."""
    behind = getattr(G, "_graph", None)
    if G.is_directed() or not isinstance(behind, nx.Graph):
        return False
    return behind.is_directed() or _hides_directions(behind)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """A NetworkX graph for an ArrayGraph; anything else as it is."""
    if not isinstance(result, ArrayGraph):
        return result
    simple = nx.DiGraph if result.directed else nx.Graph
    return result.to_networkx(create_using=None if result.is_multigraph() else simple)


def weights_of(G: ArrayGraph, weight: Hashable | None, low: float = -np.inf) -> Floats:
    """NetworkX's reading: any name will do, and a weight may be 0 or negative."""
    column = None if weight is None else G._checked().edge_data.get(weight)
    if column is None:
        return np.ones(G.number_of_edges())
    weights = as_floats(filled(column, 1.0))
    wrong = first_invalid(weights, max(low, -_LARGEST_WEIGHT), _LARGEST_WEIGHT)
    if wrong is not None:
        raise NotImplementedError(f"edge {name_edge(G, wrong)} has {weight}={show(column[wrong])}")
    return weights


def node_column(G: ArrayGraph, attribute: Hashable) -> Column:
    """A node attribute, with None where it is not set."""
    return G._checked().node_data.get(attribute, np.full(G.number_of_nodes(), None))


def node_set(G: ArrayGraph) -> Any:
    """A graph of G's nodes alone, to answer ``in`` and ``nbunch_iter`` as NetworkX does."""
    nodes = nx.Graph()
    nodes.add_nodes_from(G.labels)
    return nodes


def positions(G: ArrayGraph, nodes: Iterable[Hashable]) -> Indices:
    """The indices of nodes of G."""
    index = {label: i for i, label in enumerate(G.labels)}
    return np.array([index[node] for node in nodes], dtype=np.int32)


def mask_of(G: ArrayGraph, nodes: Iterable[Hashable] | None) -> Column:
    """Which of G's nodes are among ``nodes`` (None: all)."""
    if nodes is None:
        return np.ones(G.number_of_nodes(), dtype=bool)
    return np.fromiter(map(set(nodes).__contains__, G.labels), bool, G.number_of_nodes())
