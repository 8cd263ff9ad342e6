"""Probabilities that are estimated by the shares of their outcomes."""

import math
from collections.abc import Mapping
from itertools import combinations

from ._estimates import Correlations, Estimates, Parameter, Status

_ROUNDING = 1e-9  # Fixed probabilities whose sum is this close to 1 leave nothing over.


def fit_shares(counts: Mapping[str, int], fixed: Mapping[str, float]) -> Estimates:
    """Fit a multinomial distribution. The outcomes that are not fixed share what those leave."""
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
                raise ValueError(
                    f"fixed={held} gives {name} no chance, but G has {count} such edge(s)"
                )
            log_likelihood += count * math.log(parameter.value)
        parameters[name] = parameter
    return Estimates(
        parameters=parameters,
        log_likelihood=log_likelihood,
        correlations=_correlations({name: counts[name] for name in free}),
        shares=tuple(counts),
    )


def fit_probability(
    name: str, *, successes: int, failures: int, failure_name: str, fixed: Mapping[str, float]
) -> Estimates:
    """Fit a binomial distribution. ``failure_name`` is the word for the other outcome in errors."""
    both = fit_shares({name: successes, failure_name: failures}, fixed)
    return Estimates(parameters={name: both.parameters[name]}, log_likelihood=both.log_likelihood)


def _share_of(remainder: float, *, count: int, trials: int) -> Parameter:
    share = count / trials
    if count in (0, trials):
        return Parameter(value=remainder * share, status=Status.ON_BOUNDARY)
    binomial_error = math.sqrt(share * (1 - share) / trials)
    return Parameter(value=remainder * share, stderr=remainder * binomial_error)


def _correlations(counts: Mapping[str, int]) -> Correlations:
    """Two shares of a multinomial have minus the root of the product of their odds."""
    trials = sum(counts.values())
    odds = {name: count / (trials - count) for name, count in counts.items() if 0 < count < trials}
    return {
        (first, second): -math.sqrt(odds[first] * odds[second])
        for first, second in combinations(odds, 2)
    }
