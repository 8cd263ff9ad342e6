"""Maximum likelihood for one score, with standard errors or the reason why there is none.

The parameters are called ``delta``, ``power``, ``aging``, ``aging_scale`` and ``affinity`` here.
Each fit gives them its own names.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._util.blas import one_blas_thread
from ..._util.types import Floats
from ..estimation._estimates import Correlations, Estimates, Parameter, Status, correlations_of
from ..estimation._solver import invert_information
from ._draws import NodeDraws
from ._fading import POWER_LAWS, STEEPEST_POWER
from ._likelihood import ScoreLogLikelihood
from ._search import HIGHEST_POWER, LOWEST_POWER, ScoreSearch

_LONGEST_SPAN = 1e25  # Of time, for an aging that is a power law.
_FLAT = "the likelihood is flat"
_NO_PART = "strength plays no part"


@dataclass(frozen=True, kw_only=True)
class ScoreFit:
    """The estimates of a score, and the logarithm of the probability that they give each draw."""

    estimates: Estimates
    log_probabilities: Floats

    # These tell where the search ended, for a fit that goes on from there. Without draws there is
    # no search.
    search: ScoreSearch | None = None
    x: Floats | None = None
    at_optimum: ScoreLogLikelihood | None = None
    flat: Sequence[str] = ()


def highest_value(parameter: str, aging: str | None) -> float:
    """The most at which a parameter of a score may be fixed."""
    if parameter == "power":
        return HIGHEST_POWER
    if parameter == "aging" and aging in POWER_LAWS:
        return STEEPEST_POWER
    return math.inf


def fit_score(
    draws: NodeDraws, *, names: Mapping[str, str], aging: str | None, fixed: Mapping[str, float]
) -> ScoreFit:
    """Estimate the parameters that are keys of ``names``. The others are not in the model.

    The values of ``names`` are what ``fixed`` and the result call them.
    """
    held = {own: fixed[name] for own, name in names.items() if name in fixed}
    if draws.count == 0:
        fit = _without_draws(list(names), role=draws.role)
    else:
        check_span(draws, aging=aging, scale=held.get("aging_scale"))
        with one_blas_thread():
            search = ScoreSearch(draws, names=list(names), aging=aging, fixed=held)
            fit = _estimate(search, list(names))
    estimates = fit.estimates
    for name, value in held.items():
        estimates = estimates.with_parameter(name, Parameter(value=value, status=Status.FIXED))
    return replace(fit, estimates=estimates.renamed(names))


def check_span(draws: NodeDraws, *, aging: str | None, scale: float | None) -> None:
    """Refuse a power law over too many orders of magnitude. ``scale`` is a fixed one, or None."""
    span = draws.clock[-1]
    if aging == "power" and span > _LONGEST_SPAN:
        raise ValueError(f"time spans {span:g} units, too many for aging='power'; scale it down")
    if scale is not None and not scale > span / _LONGEST_SPAN:
        raise ValueError(
            f"fixed has the aging's scale {scale:g}, but it must be above {span / _LONGEST_SPAN:g}"
        )


def _unidentified(reason: str, value: float = math.nan) -> Parameter:
    return Parameter(value=value, status=Status.UNIDENTIFIED, reason=reason)


def _without_draws(names: Sequence[str], *, role: str) -> ScoreFit:
    parameters = dict.fromkeys(names, _unidentified(f"no edge has a drawn {role}"))
    estimates = Estimates(parameters=parameters, log_likelihood=0.0)
    return ScoreFit(estimates=estimates, log_probabilities=np.empty(0))


def _estimate(search: ScoreSearch, names: Sequence[str]) -> ScoreFit:
    unlike = np.count_nonzero(search.likelihood.is_unlike)
    if search.fixed.get("affinity") == 0 and unlike:
        raise ValueError(f"fixed has affinity 0, but {unlike} edge(s) join different values")
    optimum = search.maximize()
    if not math.isfinite(optimum.log_likelihood.value):
        raise _no_likelihood(search)
    optimum, flat = search.probe_flat_directions(optimum)
    at_optimum = optimum.log_likelihood.full

    parameters = point_estimates(search, optimum.x, at_optimum, flat)
    estimated, correlations = with_errors(search, optimum.x, at_optimum, parameters)
    parameters |= estimated
    estimates = Estimates(
        parameters={name: parameters[name] for name in names},
        log_likelihood=at_optimum.value,
        correlations=correlations,
        converged=optimum.converged,
        iterations=optimum.iterations,
    )
    return ScoreFit(
        estimates=estimates,
        log_probabilities=at_optimum.log_probabilities,
        search=search,
        x=optimum.x,
        at_optimum=at_optimum,
        flat=flat,
    )


def _no_likelihood(search: ScoreSearch) -> ValueError:
    """The error for a likelihood that is 0, or cannot be computed, where the search starts."""
    role = search.draws.role
    if search.fixed.get("delta") == 0 and not search.likelihood.strengths.when_drawn.all():
        return ValueError(
            f"fixed gives the score 0 to a {role} of strength 0, but such nodes were drawn; "
            "fix a positive value, or leave it free"
        )
    return ValueError(f"the scores of the {role}s overflow; scale the weights down")


def _unit_of_delta(search: ScoreSearch, power: float) -> float:
    """The factor from the search's delta to one in the weights' own unit. It may be infinite."""
    with np.errstate(over="ignore"):
        return float(np.float64(search.unit) ** power)


def point_estimates(
    search: ScoreSearch, x: Floats, at_optimum: ScoreLogLikelihood, flat: list[str]
) -> dict[str, Parameter]:
    """The value and the status of each parameter, including those that the search held."""
    values = search.params(x)
    parameters = {name: Parameter(value=value) for name, value in values.items()}
    for i, name in enumerate(search.names):
        if name in flat:
            parameters[name] = _unidentified(_FLAT)
        elif x[i] in (search.range.low[i], search.range.high[i]):
            parameters[name] = _at_bound(name, values[name], is_low=x[i] == search.range.low[i])
    if search.aging == "shifted_power":
        parameters |= _limits_of_shifted_power(parameters, search)

    role = search.draws.role
    delta = at_optimum.delta
    if values["power"] == 0:
        parameters["delta"] = _unidentified(_NO_PART)
    elif at_optimum.drew_only_the_mean and "delta" not in search.fixed:
        parameters["delta"] = _unidentified(f"every drawn {role} had the mean strength")
        parameters["power"] = parameters["delta"]
    elif delta == math.inf:
        reason = f"{role}s are drawn no more than uniformly"
        parameters["delta"] = Parameter(value=delta, status=Status.ON_BOUNDARY, reason=reason)
        parameters["power"] = _unidentified(_NO_PART)
    elif delta == 0:
        reason = f"no drawn {role} had strength 0"
        parameters["delta"] = Parameter(value=delta, status=Status.ON_BOUNDARY, reason=reason)
    else:
        parameters["delta"] = Parameter(value=delta * _unit_of_delta(search, values["power"]))
    return parameters


def _at_bound(name: str, value: float, *, is_low: bool) -> Parameter:
    if name == "power":
        limits = f"{LOWEST_POWER:g} to {HIGHEST_POWER:g}"
        return Parameter(value=value, status=Status.AT_SEARCH_LIMIT, reason=limits)
    if name == "aging" and is_low:
        reason = "old nodes are drawn no less than young ones"
        return Parameter(value=value, status=Status.ON_BOUNDARY, reason=reason)
    if name == "affinity" and is_low:
        reason = "no edge joins different values"
        return Parameter(value=0.0, status=Status.ON_BOUNDARY, reason=reason)
    if name == "aging_scale" and is_low:
        reason = "far below every age, so the aging is a pure power of age"
        return Parameter(value=value, status=Status.AT_SEARCH_LIMIT, reason=reason)
    return Parameter(value=value, status=Status.AT_SEARCH_LIMIT)


def _limits_of_shifted_power(
    parameters: Mapping[str, Parameter], search: ScoreSearch
) -> dict[str, Parameter]:
    """What the exponent, at either end of its range, leaves of the scale."""
    exponent = parameters["aging"]
    scale = parameters["aging_scale"]
    if "aging_scale" not in search.names:
        return {}
    if exponent.value == 0:
        return {"aging_scale": _unidentified("age plays no part")}
    if exponent.status is not Status.AT_SEARCH_LIMIT:
        return {}
    # As both grow at a fixed ratio, the aging tends to an exponential with that rate.
    reason = "where the aging is nearly exponential; try aging='exponential'"
    return {
        "aging": replace(exponent, reason=reason),
        "aging_scale": replace(scale, caveat="only known as a multiple of the exponent"),
    }


def _names_with_errors(
    search: ScoreSearch, parameters: Mapping[str, Parameter], information: Floats
) -> list[str]:
    """The free parameters that are inside their ranges, and if possible a delta of 0."""
    searched = ["delta", *search.names]
    names = [
        name
        for name in searched
        if parameters[name].status is Status.ESTIMATED and name not in search.fixed
    ]
    delta = parameters["delta"]
    if delta.status is not Status.ON_BOUNDARY or delta.value != 0 or "delta" in search.fixed:
        return names
    # On a boundary the likelihood need not curve downwards.
    positions = [searched.index(name) for name in ["delta", *names]]
    _, is_flat = invert_information(information[np.ix_(positions, positions)])
    return names if is_flat.any() else ["delta", *names]


def with_errors(
    search: ScoreSearch,
    x: Floats,
    at_optimum: ScoreLogLikelihood,
    parameters: Mapping[str, Parameter],
    *,
    information: Floats | None = None,
) -> tuple[dict[str, Parameter], Correlations]:
    """Give errors to the parameters that are inside their ranges, taking the others as known.

    ``information`` is in delta and then in the search's parameters. By default it is the optimum's.
    """
    if information is None:
        information = at_optimum.information
    searched = ["delta", *search.names]

    names = _names_with_errors(search, parameters, information)
    positions = [searched.index(name) for name in names]
    block = np.ix_(positions, positions)

    # This is the sandwich formula, for a gradient whose variance exceeds the information.
    covariance, is_flat = invert_information(information[block])
    excess = search.overdispersion(x, at_optimum.delta)[block]
    covariance += covariance @ excess @ covariance

    # The delta method leads back from the logarithms, and from the unit of weight.
    # The user's delta is the search's times unit**power, so it depends on the power too. The
    # factor unit**power itself is applied last, since its square could overflow.
    values = search.params(x)
    jacobian = np.eye(len(names))
    for position, name in enumerate(names):
        if name in ("affinity", "aging_scale"):
            jacobian[position, position] = values[name]
    if "delta" in names and "power" in names:
        by_power = at_optimum.delta * math.log(search.unit)
        jacobian[names.index("delta"), names.index("power")] = by_power
    covariance = jacobian @ covariance @ jacobian.T

    estimated = {}
    for i, name in enumerate(names):
        if is_flat[i]:
            estimated[name] = _unidentified(_FLAT, value=parameters[name].value)
            continue
        stderr = math.sqrt(covariance[i, i])
        if name == "delta":
            stderr *= _unit_of_delta(search, values["power"])
        estimated[name] = replace(parameters[name], stderr=stderr)
    return estimated, correlations_of(names, covariance)
