"""Betweenness with a weight exponent (Opsahl, Agneessens and Skvoretz 2010)."""

import threading
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util._pulse import Pulse
from .._util.checks import check_flag, check_real, show
from .._util.progress import progress_bar
from .._util.threads import run_threads
from .._util.types import Column, Floats, Indices
from .._util.warn import warn
from ..graph._array_graph import ArrayGraph
from ..graph._caller import CallerGraph
from ..graph._types import returns_per_node
from ._brandes import FRACTION_BITS, add_dependencies
from ._lengths import ArcRows, arc_lengths, shortest_rows
from ._paths import ShortestPathSearch

# Paths tie if they differ by this share of their length. Thousands of additions lose less.
_TIE_SLACK = 1e-12

# The columns of a fixed-point sum. Such sums do not depend on how the threads share the work.
_WHOLE = 0
_FRACTION = 1


def _add_fixed_point(total: Column, terms: Column) -> None:
    """Add in place, and carry from the fractions into the whole parts."""
    total += terms
    total[:, _WHOLE] += total[:, _FRACTION] >> FRACTION_BITS
    total[:, _FRACTION] &= 2**FRACTION_BITS - 1


def path_shares(
    rows: ArcRows,
    slack: float,
    *,
    sources: Indices | None = None,
    by_arc: bool = False,
    endpoints: bool = False,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Floats:
    """Sum, over ordered pairs, the share of their shortest paths that pass each node or arc.

    Paths tie if they differ by at most ``slack`` of their length. They start from ``sources``, by
    default every node. With ``endpoints``, a path also passes its two ends.
    """
    size = len(rows.offsets) - 1
    origins = np.arange(size, dtype=np.int32) if sources is None else sources
    num_sums = len(rows.heads) if by_arc else size
    total = np.zeros((num_sums, 2), dtype=np.uint64)
    has_negligible_arc = False
    lock = threading.Lock()

    def work(part: int, parts: int, pulse: Pulse) -> None:
        nonlocal has_negligible_arc
        sums = np.zeros_like(total)
        search = ShortestPathSearch(rows.offsets, rows.heads, rows.lengths, pulse)
        met_negligible_arc = add_dependencies(
            sums, search, origins[part::parts], slack=slack, by_arc=by_arc, endpoints=endpoints
        )
        with lock:
            _add_fixed_point(total, sums)
            has_negligible_arc |= met_negligible_arc

    with progress_bar(progress, len(origins), "node") as report:
        run_threads(work, n_jobs, report)
        if report:
            report(len(origins))
    if has_negligible_arc:
        warn(
            f"some edges are under {slack:g} of the length of a shortest path that they are on, so "
            "rounding decides which paths tie; lower alpha, or narrow the range of the weights"
        )
    return total[:, _WHOLE] + total[:, _FRACTION] * 2.0**-FRACTION_BITS


def _refuse_free_cycles(
    graph: ArrayGraph, *, tails: Indices, heads: Indices, lengths: Floats
) -> None:
    """Refuse a cycle of arcs of length 0. A loop is on no path, so it does no harm."""
    is_free = (lengths == 0) & (tails != heads)
    if not is_free.any():
        return
    from scipy.sparse import csgraph, csr_array

    tails = tails[is_free]
    heads = heads[is_free]
    size = graph.number_of_nodes()
    free_arcs = csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    _, component = csgraph.connected_components(free_arcs, connection="strong")
    is_on_cycle = component[tails] == component[heads]
    if is_on_cycle.any():
        arc = is_on_cycle.argmax()
        edge = (graph.labels[tails[arc]], graph.labels[heads[arc]])
        raise ValueError(
            f"edge {show(edge)} of G has length 0, and there is a way back of length 0, so with "
            "distance=True the number of shortest paths is undefined; give such edges a small "
            "positive length, or merge their ends into one node"
        )


@returns_per_node
def weighted_betweenness_centrality(
    G: Any,
    *,
    alpha: float = 1.0,
    distance: bool = False,
    normalized: bool = False,
    weight: Hashable | None = "weight",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    r"""The shortest paths through each node, where an edge has the length :math:`(1 / w)^{\alpha}`.

    .. math:: b_i = \sum_{j \ne i \ne k} \frac{g_{jk}(i)}{g_{jk}},

    where :math:`g_{jk}(i)` of the :math:`g_{jk}` shortest paths from :math:`j` to :math:`k` pass
    :math:`i`. An undirected pair counts once. Lengths within a relative 1e-12 tie, so 0.1 + 0.2
    and 0.3 do.

    Parameters
    ----------
    G : graph
    alpha : float
        At least 0. With 0 every edge has length 1.
    distance : bool
        If true the weights are costs, as in NetworkX and igraph, and the length is
        :math:`w^{\alpha}`. Parallel edges are then one edge, the shortest. An edge of cost 0 is
        an edge.
    normalized : bool
        Whether to divide by the number of pairs of other nodes.
    weight : hashable or None
        With None, parallel edges still add up. To count them once, pass ``alpha=0``.
    n_jobs : int, optional
        The number of threads, as in joblib: by default 1, and -1 for every core. The result is the
        same, bit for bit.
    progress : bool

    Returns
    -------
    per-node values

    Raises
    ------
    ValueError
        If edges of cost 0 form a cycle, as every undirected one does. A path could then go round it
        for nothing, so shortest paths cannot be counted.

    Warns
    -----
    RuntimeWarning
        If an edge is so short that the length of a path through it does not show it.

    References
    ----------
    T. Opsahl, F. Agneessens and J. Skvoretz (2010). *Social Networks* 32, 245-251.

    U. Brandes (2001). A faster algorithm for betweenness centrality. *Journal of Mathematical
    Sociology* 25, 163-177.

    Examples
    --------
    >>> G = nx.Graph([("a", "b", {"weight": 4}), ("b", "c", {"weight": 4}), ("a", "c")])
    >>> wd.weighted_betweenness_centrality(G)
    {'a': 0.0, 'b': 1.0, 'c': 0.0}
    >>> wd.weighted_betweenness_centrality(G, alpha=0.5)
    {'a': 0.0, 'b': 0.5, 'c': 0.0}
    """
    alpha = check_real("alpha", alpha, low=0)
    distance = check_flag("distance", distance)
    normalized = check_flag("normalized", normalized)
    caller = CallerGraph(G, weight)
    graph, size = caller.graph, caller.size

    tails, heads, lengths = arc_lengths(graph, caller.weights, alpha=alpha, distance=distance)
    _refuse_free_cycles(graph, tails=tails, heads=heads, lengths=lengths)
    rows, _ = shortest_rows(tails, heads, lengths, size)
    del tails, heads, lengths  # The long search need not hold their memory.
    values = path_shares(rows, _TIE_SLACK, n_jobs=n_jobs, progress=progress)

    # The sums are over ordered pairs, so they have an undirected pair twice.
    if normalized:
        values /= max((size - 1) * (size - 2), 1)
    elif not graph.directed:
        values /= 2
    return caller.per_node(values)
