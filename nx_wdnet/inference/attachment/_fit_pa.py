"""Fit preferential attachment to an observed graph."""

from collections.abc import Hashable, Mapping
from typing import Any

from ..._util.checks import check_choice, check_flag, show
from ..._util.memory import require_memory
from ...generators.attachment._pa_arguments import SCENARIOS
from ...graph._caller import CallerGraph
from ..estimation._fixed import check_fixed
from ..estimation._rounding import with_rounding_check
from ..history._edge_times import TimeLookup, weight_is_time
from ..history._log import EdgeLog
from ..history._of_edges import TIES, log_of_edges
from ..history._recorded import edge_keys_for
from ._fading import AGINGS
from ._fit_snapshot import fit_snapshot
from ._pa_estimate import PAOptions, estimate, highest_values
from ._pa_model import model_for
from ._pa_remarks import remark_on_chance, remark_on_citations
from ._pa_result import PAFit
from ._result import weights_like
from .fitness._fit import FITNESS_TOPICS
from .fitness._nodes import NodeFitness

_BYTES_PER_EDGE = 800


def fit_pa(
    G: Any,
    *,
    time: Any = "step",
    power: bool = False,
    weight: Hashable | None = "weight",
    ties: str = "frozen",
    aging: str | None = None,
    fitness: bool = False,
    reply_within: Any = None,
    fixed: Mapping[str, float] | None = None,
) -> PAFit:
    r"""Estimate a preferential attachment model from the times of the edges.

    An edge's scenario follows from which of its ends are new, and the scenario probabilities are
    their shares. Each drawn target :math:`v` gives the likelihood the factor

    .. math:: \frac{\left[(s^{in}_v)^{p_{in}} + \delta_{in}\right] g(\text{age}_v)}
              {\sum_u \left[(s^{in}_u)^{p_{in}} + \delta_{in}\right] g(\text{age}_u)},

    over the nodes so far, and likewise each drawn source. In an undirected graph both ends are
    drawn by one score. Standard errors come from the observed information.

    Parameters
    ----------
    G : graph
        A node counts from its first edge, so isolated ones play no part. If nodes bring all their
        edges when they appear, as in citations, use `fit_barabasi_albert`.
    time : edge attribute name, sequence or None
        Numbers, datetimes, Periods or ISO dates. A sequence follows the order of G's edges, which
        in NetworkX is by source. A Series is matched with an edge table by its index.
        If the times start at the number 0, the edges at 0 are the initial graph; else the first is.

        With None, the directed, unweighted linear model with alpha, beta and gamma is estimated
        from the degrees alone. Standard errors then come from refitting 50 simulated graphs, with
        fixed seeds. They hold only if the model does, so the in- and out-degrees are checked: G
        must not be much further from its fitted distributions than those graphs are from theirs.
    power : bool
        Whether to fit the exponents :math:`p`, between 0.01 and 8. Otherwise they are 1.
    weight : hashable or None
        If "weight" holds the times, as in (source, target, time) triples, every edge weighs 1.
    ties : {"frozen", "ordered"}
        With ``"frozen"``, edges that share a time are scored on the graph as it stood before, and
        an end is a draw only if its node is older. Their order changes no estimate: how a node
        arrived is estimated where ties hide it, and a tied edge and its reply give no draws.
        ``"ordered"`` takes the order of G's edges as true, which is more precise if it is.
    aging : {None, "exponential", "power", "shifted_power"}
        :math:`g` is ``exp(-aging * age)``, ``(age + 1)**-aging`` or
        ``(1 + age / aging_scale)**-aging``, with the age in the unit of ``time``, or in days for
        dates. The exponent of ``"power"`` depends on that unit, and that of the last does not.
    fitness : bool
        Whether each node's score has a factor of its own, on each side, from a Gamma law of mean 1
        whose ``fitness_variance`` is estimated. See `PAFit.fitness`.
    reply_within : number, timedelta or text such as "2h", optional
        An edge ``v -> u`` that follows a still unanswered ``u -> v`` within this span (0: at the
        same time) is a reply, and no draw. It answers the earliest such edge, and is not itself
        answered. ``reciprocal`` is the share of the other edges that get one, loops aside.
        A number is in the unit of ``time``, or in days for dates.
    fixed : mapping, optional
        From parameters to values at which they are held.

    Returns
    -------
    PAFit

    Warns
    -----
    RuntimeWarning
        If a parameter of a score is on the boundary or not identified, if nearly every source
        sends all its edges when it appears, if coarse times or replies by chance bias the
        estimates, if fitness and power cannot be told apart, or if the degrees of a snapshot do not
        fit the model. See ``notes`` of the result. Also if ``reply_within`` exceeds the whole log.

    References
    ----------
    P. Wan, T. Wang, R. A. Davis and S. I. Resnick (2017). Fitting the linear preferential
    attachment model. *Electronic Journal of Statistics* 11, 3738-3780.

    Examples
    --------
    >>> G = wd.pa_graph(20_000, alpha=0.3, beta=0.4, gamma=0.3, target_preference="ins + 2", seed=1)
    >>> fit = wd.fit_pa(G)
    >>> abs(fit.params["delta_in"] - 2) < 3 * fit.stderr["delta_in"]
    True
    """
    power = check_flag("power", power)
    ties = check_choice("ties", ties, TIES)
    aging = check_choice("aging", aging, AGINGS)
    fitness = check_flag("fitness", fitness)
    caller = CallerGraph(G, weight, edge_keys=edge_keys_for(time))
    if time is None:
        _refuse_without_times(
            power=power or None,
            aging=aging,
            fitness=fitness or None,
            reply_within=reply_within,
            fixed=fixed,
        )
        return fit_snapshot(caller, weight)

    graph = caller.graph
    require_memory(_BYTES_PER_EDGE * graph.number_of_edges(), {"G": graph})
    highest = highest_values(
        directed=graph.directed, aging=aging, fitness=fitness, has_replies=reply_within is not None
    )
    held = check_fixed(fixed, highest)
    log = log_of_edges(caller, time, ties=ties, reply_within=reply_within)
    outline = log.outline_by_edges()
    if len(outline.step_times) == 0:
        raise ValueError("G has only replies after its initial graph, so there is nothing to fit")

    options = PAOptions(
        power=power,
        ties=ties,
        aging=aging,
        fitness=fitness,
        fixed=held,
        reply_span=None if log.replies is None else log.replies.span,
        is_recorded=log.is_recorded,
    )
    found = estimate(log, options)
    remarks = remark_on_citations(log) | remark_on_chance(log, found.estimates)
    estimates = found.estimates.with_remarks(remarks)
    weights = weights_like(log.weights[log.initial_edges :])
    fit = PAFit(
        params=estimates.values,
        stderr=estimates.stderr,
        notes=estimates.notes,
        log_likelihood=estimates.log_likelihood,
        model=model_for(estimates.values, weights=weights, aging=aging),
        initial_graph=outline.start,
        steps=len(outline.step_times),
        weight=None if weight_is_time(caller, time) else weight,
        draws=found.draws,
        free_parameters=estimates.free_parameters,
        _estimates=estimates,
        _fingerprint=found.fingerprint,
        _outline=outline,
        _time_lookup=TimeLookup.of(time, graph=graph, times=log.given_times),
        _options=options,
        _fitness=NodeFitness.of(caller, log, found.posteriors),
    )
    # A probability of 0 or 1 is nothing unusual, so only the scores' parameters give warnings.
    of_scores = [name for name in fit.params if name not in (*SCENARIOS, "reciprocal")]
    # Nor is it that an aging which the user has switched off has no scale.
    unused = [
        f"aging_scale{side}"
        for side in ("", "_in", "_out")
        if (fixed or {}).get(f"aging{side}") == 0
    ]
    of_scores = [name for name in of_scores if name not in unused]
    estimates.warn_of_doubts(parameters=of_scores, remarks=["model", "chance", *FITNESS_TOPICS])
    # The check regrows the model, which tells nothing if G plainly grew in another way.
    if "model" not in remarks and _may_be_biased_by_rounding(log, options):
        return with_rounding_check(fit)
    return fit


def _refuse_without_times(**arguments: Any) -> None:
    """Refuse those of these arguments that are not None."""
    for name, value in arguments.items():
        if value is not None:
            raise ValueError(
                f"{name}={show(value)} needs the edges' times; a snapshot fit (time=None) is "
                "of the plain linear model"
            )


def _may_be_biased_by_rounding(log: EdgeLog, options: PAOptions) -> bool:
    """Frozen scores are unbiased for the linear model alone, and a known order mends no ages."""
    if not log.is_coarse:
        return False
    if options.aging is not None:
        return True
    powers = [name for name in options.fixed if name.startswith("power")]
    is_nonlinear = any(options.fixed[name] != 1 for name in powers)
    scores = 2 if log.directed else 1
    has_free_power = options.power and len(powers) < scores
    return options.ties == "frozen" and (is_nonlinear or has_free_power or options.fitness)
