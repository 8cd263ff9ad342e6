"""Assortativity by category, for the whole graph and around each node."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.warn import warn
from ..graph._adjacency import adjacency
from ..graph._caller import CallerGraph, PerNode
from ..graph._types import returns_per_node
from ._assortativity import warn_undefined
from ._mixing import edge_ends, nominal_coefficient, unlike_pairs

_ONE_VALUE = "the attribute: all edges lie within one value"


def nominal_assortativity(
    G: Any, attribute: PerNode, *, weight: Hashable | None = "weight"
) -> float:
    r"""Newman's coefficient for a category, on the weighted mixing matrix.

    .. math:: \frac{\sum_k e_{kk} - \sum_k a_k b_k}{1 - \sum_k a_k b_k}

    Here :math:`e_{kl}` is the share of the weight that goes from category :math:`k` to :math:`l`,
    and :math:`a` and :math:`b` are its row and column sums.

    Parameters
    ----------
    G : graph
    attribute : attribute name, mapping, Series or sequence
        A hashable value for each node. The edges of nodes without one (None or NaN) are left out,
        with a warning.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.

    Returns
    -------
    float
        ``nan``, with a warning, if all edges lie within one category.

    References
    ----------
    M. E. J. Newman (2003). Mixing patterns in networks. *Physical Review E* 67, 026126.

    Examples
    --------
    >>> round(wd.nominal_assortativity(nx.karate_club_graph(), "club", weight=None), 3)
    0.718
    """
    caller = CallerGraph(G, weight, attribute)
    codes, _ = caller.categories("attribute", attribute)
    source, target, weights = edge_ends(caller.graph, caller.weights)
    value = nominal_coefficient(codes[source], codes[target], weights)
    if math.isnan(value):
        warn_undefined(caller, measure="the nominal assortativity", constant=_ONE_VALUE)
    return value


@returns_per_node
def local_assortativity(G: Any, attribute: PerNode, *, weight: Hashable | None = "weight") -> Any:
    r"""How much the edges around each node stay within a category: :math:`(o_i - q) / (1 - q)`.

    Take each node among :math:`i` and its neighbours that has out-edges, and the share of those
    that stay within its category; :math:`o_i` is the mean of these shares. The share expected by
    chance is :math:`q = \sum_k a_k b_k`, as in `nominal_assortativity`. Parallel edges count once.

    Parameters
    ----------
    G : graph
    attribute : attribute name, mapping, Series or sequence
        A hashable value for each node. The edges of nodes without one (None or NaN) are left out,
        with a warning.
    weight : hashable or None
        Matters only in that an edge of weight 0 is no edge.

    Returns
    -------
    per-node values
        ``nan``, with a warning, for isolated nodes and if all edges lie within one category.

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes.
    They adapt L. Peel, J.-C. Delvenne and R. Lambiotte (2018). Multiscale mixing patterns in
    networks. *PNAS* 115, 4057-4062.

    Examples
    --------
    >>> wd.local_assortativity(nx.path_graph(4), ["x", "x", "y", "y"])[0]
    0.5
    """
    from scipy import sparse

    caller = CallerGraph(G, weight, attribute)
    graph, size = caller.graph, caller.size
    codes, _ = caller.categories("attribute", attribute)
    is_known = np.minimum(codes[graph.source], codes[graph.target]) >= 0
    A = adjacency(graph, np.where(is_known, caller.weights, 0.0)).astype(bool)
    source, target = A.nonzero()

    # The formula is computed as 1 - (1 - o) / (1 - q), from the edges that join unlike nodes.
    unlike = unlike_pairs(codes[source], codes[target], np.ones(len(source)))
    if unlike == 0:
        if size > 0:
            warn_undefined(caller, measure="the local assortativity", constant=_ONE_VALUE)
        return caller.per_node(np.full(size, np.nan))
    chance_share = unlike / len(source) ** 2

    out_degrees = np.bincount(source, minlength=size)
    unlike_degrees = np.bincount(source, weights=codes[source] != codes[target], minlength=size)
    unlike_shares = unlike_degrees / np.maximum(out_degrees, 1)

    neighbourhoods = A + A.T + sparse.eye_array(size, dtype=bool)
    num_shares = neighbourhoods @ (out_degrees > 0).astype(float)
    sum_of_shares = neighbourhoods @ unlike_shares
    ratios = np.full(size, np.nan)
    np.divide(sum_of_shares, num_shares * chance_share, out=ratios, where=num_shares > 0)

    isolated = np.count_nonzero((num_shares == 0) & (codes >= 0))
    if isolated:
        warn(f"the local assortativity is undefined (nan) at {isolated} isolated node(s)")
    return caller.per_node(1 - ratios)
