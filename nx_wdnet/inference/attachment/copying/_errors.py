"""Turn the maximum of a search with copying into estimates with statuses and errors."""

import math
from dataclasses import replace

import numpy as np

from ...._util.types import Column, Floats
from ...estimation._estimates import Correlations, Parameter, Status, correlations_of
from ...estimation._solver import Optimum, invert_information
from ._likelihood import SampledLogLikelihood
from ._search import Search

_WEIGHTS = ("references", "citers")
_LOGARITHMS = ("affinity", "aging_scale")
_LEAST_INFORMATION = 1e-6  # On a change by a parameter's scale. With less, it has no effect.
_REASONS_AT_ZERO = {
    "aging": "old nodes are drawn no less than young ones",
    "references": "a target's references are drawn no more than other nodes",
    "citers": "a target's citers are drawn no more than other nodes",
    "selectivity": "a high score is no advantage in being copied",
}


def estimates_at(
    search: Search, optimum: Optimum[SampledLogLikelihood]
) -> tuple[dict[str, Parameter], Correlations]:
    """The searched parameters, and their correlations. The errors include the sampling's noise."""
    return _with_errors(search, optimum, _point_estimates(search, optimum))


def _point_estimates(
    search: Search, optimum: Optimum[SampledLogLikelihood]
) -> dict[str, Parameter]:
    """The value and the status of each parameter. Delta is still in the search's unit."""
    values = search.params(optimum.x)
    parameters = {}
    for i, name in enumerate(search.names):
        information = optimum.log_likelihood.information[i, i] * search.range.scale[i] ** 2
        slope = optimum.log_likelihood.gradient[i] * search.range.scale[i]
        is_low = optimum.x[i] == search.range.low[i]
        if abs(information) + abs(slope) < _LEAST_INFORMATION and name != "delta":
            # The value stays, since the other estimates and the likelihood were taken at it.
            status, reason = Status.UNIDENTIFIED, "the likelihood is flat"
        elif is_low and name in _REASONS_AT_ZERO:
            status, reason = Status.ON_BOUNDARY, _REASONS_AT_ZERO[name]
        elif is_low or optimum.x[i] == search.range.high[i]:
            status, reason = Status.AT_SEARCH_LIMIT, ""
        else:
            status, reason = Status.ESTIMATED, ""
        parameters[name] = Parameter(value=values[name], status=status, reason=reason)

    if search.fixed.get("power") == 0:
        parameters["delta"] = _without_part("strength plays no part")
    if all(values[name] == 0 for name in _WEIGHTS):
        parameters["selectivity"] = _without_part("no link is copied")
    return parameters


def _without_part(reason: str) -> Parameter:
    return Parameter(value=math.nan, status=Status.UNIDENTIFIED, reason=reason)


def _flat(parameter: Parameter) -> Parameter:
    return replace(parameter, status=Status.UNIDENTIFIED, reason="the likelihood is flat")


def _with_errors(
    search: Search,
    optimum: Optimum[SampledLogLikelihood],
    parameters: dict[str, Parameter],
) -> tuple[dict[str, Parameter], Correlations]:
    """Give errors to the parameters inside their ranges, and bring delta to the weights' unit."""
    parameters = dict(parameters)
    names = [name for name in search.names if parameters[name].status is Status.ESTIMATED]
    # With next to no copying, the curvature in selectivity is noise, and would spoil all errors.
    if "selectivity" in names:
        _, is_flat = _covariance(search, optimum, names)
        if is_flat[names.index("selectivity")]:
            names.remove("selectivity")
            parameters["selectivity"] = _flat(parameters["selectivity"])

    # A parameter of copying that is at 0 is uncertain too, where the likelihood curves down there.
    for name in (*_WEIGHTS, "selectivity"):
        if name not in search.names or parameters[name].status is not Status.ON_BOUNDARY:
            continue
        _, is_flat = _covariance(search, optimum, [*names, name])
        if not is_flat.any():
            names.append(name)
    covariance, is_flat = _covariance(search, optimum, names)

    # The delta method leads back from the logarithms. The user's delta is the search's times
    # unit**power, and that factor is applied last, since its square could overflow.
    values = search.params(optimum.x)
    jacobian = np.diag([values[name] if name in _LOGARITHMS else 1.0 for name in names])
    if "delta" in names and "power" in names:
        by_power = values["delta"] * math.log(search.score.unit)
        jacobian[names.index("delta"), names.index("power")] = by_power
    covariance = jacobian @ covariance @ jacobian.T

    for i, name in enumerate(names):
        if is_flat[i]:
            parameters[name] = _flat(parameters[name])
        else:
            parameters[name] = replace(parameters[name], stderr=math.sqrt(covariance[i, i]))
    if "delta" in search.names:
        delta = parameters["delta"]
        with np.errstate(over="ignore"):
            unit = float(np.float64(search.score.unit) ** values["power"])
        parameters["delta"] = replace(delta, value=delta.value * unit, stderr=delta.stderr * unit)
    return parameters, correlations_of(names, covariance)


def _covariance(
    search: Search, optimum: Optimum[SampledLogLikelihood], names: list[str]
) -> tuple[Floats, Column]:
    """The covariance of these estimates with the sampling's noise, and a mask of the flat ones."""
    positions = [search.names.index(name) for name in names]
    block = np.ix_(positions, positions)
    noise = optimum.log_likelihood.noise[block]
    covariance, is_flat = invert_information(optimum.log_likelihood.information[block])
    return covariance + covariance @ noise @ covariance, is_flat
