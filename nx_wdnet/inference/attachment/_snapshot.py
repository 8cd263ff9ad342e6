"""Estimate the linear, unweighted model from its degrees alone (Wan et al. 2017, section 4).

Take the in-side, per edge. Let q be the nodes of positive degree, t[i] those of degree above i and
z those of degree 0. In the limit (Bollobás et al. 2003) ``z = alpha / (1 + c * delta)``, where
``c = (alpha + beta) / (1 + delta * (1 - beta))``. So ``c = (1 - q) / (1 + delta * q)``, and the
score equation of the likelihood becomes ``sum(t[i] / (i + delta) for i >= 1) = c * q``.

A node of degree i is drawn at the rate ``r[i] = c * (i + delta)``, and the limit has
``t[i] = t[i - 1] * r[i] / (1 + r[i])``, which is what the degrees are checked against.
"""

import math

import numpy as np
from scipy import optimize

from ..._util.types import Offsets
from ...graph._array_graph import ArrayGraph

_LARGEST_DELTA = 1e6


def _linked_degrees(graph: ArrayGraph) -> tuple[Offsets, Offsets]:
    """The in- and out-degrees of the nodes that have an edge."""
    in_degrees = np.bincount(graph.target, minlength=graph.number_of_nodes())
    out_degrees = np.bincount(graph.source, minlength=graph.number_of_nodes())
    is_linked = in_degrees + out_degrees > 0
    return in_degrees[is_linked], out_degrees[is_linked]


def _tail_counts(degrees: Offsets) -> Offsets:
    """The number of nodes of degree above 0, 1, 2 and so on."""
    at_most = np.bincount(degrees, minlength=2).cumsum()
    return len(degrees) - at_most[:-1]


def _fit_side(degrees: Offsets, edges: int) -> tuple[float, float]:
    """Estimate delta, and the probability that an edge brings a node of degree 0 on this side."""
    if degrees.max() <= 1:
        # No node was drawn twice, so in effect this side was never drawn from.
        return math.nan, 0.0
    t = _tail_counts(degrees) / edges
    q = t[0]
    z = np.count_nonzero(degrees == 0) / edges
    i = np.arange(1, len(t))

    def score_equation(delta: float) -> float:
        return (t[1:] / (i + delta)).sum() - q * (1 - q) / (1 + delta * q)

    if score_equation(0) <= 0:
        return 0.0, z
    if score_equation(_LARGEST_DELTA) >= 0:
        return math.inf, z / q
    delta = optimize.brentq(score_equation, 0, _LARGEST_DELTA)
    c_times_delta = delta * (1 - q) / (1 + delta * q)
    return delta, z * (1 + c_times_delta)


def snapshot_estimates(graph: ArrayGraph) -> dict[str, float]:
    """The parameters, for a graph of at least two edges that grew from one."""
    edges = graph.number_of_edges()
    in_degrees, out_degrees = _linked_degrees(graph)
    nodes = len(in_degrees)
    birth_rate = max((nodes - 2) / (edges - 1), 0.0)  # The first edge brought two nodes.
    if birth_rate > 1:
        raise ValueError(
            f"G has {nodes} linked nodes and only {edges} edges, which the "
            "scenarios alpha, beta and gamma cannot give; a snapshot fit covers no others"
        )
    delta_in, alpha = _fit_side(in_degrees, edges)
    delta_out, gamma = _fit_side(out_degrees, edges)
    # The two sides are fitted apart, so alpha and gamma are scaled to add up to the birth rate.
    share_of_alpha = float(alpha / (alpha + gamma)) if alpha + gamma else 0.5
    return {
        "alpha": birth_rate * share_of_alpha,
        "beta": 1 - birth_rate,
        "gamma": birth_rate * (1 - share_of_alpha),
        "xi": 0.0,
        "rho": 0.0,
        "delta_in": delta_in,
        "delta_out": delta_out,
    }


def _side_misfit(degrees: Offsets, *, born_without: float, beta: float, delta: float) -> float:
    """``born_without`` is the probability that an edge brings a node of degree 0 on this side."""
    birth_rate = 1 - beta
    draw_rate = born_without + beta
    share_born_without = born_without / birth_rate
    observed_tail = np.append(_tail_counts(degrees), 0) / len(degrees)

    def distance(delta: float) -> float:
        rates = draw_rate * (np.arange(len(observed_tail)) + delta) / (1 + delta * birth_rate)
        tail_ratios = rates / (1 + rates)
        tail_ratios[0] = 1 - share_born_without / (1 + rates[0])
        return float(np.abs(tail_ratios.cumprod() - observed_tail).max())

    deltas = [1.0 if math.isnan(delta) else min(delta, _LARGEST_DELTA)]
    # A small graph's estimate can be far out though the model is right, so the model gets a second
    # chance with the delta that gives the observed share of degree 0.
    if observed_tail[0] < 1:
        rate_at_zero = max(share_born_without / (1 - observed_tail[0]) - 1, 0)
        denominator = draw_rate - rate_at_zero * birth_rate
        deltas.append(rate_at_zero / denominator if denominator > 0 else _LARGEST_DELTA)
    return min(map(distance, deltas)) * math.sqrt(len(degrees))


def degree_misfits(graph: ArrayGraph, params: dict[str, float]) -> dict[str, float]:
    """By side, the Kolmogorov-Smirnov distance of the degrees from the model's limit.

    It is multiplied by the root of the number of nodes, so that graphs of any size compare.
    """
    beta = params["beta"]
    if beta == 1:  # Two nodes have no distribution.
        return {"in": 0.0, "out": 0.0}
    in_degrees, out_degrees = _linked_degrees(graph)
    return {
        "in": _side_misfit(
            in_degrees, born_without=params["alpha"], beta=beta, delta=params["delta_in"]
        ),
        "out": _side_misfit(
            out_degrees, born_without=params["gamma"], beta=beta, delta=params["delta_out"]
        ),
    }
