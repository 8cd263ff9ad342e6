"""Weighted reciprocity (Squartini, Picciolo, Ruzzenenti and Garlaschelli 2013)."""

import math
from collections.abc import Hashable
from typing import Any

from .._util.warn import warn
from ..graph._caller import CallerGraph
from ._pairs import Pairs


def weighted_reciprocity(G: Any, *, weight: Hashable | None = "weight") -> float:
    r"""The share of all weight that is returned.

    It is :math:`\sum_{ij} \min(w_{ij}, w_{ji}) / \sum_{ij} w_{ij}`, after loops are dropped and
    parallel edges summed. On a simple graph with equal weights it is NetworkX's ``reciprocity``,
    except that an undirected graph has 1.

    Parameters
    ----------
    G : graph
    weight : hashable or None

    Returns
    -------
    float
        From 0 to 1; ``nan``, with a warning, if no weight joins two distinct nodes.

    References
    ----------
    T. Squartini, F. Picciolo, F. Ruzzenenti and D. Garlaschelli (2013). Reciprocity of weighted
    networks. *Scientific Reports* 3, 2729.

    Examples
    --------
    >>> wd.weighted_reciprocity([("a", "b", 3), ("b", "a", 1), ("b", "c", 4)])
    0.25
    """
    caller = CallerGraph(G, weight)
    # Each pair has a row, with a weight for each direction, or one for both.
    weights = Pairs(caller.graph, caller.given_weights).weights.astype(float)
    if len(weights) == 0:
        warn("G has no weight between distinct nodes, so its reciprocity is nan")
        return math.nan
    return float(weights.min(axis=1).sum() / weights.mean(axis=1).sum())
