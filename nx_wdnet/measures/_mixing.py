"""How alike the two ends of edges are. An undefined result is NaN here; callers say why."""

import math

import numpy as np

from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ._strengths import node_sums

PAIRS = (("out", "out"), ("out", "in"), ("in", "out"), ("in", "in"))


def edge_ends(graph: ArrayGraph, weights: Floats) -> tuple[Indices, Indices, Floats]:
    """The edges of positive weight; undirected ones are listed both ways, loops too."""
    source, target = graph.source, graph.target
    if not weights.all():
        kept = weights > 0
        source, target, weights = source[kept], target[kept], weights[kept]
    if graph.directed:
        return source, target, weights
    return np.concatenate([source, target]), np.concatenate([target, source]), np.tile(weights, 2)


def masses(graph: ArrayGraph, weights: Floats | None) -> dict[str, Column]:
    """The weight of the `edge_ends` that leave each node ("out"), and that arrive there ("in")."""
    size = graph.number_of_nodes()
    if graph.directed:
        return {mode: node_sums(size, weights, *ends_of(graph, mode)) for mode in ("out", "in")}
    return dict.fromkeys(("out", "in"), node_sums(size, weights, graph.source, graph.target))


def ends_of(graph: ArrayGraph, mode: str) -> tuple[Indices, ...]:
    """The ends at which edges count towards the strength of this mode."""
    if graph.directed:
        return (graph.source if mode == "out" else graph.target,)
    return graph.source, graph.target


def unlike_pairs(x: Indices, y: Indices, weights: Floats) -> float:
    """The weight of the pairs of a source end and a target end that differ in category."""
    if len(x) == 0:
        return 0.0
    size = int(max(x.max(), y.max())) + 1
    leaving, arriving = np.bincount(x, weights, size), np.bincount(y, weights, size)
    others = arriving.sum() - arriving
    top = arriving.argmax()
    others[top] = np.delete(arriving, top).sum()  # the subtraction may have cancelled here
    return float((leaving * others).sum())


def nominal_coefficient(x: Indices, y: Indices, weights: Floats) -> float:
    """Newman's coefficient, for the categories at the two ends of each edge (-1: unknown)."""
    if min(x.min(initial=0), y.min(initial=0)) < 0:
        known = np.minimum(x, y) >= 0
        x, y, weights = x[known], y[known], weights[known]
    weights = np.ldexp(weights, -math.frexp(weights.max(initial=0))[1])  # rounds nothing
    unlike = unlike_pairs(x, y, weights)
    return float(unlike - weights[x != y].sum() * weights.sum()) / unlike if unlike else math.nan
