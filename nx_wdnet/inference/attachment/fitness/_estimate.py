"""Maximize the likelihood with fitness, and give errors to the parameters and to the nodes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...._util.types import Floats
from ...estimation._estimates import Correlations, Estimates, Parameter, Status, correlations_of
from ...estimation._solver import Optimum, maximize
from .._delta import LEAST_GAIN
from .._estimate import point_estimates, with_errors
from .._search import ScoreSearch
from ._laplace import laplace_slopes
from ._marginal import HIGHEST_VARIANCE, MarginalLikelihood, MarginalLogLikelihood
from ._posterior import Posterior
from ._restricted import covariance_of_free, restricted_slope, variance_from_point

VARIANCE = "fitness_variance"

_FIRST_VARIANCE = 0.3
_MOST_LOSS = 1.0  # Of the corrected log-likelihood, in a step that should raise it.
_MOST_CORRECTIONS = 6
_LAST_CORRECTION = 1.0  # In standard errors. The step after one so short would be negligible.
_LARGE_DELTA = 30  # In mean weights. Beyond it, the search may be on its way to infinity.

# The 95% bound on a variance of 0 is where the log-likelihood has fallen by half of 1.96 squared.
_QUANTILE = 1.96
_BOUND_TOLERANCE = 0.1  # Of the logarithm of that fall.
_MOST_BOUND_STEPS = 12


@dataclass(frozen=True, kw_only=True)
class WithoutFitness:
    """The maximum of the likelihood without fitness, from which the search starts."""

    search: ScoreSearch
    x: Floats
    delta: float
    estimates: Estimates
    log_probabilities: Floats

    @property
    def params(self) -> dict[str, float]:
        """The parameters of the score, in the units of the search."""
        return self.search.params(self.x) | {"delta": self.delta}


@dataclass(frozen=True, kw_only=True)
class WithFitness:
    """The maximum with fitness. The parameters have the names that a search gives them."""

    estimates: Estimates
    log_probabilities: Floats
    posterior: Posterior
    params: dict[str, float]


def estimate_with_fitness(
    plain: WithoutFitness, *, variance: float | None, intervals: bool
) -> WithFitness:
    """Fit the score again with fitness, whose ``variance`` may be given.

    Without ``intervals``, a variance of 0 gets no bound, which would take several more searches.
    """
    search = plain.search
    is_held = plain.estimates.parameters["delta"].status in (Status.FIXED, Status.UNIDENTIFIED)
    delta = plain.delta if is_held or plain.delta == math.inf else None
    marginal = MarginalLikelihood(search, delta=delta, variance=variance)
    if variance == 0:
        return _at_zero(plain, marginal, Parameter(value=0.0, status=Status.FIXED))

    marginal, optimum = _maximize(plain, marginal)
    gain = optimum.log_likelihood.value - plain.estimates.log_likelihood
    if variance is None and not (optimum.x[-1] > 0 and gain > LEAST_GAIN):
        return _at_zero(plain, marginal, _profiled_zero(plain, marginal, intervals=intervals))
    if not math.isfinite(gain):
        raise ValueError(f"the scores of the {search.draws.role}s overflow; scale the weights down")
    return _inside(plain, marginal, optimum)


def _maximize(
    plain: WithoutFitness, marginal: MarginalLikelihood
) -> tuple[MarginalLikelihood, Optimum[MarginalLogLikelihood]]:
    """Search, and then look where Newton's method may have missed a higher point."""
    search = plain.search
    x = plain.x.copy()
    if "power" in search.names:
        # Without fitness, the fit explains the fittest nodes by too high a power.
        position = search.names.index("power")
        x[position] = min(x[position], 1)
    start = marginal.point(delta=min(plain.delta, _LARGE_DELTA), x=x, variance=_FIRST_VARIANCE)
    optimum = maximize(marginal.evaluate, start=start, within=marginal.range)

    if optimum.log_likelihood.value < plain.estimates.log_likelihood - LEAST_GAIN:
        start = marginal.point(delta=plain.delta, x=plain.x, variance=0)
        again = maximize(marginal.evaluate, start=start, within=marginal.range)
        if again.log_likelihood.value > optimum.log_likelihood.value:
            optimum = again

    if not marginal.holds_delta and marginal.params(optimum.x)["delta"] > _LARGE_DELTA:
        uniform = MarginalLikelihood(search, delta=math.inf, variance=marginal.held_variance)
        start = uniform.point(delta=0, x=optimum.x[1:-1], variance=optimum.x[-1])
        limit = maximize(uniform.evaluate, start=start, within=uniform.range)
        if limit.log_likelihood.value > optimum.log_likelihood.value - LEAST_GAIN:
            return uniform, replace(limit, iterations=optimum.iterations + limit.iterations)
    return marginal, optimum


def _at_zero(
    plain: WithoutFitness, marginal: MarginalLikelihood, variance: Parameter
) -> WithFitness:
    """The fit without fitness, with this account of the variance."""
    nodes = len(marginal.mixture.draws)
    posterior = Posterior(
        variance=variance.value,
        draws=marginal.mixture.draws,
        exposure=marginal.exposures(plain.params).at(np.zeros(nodes)).exposure,
        estimation_variance=np.zeros(nodes),
    )
    return WithFitness(
        estimates=plain.estimates.with_parameter(VARIANCE, variance),
        log_probabilities=plain.log_probabilities,
        posterior=posterior,
        params=plain.params,
    )


def _profiled_zero(
    plain: WithoutFitness, marginal: MarginalLikelihood, *, intervals: bool
) -> Parameter:
    """At 0 the curvature is that of a few hubs alone, so the bound is the profile likelihood's."""
    bound = math.nan
    if intervals:
        bound = _upper_bound(plain, delta=plain.delta if marginal.holds_delta else None)
    return variance_of_zero(plain.search.draws.role, bound=bound)


def variance_of_zero(role: str, *, bound: float) -> Parameter:
    """A variance that is estimated as 0, with the error that makes its interval reach ``bound``."""
    if bound == math.inf:
        return Parameter(
            value=math.nan, status=Status.UNIDENTIFIED, reason="the likelihood is flat"
        )
    return Parameter(
        value=0.0,
        stderr=float(bound) / _QUANTILE,
        status=Status.ON_BOUNDARY,
        reason=f"{role}s differ no more than chance explains",
    )


def _upper_bound(plain: WithoutFitness, *, delta: float | None) -> float:
    """Where the profile likelihood falls from a variance of 0 to the edge of a 95% interval."""
    low = 0.0
    high = math.inf
    variance = 1 / math.sqrt(plain.search.draws.count)
    for _ in range(_MOST_BOUND_STEPS):
        held = MarginalLikelihood(plain.search, delta=delta, variance=variance)
        start = held.point(delta=plain.delta, x=plain.x, variance=variance)
        profile = maximize(held.evaluate, start=start, within=held.range).log_likelihood
        slope = laplace_slopes(held, profile, coordinates=[len(start) - 1])[-1]
        fall = max(plain.estimates.log_likelihood - profile.value - slope * variance, LEAST_GAIN)
        ratio = _QUANTILE**2 / 2 / fall
        if abs(math.log(ratio)) < _BOUND_TOLERANCE:
            break
        if ratio < 1:
            high = variance
        elif variance == HIGHEST_VARIANCE:
            return math.inf
        else:
            low = variance
        # The fall is about proportional to the variance.
        variance = min(variance * min(ratio, 10), HIGHEST_VARIANCE)
        if not low < variance < high:
            variance = (low + high) / 2
    return variance


def _inside(
    plain: WithoutFitness, marginal: MarginalLikelihood, optimum: Optimum[MarginalLogLikelihood]
) -> WithFitness:
    """The estimates from a maximum whose variance is positive."""
    search = plain.search
    result = _corrected(marginal, optimum.log_likelihood)
    from_rates = marginal.variance_from_rates(result)
    x = result.point[1:-1]
    variance = _variance_estimate(float(result.point[-1]), marginal)
    flat = [
        name
        for name, curvature in zip(search.names, result.information.diagonal()[1:-1], strict=True)
        if abs(curvature) < LEAST_GAIN
        and plain.estimates.parameters[name].status is Status.UNIDENTIFIED
    ]
    parameters = point_estimates(search, x, result.conditional, flat)

    information = marginal.information_in_delta(result)
    of_score = information[:-1, :-1]
    if variance.status is Status.ESTIMATED and information[-1, -1] > 0:
        # The variance follows the others, which leaves them the Schur complement.
        cross = information[-1, :-1]
        of_score = of_score - np.outer(cross, cross / information[-1, -1])
    search.factors = result.exposed.fitness
    estimated, correlations = with_errors(
        search, x, result.conditional, parameters, information=of_score
    )
    parameters |= estimated | {VARIANCE: variance}

    names = ["delta", *search.names, VARIANCE]
    covariance = _covariance(result.information, [parameters[name] for name in names])
    if variance.status is Status.ESTIMATED:
        parameters[VARIANCE] = _with_variance(variance, covariance[-1, -1])
        correlations |= _correlations_of_variance(search, result, names, covariance)

    return WithFitness(
        estimates=Estimates(
            parameters=_reported(parameters, plain),
            log_likelihood=optimum.log_likelihood.value,
            correlations=correlations,
            converged=optimum.converged and result.is_settled,
            iterations=optimum.iterations,
        ),
        log_probabilities=result.conditional.log_probabilities,
        posterior=Posterior(
            variance=variance.value,
            draws=marginal.mixture.draws,
            exposure=result.exposed.exposure,
            estimation_variance=from_rates + variance_from_point(covariance, result.responses),
        ),
        params=marginal.params(result.point),
    )


def _corrected(
    marginal: MarginalLikelihood, maximum: MarginalLogLikelihood
) -> MarginalLogLikelihood:
    """Move from the maximum to allow for the spread of fitness that the other estimates absorb."""
    within = marginal.range
    is_free = (within.low < maximum.point) & (maximum.point < within.high)
    is_free &= maximum.information.diagonal() > LEAST_GAIN
    result = maximum
    for _ in range(_MOST_CORRECTIONS):
        point = result.point
        added = laplace_slopes(marginal, result, coordinates=np.flatnonzero(is_free).tolist())
        added[-1] += restricted_slope(
            covariance_of_free(result.information, is_free),
            responses=result.responses,
            variance=float(point[-1]),
        )
        # What is added bends at most as a multiple of log(variance) does. To take it so keeps a
        # step from going too far, which it would where a few hubs make up the slope.
        information = result.information.copy()
        information[-1, -1] += max(added[-1], 0) / point[-1]
        step = covariance_of_free(information, is_free) @ (result.gradient + added)

        moved = point + step
        if not ((within.low < moved) & (moved < within.high))[is_free].all():
            break
        trial = marginal.evaluate(moved)
        has_risen = trial.value + added @ step > result.value - _MOST_LOSS
        is_curved = covariance_of_free(trial.information, is_free).diagonal()[is_free].all()
        if not (has_risen and is_curved):
            break
        result = trial
        if step @ information @ step < _LAST_CORRECTION**2:
            break
    return result


def _variance_estimate(value: float, marginal: MarginalLikelihood) -> Parameter:
    if marginal.held_variance is not None:
        return Parameter(value=value, status=Status.FIXED)
    if value == HIGHEST_VARIANCE:
        return Parameter(value=value, status=Status.AT_SEARCH_LIMIT)
    return Parameter(value=value)


def _with_variance(parameter: Parameter, variance: float) -> Parameter:
    if variance > 0:
        return replace(parameter, stderr=math.sqrt(variance))
    return replace(parameter, status=Status.UNIDENTIFIED, reason="the likelihood is flat")


def _covariance(information: Floats, parameters: Sequence[Parameter]) -> Floats:
    """The covariance of a point. It is 0 for a coordinate that is held, on a bound or flat."""
    *of_score, variance = parameters
    is_free = [one.status is Status.ESTIMATED and one.stderr > 0 for one in of_score]
    is_free.append(variance.status is Status.ESTIMATED)
    return covariance_of_free(information, np.array(is_free))


def _correlations_of_variance(
    search: ScoreSearch, result: MarginalLogLikelihood, names: list[str], covariance: Floats
) -> Correlations:
    """Each coordinate rises with its parameter, but the user's delta depends on the power too."""
    jacobian = np.eye(len(names))
    if "power" in names and covariance[0, 0] > 0:
        delta = result.conditional.delta
        jacobian[0, names.index("power")] = delta / (1 + delta) * math.log(search.unit)
    correlations = correlations_of(names, jacobian @ covariance @ jacobian.T)
    return {pair: value for pair, value in correlations.items() if VARIANCE in pair}


def _reported(parameters: Mapping[str, Parameter], plain: WithoutFitness) -> dict[str, Parameter]:
    """The parameters that the fit without fitness reports, and the variance."""
    reported = {}
    for name, before in plain.estimates.parameters.items():
        reported[name] = before if before.status is Status.FIXED else parameters[name]
    return reported | {VARIANCE: parameters[VARIANCE]}
