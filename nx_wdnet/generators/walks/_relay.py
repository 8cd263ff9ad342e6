"""The relay linking model."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._util._pulse import Pulse
from ..._util.checks import as_floats, check_real
from ..._util.progress import Report
from ..._util.seeds import kernel_seed
from ..._util.types import Floats, Seed
from ...graph._array_graph import ArrayGraph
from ...graph._timeline import LATEST
from ...graph._types import CreateUsing, DiGraphT
from .._links import MeanLinks
from .._newcomers import Newcomers
from .._times import GrowthTimes, read_times_argument
from ._relay_kernel import RelayKernel
from ._run import GrownEdges, KernelBytes, WalkRun, round_links

# This is more than the other walks take, because the kernel also keeps tiers of citers.
_KERNEL_BYTES = KernelBytes(per_node=300, per_edge=120)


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
    create_using: CreateUsing[DiGraphT] = None,
    progress: bool = False,
) -> DiGraphT:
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
        How fast a node ages, per unit of time, which for dates is a day; at least 0.
    p_relay : float
        The probability that a very old node passes a link on.
    zero_appeal : float
        The score of a node that nobody links to; at least 0.
    times : sequence of numbers or dates, optional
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
    rate = check_real("rate", rate, low=0)
    p_relay = check_real("p_relay", p_relay, low=0, high=1)
    zero_appeal = check_real("zero_appeal", zero_appeal, low=0)
    links = MeanLinks(m)
    newcomers = Newcomers(
        n=n,
        links=links,
        directed=True,
        initial_graph=initial_graph,
        attributes=attributes,
        attribute=attribute,
        seed=seed,
        create_using=create_using,
        request={"n": n, "m": m},
        times=times,
        timed=times is not None,
    )

    run = WalkRun(newcomers, links, kernel_bytes=_KERNEL_BYTES)
    checked_times = newcomers.read_times() if newcomers.timed else None
    model = partial(
        grow_relay,
        means=run.means,
        rate=rate,
        p_relay=p_relay,
        zero_appeal=zero_appeal,
        times=checked_times,
    )
    return run.grow(model, progress=progress, times=checked_times)


def grow_relay(
    start: ArrayGraph,
    *,
    means: Floats,
    rate: float,
    p_relay: float,
    zero_appeal: float,
    rng: np.random.Generator,
    report: Report = None,
    times: GrowthTimes | None = None,
) -> GrownEdges:
    """Grow the edges from checked arguments. ``means`` has the mean links of every newcomer."""
    if times is None:
        times = _default_times(start, count=len(means))
    # A newcomer can link to the start, and to the newcomers of strictly earlier times.
    older = start.number_of_nodes() + times.steps.searchsorted(times.steps)
    links = round_links(means, older, rng)
    kernel = RelayKernel(
        start,
        links=links,
        births=np.append(times.births, times.steps),
        rate=rate,
        p_relay=p_relay,
        zero_appeal=zero_appeal,
        seed=kernel_seed(rng),
        pulse=Pulse(report),
    )
    source, target, gave_up = kernel.run()
    return GrownEdges(source=source, target=target, gave_up=gave_up)


def _default_times(start: ArrayGraph, *, count: int) -> GrowthTimes:
    """Return times that go on from the latest one in the start, a unit at a time."""
    try:
        return read_times_argument(None, start, count=count, unit="newcomer")
    except ValueError:
        edge_times = start._edge_column("time", argument="the attribute")
        if edge_times is None:
            raise
    # Without `times` the result gets no times, so the edges' attribute may mean anything. Only its
    # numbers count, and a 0 in place of the rest has no effect on where the times go on from.
    numbers = as_floats(edge_times)
    usable = np.where(np.abs(numbers) <= LATEST, numbers, 0)
    cleaned = start._replace(edge_data={"time": usable})
    return read_times_argument(None, cleaned, count=count, unit="newcomer")
