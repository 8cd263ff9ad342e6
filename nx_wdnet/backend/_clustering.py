"""NetworkX's clustering, triangles and transitivity."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from ..graph._array_graph import ArrayGraph
from ..measures._pairs import Pairs
from ..measures._triangles import cube_roots
from ._graphs import node_set, weights_of


def _refuse_multigraph(G: ArrayGraph) -> None:
    if G.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")


def _select(G: ArrayGraph, values: list[Any], nodes: Any) -> Any:
    """All values by node, those of some nodes, or the bare value of one."""
    by_node = dict(zip(G.labels, values, strict=True))
    if nodes is None:
        return by_node
    known = node_set(G)
    return by_node[nodes] if nodes in known else {v: by_node[v] for v in known.nbunch_iter(nodes)}


def triangles(G: ArrayGraph, nodes: Any = None) -> Any:
    """The number of triangles at each node of an undirected graph."""
    if nodes is not None:
        _refuse_multigraph(G)
    pairs = Pairs(G)
    links = pairs.links
    return _select(G, (pairs.closed("cycle", links, links).astype(np.int64) // 2).tolist(), nodes)


def clustering(G: ArrayGraph, nodes: Any = None, weight: Hashable | None = None) -> Any:
    """Fagiolo's total; but edges of weight 0 count in degrees, and loops in the largest weight."""
    _refuse_multigraph(G)
    weights = None if weight is None else weights_of(G, weight)
    largest = weights.max() if weights is not None and len(weights) else 1
    if largest == 0:
        raise NotImplementedError("the largest weight is 0")
    pairs = Pairs(G, weights, keep_zeros=True)
    roots = pairs.links if weights is None else cube_roots(pairs.weights, largest)
    closed, possible = pairs.closed("total", roots, roots), pairs.possible("total", pairs.links)
    values = [t / d if t else 0 for t, d in zip(closed.tolist(), possible.tolist(), strict=True)]
    return _select(G, values, nodes)


def average_clustering(
    G: ArrayGraph, nodes: Any = None, weight: Hashable | None = None, count_zeros: bool = True
) -> float:
    """The mean of `clustering`."""
    values = [value for value in clustering(G, nodes, weight).values() if value or count_zeros]
    return sum(values) / len(values)


def transitivity(G: ArrayGraph) -> float:
    """Of the ordered pairs of successors of a node, the share that are linked."""
    _refuse_multigraph(G)
    pairs = Pairs(G)
    closed = float(pairs.closed("out", pairs.links, pairs.links).sum())
    return closed / float(pairs.possible("out", pairs.links).sum()) if closed else 0
