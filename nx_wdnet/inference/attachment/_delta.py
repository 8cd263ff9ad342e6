"""Find the best constant ``delta`` of a score, with the other parameters held.

Let ``own`` be the drawn node's ``strength**power``, and ``mean`` the mean of that over the
candidates, weighted by their aging and affinity. The part of the log-likelihood that depends on
delta is then the sum over the draws of ``log((own + delta) / (mean + delta))``. So the search needs
no further pass over the log. Distinct targets add a correction, which needs none either.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import optimize

from ..._util.types import Floats
from ..estimation._solver import LogLikelihood, SearchRange, maximize
from ._blocks import sum_in_blocks
from ._distinct import DistinctTargets

#: The log-likelihood by which a maximum must beat the ends of its range to be preferred to them.
LEAST_GAIN = 1e-6

# The likelihood may have several maxima, so the sign of its slope is first taken on this grid.
_LOG_DELTAS = np.linspace(math.log(1e-9), math.log(1e9), 11)
_LOG_TOLERANCE = 1e-9
_LOG_RANGE = SearchRange(low=_LOG_DELTAS[:1], high=_LOG_DELTAS[-1:], scale=np.array([2.0]))

_MOST_DRAWS_ON_GRID = 50_000  # Of more than this, evenly spaced ones stand for all.
_FAR_START = 100  # Newton's method leaves a boundary from this delta, or from its inverse.
_CLEAR_MAXIMUM = 10  # With so much information in log(delta), no boundary is a rival.


@dataclass(frozen=True, kw_only=True)
class DeltaLikelihood:
    """A draw has the probability ``baseline * (own + delta) / (mean + delta)``."""

    own: Floats
    mean: Floats
    log_baseline: Floats
    newcomers: DistinctTargets | None

    @cached_property
    def baseline(self) -> Floats:
        """Only distinct targets need this."""
        return np.exp(self.log_baseline)

    def best_delta(self) -> float:
        """The delta of the highest maximum, which is 0 or infinite on the boundary."""
        stride = math.ceil(len(self.own) / _MOST_DRAWS_ON_GRID)
        rough = _best_if_independent(
            own=np.ascontiguousarray(self.own[::stride]),
            mean=np.ascontiguousarray(self.mean[::stride]),
        )
        if stride == 1 and self.newcomers is None:
            return rough

        smallest = _smallest_delta(self.own)
        if rough == math.inf:
            if self._evaluate(_LOG_RANGE.high).gradient[0] >= 0:
                return math.inf
            rough = _FAR_START
        elif rough <= math.exp(_LOG_DELTAS[0]):
            if self._evaluate(_LOG_RANGE.low).gradient[0] <= 0:
                return smallest
            rough = 1 / _FAR_START
        optimum = maximize(self._evaluate, start=np.log([rough]), within=_LOG_RANGE)
        if optimum.log_likelihood.information[0, 0] < _CLEAR_MAXIMUM:
            for boundary in (math.inf, smallest):
                if self._value(boundary) + LEAST_GAIN >= optimum.log_likelihood.value:
                    return boundary
        return math.exp(optimum.x[0])

    def _value(self, delta: float) -> float:
        """The log-likelihood, up to a constant."""
        advantage = 1.0 if delta == math.inf else (self.own + delta) / (self.mean + delta)
        value = float(np.log(advantage).sum())
        if self.newcomers is not None:
            value += self.newcomers.correction(self.baseline * advantage).value
        return value

    def _evaluate(self, log_delta: Floats) -> LogLikelihood:
        """The same, with derivatives in log(delta)."""
        of_block = partial(self._evaluate_block, delta=math.exp(log_delta[0]))
        if self.newcomers is None:
            return sum_in_blocks(of_block, draws=len(self.own))
        return of_block(slice(None))

    def _evaluate_block(self, block: slice, *, delta: float) -> LogLikelihood:
        """Sum over some draws, or all if they are distinct, in forms that suit any delta."""
        own = self.own[block]
        mean = self.mean[block]
        own_score = own + delta
        mean_score = mean + delta
        advantage = own_score / mean_score
        own_share = delta / own_score
        slopes = own_share * (mean - own) / mean_score
        curvatures = slopes * (1 + slopes - 2 * own_share)

        value = float(np.log(advantage).sum())
        information = np.zeros((1, 1))
        if self.newcomers is not None:
            correction = self.newcomers.correction(self.baseline * advantage, slopes[None])
            value += correction.value
            information += correction.information
            slopes *= correction.multiplicities
            curvatures *= correction.multiplicities
        information -= curvatures.sum()
        if not np.isfinite(information).all():
            value = -math.inf
        return LogLikelihood(
            value=value, gradient=np.array([slopes.sum()]), information=information
        )


def _smallest_delta(own: Floats) -> float:
    """A node of strength 0 can be drawn only if delta is positive."""
    return 0.0 if own.all() else math.exp(_LOG_DELTAS[0])


def _best_if_independent(*, own: Floats, mean: Floats) -> float:
    """Compare all the maxima that the grid shows, and the boundaries."""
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
        smallest = _smallest_delta(own)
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
