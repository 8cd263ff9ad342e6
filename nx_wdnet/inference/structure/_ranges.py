"""Profile a noisy loss on the unit box: how far can each parameter go and still fit?

A value is in a parameter's range if the loss, at its lowest over the other parameters, is within a
tolerance of the estimate's. So the range is the parameter's extent over all the points within that
tolerance. A minimisation for each value would cost many times the fit, and would chase noise.
Instead a smooth surface is fitted to all the trials so far, and new trials go where it says that a
range may end.
"""

from collections.abc import Callable, Mapping

import numpy as np

from ..._util.types import Floats
from ._surface import Surface, likeliest_scales

Parameters = Callable[[Floats], Mapping[str, float]]

_CANDIDATES, _STEPS = 600, (0.01, 0.4)
_FINAL_PASSES = 3
# Standard errors of the surface by which a point may miss, and yet be tried or be in a range.
_HOPE, _DOUBT = 1.5, 1.0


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

    def outermost(surface: Surface, ends: Floats, errors: float) -> Floats:
        """The points that fit with the lowest of each parameter, and those with the highest."""
        origins = np.vstack([rng.choice(rows, _CANDIDATES // 2) for rows in (ends, points)])
        steps = np.exp(rng.uniform(*np.log(_STEPS), (len(origins), 1)))
        moved = np.clip(origins + steps * rng.normal(size=origins.shape), 0, 1)
        candidates = np.vstack([best, ends, moved])
        estimate, error = surface.at(candidates)
        fitting = candidates[estimate - errors * error <= np.log(np.exp(estimate[0]) + tolerance)]
        values = np.array([list(parameters(point).values()) for point in fitting])
        return fitting[np.append(values.argmin(axis=0), values.argmax(axis=0))]

    ends = best[None]
    for done in range(rounds + 1):
        heights = np.log(losses + offset)
        if done in (0, rounds // 2):
            scales = likeliest_scales(points, heights)
        surface = Surface(points, heights, scales)
        if done < rounds:
            ends = outermost(surface, ends, _HOPE)
            points, losses = np.vstack([points, ends]), np.append(losses, losses_at(ends))
    for _ in range(_FINAL_PASSES):
        ends = outermost(surface, ends, _DOUBT)
    return {
        name: (parameters(low)[name], parameters(high)[name])
        for name, low, high in zip(parameters(best), *np.split(ends, 2), strict=True)
    }
