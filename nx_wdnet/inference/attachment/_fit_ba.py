"""Fit the Barabási-Albert model to a graph whose nodes bring their edges."""

import dataclasses
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._util.checks import check_choice, check_flag, is_instance, show
from ..._util.memory import require_memory
from ..._util.seeds import as_generator
from ..._util.types import Column, Floats, Seed
from ..._util.warn import warn
from ...graph._caller import CallerGraph, PerNode, is_name
from ...graph._columns import compact_labels, positions_among
from ..estimation._estimates import Estimates
from ..estimation._rounding import with_rounding_check
from ..history._log import EdgeCounts
from ..history._of_nodes import (
    check_edges_point_back,
    log_of_nodes,
    with_kinds,
    with_unlinked_nodes,
)
from ._ba_estimate import Options, estimate
from ._ba_result import BarabasiAlbertFit
from ._draws import NodeDraws
from ._fading import AGINGS
from ._result import weights_like
from .copying._fit import COPYING_TOPICS
from .fitness._fit import FITNESS_TOPICS
from .fitness._nodes import NodeFitness

_BYTES_PER_EDGE = 1000
_OF_SETS = -1  # This marks a fingerprint. It is no hash, since those are not negative.
_FEW_REPEATS = 10  # So many repeated links, or the root of the draws, bias no estimate by much.
_RARE_SHARE = 0.25  # With more than this of the expected repeats, draws may well be independent.

# Measuring the bias from coarse times takes up to eight more fits, which is slow with copying.
_MOST_DRAWS_TO_CHECK = 20_000
_UNMEASURED_BIAS = (
    "the times are coarse, which on a graph this large can bias a fit with copying by several "
    "standard errors; fit.bootstrap() corrects the estimates"
)


def fit_barabasi_albert(
    G: Any,
    *,
    time: PerNode,
    power: bool = False,
    aging: str | None = None,
    attribute: PerNode = None,
    fitness: bool = False,
    copying: bool = False,
    replace: bool | None = None,
    fixed: Mapping[str, float] | None = None,
    weight: Hashable | None = "weight",
    seed: Seed = None,
    progress: bool = False,
) -> BarabasiAlbertFit:
    r"""Estimate attachment in a network whose nodes bring all their edges, as citations do.

    An edge arrives with its source (undirected: with its newer end). Each edge to a strictly older
    node is a draw among all older nodes, isolated ones too, in proportion to

    .. math:: (s^{\text{power}} + \text{zero\_appeal}) \cdot g(\text{age}) \cdot \text{affinity}
              \cdot \text{fitness},

    where :math:`s` is the strength (the in-strength if directed) before that time. Edges between
    nodes of the same time only add to strengths; loops and edges to later nodes are left out.
    Standard errors come from the observed information.

    Coarse times, such as years, bias a fit with a power, aging, fitness or large hubs. The fit
    measures that bias on a few regrown graphs and reports it in its ``notes``; ``bootstrap``
    removes it.

    Parameters
    ----------
    G : graph
    time : per-node values
        Numbers, datetimes, Periods or ISO dates. If G is a table or list of edges, the further
        nodes in a mapping, Series or table of times are in the fit as nodes without edges. A long
        run of them after the last node with an edge is left out.
    power : bool
        Whether to fit the exponent, between 0.01 and 8. Otherwise it is 1.
    aging : {None, "exponential", "power", "shifted_power"}
        :math:`g` is ``exp(-aging * age)``, ``(age + 1)**-aging`` or
        ``(1 + age / aging_scale)**-aging``, with the age in the unit of ``time``, or in days for
        dates. Only the last has an ``aging`` that does not depend on that unit.
    attribute : per-node values, optional
        With it, ``affinity`` is the factor for a node whose value is not the newcomer's.
    fitness : bool
        Whether each node has a factor of its own, from a Gamma law of mean 1 whose variance is
        ``fitness_variance``. The result's ``fitness`` then estimates each node's.
    copying : bool
        Whether a newcomer also copies from the ``references`` and the ``citers`` of its targets,
        with a ``selectivity``, as in `barabasi_albert_graph`. G must be directed and without
        parallel edges. The order of a newcomer's links is taken as unknown, whatever the order of
        G's edges: it is sampled, and the errors allow for it. With ``fitness`` too, the fit takes
        about ten times as long.
    replace : bool, optional
        With False, a newcomer's targets are distinct, as in `barabasi_albert_graph`, and the
        likelihood is that of their set. With True its draws are independent, which biases the fit
        of a graph with large hubs and no parallel edges. By default they are independent only if
        some are parallel. `compare_fits` does not rank a fit of one kind against one of the other.
    fixed : mapping, optional
        From parameters to values at which they are held.
    weight : hashable or None
    seed : int, Generator, SeedSequence, RandomState or random.Random, optional
        For the orders that a fit with ``copying`` samples. No other fit depends on it.
    progress : bool
        Whether to count the rounds of a fit with ``copying`` on a progress bar.

    Returns
    -------
    BarabasiAlbertFit

    Warns
    -----
    RuntimeWarning
        If an estimate is not identified or on the boundary, other than a ``zero_appeal`` of 0
        without a direction; if coarse times or a few parallel edges bias the fit markedly; if
        fitness and power cannot be told apart; or if many edges go to later nodes.

    References
    ----------
    A.-L. Barabási and R. Albert (1999). Emergence of scaling in random networks.
    *Science* 286, 509-512.

    Examples
    --------
    >>> G = wd.barabasi_albert_graph(3000, 3, directed=True, aging="exp(-0.002 * age)", seed=1)
    >>> fit = wd.fit_barabasi_albert(G, time="time", aging="exponential")
    >>> abs(fit.params["aging"] - 0.002) < 3 * fit.stderr["aging"]
    True
    """
    aging = check_choice("aging", aging, AGINGS)
    options = Options.checked(
        power=check_flag("power", power),
        aging=aging,
        has_attribute=attribute is not None,
        fitness=check_flag("fitness", fitness),
        copying=check_flag("copying", copying),
        fixed=fixed,
        replace=None if replace is None else check_flag("replace", replace),
    )
    rng = as_generator(seed)
    progress = check_flag("progress", progress)
    if time is None:
        raise TypeError("time must name a node attribute, or give a time for each node, got None")

    given = CallerGraph(G, weight, time, attribute, edge_keys=[time] if is_name(time) else ())
    _refuse_times_of_edges(given, time)
    caller = with_unlinked_nodes(given, time, attribute)
    graph = caller.graph
    if options.copying and not graph.directed:
        raise ValueError(
            "copying=True needs a directed graph, since it tells references from citers, but G is "
            "undirected"
        )
    require_memory(_BYTES_PER_EDGE * graph.number_of_edges(), {"G": graph})
    log = log_of_nodes(caller, time, guess_order=True)
    check_edges_point_back(log)
    log = with_kinds(log, caller, attribute)

    found = estimate(log, options, rng=rng, progress=progress)
    draws = found.draws
    remarks = _remark_on_other_edges(log.counts)
    repeats = 0.0
    if found.log_probabilities is not None:
        repeats = _expected_repeats(draws, found.log_probabilities)
    remarks |= _remark_on_repeats(draws, expected=repeats)
    estimates = found.estimates.with_remarks(remarks)
    # Who asks for independent draws is only told, in the notes, that they do not suit G.
    topics = FITNESS_TOPICS if replace else (*FITNESS_TOPICS, *COPYING_TOPICS, "repeats")
    estimates.warn_of_doubts(
        parameters=_doubtful(estimates, directed=graph.directed), remarks=topics
    )
    if replace and draws.repeats() > 0:
        # A replicate has no parallel edges, so independent draws would bias its fit and not G's.
        options = dataclasses.replace(options, replace=None)

    # Values that did not come from attributes can be found again only by the nodes' labels.
    labels: Sequence[Hashable] = ()
    if not is_name(time) or not (attribute is None or is_name(attribute)):
        given_labels = graph.labels
        labels = compact_labels([given_labels[node] for node in log.node_in_graph.tolist()])
    fit = BarabasiAlbertFit(
        params=estimates.values,
        stderr=estimates.stderr,
        notes=estimates.notes,
        log_likelihood=estimates.log_likelihood,
        log_likelihood_error=found.log_likelihood_error,
        draws=draws.count,
        free_parameters=estimates.free_parameters,
        aging=aging,
        weight=weight,
        _estimates=estimates,
        _options=options,
        _fitness=NodeFitness.of(caller, log, {"in": found.posterior}),
        _fingerprint=_fingerprint(draws),
        _outline=log.outline_by_nodes(),
        _weights=None if caller.given_weights is None else weights_like(log.weights),
        _time=time if is_name(time) else None,
        _attribute=attribute if is_name(attribute) else None,
        _labels=labels,
        _time_text=None if log.node_times.is_numeric else _text_among(caller.values("time", time)),
        _unlinked=tuple(graph.labels[given.size :]),
    )
    # A hub gains at most one link from each newcomer, which makes even a linear score saturate.
    saturates = draws.distinct and _are_many(repeats, draws)
    if not log.is_coarse or not (options.is_nonlinear or options.copying or saturates):
        return fit
    if options.copying and draws.count > _MOST_DRAWS_TO_CHECK:
        warn(_UNMEASURED_BIAS)
        return fit._with_estimates(estimates.with_remarks({"periods": _UNMEASURED_BIAS}))
    return with_rounding_check(fit)


def _fingerprint(draws: NodeDraws) -> tuple[int, ...]:
    """What is equal for likelihoods of the same events. A set of targets is no series of draws."""
    if draws.distinct:
        return draws.fingerprint(), _OF_SETS
    return (draws.fingerprint(),)


def _text_among(times: Column) -> str | None:
    """The last of these times, if it is text."""
    return str(times[-1]) if isinstance(times[-1], str) else None


def _refuse_times_of_edges(caller: CallerGraph, time: PerNode) -> None:
    """Name the right function if ``time`` has a value for each edge, and none for the nodes."""
    graph = caller.graph
    if is_name(time):
        if graph._node_column(time, argument="time") is not None:
            return
        if graph._edge_column(time, argument="time") is None:
            return
        problem = f"time={show(time)} is an attribute of the edges of G, and of no node"
    else:
        is_sequence = isinstance(time, Sequence | np.ndarray) and np.iterable(time)
        is_column = getattr(time, "ndim", 1) == 1 and hasattr(time, "dtype") and np.iterable(time)
        if not (is_sequence or is_column) or len(time) == caller.size:
            return
        if len(time) not in (graph.number_of_edges(), caller.num_rows):
            return
        if _is_keyed_by_node(caller, time):
            return
        problem = f"time has a value for each edge of G, and not for each node ({caller.size:,})"
    raise ValueError(
        f"{problem}; use fit_pa for times of edges, or give time as a mapping or a Series by node"
    )


def _is_keyed_by_node(caller: CallerGraph, time: PerNode) -> bool:
    """Whether ``time`` is a Series whose index has every node, and is not that of G's rows."""
    if not is_instance(time, "pandas", "Series") or caller.is_column(time):
        return False
    return bool((positions_among(caller.graph.labels, time.index.tolist()) >= 0).all())


def _doubtful(estimates: Estimates, *, directed: bool) -> list[str]:
    """The parameters whose notes are worth a warning.

    Without a direction a node has strength from its own links, so it needs no further appeal: a
    ``zero_appeal`` of 0 is then Barabási and Albert's own model.
    """
    names = list(estimates.parameters)
    if not directed and estimates.values["zero_appeal"] == 0:
        names.remove("zero_appeal")
    return names


def _remark_on_other_edges(counts: EdgeCounts) -> dict[str, str]:
    """Remark on the edges that are no draws."""
    remarks = {}
    if counts.within_period:
        remarks["within_period"] = (
            f"{counts.within_period:,} edge(s) within a period only add to strengths"
        )
    if counts.loops:
        remarks["loops"] = f"{counts.loops:,} loop(s) are left out"
    if counts.to_later_nodes:
        remarks["to_later_nodes"] = f"{counts.to_later_nodes:,} edge(s) to later nodes are left out"
    return remarks


def _expected_repeats(draws: NodeDraws, log_probabilities: Floats) -> float:
    """About how many links independent draws would repeat."""
    senders = draws.sender[draws.is_drawn]
    # Each other draw of the same sender would repeat a draw with that draw's probability. This
    # counts every pair twice.
    other_draws = np.bincount(senders)[senders] - 1
    return float(np.sum(other_draws * np.exp(log_probabilities))) / 2


def _are_many(repeats: float, draws: NodeDraws) -> bool:
    return repeats > max(math.sqrt(draws.count), _FEW_REPEATS)


def _remark_on_repeats(draws: NodeDraws, *, expected: float) -> dict[str, str]:
    """Remark on draws that are taken as independent, if those would repeat far more links."""
    if draws.distinct:
        return {}
    observed = draws.repeats()
    if not _are_many(expected - observed, draws) or observed > _RARE_SHARE * expected:
        return {}
    remedy = "merge the parallel edges" if observed else "leave replace at its default"
    return {
        "repeats": f"independent draws would repeat about {expected:,.0f} links, and G repeats "
        f"{observed:,}; the power and the zero_appeal may be off by more than their errors, so "
        + remedy
    }
