"""Find the best constant ``delta`` of a score, with the other parameters held.

Let ``own`` be the drawn node's ``strength**power``, and ``mean`` the mean of that over the
candidates, weighted by their aging and affinity. The part of the log-likelihood that depends on
delta is then the sum over the draws of ``log((own + delta) / (mean + delta))``. So the search needs
no further pass over the log.
"""

import math

import numpy as np
from scipy import optimize

from ..._util.types import Floats

#: The log-likelihood by which a maximum must beat the ends of its range to be preferred to them.
LEAST_GAIN = 1e-6

# The likelihood may have several maxima, so the sign of its slope is first taken on this grid.
_LOG_DELTAS = np.linspace(math.log(1e-9), math.log(1e9), 11)
_LOG_TOLERANCE = 1e-9


def best_delta(*, own: Floats, mean: Floats) -> float:
    """The delta of the highest maximum, which is 0 or infinite on the boundary."""
    shortfall = mean - own

    def gain(delta: float) -> float:
        """The log-likelihood beyond that of an infinite delta, where strength plays no part."""
        return float(np.log((own + delta) / (mean + delta)).sum())

    def slope(log_delta: float) -> float:
        """The derivative in log(delta), in a form that does not cancel when delta is large."""
        delta = math.exp(log_delta)
        return float((shortfall / ((own + delta) * (mean + delta))).sum() * delta)

    slopes = [slope(log_delta) for log_delta in _LOG_DELTAS]
    best = math.inf
    gain_to_beat = LEAST_GAIN
    if slopes[0] <= 0:
        # A node of strength 0 can be drawn only if delta is positive.
        smallest = 0.0 if own.all() else math.exp(_LOG_DELTAS[0])
        gain_at_smallest = gain(smallest)
        if gain_at_smallest >= 0:
            best = smallest
            gain_to_beat = gain_at_smallest + LEAST_GAIN

    for i in range(len(slopes) - 1):
        rises_then_falls = 0 < slopes[i] < math.inf and -math.inf < slopes[i + 1] <= 0
        if not rises_then_falls:
            continue
        root = optimize.brentq(slope, _LOG_DELTAS[i], _LOG_DELTAS[i + 1], xtol=_LOG_TOLERANCE)
        delta = math.exp(root)
        gain_at_root = gain(delta)
        if gain_at_root > gain_to_beat:
            best = delta
            gain_to_beat = gain_at_root
    return best
