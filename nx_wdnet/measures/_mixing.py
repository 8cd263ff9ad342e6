"""How alike the two ends of edges are. An undefined result is NaN here; callers say why."""

import math

import numpy as np

from .._util.types import Column, Floats, Indices
from ..graph._array_graph import ArrayGraph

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


def _shares(weights: Floats) -> Floats:
    shares = weights / weights.max()
    return shares / shares.sum()


def standardised(values: Column, weights: Floats) -> Floats | None:
    """The values with weighted mean 0 and variance 1; None if they do not vary."""
    if len(values) == 0 or values.min() == values.max():
        return None
    shares = _shares(weights)
    # The difference from one of the values is exact where they are large and close together.
    centred = values / 2 - values[shares.argmax()] / 2
    centred /= np.abs(centred).max() or 1
    centred -= shares @ centred
    variance = shares @ np.square(centred)
    return centred / math.sqrt(variance) if variance > 0 else None


def correlation(x: Column, y: Column, weights: Floats) -> float:
    """Pearson's correlation, with each pair counted by its positive weight."""
    first, second = standardised(x, weights), standardised(y, weights)
    if first is None or second is None:
        return math.nan
    return float(np.clip((_shares(weights) * first) @ second, -1, 1))


def unlike_pairs(x: Indices, y: Indices, weights: Floats) -> float:
    """The weight of the pairs of a source end and a target end that differ in category."""
    if len(x) == 0:
        return 0.0
    size = int(max(x.max(), y.max())) + 1
    leaving, arriving = np.bincount(x, weights, size), np.bincount(y, weights, size)
    others = arriving.sum() - arriving
    top = arriving.argmax()
    others[top] = np.delete(arriving, top).sum()  # the subtraction may have cancelled here
    return float(leaving @ others)


def nominal_coefficient(x: Indices, y: Indices, weights: Floats) -> float:
    """Newman's coefficient, for the categories at the two ends of each edge."""
    weights = np.ldexp(weights, -math.frexp(weights.max(initial=0))[1])  # rounds nothing
    unlike = unlike_pairs(x, y, weights)
    return float(unlike - weights[x != y].sum() * weights.sum()) / unlike if unlike else math.nan
