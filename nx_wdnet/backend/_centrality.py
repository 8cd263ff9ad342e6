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
from ._graphs import mask_of, node_set, positions, weights_of


def pagerank(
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
    """The same iterates and the same stopping rule as NetworkX's."""
    theta = check_real("theta", theta, 0, 1)
    size = G.number_of_nodes()
    if size == 0:
        return {}

    def shares(given: Mapping[Hashable, float] | None, strict: bool = False) -> Floats:
        if given is None:
            return np.full(size, 1 / size)
        values = np.array([given.get(node, 0) for node in G.labels], dtype=float)
        if strict and values.sum() == 0:
            raise ZeroDivisionError("the personalization sums to 0")
        return values / values.sum()

    weights = weights_of(G, weight, -np.inf if theta == 1 else 0)
    restart = shares(personalization, strict=True)
    moves = transition_matrix(adjacency(G, weights), theta)
    scores, spread = shares(nstart), restart if dangling is None else shares(dangling)
    stuck = np.flatnonzero(moves.sum(axis=1) == 0)
    arrivals, inflow = moves.T, (1 - alpha) * restart
    for _ in range(max_iter):
        last, scores = scores, arrivals @ scores
        scores += last[stuck].sum() * spread
        scores *= alpha
        scores += inflow
        if np.abs(scores - last).sum() < size * tol:
            return dict(zip(G.labels, scores.tolist(), strict=True))
    raise nx.PowerIterationFailedConvergence(max_iter)


def _sums_towards(
    G: ArrayGraph,
    distance: Hashable | None,
    nodes: Indices | None,
    counted: Column | None,
    n_jobs: int | None,
) -> list[list[float]]:
    """NetworkX measures towards a node, over the shortest of parallel edges."""
    source, target, lengths = arcs(G, weights_of(G, distance, 0))
    rows = rows_of(target, source, lengths, G.number_of_nodes())
    return distance_sums(*rows, sources=nodes, counted=counted, n_jobs=n_jobs).tolist()


def closeness_centrality(
    G: ArrayGraph,
    u: Hashable | None = None,
    distance: Hashable | None = None,
    wf_improved: bool = True,
    *,
    sp: None = None,  # since NetworkX 3.7; can_run declines any other value
    n_jobs: int | None = None,
) -> Any:
    """The reciprocal of the mean distance from the nodes that reach a node."""
    if u is not None and u not in node_set(G):
        raise nx.NodeNotFound(f"Source {u} is not in G")
    nodes = None if u is None else positions(G, [u])
    counts, totals, _ = _sums_towards(G, distance, nodes, None, n_jobs)
    others = G.number_of_nodes() - 1
    values = [
        count / total * (count / others if wf_improved else 1) if total else 0.0
        for count, total in zip(counts, totals, strict=True)
    ]
    return dict(zip(G.labels, values, strict=True)) if u is None else values[0]


def harmonic_centrality(
    G: ArrayGraph,
    nbunch: Any = None,
    distance: Hashable | None = None,
    sources: Any = None,
    *,
    n_jobs: int | None = None,
) -> dict[Hashable, float]:
    """The sum of the reciprocal distances from ``sources``."""
    weights_of(G, distance, 0)  # may decline, and must do so before an iterator is used up
    # Through a set, for the same order of keys as in NetworkX.
    nodes = list(set(iter(G.labels) if nbunch is None else node_set(G).nbunch_iter(nbunch)))
    counted = None if sources is None else mask_of(G, node_set(G).nbunch_iter(sources))
    *_, sums = _sums_towards(G, distance, positions(G, nodes), counted, n_jobs)
    return {node: value or 0 for node, value in zip(nodes, sums, strict=True)}
