"""Estimate a score and the copying of links, with errors that allow for the hidden order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...._util.blas import one_blas_thread
from ...._util.memory import require_memory
from ...._util.progress import Report, progress_bar
from ...estimation._estimates import Estimates, Parameter, Status
from ...estimation._solver import Optimum
from .._draws import NodeDraws
from .._estimate import check_span
from ..fitness._checks import remark_on_gain, remark_on_rivals, variance_from_rounding
from ..fitness._estimate import VARIANCE, variance_of_zero
from ..fitness._fit import check_fixed_variance
from ..fitness._posterior import Posterior
from ._errors import estimates_at
from ._fitness_search import FitnessSearch
from ._likelihood import SampledLogLikelihood
from ._residuals import Residuals
from ._search import MOST_NOISE, CopyingSearch, Search, relative_noise

#: The remarks that are worth a warning.
COPYING_TOPICS = ("noisy_orders",)

_BYTES_PER_NODE = 1000  # Most of this is for the totals of its two lists.
_BYTES_PER_DRAW = 1200  # This is for its sampled orders, and the offers to it.
_BYTES_PER_FITNESS = 1000  # This is for how it responds to each parameter.

_FEWEST_LINKS = 2
_NEGLIGIBLE_VARIANCE = 1e-8  # A fitness of less variance changes no likelihood.


@dataclass(frozen=True, kw_only=True)
class CopyingFit:
    """The estimates, and the Monte Carlo error of their log-likelihood."""

    estimates: Estimates
    log_likelihood_error: float
    posterior: Posterior | None = None  # Of the nodes' fitness, if that is in the model.


def fit_copying(
    draws: NodeDraws,
    *,
    names: Mapping[str, str],
    aging: str | None,
    fixed: Mapping[str, float],
    rng: np.random.Generator,
    progress: bool = False,
    is_replicate: bool = False,
) -> CopyingFit:
    """Do as `fit_with_fitness`, for ``names`` that have the three parameters of copying too.

    A replicate gets only its estimates: no log-likelihood, and no test for fitness.
    """
    held = {own: fixed[name] for own, name in names.items() if name in fixed}
    _check(draws, names=names, held=held)
    check_fixed_variance(names, fixed)
    check_span(draws, aging=aging, scale=held.get("aging_scale"))
    node_bytes = _BYTES_PER_NODE + (_BYTES_PER_FITNESS if VARIANCE in names else 0)
    require_memory(node_bytes * len(draws.born) + _BYTES_PER_DRAW * draws.count, {"copying": True})

    with one_blas_thread(), progress_bar(progress, total=None, unit="round") as report:
        without_variance = {name: value for name, value in held.items() if name != VARIANCE}
        search = CopyingSearch(draws, names=list(names), aging=aging, fixed=without_variance)
        optimum = search.maximize(rng, report=report)
        if not math.isfinite(optimum.log_likelihood.value):
            raise ValueError(f"the scores of the {draws.role}s overflow; scale the weights down")
        params = search.params(optimum.x)
        value, error = (
            (math.nan, math.nan) if is_replicate else search.likelihood.value(params, rng)
        )
        fit = _fit_at(search, optimum, value=value, error=error)
        if VARIANCE in names:
            fit = _with_fitness(
                fit, search, optimum, variance=held.get(VARIANCE), rng=rng, report=report
            )
        if not is_replicate and VARIANCE not in held:
            remarks = _remark_on_fitness(search, optimum, has_fitness=VARIANCE in names, rng=rng)
            fit = replace(fit, estimates=fit.estimates.with_remarks(remarks))

    parameters = dict(fit.estimates.parameters)
    for name, given in held.items():
        parameters[name] = Parameter(value=given, status=Status.FIXED)
    estimates = replace(fit.estimates, parameters={name: parameters[name] for name in names})
    return replace(fit, estimates=estimates.renamed(names))


def _fit_at(
    search: Search, optimum: Optimum[SampledLogLikelihood], *, value: float, error: float
) -> CopyingFit:
    parameters, correlations = estimates_at(search, optimum)
    estimates = Estimates(
        parameters=parameters,
        log_likelihood=value,
        correlations=correlations,
        converged=optimum.converged,
        iterations=optimum.iterations,
        remarks=_remark_on_noise(relative_noise(optimum, search.range), error),
    )
    return CopyingFit(estimates=estimates, log_likelihood_error=error)


def _with_fitness(
    plain: CopyingFit,
    search: CopyingSearch,
    optimum: Optimum[SampledLogLikelihood],
    *,
    variance: float | None,
    rng: np.random.Generator,
    report: Report,
) -> CopyingFit:
    """Go on from the fit without fitness, and come back to it if the best variance is 0."""
    if variance is None or variance > _NEGLIGIBLE_VARIANCE:
        further = FitnessSearch(
            search,
            start=optimum.x,
            variance=variance,
            rng=rng,
            report=report,
            earlier_rounds=optimum.iterations,
        )
        found = further.maximize()
        if found is not None:
            has_value = not math.isnan(plain.estimates.log_likelihood)
            value, error = further.value() if has_value else (math.nan, math.nan)
            fit = _fit_at(further, found.optimum, value=value, error=error)
            return replace(fit, posterior=found.posterior)

    residuals = Residuals.of(search.likelihood, search.params(optimum.x), rng)
    parameter = variance_of_zero(search.score.draws.role, bound=residuals.upper_bound())
    posterior = Posterior(
        variance=parameter.value if variance is None else variance,
        draws=residuals.slopes + residuals.curvatures,
        exposure=residuals.curvatures,
        estimation_variance=np.zeros(len(residuals.slopes)),
    )
    estimates = plain.estimates.with_parameter(VARIANCE, parameter)
    return replace(plain, estimates=estimates, posterior=posterior)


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


def _remark_on_fitness(
    search: CopyingSearch,
    optimum: Optimum[SampledLogLikelihood],
    *,
    has_fitness: bool,
    rng: np.random.Generator,
) -> dict[str, str]:
    """Remark on a fitness that cannot be measured, or on one that the fit leaves out."""
    score = search.score
    if has_fitness:
        by_score = score.evaluate(optimum.x[: len(score.names)]).full
        return remark_on_rivals(score, by_score.log_probabilities, suffix="")
    params = search.params(optimum.x)
    harmless = variance_from_rounding(score, params)
    gain = Residuals.of(search.likelihood, params, rng).gain(harmless=harmless)
    return remark_on_gain(gain, role=score.draws.role, suffix="")


def _remark_on_noise(noise: float, error: float) -> dict[str, str]:
    of_likelihood = f"that of the log-likelihood is {error:,.1f}"
    if error == 0:
        of_likelihood = "the log-likelihood is exact"
    remarks = {
        "monte_carlo": "the order of links is sampled; the Monte Carlo error of an estimate is at "
        f"most {noise:.2f} standard errors, and {of_likelihood}"
    }
    if noise > 2 * MOST_NOISE:
        remarks["noisy_orders"] = (
            "the estimates depend markedly on the seed, because the hidden order of links holds "
            "most of what the data could say; the standard errors include that"
        )
    return remarks
