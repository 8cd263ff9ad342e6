"""Merge parallel edges."""

import numpy as np

from .._util.types import Offsets
from ..convert._parts import Arrays, Parts, parts_of
from ._weights import edge_weights


def pair_codes(graph: Arrays) -> Offsets:
    """One integer per edge, equal for two edges exactly when they are parallel."""
    source, target = graph.source, graph.target
    if not graph.directed:
        source, target = np.minimum(source, target), np.maximum(source, target)
    return source.astype(np.int64) * graph.number_of_nodes() + target


def has_parallel_edges(graph: Arrays) -> bool:
    """Whether two edges have the same ends."""
    return not np.diff(np.sort(pair_codes(graph))).all()


def merge_parallel_edges(graph: Arrays) -> Parts:
    """Keep the first edge of each pair of nodes, with the total weight of the pair."""
    _, first, pair = np.unique(pair_codes(graph), return_index=True, return_inverse=True)
    if len(first) == graph.number_of_edges():
        return parts_of(graph)
    order = np.argsort(first)
    kept = first[order]
    edge_data = {key: column[kept] for key, column in graph.edge_data.items()}
    edge_data["weight"] = np.bincount(pair, edge_weights(graph, name="the graph"))[order]
    return parts_of(
        graph, source=graph.source[kept], target=graph.target[kept], edge_data=edge_data
    )
