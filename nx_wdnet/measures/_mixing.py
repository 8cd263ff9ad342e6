"""How alike the two ends of edges are. An undefined result is NaN here, and callers say why."""

import math

import numpy as np

from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph
from ._strengths import node_sums

#: The four kinds of assortativity: which strength is taken at the source, and which at the target.
PAIRS = (("out", "out"), ("out", "in"), ("in", "out"), ("in", "in"))


def edge_ends(graph: ArrayGraph, weights: Floats) -> tuple[Indices, Indices, Floats]:
    """List the edges of positive weight, and undirected ones both ways, loops too."""
    source, target = graph.source, graph.target
    if not weights.all():
        kept = weights > 0
        source = source[kept]
        target = target[kept]
        weights = weights[kept]
    if graph.directed:
        return source, target, weights
    return np.concatenate([source, target]), np.concatenate([target, source]), np.tile(weights, 2)


def masses(graph: ArrayGraph, weights: Floats | None) -> dict[str, Column]:
    """Sum the weights of the `edge_ends` that leave each node ("out"), and that enter it ("in")."""
    size = graph.number_of_nodes()
    if graph.directed:
        return {
            "out": node_sums(size, weights, graph.source),
            "in": node_sums(size, weights, graph.target),
        }
    mass = node_sums(size, weights, graph.source, graph.target)
    return {"out": mass, "in": mass}


def ends_of(graph: ArrayGraph, mode: str) -> tuple[Indices, ...]:
    """Return the ends at which edges count towards the strength of this mode."""
    if not graph.directed:
        return graph.source, graph.target
    if mode == "out":
        return (graph.source,)
    return (graph.target,)


def unlike_pairs(x: Indices, y: Indices, weights: Floats) -> float:
    """Weigh the pairs of one edge's source and any edge's target that differ in category.

    ``x`` and ``y`` are the categories at the ends. Over the squared total weight, the result is
    Newman's ``1 - sum(a * b)``: the share of edges that would join unlike nodes by chance.
    """
    if len(x) == 0:
        return 0.0
    num_categories = int(max(x.max(), y.max())) + 1
    leaving = np.bincount(x, weights=weights, minlength=num_categories)
    arriving = np.bincount(y, weights=weights, minlength=num_categories)
    arriving_elsewhere = arriving.sum() - arriving
    # One category may have nearly all the weight, and the subtraction then loses the rest.
    heaviest = arriving.argmax()
    arriving_elsewhere[heaviest] = np.delete(arriving, heaviest).sum()
    return float((leaving * arriving_elsewhere).sum())


def nominal_coefficient(x: Indices, y: Indices, weights: Floats) -> float:
    """Return Newman's coefficient, for the categories at the two ends of each edge.

    It is 1 less the ratio of the observed to the expected weight between unlike nodes. An edge
    with an unknown category, -1, is left out.
    """
    if min(x.min(initial=0), y.min(initial=0)) < 0:
        known = np.minimum(x, y) >= 0
        x = x[known]
        y = y[known]
        weights = weights[known]

    # Scaling by a power of 2 keeps products of weights in range, and rounds nothing.
    _, exponent = math.frexp(weights.max(initial=0))
    weights = np.ldexp(weights, -exponent)

    expected = unlike_pairs(x, y, weights)
    if expected == 0:
        return math.nan
    observed = weights[x != y].sum() * weights.sum()
    return float(expected - observed) / expected
