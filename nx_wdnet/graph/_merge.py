"""Merge parallel edges."""

import numpy as np

from .._util.types import Offsets
from ._array_graph import ArrayGraph
from ._weights import edge_weights


def pair_codes(graph: ArrayGraph) -> Offsets:
    """One integer per edge, equal for two edges exactly when they are parallel."""
    source, target = graph.source, graph.target
    if not graph.directed:
        source, target = np.minimum(source, target), np.maximum(source, target)
    return source.astype(np.int64) * graph.number_of_nodes() + target


def has_parallel_edges(graph: ArrayGraph) -> bool:
    """Whether two edges have the same ends."""
    return not np.diff(np.sort(pair_codes(graph))).all()


def merge_parallel_edges(graph: ArrayGraph) -> ArrayGraph:
    """Keep the first edge of each pair of nodes, with the total weight of the pair."""
    _, first, pair = np.unique(pair_codes(graph), return_index=True, return_inverse=True)
    if len(first) == graph.number_of_edges():
        return graph
    order = np.argsort(first)
    kept = first[order]
    edge_data = {key: column[kept] for key, column in graph.edge_data.items()}
    edge_data["weight"] = np.bincount(pair, edge_weights(graph, name="the graph"))[order]
    return ArrayGraph._trusted(
        graph.source[kept],
        graph.target[kept],
        graph.labels,
        graph.directed,
        edge_data,
        graph.node_data,
        graph.graph_data,
    )
