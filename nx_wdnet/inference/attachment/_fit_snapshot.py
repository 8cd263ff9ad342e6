"""Fit linear preferential attachment to a graph without times, with errors by simulation."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..._util.checks import show
from ..._util.types import Floats
from ...generators.attachment._pa_arguments import SCENARIOS
from ...graph._array_graph import ArrayGraph
from ...graph._caller import CallerGraph
from ..estimation._estimates import Estimates, Parameter, Status, correlations_of
from ..history._recorded import RecordedSteps
from ._pa_model import count_draws, model_for
from ._pa_result import PAFit
from ._snapshot import degree_misfits, snapshot_estimates

_BOOTSTRAPS = 50
_MOST_BOOTSTRAP_STEPS = 100_000

# A misfit may be so many standard deviations above the mean of the model's own graphs, which is
# a lot because its distribution has a long tail.
_MOST_MISFIT = 5
_ROUNDING = 1e-9


def fit_snapshot(caller: CallerGraph, weight: Hashable | None) -> PAFit:
    """Do the work of `fit_pa` for ``time=None``."""
    graph = caller.graph
    _check_graph(caller, weight)
    steps = graph.number_of_edges() - 1
    params = snapshot_estimates(graph)
    if params["beta"] < 1 and np.array_equal(np.unique(graph.source), np.unique(graph.target)):
        raise ValueError(
            "every node of G is both a source and a target, so a snapshot cannot tell alpha from "
            "gamma; the model leaves many nodes with edges on one side only"
        )

    model = model_for(params)
    simulated_steps = min(steps, _MOST_BOOTSTRAP_STEPS)
    refits = []
    misfits = []
    for seed in range(_BOOTSTRAPS):
        simulated = model.generate(simulated_steps, seed=seed, create_using=ArrayGraph)
        refit = snapshot_estimates(simulated)
        refits.append(refit)
        # Each simulated graph is held to its own refit, since G is held to a fit to itself.
        misfits.append(degree_misfits(simulated, refit))

    estimates = _with_errors(params, refits, shrinkage=math.sqrt(simulated_steps / steps))
    for side, misfit in degree_misfits(graph, params).items():
        usual = np.array([row[side] for row in misfits])
        estimates = _check_misfit(estimates, side=side, misfit=misfit, usual=usual)
    estimates.warn_of_doubts(parameters=["delta_in", "delta_out"])
    return PAFit(
        params=estimates.values,
        stderr=estimates.stderr,
        notes=estimates.notes,
        log_likelihood=estimates.log_likelihood,
        model=model,
        initial_graph=ArrayGraph([0], [1]),
        steps=steps,
        weight=None,
        draws=count_draws(params, steps),
        free_parameters=estimates.free_parameters,
        _estimates=estimates,
    )


def _check_graph(caller: CallerGraph, weight: Hashable | None) -> None:
    """Refuse a graph that the plain linear model cannot have grown."""
    graph = caller.graph
    if not graph.directed:
        raise ValueError("G must be directed for a snapshot fit (time=None); give the edges' times")
    recorded = RecordedSteps.of(graph)
    if recorded is not None:
        recorded.refuse_replies(remedy="fit it with its times and reply_within=0")
        if recorded.has_shared_steps():
            raise ValueError("G grew by several edges a step, which time=None does not cover")
        recorded.warn_of_missing_steps()
    if (caller.weights != 1).any():
        raise ValueError(
            f"a snapshot fit (time=None) is of the unweighted model, but weight={show(weight)} has "
            "values other than 1; pass weight=None to ignore them"
        )
    if graph.number_of_edges() < 2:
        raise ValueError(f"G has {graph.number_of_edges()} edge(s), so there is nothing to fit")


def _with_status(name: str, value: float) -> Parameter:
    if name in ("xi", "rho"):
        return Parameter(value=value, status=Status.FIXED, reason="in a snapshot fit")
    if math.isnan(value):
        reason = "no node has a degree above 1 on that side"
        return Parameter(value=value, status=Status.UNIDENTIFIED, reason=reason)
    bounds = (0, 1) if name in SCENARIOS else (0, math.inf)
    if value in bounds:
        return Parameter(value=value, status=Status.ON_BOUNDARY)
    return Parameter(value=value)


def _with_errors(
    params: dict[str, float], refits: list[dict[str, float]], *, shrinkage: float
) -> Estimates:
    """Take the errors from the spread of the refits, times ``shrinkage`` if G is the larger."""
    parameters = {}
    samples = {}
    for name, value in params.items():
        parameter = _with_status(name, value)
        if parameter.status is Status.ESTIMATED:
            sample = np.array([refit[name] for refit in refits])
            if np.isfinite(sample).all():
                parameter = replace(parameter, stderr=float(sample.std(ddof=1)) * shrinkage)
                samples[name] = sample
            else:
                reason = "graphs of this size give no finite estimate at times"
                parameter = replace(parameter, status=Status.UNIDENTIFIED, reason=reason)
        parameters[name] = parameter

    correlations = {}
    if len(samples) > 1:
        correlations = correlations_of(list(samples), np.cov(list(samples.values())))
    return Estimates(
        parameters=parameters,
        log_likelihood=math.nan,
        correlations=correlations,
        shares=tuple(SCENARIOS),
    )


def _check_misfit(estimates: Estimates, *, side: str, misfit: float, usual: Floats) -> Estimates:
    """Add a caveat to a delta if G's degrees on its side fit far worse than the model's own."""
    if not misfit > usual.mean() + _MOST_MISFIT * usual.std(ddof=1) + _ROUNDING:
        return estimates
    caveat = (
        f"unreliable: the {side}-degrees do not fit the model (distance {misfit:.2f}; "
        f"its own graphs have {usual.mean():.2f})"
    )
    name = f"delta_{side}"
    return estimates.with_parameter(name, replace(estimates.parameters[name], caveat=caveat))
