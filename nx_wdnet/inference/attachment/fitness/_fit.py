"""Fit one score, with fitness if that is asked for, and otherwise with a test for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...._util.blas import one_blas_thread
from ...estimation._estimates import Parameter, Status
from .._draws import NodeDraws
from .._estimate import ScoreFit, fit_score
from .._search import LOWEST_POWER
from ._checks import clumping, gain_from_fitness, is_plain, remark_on_gain, remark_on_rivals
from ._estimate import VARIANCE, WithFitness, WithoutFitness, estimate_with_fitness
from ._marginal import HIGHEST_VARIANCE
from ._posterior import Posterior

#: The remarks of which a fit warns.
FITNESS_TOPICS = tuple(
    topic + suffix for topic in ("confounded", "rivals") for suffix in ("", "_in", "_out")
)


@dataclass(frozen=True, kw_only=True)
class FitnessFit(ScoreFit):
    """The fit of a score, with the nodes' posterior if it has fitness."""

    posterior: Posterior | None = None


def fit_with_fitness(
    draws: NodeDraws,
    *,
    names: Mapping[str, str],
    aging: str | None,
    fixed: Mapping[str, float],
    check: bool = True,
) -> FitnessFit:
    """Do as `fit_score` does, with fitness if ``names`` has the key "fitness_variance".

    Without ``check``, which suits refits that need only the estimates, there are no remarks and
    a variance of 0 has no error.
    """
    variance = check_fixed_variance(names, fixed)
    of_score = {own: name for own, name in names.items() if own != VARIANCE}
    score = fit_score(draws, names=of_score, aging=aging, fixed=fixed)
    if VARIANCE in names and draws.count == 0:
        return _without_draws(draws, score, name=names[VARIANCE], variance=variance)

    # The two sides of a directed graph each have their own remarks.
    suffix = {"delta_in": "_in", "delta_out": "_out"}.get(names["delta"], "")
    if VARIANCE not in names:
        estimates = score.estimates
        if check and draws.count > 0:
            with one_blas_thread(), np.errstate(all="ignore"):
                plain = _without_fitness(score, names)
                estimates = estimates.with_remarks(_remark_on_missing_fitness(plain, suffix))
        return FitnessFit(estimates=estimates, log_probabilities=score.log_probabilities)

    with one_blas_thread(), np.errstate(all="ignore"):
        plain = _without_fitness(score, names)
        fit = estimate_with_fitness(plain, variance=variance, intervals=check)
        remarks: dict[str, str] = {}
        if check:
            remarks |= _remark_on_confounding(plain, fit, suffix)
        if check and variance is None:
            remarks |= remark_on_rivals(plain.search, plain.log_probabilities, suffix=suffix)
    return FitnessFit(
        estimates=fit.estimates.renamed(names).with_remarks(remarks),
        log_probabilities=fit.log_probabilities,
        posterior=fit.posterior,
    )


def check_fixed_variance(names: Mapping[str, str], fixed: Mapping[str, float]) -> float | None:
    """The value at which the variance of fitness is held, if it is."""
    variance = fixed.get(names[VARIANCE]) if VARIANCE in names else None
    if variance is not None and variance > HIGHEST_VARIANCE:
        raise ValueError(
            f"fixed has {names[VARIANCE]} {variance:g}, but it can be at most {HIGHEST_VARIANCE:g}"
        )
    return variance


def _without_draws(
    draws: NodeDraws, score: ScoreFit, *, name: str, variance: float | None
) -> FitnessFit:
    if variance is None:
        reason = f"no edge has a drawn {draws.role}"
        parameter = Parameter(value=math.nan, status=Status.UNIDENTIFIED, reason=reason)
    else:
        parameter = Parameter(value=variance, status=Status.FIXED)
    nothing = np.zeros(len(draws.born))
    return FitnessFit(
        estimates=score.estimates.with_parameter(name, parameter),
        log_probabilities=score.log_probabilities,
        posterior=Posterior(
            variance=parameter.value, draws=nothing, exposure=nothing, estimation_variance=nothing
        ),
    )


def _without_fitness(score: ScoreFit, names: Mapping[str, str]) -> WithoutFitness:
    """Where the search ended, with the parameters under the search's own names."""
    assert score.search is not None
    assert score.x is not None
    assert score.at_optimum is not None
    return WithoutFitness(
        search=score.search,
        x=score.x,
        delta=score.at_optimum.delta,
        estimates=score.estimates.renamed({name: own for own, name in names.items()}),
        log_probabilities=score.log_probabilities,
    )


def _remark_on_missing_fitness(plain: WithoutFitness, suffix: str) -> dict[str, str]:
    gain = gain_from_fitness(plain.search, plain.params, plain.log_probabilities)
    return remark_on_gain(gain, role=plain.search.draws.role, suffix=suffix)


def _remark_on_confounding(plain: WithoutFitness, fit: WithFitness, suffix: str) -> dict[str, str]:
    """Remark on a fitness that may stand in for something else."""
    gain = fit.estimates.log_likelihood - plain.estimates.log_likelihood
    if not is_plain(gain):
        return {}
    role = plain.search.draws.role
    signs = []
    ratio = clumping(plain.search, fit.params, fit.log_probabilities)
    if ratio is not None:
        signs.append(
            f"draws come in clumps, with a {role} drawn again at once {ratio:,.1f} times as often "
            "as the fit expects"
        )
    if _ignores_strength(fit.params) and not _ignores_strength(plain.params):
        signs.append("fitness has taken over all the effect of strength")
    if not signs:
        return {}
    return {
        f"confounded{suffix}": f"the fitness of {role}s and the power of their strength cannot be "
        f"told apart: {', and '.join(signs)}; trust neither estimate"
    }


def _ignores_strength(params: Mapping[str, float]) -> bool:
    return params["delta"] == math.inf or params["power"] <= LOWEST_POWER
