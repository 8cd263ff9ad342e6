"""NetworkX's clustering, triangles and transitivity."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._util.types import Floats
from ..graph._array_graph import ArrayGraph
from ..measures._pairs import Pairs
from ..measures._triangles import cube_roots
from ._graphs import node_set, weights_of


def triangles(G: ArrayGraph, nodes: Any = None) -> Any:
    """Count the triangles at each node of an undirected graph."""
    if nodes is not None:
        _refuse_multigraph(G)
    pairs = Pairs(G)
    # A triangle is a cycle in each of its two directions.
    cycles = pairs.closed("cycle", pairs.links, pairs.links)
    counts = cycles.astype(np.int64) // 2
    return _select(G, counts.tolist(), nodes)


def clustering(G: ArrayGraph, nodes: Any = None, weight: Hashable | None = None) -> Any:
    """Compute Fagiolo's total clustering coefficient.

    As in NetworkX, edges of weight 0 count in the degrees, and loops count in the largest weight.
    """
    _refuse_multigraph(G)
    if weight is None:
        pairs = Pairs(G, None, keep_zeros=True)
        factors = pairs.links
    else:
        weights = weights_of(G, weight)
        largest = _largest_weight(weights)
        pairs = Pairs(G, weights, keep_zeros=True)
        # A triangle counts by the geometric mean of its weights, relative to the largest.
        factors = cube_roots(pairs.weights, largest)
    closed = pairs.closed("total", factors, factors).tolist()
    possible = pairs.possible("total", pairs.links).tolist()
    # NetworkX gives the integer 0 to a node without triangles.
    values = [part / whole if part else 0 for part, whole in zip(closed, possible, strict=True)]
    return _select(G, values, nodes)


def average_clustering(
    G: ArrayGraph,
    nodes: Any = None,
    weight: Hashable | None = None,
    count_zeros: bool = True,  # noqa: FBT001, FBT002
) -> float:
    """Compute the mean of `clustering`."""
    values = list(clustering(G, nodes=nodes, weight=weight).values())
    if not count_zeros:
        values = [value for value in values if value != 0]
    return sum(values) / len(values)


def transitivity(G: ArrayGraph) -> float:
    """Compute the share of the ordered pairs of a node's successors that are linked."""
    _refuse_multigraph(G)
    pairs = Pairs(G)
    closed = float(pairs.closed("out", pairs.links, pairs.links).sum())
    if closed == 0:
        return 0
    possible = float(pairs.possible("out", pairs.links).sum())
    return closed / possible


def _refuse_multigraph(G: ArrayGraph) -> None:
    if G.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")


def _largest_weight(weights: Floats) -> float:
    if len(weights) == 0:
        return 1
    largest = weights.max()
    if largest == 0:
        raise NotImplementedError("the largest weight is 0")
    return largest


def _select(G: ArrayGraph, values: list[Any], nodes: Any) -> Any:
    """Return the values of all nodes or of some as a dict, or the bare value of one node."""
    value_of = dict(zip(G.labels, values, strict=True))
    if nodes is None:
        return value_of
    known = node_set(G)
    if nodes in known:
        return value_of[nodes]
    return {node: value_of[node] for node in known.nbunch_iter(nodes)}
