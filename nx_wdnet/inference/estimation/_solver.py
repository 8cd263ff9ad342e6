"""Newton's method within bounds, for likelihoods whose every evaluation is a pass over the data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ..._util.types import Column, Floats
from ..._util.warn import warn

_MAX_ITERATIONS = 200
_MAX_HALVINGS = 25

# The Newton decrement, gradient @ step, is twice the log-likelihood that a step should gain. It is
# also the squared distance to the maximum in standard errors, and each step about squares it.
_LAST_DECREMENT = 1e-5  # After a step this small, the next would be negligible.
_HARMLESS_DECREMENT = 1e-2  # A search that stalls here is within a tenth of a standard error.

_ROUNDING = 1e-12  # The relative error of a log-likelihood.
_NEGLIGIBLE_CHANGE = 1e-9  # Of the log-likelihood, as a parameter moves by its scale.
_TINY = 1e-100  # This keeps a parameter without information from a division by zero.

# These apply to the information once it is scaled to have ones on its diagonal.
_MIN_CURVATURE = 1e-10
_FLAT_CURVATURE = 1e-9
_FLAT_LOADING = 1e-4  # A parameter takes part in a flat direction if it has this much of it.


class ConvergenceWarning(RuntimeWarning):
    """The search for the maximum of a likelihood gave up before it got there."""


@dataclass(frozen=True, kw_only=True)
class LogLikelihood:
    """A log-likelihood at one point. The information is minus its matrix of second derivatives."""

    value: float
    gradient: Floats
    information: Floats


#: A model may derive from LogLikelihood to get more back from the point where the search ends.
Evaluation = TypeVar("Evaluation", bound=LogLikelihood)


@dataclass(frozen=True, kw_only=True)
class SearchRange:
    """The bounds of each parameter, and its ``scale``: a change in it that would matter."""

    low: Floats
    high: Floats
    scale: Floats


@dataclass(frozen=True, kw_only=True)
class Optimum(Generic[Evaluation]):
    """Where a search ended, and whether that is a maximum."""

    x: Floats
    log_likelihood: Evaluation
    converged: bool
    iterations: int


def maximize(
    evaluate: Callable[[Floats], Evaluation], *, start: Floats, within: SearchRange
) -> Optimum[Evaluation]:
    """Find a local maximum. This never warns, so that a fit of several searches can warn once."""
    x = start
    current = evaluate(x)
    if not np.isfinite(current.value):
        return Optimum(x=x, log_likelihood=current, converged=False, iterations=0)

    converged = False
    iterations = 0
    while iterations < _MAX_ITERATIONS:
        step = feasible_step(x, current, within)
        decrement = float(current.gradient @ step)
        if decrement < _LAST_DECREMENT**2:
            converged = True
            break

        iterations += 1
        accepted = _line_search(evaluate, x=x, step=step, value=current.value, within=within)
        previous_value = current.value
        if accepted is not None:
            x, current = accepted
        has_stalled = current.value <= previous_value
        if decrement < _LAST_DECREMENT or has_stalled:
            converged = decrement < _HARMLESS_DECREMENT
            break
    return Optimum(x=x, log_likelihood=current, converged=converged, iterations=iterations)


def warn_of_no_convergence(iterations: int) -> None:
    """Tell the user that a fit's search gave up."""
    warn(
        f"the fit did not converge in {iterations} Newton step(s), so the estimates may not be at "
        "the maximum of the likelihood, and their errors may be wrong",
        ConvergenceWarning,
    )


def feasible_step(x: Floats, current: LogLikelihood, within: SearchRange) -> Floats:
    """Newton's step in the parameters that matter and that no bound holds back."""
    at_low = x <= within.low
    at_high = x >= within.high
    gradient = current.gradient
    is_held = (at_low & (gradient <= 0)) | (at_high & (gradient >= 0))
    is_free = ~is_held & (np.abs(gradient) * within.scale > _NEGLIGIBLE_CHANGE)
    while True:
        step = _newton_step(current, is_free)
        # Through its correlations, a parameter can be pushed out though its gradient points in.
        is_blocked = (at_low & (step < 0)) | (at_high & (step > 0))
        if not is_blocked.any():
            return step
        is_free &= ~is_blocked


def _newton_step(current: LogLikelihood, is_free: Column) -> Floats:
    """Solve ``information @ step = gradient`` for the free parameters.

    Each curvature is taken by its size, so the step goes uphill even where the sign is wrong.
    """
    sizes, curvatures, axes = _principal_axes(current.information[np.ix_(is_free, is_free)])
    slopes = axes.T @ (current.gradient[is_free] / sizes)
    along_axes = slopes / np.maximum(np.abs(curvatures), _MIN_CURVATURE)
    step = np.zeros(len(is_free))
    step[is_free] = axes @ along_axes / sizes
    return step


def _line_search(
    evaluate: Callable[[Floats], Evaluation],
    *,
    x: Floats,
    step: Floats,
    value: float,
    within: SearchRange,
) -> tuple[Floats, Evaluation] | None:
    """Halve the step until the log-likelihood does not fall below ``value``, or give up."""
    longest = within.scale + np.abs(x)
    step = step / max(1, np.max(np.abs(step) / longest))
    for _ in range(_MAX_HALVINGS):
        trial = np.clip(x + step, within.low, within.high)
        at_trial = evaluate(trial)
        if at_trial.value >= value - _ROUNDING * abs(value):
            return trial, at_trial
        step /= 2
    return None


def _principal_axes(information: Floats) -> tuple[Floats, Floats, Floats]:
    """The roots of the diagonal, and the eigenvalues and eigenvectors once it is scaled by them.

    The scaling frees the thresholds above from the units of the parameters.
    """
    sizes = np.sqrt(np.abs(np.diag(information))) + _TINY
    curvatures, axes = np.linalg.eigh(information / np.outer(sizes, sizes))
    return sizes, curvatures, axes


def invert_information(information: Floats) -> tuple[Floats, Column]:
    """The covariance, and a mask of the parameters along which the likelihood is flat.

    Flat directions are left out of the inverse, so the other parameters keep their errors.
    """
    sizes, curvatures, axes = _principal_axes(information)
    is_curved = curvatures > _FLAT_CURVATURE
    curved_axes = axes[:, is_curved]
    scaled_inverse = (curved_axes / curvatures[is_curved]) @ curved_axes.T
    is_flat = np.abs(axes[:, ~is_curved]).max(axis=1, initial=0) > _FLAT_LOADING
    return scaled_inverse / np.outer(sizes, sizes), is_flat
