"""NetworkX's PageRank and closeness."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._util.checks import check_real
from .._util.types import Column, Floats, Indices
from ..graph._adjacency import adjacency, arcs
from ..graph._array_graph import ArrayGraph
from ..measures._centrality import distance_sums
from ..measures._lengths import rows_of
from ..measures.pagerank._measures import transition_matrix
from ._graphs import by_node, mask_of, node_set, positions, weights_of


def pagerank(  # noqa: PLR0917
    G: ArrayGraph,
    alpha: float = 0.85,
    personalization: Mapping[Hashable, float] | None = None,
    max_iter: int = 100,
    tol: float = 1e-06,
    nstart: Mapping[Hashable, float] | None = None,
    weight: Hashable | None = "weight",
    dangling: Mapping[Hashable, float] | None = None,
    *,
    theta: float = 1.0,
) -> dict[Hashable, float]:
    """Compute PageRank with the same iterates and the same stopping rule as NetworkX."""
    theta = check_real("theta", theta, low=0, high=1)
    size = G.number_of_nodes()
    if size == 0:
        return {}

    # NetworkX allows negative weights. Our own argument theta does not.
    least_weight = -np.inf if theta == 1 else 0
    weights = weights_of(G, weight, low=least_weight)
    restart = _node_values(G, personalization)
    if restart.sum() == 0:
        raise ZeroDivisionError("the personalization sums to 0")
    restart = _as_shares(restart)
    transitions = transition_matrix(adjacency(G, weights), theta)
    scores = _as_shares(_node_values(G, nstart))
    from_dangling = restart
    if dangling is not None:
        from_dangling = _as_shares(_node_values(G, dangling))

    dangling_nodes = np.flatnonzero(transitions.sum(axis=1) == 0)
    transposed = transitions.T
    from_restart = (1 - alpha) * restart
    for _ in range(max_iter):
        previous = scores
        scores = transposed @ previous
        scores += previous[dangling_nodes].sum() * from_dangling
        scores *= alpha
        scores += from_restart
        if np.abs(scores - previous).sum() < size * tol:
            return by_node(G, scores)
    raise nx.PowerIterationFailedConvergence(max_iter)


def _node_values(G: ArrayGraph, given: Mapping[Hashable, float] | None) -> Floats:
    """Return the values in node order, with 0 for a node left out. None gives every node 1."""
    if given is None:
        return np.ones(G.number_of_nodes())
    return np.array([given.get(node, 0) for node in G.labels], dtype=float)


def _as_shares(values: Floats) -> Floats:
    return values / values.sum()


def closeness_centrality(
    G: ArrayGraph,
    u: Hashable | None = None,
    distance: Hashable | None = None,
    wf_improved: bool = True,  # noqa: FBT001, FBT002
    *,
    sp: None = None,  # NetworkX 3.7 passes this, and can_run declines any other value
    n_jobs: int | None = None,
) -> Any:
    """Compute the reciprocal of the mean distance from the nodes that reach a node."""
    nodes = None
    if u is not None:
        if u not in node_set(G):
            raise nx.NodeNotFound(f"Source {u} is not in G")
        nodes = positions(G, [u])
    lengths = weights_of(G, distance, low=0)
    counts, totals, _ = _sums_towards(G, lengths, nodes=nodes, counted=None, n_jobs=n_jobs)

    values = np.zeros(len(totals))
    has_distance = totals > 0
    with np.errstate(over="ignore"):  # Python's floats overflow in silence
        values[has_distance] = counts[has_distance] / totals[has_distance]
    if wf_improved:
        # Wasserman and Faust scale by the share of the other nodes that reach this one.
        values[has_distance] *= counts[has_distance] / (G.number_of_nodes() - 1)
    if u is not None:
        return float(values[0])
    return by_node(G, values)


def harmonic_centrality(
    G: ArrayGraph,
    nbunch: Any = None,
    distance: Hashable | None = None,
    sources: Any = None,
    *,
    n_jobs: int | None = None,
) -> dict[Hashable, float]:
    """Compute the sum of the reciprocal distances from ``sources``."""
    # This may decline the call, and must do so before an iterator of nodes is used up.
    lengths = weights_of(G, distance, low=0)
    chosen = iter(G.labels) if nbunch is None else node_set(G).nbunch_iter(nbunch)
    # NetworkX passes the nodes through a set, which decides the order of the keys.
    nodes = list(set(chosen))
    counted = None
    if sources is not None:
        counted = mask_of(G, node_set(G).nbunch_iter(sources))
    _, _, sums = _sums_towards(
        G, lengths, nodes=positions(G, nodes), counted=counted, n_jobs=n_jobs
    )
    # NetworkX gives the integer 0 to a node that nothing reaches.
    return {node: value or 0 for node, value in zip(nodes, sums.tolist(), strict=True)}


def _sums_towards(
    G: ArrayGraph,
    lengths: Floats,
    *,
    nodes: Indices | None,
    counted: Column | None,
    n_jobs: int | None,
) -> Floats:
    """Return the count, the sum and the sum of reciprocals of the distances to each node.

    NetworkX measures towards a node, so the search runs along reversed arcs.
    """
    source, target, arc_lengths = arcs(G, lengths)
    rows = rows_of(tails=target, heads=source, lengths=arc_lengths, size=G.number_of_nodes())
    return distance_sums(*rows, sources=nodes, counted=counted, n_jobs=n_jobs)
