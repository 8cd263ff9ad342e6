"""Merge parallel edges."""

from collections.abc import Hashable, Iterable

import numpy as np

from .._util.types import Offsets
from ..convert._parts import Arrays, Parts, only_edges, parts_of
from ._weights import edge_weights, weight_key

#: Where ``igraph.Graph.from_networkx`` keeps the keys of a multigraph, for ``to_networkx``.
NX_KEY = "_nx_multiedge_key"


def pair_codes(graph: Arrays) -> Offsets:
    """One integer per edge, equal for two edges exactly when they are parallel."""
    source, target = graph.source, graph.target
    if not graph.directed:
        source, target = np.minimum(source, target), np.maximum(source, target)
    return source.astype(np.int64) * graph.number_of_nodes() + target


def has_parallel_edges(graph: Arrays) -> bool:
    """Whether two edges have the same ends."""
    return not np.diff(np.sort(pair_codes(graph))).all()


def merge_parallel_edges(graph: Arrays, weights: Iterable[Hashable] = ("weight",)) -> Parts:
    """Keep the first edge of each pair of nodes, with the pair's total of each of ``weights``."""
    _, first, pair = np.unique(pair_codes(graph), return_index=True, return_inverse=True)
    if len(first) == graph.number_of_edges():
        return parts_of(graph)
    order = np.argsort(first)
    merged = only_edges(graph, first[order])
    for weight in weights:
        key = weight_key(graph, weight)
        totals = np.bincount(pair, edge_weights(graph, weight, "the graph"))
        merged.edge_data[weight if key is None else key] = totals[order]
    return merged


def multiedge_keys(graph: Arrays) -> Offsets:
    """Number the edges of each pair of nodes from 0, as NetworkX does."""
    codes = pair_codes(graph)
    order = np.argsort(codes, kind="stable")
    keys = np.empty(len(order), dtype=np.int64)
    keys[order] = np.arange(len(order)) - codes[order].searchsorted(codes[order])
    return keys
