"""Relay linking."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import check_real
from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Floats, Seed
from ...graph._array_graph import ArrayGraph
from .._times import Clock, check_times, initial_times
from ._arrivals import Arrivals, Grown, round_links
from ._walk import Relay


def relay(
    initial: ArrayGraph,
    means: Floats,
    parameters: tuple[float, float, float],
    rng: np.random.Generator,
    report: Report = None,
    *,
    times: Floats | None = None,
) -> Grown:
    """Sources, targets and the count who gave up, for (rate, p_relay, zero_appeal)."""
    times = check_times(None, len(means), "newcomer", initial) if times is None else times
    births = np.append(initial_times(initial, times), times)
    links = round_links(means, initial.number_of_nodes() + times.searchsorted(times), rng)
    kernel = Relay(initial, links, births, parameters, kernel_seed(rng), Pulse(report))
    return *kernel.run(), kernel.gave_up


def relay_linking_graph(
    n: int,
    m: Any,
    *,
    rate: float,
    p_relay: float,
    zero_appeal: float = 1,
    times: Any = None,
    attributes: Any = None,
    attribute: Hashable = "attribute",
    initial_graph: Any = None,
    seed: Seed = None,
    create_using: Any = None,
    progress: bool = False,
) -> Any:
    r"""Grow a directed network in which old nodes pass their links on to those that cite them.

    For each link the newcomer draws a node u by the score ``in-degree + zero_appeal``. With
    probability :math:`p_{relay} (1 - e^{-rate \cdot age(u)})`, u passes the link on to one of the
    nodes that link to it, drawn by the same score, and the same is asked of that node. A node
    keeps the link if no node with a positive score links to it. A repeat is drawn again.

    This is our own reading of a model that the paper below describes in a sentence.

    Parameters
    ----------
    n : int
        The number of nodes in the result.
    m : float or sequence of float
        The links of each newcomer, as in `arw_graph`.
    rate : float
        How fast a node ages, per unit of time; at least 0.
    p_relay : float
        The probability that a very old node passes a link on.
    zero_appeal : float
        The score of a node that nobody links to; at least 0.
    times : sequence of float, optional
        One per newcomer, never falling; by default 1, 2, 3, ... Newcomers that share a time see
        the graph as it was before the first of them, whose nodes also cap ``m``. If given, nodes
        and edges get the attribute ``time``.
    attributes, attribute : optional
        As in `arw_graph`. The values are only assigned, and have no effect on links.
    initial_graph : graph, optional
        As in `arw_graph`. A node was born at its ``time`` attribute, or else one unit before the
        first time.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    create_using : class or instance, optional
        As in `pa_graph`, but by default ``nx.DiGraph``.
    progress : bool

    Returns
    -------
    graph
        Its edges point from newer to older nodes.

    Warns
    -----
    RuntimeWarning
        Once, if newcomers gave up. One that seeks its k-th link does so after ``1000 * k``
        repeats, after ``100_000 + 30 * (old nodes)`` relays, or if no other node has a score.

    References
    ----------
    H. Shah, S. Kumar and H. Sundaram (2019). Growing attributed networks through local processes.
    Section 5.1.

    Examples
    --------
    >>> G = wd.relay_linking_graph(1000, 3, rate=0.01, p_relay=0.8, seed=1)
    >>> G.number_of_edges()
    2991
    """
    parameters = (
        check_real("rate", rate, 0),
        check_real("p_relay", p_relay, 0, 1),
        check_real("zero_appeal", zero_appeal, 0),
    )
    common = attributes, attribute, initial_graph, seed, create_using
    new = Arrivals(n, m, *common, timed=times is not None, footprint=(300, 120))
    clock = None if times is None else Clock(times, new.start, new.steps, "newcomer")
    times = None if clock is None else clock.times
    model = partial(relay, new.start, new.means, parameters, new.rng, times=times)
    return new.grow(model, progress, clock)
