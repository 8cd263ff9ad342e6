"""The Barabási-Albert model, with any power."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..._util.checks import as_floats, check_flag, check_real, first_invalid, show
from ..._util.memory import require_memory
from ..._util.seeds import as_generator
from ..._util.types import Floats, Indices, Seed
from ...graph._columns import as_sequence
from ...graph._types import CreateUsing, GraphT
from ...sampling.preference._aging import AgingLike, parse_aging
from ...sampling.preference._power import Power
from ...sampling.preference._preference import Preference, power_preference
from .._affinity import read_affinity
from .._distributions import Distribution, DistributionLike, is_random, parse_distribution
from .._links import LinkCounts
from .._newcomers import Newcomers
from ._copying import read_copying
from ._grow import IMMUTABLE_TYPES, GrowthPlan
from ._process import Process

_BYTES_PER_DRAWN_COUNT = 48  # while the newcomers' numbers of links are drawn and capped
_CACHED_PLANS = 64
_MOST_NODES_IN_CACHED_PLAN = 100_000  # Beyond it, planning is quick beside the growth.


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
    fitness: DistributionLike = None,
    copying: Mapping[str, float] | None = None,
    method: str = "auto",
    create_using: CreateUsing[GraphT] = None,
    progress: bool = False,
) -> GraphT:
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
        As in `pa_graph`, with one time per newcomer. Times are numbers or dates, and with dates
        ages are in days.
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
    fitness : distribution or sequence, optional
        A factor on a node's score, drawn at its birth and stored in its ``fitness`` attribute. An
        initial node that has this attribute keeps it. A sequence has one value per newcomer, and
        leaves 1 to the initial nodes without the attribute.
    copying : mapping, optional
        ``{"references": a, "citers": b, "selectivity": c}``, for directed graphs. Beside the draw
        by score, which has the weight 1, each target so far offers the nodes that it links to with
        the weight ``a``, and those that link to it with the weight ``b``. Within such a list a node
        counts by its whole score (with aging, affinity and fitness) to the power ``c``, from 0
        to 8. A weight that is left out is 0, and ``c`` is 1.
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
    arguments: dict[str, Any] = {
        "n": n,
        "m": m,
        "initial_graph": initial_graph,
        "power": power,
        "zero_appeal": zero_appeal,
        "directed": directed,
        "weights": weights,
        "aging": aging,
        "times": times,
        "p_triangle": p_triangle,
        "attributes": attributes,
        "attribute": attribute,
        "affinity": affinity,
        "fitness": fitness,
        "copying": copying,
        "method": method,
        "create_using": create_using,
    }
    rng = as_generator(seed)
    # Planning takes longer than growing a small graph, and a study repeats its call many times.
    is_immutable = IMMUTABLE_TYPES.issuperset(map(type, arguments.values()))
    is_small = type(n) is int and n <= _MOST_NODES_IN_CACHED_PLAN
    has_times = aging is not None or times is not None
    if is_immutable and is_small and not has_times and initial_graph is None and attributes is None:
        plan = _cached_plan(**arguments)
    else:
        plan = _plan(**arguments, seed=rng)
    return plan.grow(rng, progress=progress)


@lru_cache(maxsize=_CACHED_PLANS, typed=True)
def _cached_plan(**arguments: Any) -> GrowthPlan:
    """The plan for arguments that leave nothing to draw before the growth."""
    return _plan(**arguments, seed=None)


def _plan(
    *,
    n: int,
    m: DistributionLike,
    initial_graph: Any,
    power: float,
    zero_appeal: float | None,
    directed: bool,
    weights: DistributionLike,
    aging: AgingLike,
    times: Any,
    p_triangle: float,
    attributes: Any,
    attribute: Hashable,
    affinity: Any,
    fitness: DistributionLike,
    copying: Mapping[str, float] | None,
    method: str,
    create_using: Any,
    seed: Seed,
) -> GrowthPlan:
    """Check the arguments of `barabasi_albert_graph`, and draw all that precedes the growth."""
    # Check the rule of attachment, and then who arrives.
    directed = check_flag("directed", directed)
    preference = _target_preference(power, zero_appeal, directed=directed)
    edge_weights = None if weights is None else parse_distribution("weights", weights)
    target_aging = parse_aging("aging", aging)
    p_triangle = check_real("p_triangle", p_triangle, low=0, high=1)
    checked_copying = read_copying(copying, directed=directed, p_triangle=p_triangle)
    if affinity is not None and attributes is None:
        raise ValueError(f"affinity={show(affinity)} needs attributes as well")
    links = LinkCounts(m)
    newcomers = Newcomers(
        n=n,
        links=links,
        directed=directed,
        initial_graph=initial_graph,
        attributes=attributes,
        attribute=attribute,
        seed=seed,
        create_using=create_using,
        request={"n": n, "m": m},
        times=times,
        timed=times is not None or aging is not None,
    )
    node_fitness = _read_fitness(fitness, newcomers)
    if fitness is not None and attributes is not None and attribute == "fitness":
        raise ValueError("attribute='fitness' is where the fitness is stored; choose another name")
    _check_start(newcomers, links, preference)
    start = newcomers.start()

    # Draw what is settled before the growth. A seed's graph depends on this order, so any further
    # draw belongs at the end.
    counts = _draw_link_counts(newcomers, links)
    values = newcomers.draw_values()
    checked_affinity = None
    if affinity is not None and values is not None:
        checked_affinity = read_affinity(affinity, codes=values.codes, distinct=values.distinct)

    preferences = [preference]
    agings = [target_aging]
    if directed:
        # A directed process has a side for sources first. The source is always the newcomer, so
        # nothing is ever drawn on that side.
        no_score = Power(a1=0, a2=0, a3=0, a4=0, a5=0)
        preferences.insert(0, power_preference("sources", given=0, power=no_score))
        agings.insert(0, None)
    process = Process(
        preferences=tuple(preferences),
        replace=(False,) * len(preferences),
        agings=tuple(agings),
        weights=edge_weights,
        fitness=node_fitness,
        p_triangle=p_triangle,
        copying=checked_copying,
        affinity=checked_affinity,
        one_newcomer=True,
    )
    return GrowthPlan(
        process=process,
        initial=start,
        steps=newcomers.count,
        counts=counts,
        method=method,
        output=newcomers.output,
        request=newcomers.request,
        times=newcomers.times,
        node_data=newcomers.node_data(values),
    )


def _target_preference(power: float, zero_appeal: float | None, *, directed: bool) -> Preference:
    """Return the score ``strength**power + zero_appeal``, on the in-strength if directed."""
    power = check_real("power", power)
    if zero_appeal is None:
        # A directed newcomer has no in-strength, so without an appeal nobody would ever cite it.
        appeal = 1.0 if directed else 0.0
    else:
        appeal = check_real("zero_appeal", zero_appeal)

    # The general form is a1 * outs**a2 + a3 * ins**a4 + a5, where outs is an undirected strength.
    if directed:
        form = Power(a1=0, a2=0, a3=1, a4=power, a5=appeal)
    else:
        form = Power(a1=1, a2=power, a3=0, a4=0, a5=appeal)
    return power_preference("(power, zero_appeal)", given=(power, appeal), power=form)


def _read_fitness(fitness: Any, newcomers: Newcomers) -> Distribution | Floats | None:
    """Check a distribution, or a value for each newcomer."""
    if fitness is None:
        return None
    if is_random(fitness) or not np.iterable(fitness):
        return parse_distribution("fitness", fitness)
    given = as_sequence("fitness", fitness)
    newcomers.check_one_per_newcomer("fitness", given)
    values = as_floats(given)
    wrong = first_invalid(values, low=0)
    if wrong is not None:
        raise ValueError(
            f"fitness must hold finite numbers of at least 0, got {show(given[wrong])} at "
            f"position {wrong}"
        )
    return values


def _check_start(newcomers: Newcomers, links: LinkCounts, preference: Preference) -> None:
    """Refuse a start in which the first newcomer could not make its links."""
    if newcomers.initial is not None:
        if links.constant is not None and newcomers.start_size < links.constant:
            raise ValueError(
                f"initial_graph must have at least m={show(newcomers.request['m'])} nodes, "
                f"got {newcomers.start_size}"
            )
    elif newcomers.start_size == 1 and newcomers.count > 0:
        score = preference.new_evaluator()
        if score(0, 0) == 0:
            raise ValueError(
                f"m has {newcomers.count} values, which leaves a start of one node with score 0 "
                f"that nothing can link to; give at most {newcomers.count - 1} values, or a "
                "positive zero_appeal"
            )


def _draw_link_counts(newcomers: Newcomers, links: LinkCounts) -> Distribution | Indices:
    """Draw each newcomer's number of links if ``m`` is random, and else return ``m`` as it is."""
    counts = links.counts
    if not isinstance(counts, Distribution) or counts.constant is not None:
        return counts
    require_memory(_BYTES_PER_DRAWN_COUNT * newcomers.count, newcomers.request)
    drawn = np.empty(newcomers.count, dtype=np.int32)
    counts.fill(drawn, newcomers.rng)
    capped: Indices = np.minimum(drawn, newcomers.count_older()).astype(np.int32)
    return capped
