"""Newton's method within bounds, for likelihoods whose every evaluation is a pass over the data."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._util.types import Column, Floats

_CLOSE = 1e-5  # the gain of a step, in log-likelihood, after which the next would be negligible
_MOST_STEPS, _MOST_HALVINGS = 200, 25


class Height(NamedTuple):
    """A log-likelihood with its derivatives, and whatever else the caller wants back."""

    value: float
    gradient: Floats
    information: Floats
    rest: Any = None


def _direction(here: Height, free: Column) -> Floats:
    """Uphill, even where the curvature has the wrong sign."""
    information = here.information[np.ix_(free, free)]
    sizes = np.sqrt(np.abs(np.diag(information))) + 1e-100
    curvatures, axes = np.linalg.eigh(information / np.outer(sizes, sizes))
    along = axes.T @ (here.gradient[free] / sizes) / np.maximum(np.abs(curvatures), 1e-10)
    step = np.zeros(len(free))
    step[free] = axes @ along / sizes
    return step


def maximise(
    height: Callable[[Floats], Height], start: Floats, low: Floats, high: Floats, scale: Floats
) -> tuple[Floats, Height]:
    """A local maximum. No step is longer than ``scale`` plus the distance from 0."""
    x, here = start, height(start)
    for _ in range(_MOST_STEPS if np.isfinite(here.value) else 0):
        free = ~(((x <= low) & (here.gradient <= 0)) | ((x >= high) & (here.gradient >= 0)))
        free &= np.abs(here.gradient) * scale > 1e-9
        step = _direction(here, free)
        while (blocked := ((x <= low) & (step < 0)) | ((x >= high) & (step > 0))).any():
            free &= ~blocked
            step = _direction(here, free)
        if (gain := here.gradient @ step) < _CLOSE**2:
            break
        step /= max(1, np.max(np.abs(step) / (scale + np.abs(x))))
        for _ in range(_MOST_HALVINGS):
            trial = np.clip(x + step, low, high)
            there = height(trial)
            if there.value >= here.value - 1e-12 * abs(here.value):
                break
            step /= 2
        else:
            break
        is_stuck = there.value <= here.value
        x, here = trial, there
        if gain < _CLOSE or is_stuck:
            break
    return x, here


def covariance(information: Floats) -> tuple[Floats, Column]:
    """The inverse, and a mask of the parameters along which the likelihood is flat."""
    sizes = np.sqrt(np.abs(np.diag(information))) + 1e-100
    curvatures, axes = np.linalg.eigh(information / np.outer(sizes, sizes))
    curved = curvatures > 1e-9
    inverse = axes[:, curved] / curvatures[curved] @ axes[:, curved].T
    return inverse / np.outer(sizes, sizes), (np.abs(axes[:, ~curved]) > 1e-4).any(axis=1)
