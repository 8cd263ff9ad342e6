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
from ..graph._array_graph import ArrayGraph
from ..graph._columns import filled, is_unset
from ..graph._networkx import overrides_adjacency, read_networkx
from ..graph._weights import name_edge

_LARGEST_WEIGHT = 1e290  # so that no sum of weights overflows


def convert_from_nx(  # noqa: PLR0917
    G: Any,
    edge_attrs: Mapping[Hashable, Any] | None = None,
    node_attrs: Mapping[Hashable, Any] | None = None,
    preserve_edge_attrs: bool = False,  # noqa: FBT001, FBT002
    preserve_node_attrs: bool = False,  # noqa: FBT001, FBT002
    preserve_graph_attrs: bool = False,  # noqa: FBT001, FBT002
    name: str | None = None,
    graph_name: str | None = None,
) -> ArrayGraph:
    """Return an ArrayGraph with the attributes that NetworkX asks for."""
    if not isinstance(G, nx.Graph):
        raise NotImplementedError(f"cannot convert a {type(G).__name__}")
    forget_conversions(G)
    if overrides_adjacency(G):
        raise NotImplementedError(f"{type(G).__name__} overrides how its edges are listed")
    if (edge_attrs or preserve_edge_attrs) and _hides_directions(G):
        raise NotImplementedError("in an undirected view, an edge's data may differ by direction")

    edge_defaults = edge_attrs or {}
    node_defaults = node_attrs or {}
    graph = read_networkx(
        G,
        edge_keys=None if preserve_edge_attrs else edge_defaults,
        node_keys=None if preserve_node_attrs else node_defaults,
    )
    # A missing value has been given its default, so a value that is still unset was None.
    for key, default in edge_defaults.items():
        if default is None or key not in graph.edge_data:
            continue
        if is_unset(graph.edge_data[key]).any():
            raise NotImplementedError(f"an edge has {key}=None, which NetworkX does not read as 1")
    return graph


def forget_conversions(G: Any) -> None:
    """Keep this backend out of the cache on a NetworkX graph.

    NetworkX does not clear it on every change, and pickles it with the graph. It has already
    fetched our part of the cache when it asks for a conversion, so once that part is taken out,
    the result is stored where nothing refers to it.
    """
    cache = getattr(G, "__networkx_cache__", None)
    if cache and "backends" in cache:
        cache["backends"].pop("wdnet", None)


def _hides_directions(G: Any) -> bool:
    """Say whether G is, through any number of views, an undirected view of a directed graph."""
    viewed = getattr(G, "_graph", None)
    if G.is_directed() or not isinstance(viewed, nx.Graph):
        return False
    return viewed.is_directed() or _hides_directions(viewed)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Return a NetworkX graph for an ArrayGraph, and anything else as it is."""
    if not isinstance(result, ArrayGraph):
        return result
    if result.is_multigraph():
        return result.to_networkx()
    simple_class = nx.DiGraph if result.directed else nx.Graph
    return result.to_networkx(create_using=simple_class)


def weights_of(G: ArrayGraph, weight: Hashable | None, *, low: float = -np.inf) -> Floats:
    """Read weights as NetworkX does: any name will do, and a weight may be 0 or negative.

    A weight below ``low``, or one that is no finite number, leaves the call to NetworkX.
    """
    column = None if weight is None else G._checked().edge_data.get(weight)
    if column is None:
        return np.ones(G.number_of_edges())
    weights = as_floats(filled(column, 1.0))
    wrong = first_invalid(weights, low=max(low, -_LARGEST_WEIGHT), high=_LARGEST_WEIGHT)
    if wrong is not None:
        raise NotImplementedError(f"edge {name_edge(G, wrong)} has {weight}={show(column[wrong])}")
    return weights


def node_column(G: ArrayGraph, attribute: Hashable) -> Column:
    """Return a node attribute, with None where it is not set."""
    column = G._checked().node_data.get(attribute)
    if column is None:
        return np.full(G.number_of_nodes(), None)
    return column


def node_set(G: ArrayGraph) -> Any:
    """Return a graph of G's nodes alone, to answer ``in`` and ``nbunch_iter`` as NetworkX does."""
    nodes: Any = nx.Graph()
    nodes.add_nodes_from(G.labels)
    return nodes


def positions(G: ArrayGraph, nodes: Iterable[Hashable]) -> Indices:
    """Return the indices of these nodes of G."""
    index_of = {label: index for index, label in enumerate(G.labels)}
    return np.array([index_of[node] for node in nodes], dtype=np.int32)


def mask_of(G: ArrayGraph, nodes: Iterable[Hashable]) -> Column:
    """Return, for each node of G, whether it is among ``nodes``."""
    chosen = set(nodes)
    return np.array([label in chosen for label in G.labels], dtype=bool)


def by_node(G: ArrayGraph, values: Floats) -> dict[Hashable, float]:
    """Return one value per node as a dict of Python floats, in the order of G's nodes."""
    return dict(zip(G.labels, values.tolist(), strict=True))
