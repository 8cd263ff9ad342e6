"""Clustering coefficients of weighted, directed graphs."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util.checks import check_choice, check_real, is_real, to_float
from .._util.types import Floats
from .._util.warn import warn
from ..graph._caller import CallerGraph
from ..graph._types import returns_per_node
from ._pairs import KINDS, Pairs
from ._triangles import cube_roots


def _check_isolates(isolates: float) -> float:
    """Accept a finite number, or NaN."""
    if is_real(isolates) and math.isnan(to_float(isolates)):
        return math.nan
    return check_real("isolates", isolates)


def _closed_and_possible(caller: CallerGraph, *, method: str, kind: str) -> tuple[Floats, Floats]:
    """Return the numerators and the denominators in the table of `weighted_clustering`."""
    check_choice("method", method, ("clemente", "fagiolo"))
    check_choice("kind", kind, KINDS)
    pairs = Pairs(caller.graph, caller.given_weights)
    W = pairs.weights
    A = pairs.links
    if method == "clemente" or W is A:  # With equal weights the methods agree.
        closed = pairs.closed(kind, first=W, others=A)
        possible = pairs.possible(kind, first=W)
    else:
        V = cube_roots(W, largest=W.max(initial=0))
        closed = pairs.closed(kind, first=V, others=V)
        possible = pairs.possible(kind, first=A)
    return closed, possible


def coefficients(caller: CallerGraph, method: str, kind: str, isolates: float) -> Floats:
    """Return `weighted_clustering` as an array."""
    values = np.full(caller.size, _check_isolates(isolates))
    closed, possible = _closed_and_possible(caller, method=method, kind=kind)
    return np.divide(closed, possible, out=values, where=possible > 0)


@returns_per_node
def weighted_clustering(
    G: Any,
    *,
    method: str = "clemente",
    kind: str = "total",
    isolates: float = 0.0,
    weight: Hashable | None = "weight",
) -> Any:
    r"""Each node's clustering coefficient: its weighted triangles over the possible ones.

    Loops are dropped. With :math:`d` and :math:`s` the total degree and strength,
    :math:`d_b = \mathrm{diag}(AA)`, :math:`s_b = \mathrm{diag}(WA + AW) / 2` and
    :math:`V = (W / \max W)^{1/3}`, the coefficient is the diagonal entry over the denominator:

    ====== ===================== ================================= ============ ===============
    kind   Clemente-Grassi       over                              Fagiolo      over
    ====== ===================== ================================= ============ ===============
    total  (W+W')(A+A')(A+A')/2  s(d-1) - 2sb                      (V+V')³/2    d(d-1) - 2db
    in     W'(A+A')A/2           s_in(d_in-1)                      V'VV         d_in(d_in-1)
    out    W(A+A')A'/2           s_out(d_out-1)                    VVV'         d_out(d_out-1)
    middle (W'AA' + WA'A)/2      (s_in d_out + s_out d_in)/2 - sb  VV'V         d_in d_out - db
    cycle  (WAA + W'A'A')/2      as middle                         VVV          as middle
    ====== ===================== ================================= ============ ===============

    On an undirected graph every kind is Barrat's coefficient, or Onnela's with ``"fagiolo"``.

    Parameters
    ----------
    G : graph
    method : {"clemente", "fagiolo"}
    kind : {"total", "in", "out", "middle", "cycle"}
    isolates : float
        The value where the denominator is 0. It may be ``nan``.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.

    Returns
    -------
    per-node values

    References
    ----------
    G. P. Clemente and R. Grassi (2018). Directed clustering in weighted networks: a new
    perspective. *Chaos, Solitons & Fractals* 107, 26-38.

    G. Fagiolo (2007). Clustering in complex directed networks. *Physical Review E* 76, 026107.

    Examples
    --------
    >>> G = nx.Graph([(0, 1), (1, 2), (2, 0), (0, 3, {"weight": 2})])
    >>> wd.weighted_clustering(G)
    {0: 0.25, 1: 1.0, 2: 1.0, 3: 0.0}
    """
    caller = CallerGraph(G, weight)
    values = coefficients(caller, method=method, kind=kind, isolates=isolates)
    return caller.per_node(values)


def average_weighted_clustering(
    G: Any,
    *,
    method: str = "clemente",
    kind: str = "total",
    isolates: float = 0.0,
    weight: Hashable | None = "weight",
) -> float:
    r"""The mean :math:`\frac{1}{n} \sum_i c_i` of `weighted_clustering`, with its parameters.

    With ``isolates=nan``, the nodes that could have no triangle are left out of the mean.

    Returns
    -------
    float
        ``nan``, with a warning, if no node is left.

    References
    ----------
    Clemente and Grassi (2018) and Fagiolo (2007), as for `weighted_clustering`.

    Examples
    --------
    >>> G = nx.Graph([(0, 1), (1, 2), (2, 0), (0, 3, {"weight": 2})])
    >>> wd.average_weighted_clustering(G), wd.average_weighted_clustering(G, isolates=np.nan)
    (0.5625, 0.75)
    """
    caller = CallerGraph(G, weight)
    values = coefficients(caller, method=method, kind=kind, isolates=isolates)
    values = values[~np.isnan(values)]
    if len(values) == 0:
        warn("the average clustering is undefined, because no node has a coefficient")
        return math.nan
    return float(values.mean())


@returns_per_node
def weighted_triangles(
    G: Any,
    *,
    method: str = "clemente",
    kind: str = "total",
    isolates: float = 0.0,
    weight: Hashable | None = "weight",
) -> Any:
    """The numerators of `weighted_clustering`, with its parameters.

    ``isolates`` is the value at nodes that could have no triangle. An undirected edge counts in
    both directions, so with unit weights an undirected triangle adds 8 to the kind ``"total"``
    and 2 to the others.

    Returns
    -------
    per-node values

    References
    ----------
    Clemente and Grassi (2018) and Fagiolo (2007), as for `weighted_clustering`.

    Examples
    --------
    >>> wd.weighted_triangles(nx.DiGraph([(0, 1), (1, 2), (2, 0)]), kind="cycle")
    {0: 1.0, 1: 1.0, 2: 1.0}
    """
    caller = CallerGraph(G, weight)
    closed, possible = _closed_and_possible(caller, method=method, kind=kind)
    values = np.where(possible > 0, closed, _check_isolates(isolates))
    return caller.per_node(values)
