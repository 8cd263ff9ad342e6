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

from ..._util.types import Column, Floats
from ...graph._array_graph import ArrayGraph

_LARGEST_DELTA = 1e6


def _linked_degrees(graph: ArrayGraph) -> tuple[Column, Column]:
    """The in- and out-degrees of the nodes that have an edge."""
    size = graph.number_of_nodes()
    ins, outs = (np.bincount(ends, minlength=size) for ends in (graph.target, graph.source))
    linked = ins + outs > 0
    return ins[linked], outs[linked]


def _above(degrees: Column) -> Floats:
    """The number of nodes of degree above 0, 1, 2 and so on."""
    return np.bincount(degrees, minlength=2)[:0:-1].cumsum()[::-1]


def _side(degrees: Column, edges: int) -> tuple[float, float]:
    """delta, and the probability that an edge brings a node of degree 0 on this side."""
    above = _above(degrees) / edges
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
    edges, (ins, outs) = graph.number_of_edges(), _linked_degrees(graph)
    births = (len(ins) - 2) / (edges - 1)
    if births > 1:
        raise ValueError(
            f"G has {len(ins)} linked nodes and only {edges} edges, which the "
            "scenarios alpha, beta and gamma cannot give; a snapshot fit covers no others"
        )
    (delta_in, alpha), (delta_out, gamma) = _side(ins, edges), _side(outs, edges)
    # A side on which no node was drawn twice was, in effect, never drawn from.
    alpha, gamma = alpha * (not math.isnan(delta_in)), gamma * (not math.isnan(delta_out))
    births = max(births, 0.0)
    share = float(alpha / (alpha + gamma)) if alpha + gamma else 0.5
    shares = {"alpha": births * share, "beta": 1 - births, "gamma": births * (1 - share)}
    return shares | {"xi": 0.0, "rho": 0.0, "delta_in": delta_in, "delta_out": delta_out}


def _side_misfit(degrees: Column, born_without: float, beta: float, delta: float) -> float:
    """``born_without`` is the probability that an edge brings a node of degree 0 on this side."""
    births, draws = 1 - beta, born_without + beta
    observed = np.append(_above(degrees), 0) / len(degrees)

    def distance(delta: float) -> float:
        rates = draws * (np.arange(len(observed)) + delta) / (1 + delta * births)
        passing = rates / (1 + rates)
        passing[0] = 1 - born_without / births / (1 + rates[0])
        return float(np.abs(passing.cumprod() - observed).max())

    # A small graph's estimate can be far out though the model is right, so the model gets a second
    # chance with the delta that gives the observed share of degree 0.
    deltas = [min(np.nan_to_num(delta, nan=1), _LARGEST_DELTA)]
    if observed[0] < 1:
        rate = max(born_without / births / (1 - observed[0]) - 1, 0)
        deltas.append(rate / (draws - rate * births) if draws > rate * births else _LARGEST_DELTA)
    return min(map(distance, deltas)) * math.sqrt(len(degrees))


def degree_misfits(graph: ArrayGraph, params: dict[str, float]) -> dict[str, float]:
    """By side, the Kolmogorov-Smirnov distance of the degrees from the model's limit.

    It is multiplied by the root of the number of nodes, so that graphs of any size compare.
    """
    if params["beta"] == 1:  # two nodes have no distribution
        return {"in": 0.0, "out": 0.0}
    ins, outs = _linked_degrees(graph)
    return {
        "in": _side_misfit(ins, params["alpha"], params["beta"], params["delta_in"]),
        "out": _side_misfit(outs, params["gamma"], params["beta"], params["delta_out"]),
    }
