"""The Barabási-Albert model, with any power."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._util.checks import MAX_INDEX, check_count, check_flag, check_real, is_real, show
from ..._util.memory import require_memory
from ..._util.seeds import as_generator
from ..._util.types import Indices, Seed
from ...convert._columns import column_from_values
from ...graph._array_graph import ArrayGraph
from ...graph._output import Output
from ...sampling.preference._aging import AgingLike, parse_aging
from ...sampling.preference._power import Power
from ...sampling.preference._preference import power_preference
from .._affinity import read_affinity
from .._attributes import check_attribute_name, check_attributes, node_values
from .._distributions import Distribution, DistributionLike, is_random, parse_distribution
from .._initial import read_initial_graph
from .._newcomers import check_newcomer_values, count_newcomers, implied_start
from .._times import check_times
from ._grow import Run
from ._process import Process


def barabasi_albert_graph(
    n: int,
    m: DistributionLike,
    seed: Seed = None,
    initial_graph: Any = None,
    *,
    power: float = 1,
    zero_appeal: float | None = None,
    directed: bool = False,
    weights: DistributionLike = None,
    aging: AgingLike = None,
    times: Any = None,
    p_triangle: float = 0,
    attributes: Any = None,
    attribute: Hashable = "attribute",
    affinity: Any = None,
    method: str = "auto",
    create_using: Any = None,
    progress: bool = False,
) -> Any:
    r"""Grow a network in which each new node links to ``m`` distinct old ones.

    The targets are drawn one after another, without replacement, in proportion to

    .. math:: s^{\text{power}} + \text{zero\_appeal},

    where :math:`s` is the strength (the in-strength if ``directed``), which without weights is the
    degree. The first four arguments are those of ``nx.barabasi_albert_graph``, and by default so is
    the distribution, though a seed gives another graph.

    Parameters
    ----------
    n : int
        The number of nodes in the result.
    m : int, distribution or sequence of int
        The links of each newcomer: one number, a distribution (see `pa_graph`) or one number per
        newcomer. The last two may give 0. A drawn number is capped by the number of old nodes.
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
    initial_graph : graph, optional
        Its labels and attributes are kept, its weights count in the strengths, and its parallel
        edges are merged. By default a star whose edges point to node 0 and weigh 1. That has
        ``m + 1`` nodes for a number, ``n - len(m)`` for a sequence and 2 for a distribution.
    power : float
    zero_appeal : float, optional
        By default 0 if undirected and 1 if directed.
    directed : bool
        If true, edges point from the newcomer.
    weights : distribution, optional
        The weight of each new edge. Without it they have no ``weight`` attribute, or 1 if the
        initial graph has weights.
    aging, times : optional
        As in `pa_graph`, with one time per newcomer.
    p_triangle : float
        The probability that a link after the first goes to a neighbour, in either direction, of the
        newcomer's last target drawn by score: one that it has not linked yet, uniformly or by
        ``affinity``. If there is none, the link is drawn by score. Undirected, this is the model of
        Holme and Kim.
    attributes : sequence or mapping, optional
        A value for each newcomer (or for every node, with the default start), or the probability
        of each value. The nodes of the default start draw theirs from the newcomers' shares.
    attribute : hashable
        The node attribute that holds those values, in ``initial_graph`` too.
    affinity : float or mapping, optional
        A factor on an old node's score. One number is the factor for a value other than the
        newcomer's, with 1 for the same. A mapping goes from (newcomer's value, old node's value)
        to the factor, which is 1 for a pair left out.
    method, progress
        As in `pa_graph`.
    create_using : class or instance, optional
        As in `pa_graph`, but by default ``nx.Graph`` or ``nx.DiGraph``.

    Returns
    -------
    graph

    Warns
    -----
    RuntimeWarning
        Once, if newcomers found too few nodes with a positive score.

    References
    ----------
    A.-L. Barabási and R. Albert (1999). Emergence of scaling in random networks.
    *Science* 286, 509-512.

    P. Holme and B. J. Kim (2002). Growing scale-free networks with tunable clustering. *Physical
    Review E* 65, 026107.

    Examples
    --------
    >>> print(wd.barabasi_albert_graph(100, 3, seed=1))
    Graph with 100 nodes and 291 edges
    """
    request = {"n": n, "m": m}
    n = check_count("n", n, 1, 2**62)
    directed = check_flag("directed", directed)
    process = _process(power, zero_appeal, directed, weights)
    agings = (None,) * directed + (parse_aging("aging", aging),)
    p_triangle = check_real("p_triangle", p_triangle, 0, 1)
    given = check_attributes(attributes)
    check_attribute_name(attribute)
    if given is not None and attribute == "time" and (times is not None or aging is not None):
        raise ValueError("attribute='time' is where times are stored; choose another name")
    if affinity is not None and given is None:
        raise ValueError(f"affinity={show(affinity)} needs attributes as well")
    output = Output(create_using, directed, simple=True)
    rng = as_generator(seed)

    counts: Distribution | Indices
    if is_real(m):
        links = check_count("m", m, 1, MAX_INDEX)
        counts, star = Distribution("m", links), links + 1
    elif is_random(m):
        counts, star = parse_distribution("m", m, least_count=0), 2
    else:
        counts = check_newcomer_values("m", m, whole=True).astype(np.int32)
        star = 0 if initial_graph is not None else implied_start(n, "m", len(counts))

    if initial_graph is None:
        if star > n:
            raise ValueError(f"m must be less than n={n}, got {show(m)}")
        if star == 1 < n and process.preferences[-1].new_evaluator()(0, 0) == 0:
            raise ValueError(
                f"m has {n - 1} values, which leaves a start of one node with score 0 that nothing "
                f"can link to; give at most {n - 2} values, or a positive zero_appeal"
            )
        require_memory(24 * star, request)
        initial = _star(check_count("the size of the initial star", star, 1, MAX_INDEX), directed)
    else:
        initial = read_initial_graph(initial_graph, directed, simple=True)
        if is_real(m) and initial.number_of_nodes() < m:
            raise ValueError(
                f"initial_graph must have at least m={show(m)} nodes, "
                f"got {initial.number_of_nodes()}"
            )
    covers_start = initial_graph is None and isinstance(given, np.ndarray) and len(given) == n
    steps = count_newcomers(n, initial, m=counts, attributes=None if covers_start else given)
    if isinstance(counts, Distribution) and counts.constant is None:
        require_memory(48 * steps, request)
        drawn = np.empty(steps, dtype=np.int32)
        counts.fill(drawn, rng)
        when = check_times(times, steps, "newcomer")
        counts = np.minimum(drawn, n - steps + when.searchsorted(when)).astype(np.int32)
    node_data, liking = {}, None
    if given is not None:
        require_memory(64 * n, request)
        old = None if initial_graph is None else initial
        values, distinct = node_values(given, old, attribute, n, rng)
        node_data[attribute] = column_from_values(distinct)[values]
        liking = None if affinity is None else read_affinity(affinity, values, distinct)
    process = replace(process, agings=agings, p_triangle=p_triangle, affinity=liking)
    run = Run(
        process,
        initial,
        steps,
        counts,
        method=method,
        output=output,
        request=request,
        times=times,
        node_data=node_data,
    )
    return run.grow(rng, progress)


def _process(
    power: float, zero_appeal: float | None, directed: bool, weights: DistributionLike
) -> Process:
    power = check_real("power", power)
    appeal = float(directed) if zero_appeal is None else check_real("zero_appeal", zero_appeal)
    form = Power(0, 0, 1, power, appeal) if directed else Power(1, power, 0, 0, appeal)
    preferences = [power_preference("(power, zero_appeal)", (power, appeal), form)]
    if directed:  # no source is ever drawn
        preferences.insert(0, power_preference("sources", 0, Power(0, 0, 0, 0, 0)))
    return Process(
        preferences=tuple(preferences),
        replace=(False,) * len(preferences),
        weights=None if weights is None else parse_distribution("weights", weights),
        one_newcomer=True,
    )


def _star(size: int, directed: bool) -> ArrayGraph:
    leaves = np.arange(1, size, dtype=np.int32)
    return ArrayGraph._trusted(leaves, np.zeros_like(leaves), range(size), directed)
