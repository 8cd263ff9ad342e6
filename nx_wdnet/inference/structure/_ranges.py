"""Profile a noisy loss on the unit box: how far can each parameter go and still fit?

A value is in a parameter's range if the loss, at its lowest over the other parameters, is within a
tolerance of the estimate's. So the range is the parameter's extent over all the points within that
tolerance. A minimisation for each value would cost many times the fit, and would chase noise.
Instead a smooth surface is fitted to all the trials so far, and new trials go where it says that a
range may end.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ..._util.types import Floats
from ._surface import Surface, likeliest_scales

Parameters = Callable[[Floats], Mapping[str, float]]

_CANDIDATES, _LOG_STEPS = 500, (math.log(0.01), math.log(0.4))
_REACH = (0.7, 1.5)  # a valley tends to go on as it came
_SLACK = 0.3  # a trial at the very end would be on a valley's side, not on its floor
_FINAL_PASSES = 3
# Standard errors of the surface by which a point may miss, and yet be tried or be in a range.
_HOPE, _DOUBT = 2.5, 1.5


def profile_ranges(
    losses_at: Callable[[Floats], Floats],
    parameters: Parameters,
    best: Floats,
    trials: tuple[Floats, Floats],
    tolerance: float,
    rounds: int,
    rng: np.random.Generator,
) -> dict[str, tuple[float, float]]:
    """The lowest and highest value of each parameter that fits within ``tolerance`` of ``best``.

    ``losses_at`` gives a noisy loss, not negative, for each row of points; each round calls it with
    two points per parameter. ``parameters`` names the values that a point stands for, which need
    not be its coordinates. ``trials`` are the points and losses that are known already.
    """
    points, losses = trials
    offset = tolerance or 1e-9  # the surface is of log(loss + offset), so bad fits do not sway it

    def outermost(surface: Surface, ends: Floats, errors: float, slack: float = 0) -> Floats:
        """The points that fit with the lowest of each parameter, and those with the highest.

        Each is the best one within the share ``slack`` of the way back to the estimate.
        """
        reach = rng.uniform(*_REACH, (_CANDIDATES, 1))
        onwards = best + reach * (rng.choice(ends, _CANDIDATES) - best)
        origins = np.vstack([onwards, rng.choice(points, _CANDIDATES // 2)])
        steps = np.exp(rng.uniform(*_LOG_STEPS, (len(origins), 1)))
        moved = np.clip(origins + steps * rng.normal(size=origins.shape), 0, 1)
        candidates = np.vstack([best, ends, moved])
        estimate, error = surface.at(candidates)
        fits = estimate - errors * error <= np.log(np.exp(estimate[0]) + tolerance + 1e-12)
        values = np.array([list(parameters(point).values()) for point in candidates[fits]])
        gains = np.hstack([values[0] - values, values - values[0]])
        far = gains >= (1 - slack) * gains.max(axis=0)
        return candidates[fits][np.where(far, estimate[fits, None], np.inf).argmin(axis=0)]

    ends = best[None]
    for done in range(rounds + 1):
        heights = np.log(losses + offset)
        if done in (0, rounds // 2):
            scales = likeliest_scales(points, heights)
        surface = Surface(points, heights, scales)
        if done < rounds:
            ends = outermost(surface, ends, _HOPE, _SLACK)
            points, losses = np.vstack([points, ends]), np.append(losses, losses_at(ends))
    for _ in range(_FINAL_PASSES):
        ends = outermost(surface, ends, _DOUBT)
    return {
        name: (parameters(low)[name], parameters(high)[name])
        for name, low, high in zip(parameters(best), *np.split(ends, 2), strict=True)
    }
