"""Profile a noisy loss on the unit cube: how far can each parameter go and still fit?

A value is in a parameter's range if the loss, at its lowest over the other parameters, is within a
tolerance of the estimate's. So the range is the parameter's extent over all the points within that
tolerance. A minimisation for each value would cost many times the fit, and would chase noise.
Instead a smooth surface is fitted to all the trials so far, and new trials go where it says that a
range may end.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ..._util.types import Floats
from ._surface import Surface, likeliest_scales

Parameters = Callable[[Floats], Mapping[str, float]]

_CANDIDATES = 500
_LOG_STEP_BOUNDS = (math.log(0.01), math.log(0.4))
# A valley tends to go on as it came, so candidates lie at about these multiples of a known end.
_REACH_BOUNDS = (0.7, 1.5)
# A trial at the very end of a range would be on a valley's side, and not on its floor.
_TRIAL_SLACK = 0.3
# A point may miss the tolerance by so many standard errors of the surface, and still be tried.
_STDERRS_TO_TRY = 2.5
# It may miss by so many, and still count as within a range.
_STDERRS_TO_ACCEPT = 1.5
_FINAL_PASSES = 3
_LEAST_OFFSET = 1e-9
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class _Profile:
    """The search for the ends of the ranges around the estimate ``best``."""

    parameters: Parameters
    best: Floats
    tolerance: float
    rng: np.random.Generator

    def candidates(self, ends: Floats, tried: Floats) -> Floats:
        """The estimate, the ends so far, and random points near those and near earlier trials."""
        rng = self.rng
        reach = rng.uniform(*_REACH_BOUNDS, size=(_CANDIDATES, 1))
        onwards = self.best + reach * (rng.choice(ends, _CANDIDATES) - self.best)
        origins = np.vstack([onwards, rng.choice(tried, _CANDIDATES // 2)])
        steps = np.exp(rng.uniform(*_LOG_STEP_BOUNDS, size=(len(origins), 1)))
        moved = np.clip(origins + steps * rng.normal(size=origins.shape), 0, 1)
        return np.vstack([self.best, ends, moved])

    def outermost(
        self, surface: Surface, candidates: Floats, *, stderrs: float, slack: float
    ) -> Floats:
        """The candidates that fit with the lowest of each parameter, then those with the highest.

        Each is the best one within the share ``slack`` of the way back to the estimate, which is
        the first candidate.
        """
        log_losses, errors = surface.predict(candidates)
        limit = np.log(np.exp(log_losses[0]) + self.tolerance + _ROUNDING)
        fits = log_losses - stderrs * errors <= limit
        candidates = candidates[fits]
        log_losses = log_losses[fits]

        # There is a column for each end: how far a candidate goes in its direction.
        values = np.array([list(self.parameters(point).values()) for point in candidates])
        distances = np.hstack([values[0] - values, values - values[0]])
        is_far = distances >= (1 - slack) * distances.max(axis=0)
        chosen = np.where(is_far, log_losses[:, None], np.inf).argmin(axis=0)
        return candidates[chosen]


def profile_ranges(
    losses_at: Callable[[Floats], Floats],
    parameters: Parameters,
    *,
    best: Floats,
    points: Floats,
    losses: Floats,
    tolerance: float,
    rounds: int,
    rng: np.random.Generator,
) -> dict[str, tuple[float, float]]:
    """The lowest and highest value of each parameter that fits within ``tolerance`` of ``best``.

    ``losses_at`` gives a noisy loss, not negative, for each row of points; each round calls it with
    two points per parameter. ``parameters`` names the values that a point stands for, which need
    not be its coordinates. ``points`` and ``losses`` are the trials that are known already.
    """
    profile = _Profile(parameters=parameters, best=best, tolerance=tolerance, rng=rng)
    # The surface is of log(loss + offset), so that very bad fits do not sway it.
    offset = tolerance or _LEAST_OFFSET

    ends = best[None]
    for done in range(rounds + 1):
        log_losses = np.log(losses + offset)
        if done in (0, rounds // 2):
            scales = likeliest_scales(points, log_losses)
        surface = Surface(points, log_losses, scales)
        if done < rounds:
            candidates = profile.candidates(ends, tried=points)
            ends = profile.outermost(
                surface, candidates, stderrs=_STDERRS_TO_TRY, slack=_TRIAL_SLACK
            )
            points = np.vstack([points, ends])
            losses = np.append(losses, losses_at(ends))

    for _ in range(_FINAL_PASSES):
        candidates = profile.candidates(ends, tried=points)
        ends = profile.outermost(surface, candidates, stderrs=_STDERRS_TO_ACCEPT, slack=0)

    lowest, highest = np.split(ends, 2)
    return {
        name: (parameters(low)[name], parameters(high)[name])
        for name, low, high in zip(parameters(best), lowest, highest, strict=True)
    }
