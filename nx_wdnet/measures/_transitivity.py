"""The global clustering coefficient of a weighted graph (Opsahl and Panzarasa 2009)."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.checks import check_choice
from .._util.types import Floats
from .._util.warn import warn
from ..graph._caller import CallerGraph
from ._pairs import Pairs
from ._triplets import TripletValue, sum_closed, sum_later_entries, sum_products

# The arithmetic mean is taken as a sum, since the halves cancel in the ratio. The geometric mean
# is the product of the weights' square roots.
_RULES = {
    "arithmetic": TripletValue.SUM,
    "geometric": TripletValue.PRODUCT,
    "max": TripletValue.MAXIMUM,
    "min": TripletValue.MINIMUM,
}


def _sum_all_triplets(pairs: Pairs, X: Floats, rule: TripletValue) -> float:
    """Return the total value of the paths of two edges, closed or not."""
    tails, heads = pairs.ends()
    if rule == TripletValue.PRODUCT:
        return sum_products(tails, heads, X=X, Y=X, size=pairs.size) / 2
    if rule == TripletValue.SUM:
        # Where both arcs exist, X(i, j) + X(j, k) is X(i, j) A(j, k) + A(i, j) X(j, k).
        A = pairs.links.astype(float)
        return sum_products(tails, heads, X=X, Y=A, size=pairs.size)
    arcs = np.flatnonzero(X)
    order = arcs[np.argsort(X.ravel()[arcs])]
    if rule == TripletValue.MINIMUM:
        order = order[::-1]
    return sum_later_entries(tails, heads, X=X, order=order, size=pairs.size)


def weighted_transitivity(
    G: Any, *, method: str = "arithmetic", weight: Hashable | None = "weight"
) -> float:
    r"""The share of the value of all paths of two edges that lies on closed ones.

    .. math:: \frac{\sum f(W_{ij}, W_{jk}) A_{ik}}{\sum f(W_{ij}, W_{jk})},

    over the paths :math:`i \to j \to k` of three distinct nodes. With equal weights it is the usual
    transitivity. It takes about as long as counting triangles, whatever the hubs.

    Parameters
    ----------
    G : graph
    method : {"arithmetic", "geometric", "max", "min"}
        :math:`f`: a mean of the two weights, the larger or the smaller.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.

    Returns
    -------
    float
        ``nan``, with a warning, if there is no such path.

    References
    ----------
    T. Opsahl and P. Panzarasa (2009). Clustering in weighted networks. *Social Networks* 31,
    155-163.

    Examples
    --------
    >>> G = nx.Graph([(0, 1), (1, 2), (2, 0), (0, 3, {"weight": 2})])
    >>> wd.weighted_transitivity(G), wd.weighted_transitivity(G, method="min")
    (0.5, 0.6)
    """
    rule = _RULES[check_choice("method", method, _RULES)]
    caller = CallerGraph(G, weight)
    pairs = Pairs(caller.graph, caller.given_weights)
    if pairs.weights is pairs.links:
        rule = TripletValue.PRODUCT  # With equal weights all rules agree, and this needs no sort.
    X = pairs.weights.astype(float, copy=False)
    if rule == TripletValue.PRODUCT:
        X = np.sqrt(X)

    total = _sum_all_triplets(pairs, X, rule)
    if total == 0:
        warn("the transitivity is undefined, because no two edges form a path of three nodes")
        return math.nan
    closed = sum_closed(pairs.offsets, pairs.heads, X, rule)
    return min(closed / total, 1.0)  # The two sums round differently.
