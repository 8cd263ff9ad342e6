"""Probabilities that are estimated by the shares of their outcomes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ._estimates import Correlations, Estimates, Parameter, Status, correlations_of

_ROUNDING = 1e-9  # Fixed probabilities whose sum is this close to 1 leave nothing over.


def fit_shares(
    counts: Mapping[str, float],
    fixed: Mapping[str, float],
    *,
    doubts: Sequence[Mapping[str, float]] = (),
) -> Estimates:
    """Fit a multinomial distribution. The outcomes that are not fixed share what those leave.

    The counts may be estimates. Each of ``doubts`` is then an independent error of theirs, as the
    change that one standard deviation of it makes in each.
    """
    held = {name: fixed[name] for name in counts if name in fixed}
    free = [name for name in counts if name not in held]
    remainder = 1 - math.fsum(held.values())
    if abs(remainder) < _ROUNDING:
        remainder = 0.0
    if remainder < 0 or (remainder > 0 and not free):
        raise ValueError(f"the probabilities in fixed must allow a sum of 1, got {held}")

    trials = sum(counts[name] for name in free)
    parameters = {}
    log_likelihood = 0.0
    for name, count in counts.items():
        if name in held:
            parameter = Parameter(value=held[name], status=Status.FIXED)
        elif trials == 0:
            parameter = Parameter(value=remainder * (1 / len(free)), status=Status.ON_BOUNDARY)
        else:
            parameter = _share_of(remainder, count=count, trials=trials)
        if count > 0:
            if parameter.value == 0:
                edges = math.ceil(count)
                raise ValueError(
                    f"fixed={held} gives {name} no chance, but G has {edges} such edge(s)"
                )
            log_likelihood += count * math.log(parameter.value)
        parameters[name] = parameter
    estimates = Estimates(
        parameters=parameters,
        log_likelihood=log_likelihood,
        correlations=_correlations({name: counts[name] for name in free}),
        shares=tuple(counts),
    )
    return _with_doubts(estimates, doubts, trials=trials, remainder=remainder)


def _with_doubts(
    estimates: Estimates, doubts: Sequence[Mapping[str, float]], *, trials: float, remainder: float
) -> Estimates:
    """Add the errors of the counts to the covariance of the shares, by the delta method."""
    parameters = estimates.parameters
    names = [name for name in parameters if parameters[name].status is Status.ESTIMATED]
    if not doubts or not names:
        return estimates
    positions = [list(parameters).index(name) for name in names]
    covariance = estimates.covariance()[np.ix_(positions, positions)]
    shares = np.array([parameters[name].value for name in names])
    for doubt in doubts:
        in_counts = np.array([doubt.get(name, 0.0) for name in names])
        in_shares = (remainder * in_counts - shares * in_counts.sum()) / trials
        covariance += np.outer(in_shares, in_shares)
    for i, name in enumerate(names):
        widened = replace(parameters[name], stderr=math.sqrt(covariance[i, i]))
        estimates = estimates.with_parameter(name, widened)
    return replace(estimates, correlations=correlations_of(names, covariance))


def fit_probability(
    name: str, *, successes: int, failures: int, failure_name: str, fixed: Mapping[str, float]
) -> Estimates:
    """Fit a binomial distribution. ``failure_name`` is the word for the other outcome in errors."""
    both = fit_shares({name: successes, failure_name: failures}, fixed)
    return Estimates(parameters={name: both.parameters[name]}, log_likelihood=both.log_likelihood)


def _share_of(remainder: float, *, count: float, trials: float) -> Parameter:
    share = count / trials
    if count in (0, trials):
        return Parameter(value=remainder * share, status=Status.ON_BOUNDARY)
    binomial_error = math.sqrt(share * (1 - share) / trials)
    return Parameter(value=remainder * share, stderr=remainder * binomial_error)


def _correlations(counts: Mapping[str, float]) -> Correlations:
    """Two shares of a multinomial have minus the root of the product of their odds."""
    trials = sum(counts.values())
    odds = {name: count / (trials - count) for name, count in counts.items() if 0 < count < trials}
    return {
        (first, second): -math.sqrt(odds[first] * odds[second])
        for first, second in combinations(odds, 2)
    }
