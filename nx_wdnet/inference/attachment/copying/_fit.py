"""Estimate a score and the copying of links, with errors that allow for the hidden order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...._util.blas import one_blas_thread
from ...._util.memory import require_memory
from ...._util.progress import progress_bar
from ...._util.types import Column, Floats
from ...estimation._estimates import Correlations, Estimates, Parameter, Status, correlations_of
from ...estimation._solver import Optimum, invert_information
from .._draws import NodeDraws
from .._estimate import check_span
from ._likelihood import SampledLogLikelihood
from ._search import MOST_NOISE, CopyingSearch

#: The remarks that are worth a warning.
COPYING_TOPICS = ("noisy_orders",)

_BYTES_PER_NODE = 1000  # Most of this is for the totals of its two lists.
_BYTES_PER_DRAW = 1200  # This is for its sampled orders, and the offers to it.

_FEWEST_LINKS = 2
_WEIGHTS = ("references", "citers")
_LOGARITHMS = ("affinity", "aging_scale")
_LEAST_INFORMATION = 1e-6  # On a change by a parameter's scale. With less, it has no effect.
_REASONS_AT_ZERO = {
    "aging": "old nodes are drawn no less than young ones",
    "references": "a target's references are drawn no more than other nodes",
    "citers": "a target's citers are drawn no more than other nodes",
    "selectivity": "a high score is no advantage in being copied",
}


@dataclass(frozen=True, kw_only=True)
class CopyingFit:
    """The estimates, and the Monte Carlo error of their log-likelihood."""

    estimates: Estimates
    log_likelihood_error: float


def fit_copying(
    draws: NodeDraws,
    *,
    names: Mapping[str, str],
    aging: str | None,
    fixed: Mapping[str, float],
    rng: np.random.Generator,
    progress: bool = False,
    wants_likelihood: bool = True,
) -> CopyingFit:
    """Do as `fit_score`, for ``names`` that have the three parameters of copying too."""
    held = {own: fixed[name] for own, name in names.items() if name in fixed}
    _check(draws, names=names, held=held)
    check_span(draws, aging=aging, scale=held.get("aging_scale"))
    size = _BYTES_PER_NODE * len(draws.born) + _BYTES_PER_DRAW * draws.count
    require_memory(size, {"copying": True})

    with one_blas_thread(), progress_bar(progress, total=None, unit="round") as report:
        search = CopyingSearch(draws, names=list(names), aging=aging, fixed=held)
        optimum = search.maximize(rng, report=report)
        if not math.isfinite(optimum.log_likelihood.value):
            raise ValueError(f"the scores of the {draws.role}s overflow; scale the weights down")
        value = error = math.nan
        if wants_likelihood:
            value, error = search.likelihood.value(search.params(optimum.x), rng)

    parameters = _point_estimates(search, optimum)
    parameters, correlations = _with_errors(search, optimum, parameters)
    for name, given in held.items():
        parameters[name] = Parameter(value=given, status=Status.FIXED)
    estimates = Estimates(
        parameters={name: parameters[name] for name in names},
        log_likelihood=value,
        correlations=correlations,
        converged=optimum.converged,
        iterations=optimum.iterations,
        remarks=_remark_on_noise(search.relative_noise(optimum), error),
    )
    return CopyingFit(estimates=estimates.renamed(names), log_likelihood_error=error)


def _check(draws: NodeDraws, *, names: Mapping[str, str], held: Mapping[str, float]) -> None:
    pairs = draws.sender.astype(np.int64) * len(draws.born) + draws.ends
    repeats = len(pairs) - len(np.unique(pairs))
    if repeats:
        raise ValueError(
            f"copying=True needs a newcomer's targets to be distinct, but {repeats:,} edge(s) of G "
            "repeat another; merge the parallel edges"
        )
    if np.bincount(draws.sender[draws.is_drawn]).max(initial=0) < _FEWEST_LINKS:
        raise ValueError(
            "copying=True needs newcomers with at least two links to older nodes, since a first "
            "link is never copied, but G has none"
        )
    for name in ("delta", "affinity"):
        if held.get(name) == 0:
            raise ValueError(
                f"fixed has {names[name]} 0, but copying=True needs every score to be positive; "
                "fix a small positive value, or leave it free"
            )


def _point_estimates(
    search: CopyingSearch, optimum: Optimum[SampledLogLikelihood]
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


def _with_errors(
    search: CopyingSearch,
    optimum: Optimum[SampledLogLikelihood],
    parameters: dict[str, Parameter],
) -> tuple[dict[str, Parameter], Correlations]:
    """Give errors to the parameters inside their ranges, and bring delta to the weights' unit."""
    names = [name for name in search.names if parameters[name].status is Status.ESTIMATED]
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

    parameters = dict(parameters)
    for i, name in enumerate(names):
        if is_flat[i]:
            parameters[name] = replace(
                parameters[name], status=Status.UNIDENTIFIED, reason="the likelihood is flat"
            )
        else:
            parameters[name] = replace(parameters[name], stderr=math.sqrt(covariance[i, i]))
    if "delta" in search.names:
        delta = parameters["delta"]
        with np.errstate(over="ignore"):
            unit = float(np.float64(search.score.unit) ** values["power"])
        parameters["delta"] = replace(delta, value=delta.value * unit, stderr=delta.stderr * unit)
    return parameters, correlations_of(names, covariance)


def _covariance(
    search: CopyingSearch, optimum: Optimum[SampledLogLikelihood], names: list[str]
) -> tuple[Floats, Column]:
    """The covariance of these estimates with the sampling's noise, and a mask of the flat ones."""
    positions = [search.names.index(name) for name in names]
    block = np.ix_(positions, positions)
    noise = optimum.log_likelihood.noise[block]
    # Orders scatter less about their own mean than about the true one, by the mean's variance.
    covariance, is_flat = invert_information(optimum.log_likelihood.information[block] - noise)
    return covariance + covariance @ noise @ covariance, is_flat


def _remark_on_noise(relative_noise: float, error: float) -> dict[str, str]:
    of_likelihood = f"that of the log-likelihood is {error:,.1f}"
    if error == 0:
        of_likelihood = "the log-likelihood is exact"
    remarks = {
        "monte_carlo": "the order of links is sampled; the Monte Carlo error of an estimate is at "
        f"most {relative_noise:.2f} standard errors, and {of_likelihood}"
    }
    if relative_noise > 2 * MOST_NOISE:
        remarks["noisy_orders"] = (
            "the estimates depend markedly on the seed, because the hidden order of links holds "
            "most of what the data could say; the standard errors include that"
        )
    return remarks
