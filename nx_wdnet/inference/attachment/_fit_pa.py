"""Fit preferential attachment to an observed graph."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._util.checks import check_choice, check_flag, show
from ..._util.memory import require_memory
from ...generators.attachment._pa_arguments import SCENARIOS
from ...generators.attachment._process import Scenario
from ...graph._caller import CallerGraph
from ..estimation._estimates import Estimates, Status
from ..estimation._fixed import check_fixed
from ..estimation._shares import fit_probability, fit_shares
from ..history._edge_times import TimeLookup
from ..history._log import EdgeLog
from ..history._of_edges import TIES, log_of_edges
from ..history._recorded import edge_keys_for
from ._draws import NodeDraws
from ._estimate import fit_score, highest_value, remark_on_coarse_ages
from ._fading import AGINGS
from ._fit_snapshot import fit_snapshot
from ._pa_model import model_for
from ._pa_result import PAFit

_BYTES_PER_EDGE = 800

# For each score, the nodes that it draws and the suffix of its parameters.
_DIRECTED_SCORES = {"target": "_in", "source": "_out"}
_UNDIRECTED_SCORES = {"node": ""}

_FEW_EDGES = 10  # So many edges, or the root of all, move no share by more than its error.

# A graph grew as citations do if it has enough edges and periods to tell, nearly every edge leaves
# a newborn node, and yet many count as being between old nodes.
_ENOUGH_EDGES = 50
_ENOUGH_PERIODS = 4
_NEARLY_ALL = 0.95
_MANY_BETWEEN_OLD_NODES = 0.1


def fit_pa(
    G: Any,
    *,
    time: Any = "step",
    power: bool = False,
    weight: Hashable | None = "weight",
    ties: str = "frozen",
    aging: str | None = None,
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
    ties : {"frozen", "ordered"}
        With ``"frozen"``, edges that share a time are scored on the graph as it stood before, and
        an end is a draw only if its node is older. Their order then affects only the scenarios and
        the replies. ``"ordered"`` takes the order of G's edges as true.
    aging : {None, "exponential", "power"}
        :math:`g` is ``exp(-aging * age)`` or ``(age + 1)**-aging``, with the age in the unit of
        ``time``, or in days for dates.
    reply_within : number or timedelta, optional
        An edge ``v -> u`` that follows a still unanswered ``u -> v`` within this span (0: at the
        same time) is a reply, and no draw. It answers the earliest such edge, and is not itself
        answered. ``reciprocal`` is the share of the other edges that get one, loops aside.
    fixed : mapping, optional
        From parameters to values at which they are held.

    Returns
    -------
    PAFit

    Warns
    -----
    RuntimeWarning
        If a parameter of a score is on the boundary or not identified, if nearly every source
        sends all its edges when it appears, or if the degrees of a snapshot do not fit the model.
        See ``notes`` of the result.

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
    caller = CallerGraph(G, weight, edge_keys=edge_keys_for(time))
    if time is None:
        _refuse_without_times(
            power=power or None, aging=aging, reply_within=reply_within, fixed=fixed
        )
        return fit_snapshot(caller, weight)

    graph = caller.graph
    require_memory(_BYTES_PER_EDGE * graph.number_of_edges(), {"G": graph})
    scores = _DIRECTED_SCORES if graph.directed else _UNDIRECTED_SCORES
    has_replies = reply_within is not None
    highest = _highest_values(scores, aging=aging, has_replies=has_replies)
    held = check_fixed(fixed, highest)
    log = log_of_edges(caller, time, ties=ties, reply_within=reply_within)

    # The likelihood has a factor for the scenarios, one for the replies and one for each score.
    factors, fingerprint = _fit_scenarios_and_replies(log, has_replies=has_replies, fixed=held)
    total_draws = 0
    on_coarse_ages: dict[str, str] = {}
    for role, suffix in scores.items():
        draws = NodeDraws.of(log, role)
        names = _names_of_score(suffix, power=power or f"power{suffix}" in held, aging=aging)
        score = fit_score(draws, names=names, aging=aging, fixed=held).estimates
        if ties == "frozen" and log.is_coarse:
            score = _blame_ties(score, names["delta"], log)
        if aging is not None and not on_coarse_ages:
            value = score.values[names["aging"]]
            on_coarse_ages = remark_on_coarse_ages(draws, aging=aging, value=value)
        factors.append(score)
        total_draws += draws.count
        if draws.count > 0:
            fingerprint.append(draws.fingerprint())

    estimates = Estimates.of_independent(factors, order=highest)
    remarks = _remark_on_order(log) | _remark_on_citations(log) | on_coarse_ages
    estimates = estimates.with_remarks(remarks)
    outline = log.outline_by_edges()
    fit = PAFit(
        params=estimates.values,
        stderr=estimates.stderr,
        notes=estimates.notes,
        log_likelihood=estimates.log_likelihood,
        model=model_for(estimates.values, weights=log.weights[log.initial_edges :], aging=aging),
        initial_graph=outline.start,
        steps=len(outline.step_times),
        weight=weight,
        draws=total_draws,
        free_parameters=estimates.free_parameters,
        _estimates=estimates,
        _fingerprint=tuple(fingerprint),
        _outline=outline,
        _time_lookup=TimeLookup.of(time, graph=graph, times=log.given_times),
    )
    # A probability of 0 or 1 is nothing unusual, so only the scores' parameters give warnings.
    of_scores = [name for name in fit.params if name not in (*SCENARIOS, "reciprocal")]
    estimates.warn_of_doubts(parameters=of_scores, remarks=["model"])
    return fit


def _refuse_without_times(**arguments: Any) -> None:
    """Refuse those of these arguments that are not None."""
    for name, value in arguments.items():
        if value is not None:
            raise ValueError(
                f"{name}={show(value)} needs the edges' times; a snapshot fit (time=None) is "
                "of the plain linear model"
            )


def _names_of_score(suffix: str, *, power: bool, aging: str | None) -> dict[str, str]:
    """From what `fit_score` calls the parameters of one score to what the user does."""
    names = ["delta"]
    if power:
        names.append("power")
    if aging is not None:
        names.append("aging")
    return {name: name + suffix for name in names}


def _highest_values(
    scores: Mapping[str, str], *, aging: str | None, has_replies: bool
) -> dict[str, float]:
    """The upper bound of each parameter that may be fixed, in the order of the fit's table."""
    highest = dict.fromkeys(SCENARIOS, 1.0)
    for name in _names_of_score("", power=True, aging=aging):
        for suffix in scores.values():
            highest[name + suffix] = highest_value(name, aging)
    if has_replies:
        highest["reciprocal"] = 1.0
    return highest


def _fit_scenarios_and_replies(
    log: EdgeLog, *, has_replies: bool, fixed: Mapping[str, float]
) -> tuple[list[Estimates], list[int]]:
    """Give these factors of the likelihood, and the counts on which they depend."""
    tally = np.bincount(log.scenarios, minlength=len(Scenario)).tolist()
    counts = {name: tally[Scenario[name.upper()]] for name in SCENARIOS}
    if not any(counts.values()):
        raise ValueError("G has only replies after its initial graph, so there is nothing to fit")
    scenarios = fit_shares(counts, fixed)
    if not log.directed:
        if fixed.get("gamma"):
            raise ValueError(f"fixed has gamma={fixed['gamma']}, but undirected, alpha includes it")
        gamma = replace(
            scenarios.parameters["gamma"],
            status=Status.ABSORBED,
            reason="alpha, as the edges have no direction",
        )
        scenarios = scenarios.with_parameter("gamma", gamma)
    factors = [scenarios]
    events = [count for count in counts.values() if count > 0]
    if len(events) == 1:
        events = []  # The only scenario has the probability 1, and adds nothing.

    if has_replies:
        answerable = int(np.count_nonzero(log.is_step & (log.source != log.target)))
        answered = log.counts.answered
        unanswered = answerable - answered
        replies = fit_probability(
            "reciprocal",
            successes=answered,
            failures=unanswered,
            failure_name="silence",
            fixed=fixed,
        )
        factors.append(replies)
        events += [answered, unanswered]
    return factors, events


def _blame_ties(score: Estimates, delta_name: str, log: EdgeLog) -> Estimates:
    """Where a delta is not identified, say that tied times may be why."""
    delta = score.parameters[delta_name]
    if delta.status is not Status.UNIDENTIFIED:
        return score
    times = log.edge_times.values[log.initial_edges :]
    cause = "all times are tied" if times[0] == times[-1] else "times are tied"
    reason = f"{delta.reason}; {cause}, and ties='ordered' would take the rows' order as true"
    return score.with_parameter(delta_name, replace(delta, reason=reason))


def _remark_on_order(log: EdgeLog) -> dict[str, str]:
    """Remark on scenarios that rest on the order of tied rows, if they are many."""
    fitted_edges = len(log.source) - log.initial_edges
    in_doubt = log.counts.order_dependent
    if in_doubt <= max(math.sqrt(fitted_edges), _FEW_EDGES):
        return {}
    return {
        "order": f"{in_doubt:,} edges meet a node that a tied edge brought; the scenarios' "
        "probabilities and errors hold only if tied edges are listed in their true order"
    }


def _remark_on_citations(log: EdgeLog) -> dict[str, str]:
    """Remark on a graph whose nodes send all their edges when they appear."""
    fitted = slice(log.initial_edges, None)
    times = log.edge_times.values[fitted]
    periods = 1 + np.count_nonzero(times[1:] != times[:-1])
    if len(times) < _ENOUGH_EDGES or periods < _ENOUGH_PERIODS:
        return {}
    sent_at_birth = np.mean(log.node_times.values[log.sender[fitted]] == times)
    between_old_nodes = np.mean(log.scenarios[fitted] == Scenario.BETA)
    if sent_at_birth < _NEARLY_ALL or between_old_nodes <= _MANY_BETWEEN_OLD_NODES:
        return {}
    return {
        "model": f"{sent_at_birth:.0%} of the edges leave a node at the time when it appears, as "
        "citations do, and in this model old nodes keep sending; use fit_barabasi_albert"
    }
