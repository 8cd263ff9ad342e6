"""The edges that are heavier than the strengths of their ends explain."""

from collections.abc import Hashable

import numpy as np

from .._util.checks import as_floats, check_choice, check_real, show
from .._util.types import Column, Floats, Indices
from .._util.warn import warn
from ..graph._array_graph import ArrayGraph
from ..graph._read import read_argument
from ..graph._rebuild import Rebuilder, linked_pairs
from ..graph._types import CallerT
from ..graph._weights import name_edge, weight_key


def _at_ends(graph: ArrayGraph, values: Floats) -> tuple[Floats, Floats]:
    """Sum the values out of each edge's source, and into its target. Undirected, all count."""

    def totals(ends: Indices) -> Column:
        return np.bincount(ends, weights=values, minlength=graph.number_of_nodes())

    outwards = totals(graph.source)
    inwards = totals(graph.target)
    if not graph.directed:
        outwards = inwards = outwards + inwards
    return outwards[graph.source], inwards[graph.target]


def _disparity(graph: ArrayGraph, weights: Floats) -> Floats:
    """The chance of so large a share, if a node's strength were cut at uniformly random points."""
    from scipy.special import xlog1py

    out_strengths, in_strengths = _at_ends(graph, weights)
    out_degrees, in_degrees = _at_ends(graph, np.ones(len(weights)))
    # This is the logarithm of (1 - w/s)**(d - 1), and 0 for a node's only edge.
    as_sent = xlog1py(out_degrees - 1, -weights / out_strengths)
    as_received = xlog1py(in_degrees - 1, -weights / in_strengths)
    return np.exp(np.minimum(as_sent, as_received))


def _likelihood(graph: ArrayGraph, weights: Floats) -> Floats:
    """The chance of so many units, if each chose its two ends in proportion to their strengths."""
    from scipy.special import betainc

    is_fraction = weights != np.floor(weights)
    if is_fraction.any():
        edge = int(is_fraction.argmax())
        raise ValueError(
            f"method='likelihood' needs weights that are counts, but edge {name_edge(graph, edge)} "
            f"of G weighs {show(weights[edge])}; its result depends on the unit, and that of "
            "method='disparity' does not"
        )
    total = weights.sum()
    out_strengths, in_strengths = _at_ends(graph, weights)
    chances = (out_strengths / total) * (in_strengths / total)
    if not graph.directed:
        chances /= 2  # The strengths sum to twice the total, and a unit can fall either way round.
    return betainc(weights, total - weights + 1, chances)  # This is the binomial's upper tail.


_METHODS = {"disparity": _disparity, "likelihood": _likelihood}


def backbone(
    G: CallerT,
    *,
    level: float = 0.05,
    method: str = "disparity",
    correction: str | None = None,
    weight: Hashable | None = "weight",
) -> CallerT:
    r"""The graph with only the edges whose weight is significantly large.

    Loops and edges of weight 0 are dropped, and parallel edges are summed. The p-value of an edge
    :math:`i \to j` of weight :math:`w` is, by ``method``:

    ``"disparity"``
        The smaller of :math:`(1 - w/s_i^{out})^{d_i^{out} - 1}` and
        :math:`(1 - w/s_j^{in})^{d_j^{in} - 1}`.
    ``"likelihood"``
        For counts that total :math:`T`: the chance of at least :math:`w` in :math:`T` trials of
        probability :math:`s_i^{out} s_j^{in} / T^2`, or :math:`s_i s_j / (2 T^2)` if undirected.

    Parameters
    ----------
    G : graph
    level : float
        An edge stays if its p-value is below this. At 1 all stay, which shows every p-value.
    method : {"disparity", "likelihood"}
    correction : {None, "fdr"}
        With ``"fdr"`` the p-values are adjusted by Benjamini and Hochberg's rule, over the edges.
    weight : hashable or None

    Returns
    -------
    graph
        Of G's type, with all its nodes. An edge has its ``p_value``, and the other attributes of
        the first of its parallel edges. A matrix can hold only the weights, and a pandas Series
        becomes a DataFrame.

    Warns
    -----
    RuntimeWarning
        If all weights are equal, so that none can stand out.

    References
    ----------
    M. Á. Serrano, M. Boguñá and A. Vespignani (2009). Extracting the multiscale backbone of complex
    weighted networks. *PNAS* 106, 6483-6488.

    N. Dianati (2016). Unwinding the hairball graph: pruning algorithms for weighted complex
    networks. *Physical Review E* 93, 012304.

    Examples
    --------
    >>> G = nx.Graph([(0, 1, {"weight": 18}), (0, 2, {"weight": 1}), (0, 3, {"weight": 1})])
    >>> [(u, v, round(p, 6)) for u, v, p in wd.backbone(G).edges(data="p_value")]
    [(0, 1, 0.01)]
    """
    level = check_real("level", level, low=0, high=1)
    check_choice("method", method, _METHODS)
    check_choice("correction", correction, (None, "fdr"))
    given = read_argument(G, name="G")
    edges, weights = linked_pairs(given, weight)
    if len(weights) > 1 and np.ptp(weights) == 0:
        warn(
            f"all edges of G are equal by weight={show(weight)}, so the backbone reflects only the "
            "degrees; name the weights"
        )

    simple = given._replace(edge_data={})._only_edges(edges)
    p_values = _METHODS[method](simple, weights)
    if correction == "fdr" and len(p_values) > 1:
        from scipy.stats import false_discovery_control

        p_values = false_discovery_control(p_values)
    stays = (p_values < level) | (level == 1)

    written: dict[Hashable, Column] = {}
    key = _key_of_totals(given, weight)
    kept_edges, kept_weights = edges[stays], weights[stays]
    if key is not None and _has_changed(given, key, edges=edges, weights=weights):
        written[key] = kept_weights
    written["p_value"] = p_values[stays]
    return Rebuilder(G, graph=given).with_some_edges(kept_edges, written=written, weight="weight")


def _key_of_totals(graph: ArrayGraph, weight: Hashable | None) -> Hashable | None:
    """Name the attribute for the sums of parallel edges. With no weights, there is none."""
    key = weight_key(graph, weight)
    return weight if key is None else key


def _has_changed(graph: ArrayGraph, key: Hashable, *, edges: Column, weights: Floats) -> bool:
    """Tell whether the sums differ from the caller's own values, which else keep their type."""
    if key not in graph.edge_data:
        return bool((weights != 1).any())
    return not np.array_equal(as_floats(graph.edge_data[key][edges]), weights)
