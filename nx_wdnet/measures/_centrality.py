"""Degree and closeness with a weight exponent (Opsahl, Agneessens and Skvoretz 2010)."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util._pulse import Pulse
from .._util.checks import check_choice, check_flag, check_real
from .._util.progress import progress_bar
from .._util.threads import run_threads
from .._util.types import Column, Floats, Indices, Offsets
from .._util.warn import warn
from ..graph._caller import CallerGraph
from ..graph._types import returns_per_node
from ._lengths import arc_lengths, rows_of
from ._paths import ShortestPathSearch
from ._strengths import in_mode, neighbour_counts, node_strengths


@returns_per_node
def weighted_degree_centrality(
    G: Any, *, alpha: float = 1.0, mode: str = "out", weight: Hashable | None = "weight"
) -> Any:
    r"""A blend of degree and strength, :math:`d^{1 - \alpha} s^{\alpha}`; 0 where :math:`d = 0`.

    The degree counts distinct neighbours. A loop counts once, in an undirected graph too.

    Parameters
    ----------
    G : graph
    alpha : float
        At least 0. With 0 the result is the degree, and with 1 the strength.
    mode : {"out", "in", "all"}
        ``"all"`` ignores direction, so a neighbour linked both ways counts once in the degree.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.

    Returns
    -------
    per-node values

    References
    ----------
    T. Opsahl, F. Agneessens and J. Skvoretz (2010). Node centrality in weighted networks:
    generalizing degree and shortest paths. *Social Networks* 32, 245-251.

    Examples
    --------
    >>> G = nx.DiGraph([("a", "b", {"weight": 7}), ("a", "c", {"weight": 1})])
    >>> wd.weighted_degree_centrality(G, alpha=0.5)
    {'a': 4.0, 'b': 0.0, 'c': 0.0}
    """
    alpha = check_real("alpha", alpha, low=0)
    caller = CallerGraph(G, weight)
    graph = in_mode(caller.graph, mode)
    weights = caller.given_weights
    strengths = node_strengths(graph, weights, mode)
    if alpha == 1:
        return caller.per_node(strengths)

    # Written as d (s / d) ** alpha, the formula has one power and is 0 at a degree of 0.
    degrees = neighbour_counts(graph, weights, mode)
    with np.errstate(over="ignore"):
        values = np.float_power(strengths / np.maximum(degrees, 1), alpha)
        values *= degrees
    if not np.isfinite(values).all():
        raise ValueError(f"alpha={alpha:g} overflows with these weights; lower it or scale them")
    return caller.per_node(values)


def distance_sums(
    offsets: Offsets,
    heads: Indices,
    lengths: Floats | None,
    *,
    sources: Indices | None = None,
    counted: Column | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Floats:
    """Sum over the other nodes that each source reaches, along `ArcRows`.

    The result has a column for each source, and three rows: the number of those nodes, the sum of
    their distances, and the sum of 1 / distance. ``counted`` is a mask of the nodes that count.
    By default every node is a source, and every node counts.
    """
    size = len(offsets) - 1
    origins = np.arange(size, dtype=np.int32) if sources is None else sources
    mask = np.ones(size, np.uint8) if counted is None else counted.astype(np.uint8)
    sums = np.empty((len(origins), 3))

    def work(part: int, parts: int, pulse: Pulse) -> None:
        search = ShortestPathSearch(offsets, heads, lengths, pulse)
        search.sum_distances(origins[part::parts], mask, sums[part::parts])

    with progress_bar(progress, len(origins), "node") as report:
        run_threads(work, n_jobs, report)
        if report:
            report(len(origins))
    return sums.T


@returns_per_node
def weighted_closeness_centrality(
    G: Any,
    *,
    alpha: float = 1.0,
    mode: str = "out",
    method: str = "harmonic",
    distance: bool = False,
    weight: Hashable | None = "weight",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    r"""Closeness along shortest paths, on which an edge has the length :math:`(1 / w)^{\alpha}`.

    Harmonic closeness is :math:`\sum_{j \ne i} 1 / d_{ij}`, and standard closeness is
    :math:`1 / \sum_{j \ne i} d_{ij}`. Neither is scaled by the number of nodes.

    Parameters
    ----------
    G : graph
    alpha : float
        At least 0. With 0 every edge has length 1.
    mode : {"out", "in", "all"}
        Whether distances are measured from the node, towards it, or without regard to direction,
        so that the edges of both directions are parallel.
    method : {"harmonic", "standard"}
        Standard closeness is 0 if any node is out of reach, with a warning, and for a graph's
        only node.
    distance : bool
        If true the weights are costs, and the length is :math:`w^{\alpha}`. Of parallel edges the
        shortest then counts. An edge of cost 0 is an edge, and as in NetworkX a node at distance
        0 adds nothing to harmonic closeness.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass the result of
        `ArrayGraph.simplify` with ``weight=None``.
    n_jobs : int, optional
        The number of threads, as in joblib: by default 1, and -1 for every core.
    progress : bool

    Returns
    -------
    per-node values

    References
    ----------
    T. Opsahl, F. Agneessens and J. Skvoretz (2010). *Social Networks* 32, 245-251.

    Examples
    --------
    >>> G = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 2})])
    >>> wd.weighted_closeness_centrality(G)
    {'a': 3.0, 'b': 2.0, 'c': 0.0}
    """
    alpha = check_real("alpha", alpha, low=0)
    check_choice("method", method, ("harmonic", "standard"))
    distance = check_flag("distance", distance)
    caller = CallerGraph(G, weight)
    graph = in_mode(caller.graph, mode)
    size = caller.size

    tails, heads, lengths = arc_lengths(graph, caller.weights, alpha=alpha, distance=distance)
    if mode == "in":
        tails, heads = heads, tails
    rows = rows_of(tails, heads, lengths, size)
    reached, total_distance, harmonic = distance_sums(
        rows.offsets, rows.heads, rows.lengths, n_jobs=n_jobs, progress=progress
    )
    if method == "harmonic":
        return caller.per_node(harmonic.copy())

    reaches_all = reached == size - 1
    cut_off = np.count_nonzero(~reaches_all)
    if cut_off:
        relation = "are not reached by" if mode == "in" else "cannot reach"
        warn(
            f"standard closeness is 0 at {cut_off:,} of the {size:,} nodes, which {relation} "
            'every other; method="harmonic" suits a graph that is not connected'
        )
    closeness = np.zeros(size)
    np.divide(1, total_distance, out=closeness, where=reaches_all & (total_distance > 0))
    return caller.per_node(closeness)
