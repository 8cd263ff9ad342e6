"""The global clustering coefficient of a weighted graph (Opsahl and Panzarasa 2009)."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.checks import check_choice
from .._util.warn import warn
from ..graph._caller import CallerGraph
from ._pairs import Pairs
from ._triangles import Blend, later_value, product_value

_METHODS = {
    "arithmetic": Blend.SUM,
    "geometric": Blend.PRODUCT,
    "max": Blend.MOST,
    "min": Blend.LEAST,
}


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
    blend = _METHODS[check_choice("method", method, _METHODS)]
    caller = CallerGraph(G, weight)
    pairs = Pairs(caller.graph, caller.given_weights)
    X, ends = pairs.weights.astype(float, copy=False), pairs.ends()
    if blend == Blend.PRODUCT or pairs.weights is pairs.links:  # equal weights need no sorting
        blend, X = Blend.PRODUCT, np.sqrt(X)
        total = product_value(*ends, X, X, caller.size) / 2
    elif blend == Blend.SUM:
        total = product_value(*ends, X, pairs.links.astype(float), caller.size)
    else:
        arcs = np.flatnonzero(X)
        rising = arcs[np.argsort(X.ravel()[arcs])]
        total = later_value(*ends, X, rising if blend == Blend.MOST else rising[::-1], caller.size)
    if total == 0:
        warn("the transitivity is undefined, because no two edges form a path of three nodes")
        return math.nan
    return min(pairs.closed_value(X, blend) / total, 1.0)
