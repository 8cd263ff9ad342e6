"""From a log of edges to the estimates of `fit_pa`, for the data and for graphs grown like them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..._util.state import Record
from ...generators.attachment._pa_arguments import SCENARIOS
from ..estimation._estimates import Estimates, Status
from ..estimation._shares import fit_probability, fit_shares
from ..history._log import EdgeLog
from ..history._scenarios import ScenarioCounts, count_scenarios
from ._draws import NodeDraws
from ._estimate import highest_value
from .fitness._fit import fit_with_fitness
from .fitness._posterior import Posterior

# For each score, the nodes that it draws and the suffix of its parameters.
_DIRECTED_SCORES = {"target": "_in", "source": "_out"}
_UNDIRECTED_SCORES = {"node": ""}

_FEW_EDGES = 10  # So many edges, or the root of all, move no share by more than its error.
_PLAUSIBLE_ERRORS = 3  # An estimated count within so many errors of 0 may be 0.


@dataclass(frozen=True, kw_only=True)
class PAOptions(Record):
    """The checked arguments of `fit_pa`, which a refit needs again."""

    power: bool
    ties: str
    aging: str | None
    fitness: bool
    fixed: dict[str, float]
    reply_span: float | None  # In the unit of the times.
    is_recorded: bool  # The graph had the steps and scenarios of `pa_graph`, which order its ties.


@dataclass(frozen=True, kw_only=True)
class PAEstimate:
    """What the likelihood gives."""

    estimates: Estimates
    draws: int
    fingerprint: tuple[int, ...]
    posteriors: dict[str, Posterior | None]  # By mode; an undirected graph has only "in".


def highest_values(
    *, directed: bool, aging: str | None, fitness: bool, has_replies: bool
) -> dict[str, float]:
    """The upper bound of each parameter that may be fixed, in the order of the fit's table."""
    highest = dict.fromkeys(SCENARIOS, 1.0)
    for name in _names_of_score(power=True, aging=aging, fitness=fitness):
        for suffix in _scores(directed=directed).values():
            highest[name + suffix] = highest_value(name, aging)
    if has_replies:
        highest["reciprocal"] = 1.0
    return highest


def estimate(log: EdgeLog, options: PAOptions, *, check: bool = True) -> PAEstimate:
    """Fit each factor of the likelihood: the scenarios, the replies and every score.

    Without ``check``, the test for fitness and the nodes' intervals are skipped.
    """
    scenarios = count_scenarios(log)
    factors, fingerprint = _fit_scenarios_and_replies(log, scenarios, fixed=options.fixed)
    total_draws = 0
    posteriors = {}
    for role, suffix in _scores(directed=log.directed).items():
        draws = NodeDraws.of(log, role)
        has_power = options.power or f"power{suffix}" in options.fixed
        own_names = _names_of_score(power=has_power, aging=options.aging, fitness=options.fitness)
        names = {name: name + suffix for name in own_names}
        fitted = fit_with_fitness(
            draws, names=names, aging=options.aging, fixed=options.fixed, check=check
        )
        score = fitted.estimates
        if options.ties == "frozen":
            score = _blame_ties(score, names["delta"], log)
        factors.append(score)
        posteriors["out" if role == "source" else "in"] = fitted.posterior
        total_draws += draws.count
        if draws.count > 0:
            fingerprint.append(draws.fingerprint())

    order = highest_values(
        directed=log.directed,
        aging=options.aging,
        fitness=options.fitness,
        has_replies=log.replies is not None,
    )
    estimates = Estimates.of_independent(factors, order=order)
    return PAEstimate(
        estimates=estimates.with_remarks(_remark_on_order(log, scenarios)),
        draws=total_draws,
        fingerprint=tuple(fingerprint),
        posteriors=posteriors,
    )


def _scores(*, directed: bool) -> dict[str, str]:
    return _DIRECTED_SCORES if directed else _UNDIRECTED_SCORES


def _names_of_score(*, power: bool, aging: str | None, fitness: bool) -> list[str]:
    names = ["delta"]
    if power:
        names.append("power")
    if aging is not None:
        names.append("aging")
    if aging == "shifted_power":
        names.append("aging_scale")
    if fitness:
        names.append("fitness_variance")
    return names


def _fit_scenarios_and_replies(
    log: EdgeLog, scenarios: ScenarioCounts, *, fixed: Mapping[str, float]
) -> tuple[list[Estimates], list[int]]:
    """Give these factors of the likelihood, and the counts on which they depend."""
    counts = dict(scenarios.counts)
    for name, count in scenarios.counts.items():
        error = math.hypot(*(doubt.get(name, 0) for doubt in scenarios.doubts))
        if fixed.get(name) == 0 and count <= _PLAUSIBLE_ERRORS * error:
            counts[name] = 0
    shares = fit_shares(counts, fixed, doubts=scenarios.doubts)
    if not log.directed:
        if fixed.get("gamma"):
            raise ValueError(f"fixed has gamma={fixed['gamma']}, but undirected, alpha includes it")
        gamma = replace(
            shares.parameters["gamma"],
            status=Status.ABSORBED,
            reason="alpha, as the edges have no direction",
        )
        shares = shares.with_parameter("gamma", gamma)
    factors = [shares]
    events = [round(count) for count in scenarios.counts.values() if count > 0]
    if len(events) == 1:
        events = []  # The only scenario has the probability 1, and adds nothing.

    if log.replies is not None:
        is_answerable = log.counted_steps() & (log.source != log.target)
        answered = int(np.count_nonzero(is_answerable & log.replies.is_answered))
        unanswered = int(np.count_nonzero(is_answerable)) - answered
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
    if delta.status is not Status.UNIDENTIFIED or not (log.is_coarse or _tied_pairs(log)):
        return score
    times = log.edge_times.values[log.initial_edges :]
    cause = "all times are tied" if times[0] == times[-1] else "times are tied"
    reason = f"{delta.reason}; {cause}, and ties='ordered' would take the rows' order as true"
    return score.with_parameter(delta_name, replace(delta, reason=reason))


def _tied_pairs(log: EdgeLog) -> int:
    if log.replies is None:
        return 0
    return int(np.count_nonzero(log.replies.opens_tied_pair))


def _remark_on_order(log: EdgeLog, scenarios: ScenarioCounts) -> dict[str, str]:
    """Remark on what tied times hide, if that is much."""
    if scenarios.is_clumped:
        return {
            "scenarios": "new nodes bring more tied edges than this model gives them, so alpha, "
            "beta, gamma and xi are unreliable; the scores' estimates do not depend on them"
        }
    few = max(math.sqrt(len(log.source)), _FEW_EDGES)
    hidden = []
    if scenarios.hidden_nodes > few:
        hidden.append(f"how {scenarios.hidden_nodes:,} nodes arrived")
    pairs = _tied_pairs(log)
    if pairs > few:
        hidden.append(f"which edge came first in {pairs:,} mutual pairs")
    if not hidden:
        return {}
    return {
        "order": f"tied times hide {', and '.join(hidden)}, which the errors allow for; if tied "
        "rows are in their true order, ties='ordered' is more precise"
    }
