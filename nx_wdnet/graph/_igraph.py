"""Conversions between ArrayGraph and igraph."""

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._util.types import Column
from ._array_graph import ArrayGraph
from ._boxing import boxed
from ._collector import collector_paused
from ._columns import Wanted, column_from_values


def from_igraph(G: Any, edge_keys: Wanted = None) -> ArrayGraph:
    """The graph, with the edge attributes in ``edge_keys`` (None: all)."""
    with collector_paused():
        ends = np.fromiter(chain.from_iterable(G.get_edgelist()), np.int32, 2 * G.ecount())
    node_values = {key: G.vs[key] for key in G.vs.attributes()}
    labels: Sequence[Hashable] = range(G.vcount())
    if _can_label(node_values.get("name")):
        labels = node_values.pop("name")
    wanted = [key for key in G.es.attributes() if edge_keys is None or key in edge_keys]
    return ArrayGraph._trusted(
        ends[0::2].copy(),
        ends[1::2].copy(),
        labels,
        G.is_directed(),
        {key: column_from_values(G.es[key]) for key in wanted},
        {key: column_from_values(values) for key, values in node_values.items()},
        {key: G[key] for key in G.attributes()},
    )


def _can_label(names: list[Any] | None) -> bool:
    """Whether vertex names tell the nodes apart and say more than their indices do."""
    if names is None:
        return False
    try:
        distinct = set(names)
    except TypeError:
        return False
    return len(distinct) == len(names) and None not in distinct and names != [*range(len(names))]


def to_igraph(graph: ArrayGraph, graph_class: type) -> Any:
    """See `ArrayGraph.to_igraph`."""
    # igraph would unfold an array into nested lists; an iterator of pairs is several times faster.
    pairs = zip(graph.source.data, graph.target.data, strict=True)
    G = graph_class(n=graph.number_of_nodes(), edges=pairs, directed=graph.directed)
    node_data = _text_keys(graph.node_data)
    if not isinstance(graph.labels, range):
        G.vs["name"] = list(graph.labels)
        if "name" in node_data:
            spare = "name_"
            while spare in node_data:
                spare += "_"
            node_data[spare] = node_data.pop("name")
    _set_columns(G.vs, node_data)
    _set_columns(G.es, _text_keys(graph.edge_data))
    for key, value in _text_keys(graph.graph_data).items():
        G[key] = value
    return G


def _set_columns(sequence: Any, data: dict[str, Column]) -> None:
    with collector_paused():
        for key, column in data.items():
            sequence[key] = boxed(column)


def _text_keys(data: dict[Hashable, Any]) -> dict[str, Any]:
    """igraph names its attributes by strings only."""
    renamed = {str(key): value for key, value in data.items()}
    if len(renamed) < len(data):
        raise ValueError(f"igraph needs attribute names that differ as text, got {list(data)}")
    return renamed
