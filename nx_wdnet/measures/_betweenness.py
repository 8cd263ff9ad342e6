"""Betweenness with a weight exponent (Opsahl, Agneessens and Skvoretz 2010)."""

import threading
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._util._pulse import Pulse
from .._util.checks import check_flag, check_real
from .._util.progress import progress_bar
from .._util.threads import run_threads
from .._util.types import Floats, Indices
from .._util.warn import warn
from ..graph._caller import CallerGraph
from ._lengths import Rows, arc_lengths, shortest_rows
from ._paths import Search

_ROUNDING = 1e-12  # of a path's length; thousands of additions lose less


def path_shares(
    rows: Rows,
    slack: float,
    *,
    sources: Indices | None = None,
    by_arc: bool = False,
    endpoints: bool = False,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Floats:
    """Over ordered pairs, the share of their shortest paths that pass each node, or each arc."""
    size = len(rows[0]) - 1
    origins = np.arange(size, dtype=np.int32) if sources is None else sources
    total = np.zeros((len(rows[1]) if by_arc else size, 2), dtype=np.uint64)
    lock, blurred = threading.Lock(), []

    def work(part: int, parts: int, pulse: Pulse) -> None:
        sums, search = np.zeros_like(total), Search(*rows, pulse)
        blurred.append(search.count_paths(origins[part::parts], slack, by_arc, endpoints, sums))
        with lock:  # whole parts and fractions of 63 bits, which add up alike in any order
            total[:] += sums
            total[:, 0] += total[:, 1] >> 63
            total[:, 1] &= 2**63 - 1

    with progress_bar(progress, len(origins), "node") as report:
        run_threads(work, n_jobs, report)
        if report:
            report(len(origins))
    if any(blurred):
        warn(
            f"some edges are under {slack:g} of the length of a shortest path that they are on, so "
            "rounding decides which paths tie; lower alpha, or narrow the range of the weights"
        )
    return total[:, 0] + total[:, 1] * 2.0**-63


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
        :math:`w^{\alpha}`. Parallel edges are then one edge, the shortest. Weight 0 is no edge.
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
    alpha, distance = check_real("alpha", alpha, 0), check_flag("distance", distance)
    normalized = check_flag("normalized", normalized)
    caller = CallerGraph(G, weight)
    size = caller.size
    rows, _ = shortest_rows(*arc_lengths(caller.graph, caller.weights, alpha, distance), size)
    values = path_shares(rows, _ROUNDING, n_jobs=n_jobs, progress=progress)
    values /= max((size - 1) * (size - 2), 1) if normalized else 2 - caller.graph.directed
    return caller.per_node(values)
