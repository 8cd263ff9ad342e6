"""Estimate the linear, unweighted model from its degrees alone (Wan et al. 2017, section 4).

Take the in-side, per edge. Let q be the nodes of positive degree, t[i] those of degree above i and
z those of degree 0. In the limit (Bollobás et al. 2003) ``z = alpha / (1 + c * delta)``, where
``c = (alpha + beta) / (1 + delta * (1 - beta))``. So ``c = (1 - q) / (1 + delta * q)``, and the
score equation of the likelihood becomes ``sum(t[i] / (i + delta) for i >= 1) = c * q``.
"""

import math

import numpy as np
from scipy import optimize

from ..._util.types import Column
from ...graph._array_graph import ArrayGraph

_LARGEST_DELTA = 1e6


def _side(degrees: Column, edges: int) -> tuple[float, float]:
    """delta, and the probability that an edge brings a node of degree 0 on this side."""
    above = np.bincount(degrees, minlength=2)[:0:-1].cumsum()[::-1] / edges
    q, z = above[0], np.count_nonzero(degrees == 0) / edges
    if degrees.max() <= 1:  # nothing shows that a node was ever drawn twice
        return math.nan, z

    def score(delta: float) -> float:
        return (above[1:] / (np.arange(1, len(above)) + delta)).sum() - q * (1 - q) / (
            1 + delta * q
        )

    if score(0) <= 0:
        return 0.0, z
    if score(_LARGEST_DELTA) >= 0:
        return math.inf, z / q
    delta = optimize.brentq(score, 0, _LARGEST_DELTA)
    return delta, z * (1 + delta * (1 - q) / (1 + delta * q))


def snapshot_estimates(graph: ArrayGraph) -> dict[str, float]:
    """The parameters, for a graph of at least two edges that grew from one."""
    edges, size = graph.number_of_edges(), graph.number_of_nodes()
    outs, ins = (np.bincount(ends, minlength=size) for ends in (graph.source, graph.target))
    linked = outs + ins > 0
    births = (int(linked.sum()) - 2) / (edges - 1)
    if births > 1:
        raise ValueError(
            f"G has {np.count_nonzero(linked)} linked nodes and only {edges} edges, which the "
            "scenarios alpha, beta and gamma cannot give; a snapshot fit covers no others"
        )
    (delta_in, alpha), (delta_out, gamma) = _side(ins[linked], edges), _side(outs[linked], edges)
    # A side on which no node was drawn twice was, in effect, never drawn from.
    alpha, gamma = alpha * (not math.isnan(delta_in)), gamma * (not math.isnan(delta_out))
    births = max(births, 0.0)
    share = float(alpha / (alpha + gamma)) if alpha + gamma else 0.5
    shares = {"alpha": births * share, "beta": 1 - births, "gamma": births * (1 - share)}
    return shares | {"xi": 0.0, "rho": 0.0, "delta_in": delta_in, "delta_out": delta_out}
