"""The likelihood of draws in proportion to ``(strength**power + delta) * aging * affinity``.

A draw adds ``log(w) - log(W)`` to it, where w is the drawn node's score and W is the total score of
the candidates. With subscripts for derivatives in the parameters i and j, it therefore adds

    to the gradient      w_i / w  -  W_i / W,
    to the information   W_ij / W  -  W_i * W_j / W**2  -  (log w)_ij.

Derivatives in the affinity are by its logarithm.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..._util.types import Floats
from ..estimation._solver import LogLikelihood
from ._delta import best_delta
from ._draws import NodeDraws
from ._fading import fading
from ._totals import Moments

# These are rows of `Moments.totals`. The derivatives of strength**power in the power follow them.
_COUNT = 0
_STRENGTH = 1

_NO_STRENGTH = 1e-150  # A mean below this is 0, which the kernel's sums never quite are.
_CANCELLATION = 1e-12  # A difference of two totals that is relatively so small is rounding.

# These are the relative errors of a mean strength.
_MEAN_TOLERANCE = 1e-9
_MEAN_TOLERANCE_WITH_AGING = 1e-7


@dataclass(frozen=True, kw_only=True)
class ScoreLogLikelihood(LogLikelihood):
    """The derivatives are in delta, and then in the parameters that were asked for."""

    delta: float
    log_probabilities: Floats  # Of each draw.
    drew_only_the_mean: bool  # Every drawn node had the mean strength, so delta has no effect.


@dataclass(frozen=True, kw_only=True)
class _TotalScore:
    """The total score W of each draw's candidates, from sums as `Moments.totals` gives them."""

    of_all: Floats
    of_unlike: Floats  # This is the part from the nodes whose kind is not the sender's.
    delta: float

    def derivative(self, *by: str) -> Floats | float:
        """Differentiate W once by each parameter that is named."""
        by_delta = by.count("delta")
        by_power = by.count("power")
        by_aging = by.count("aging")
        if by_aging >= self.of_all.shape[1]:
            return 0.0
        # The affinity is a factor of the unlike nodes' scores alone, and it is its own derivative.
        totals = self.of_unlike if "affinity" in by else self.of_all
        sums = totals[:, by_aging]

        if self.delta == math.inf:  # Strength plays no part, so its factor is taken as 1.
            return 0.0 if by_delta or by_power else sums[_COUNT]
        if by_delta == 0 and by_power == 0:
            return sums[_STRENGTH] + self.delta * sums[_COUNT]
        if by_delta == 0:
            return sums[_STRENGTH + by_power]
        if by_delta == 1 and by_power == 0:
            return sums[_COUNT]
        return 0.0


class ScoreLikelihood:
    """The likelihood of one score, as a function of its parameters.

    Strengths are in ``unit``, and delta in ``unit**power``, so that a search does not depend on the
    scale of the weights.
    """

    def __init__(self, draws: NodeDraws, *, aging: str | None, unit: float) -> None:
        self._aging = aging
        self.strengths = draws.strengths(unit)
        nodes = draws.ends[draws.is_drawn]

        now = _time_of_newest_candidate(draws) if aging == "exponential" else draws.clock
        self._span = float(now[-1])
        self.ages = now[draws.period[draws.is_drawn]] - draws.clock[draws.born[nodes]]
        # The logarithm of the drawn node's aging is minus the parameter times this.
        self._age_term = np.log1p(self.ages) if aging == "power" else self.ages

        self._moments = Moments(draws, now=now)
        self._moments_by_kind = None
        self.is_unlike = np.zeros(len(nodes), dtype=bool)  # The node's kind is not its sender's.
        if draws.kinds is not None:
            self._moments_by_kind = Moments(draws, now=now, by_kind=True)
            self.is_unlike = draws.kinds[nodes] != draws.kinds[draws.sender[draws.is_drawn]]

    def evaluate(
        self, params: Mapping[str, float], *, varied: Sequence[str], expected: bool = False
    ) -> ScoreLogLikelihood:
        """Evaluate at a ``power``, ``aging``, ``affinity`` and ``delta``, by default the best.

        ``varied`` names the parameters besides delta in which derivatives are wanted. The
        information is the observed one. With ``expected`` it is the sum of the outer products of
        the draws' gradients, which is positive away from the maximum too.
        """
        orders = 3 if "power" in varied else 1
        # Scores may overflow at a trial point, which then gets the value minus infinity.
        with np.errstate(all="ignore"):
            own = _powers(self.strengths.when_drawn, params["power"], orders)
            totals, of_unlike = self._totals(params, orders)

            # Where no candidate has any strength, a draw is uniform for every positive delta.
            # Giving each the strength 1 says the same, and holds at delta = 0 too.
            uniform = np.flatnonzero(totals[_STRENGTH, 0] < _NO_STRENGTH * totals[_COUNT, 0])
            own[0, uniform] = 1
            for sums in (totals, of_unlike):
                sums[_STRENGTH][:, uniform] = sums[_COUNT][:, uniform]

            candidates = totals[_COUNT, 0]  # Each counts by its aging and affinity.
            mean = totals[_STRENGTH, 0] / candidates
            delta = params.get("delta")
            if delta is None:
                delta = best_delta(own=own[0], mean=mean)

            advantage = 1 if delta == math.inf else (own[0] + delta) / (mean + delta)
            log_probabilities = np.log(advantage / candidates) - params["aging"] * self._age_term
            log_probabilities[self.is_unlike] += np.log(params["affinity"])
            value = float(log_probabilities.sum())

            total = _TotalScore(of_all=totals, of_unlike=of_unlike, delta=delta)
            names = ["delta", *varied]
            gradient, information = self._derivatives(names, own, total, expected=expected)
            if not (math.isfinite(value) and np.isfinite(information).all()):
                value = -math.inf
            tolerance = _MEAN_TOLERANCE_WITH_AGING if self._aging else _MEAN_TOLERANCE
            drew_only_the_mean = np.allclose(own[0], mean, rtol=tolerance, atol=0)
        return ScoreLogLikelihood(
            value=value,
            gradient=gradient,
            information=information,
            delta=delta,
            log_probabilities=log_probabilities,
            drew_only_the_mean=drew_only_the_mean,
        )

    def _totals(self, params: Mapping[str, float], orders: int) -> tuple[Floats, Floats]:
        """Sum over all candidates, and over those of another kind than the sender."""
        gains = _powers(self.strengths.after, params["power"], orders)
        gains -= _powers(self.strengths.before, params["power"], orders)
        aging = fading(self._aging, params["aging"], self._span)
        totals = self._moments.totals(gains, aging)
        if self._moments_by_kind is None:
            return totals, totals  # There is no affinity, so the second is never asked for.
        of_alike = self._moments_by_kind.totals(gains, aging)
        of_unlike = totals - of_alike
        has_unlike = of_unlike[_COUNT, 0] > _CANCELLATION * totals[_COUNT, 0]
        of_unlike *= np.where(has_unlike, params["affinity"], 0.0)
        return of_alike + of_unlike, of_unlike

    def _derivatives(
        self, names: list[str], own: Floats, total: _TotalScore, *, expected: bool
    ) -> tuple[Floats, Floats]:
        """The gradient and the information, by the formulas at the top of this file."""
        inverse_total = 1 / np.asarray(total.derivative())
        total_slopes = np.array([total.derivative(name) * inverse_total for name in names])

        inverse_own = 1 / (own[0] + total.delta)
        own_slope_by = {"delta": inverse_own, "aging": -self._age_term, "affinity": self.is_unlike}
        if "power" in names:
            own_slope_by["power"] = own[1] * inverse_own
        own_slopes = np.array([own_slope_by[name] for name in names], dtype=float)

        gradients = own_slopes - total_slopes
        gradient = gradients.sum(axis=1)
        if expected:
            return gradient, gradients @ gradients.T

        information = -total_slopes @ total_slopes.T
        for i, first in enumerate(names):
            for j in range(i, len(names)):
                curvature = (total.derivative(first, names[j]) * inverse_total).sum()
                information[i, j] += curvature
                if i != j:
                    information[j, i] += curvature

        # The logarithm of the drawn node's score is linear in the aging and the log of the
        # affinity. It curves only in delta and in the power, which comes second if at all.
        curved = slice(2) if "power" in names else slice(1)
        information[curved, curved] += own_slopes[curved] @ own_slopes[curved].T
        if "power" in names:
            information[1, 1] -= (own[2] * inverse_own).sum()
        return gradient, information


def _time_of_newest_candidate(draws: NodeDraws) -> Floats:
    """For each period, the time at which the last node before it was born.

    With exponential aging only the differences of ages matter. If ages are counted from this time,
    the newest candidate has the aging 1, so the total score cannot underflow.
    """
    born = np.sort(draws.born)
    older_nodes = born.searchsorted(np.arange(len(draws.clock)))
    return draws.clock[born[np.maximum(older_nodes - 1, 0)]]


def _powers(strengths: Floats, power: float, orders: int) -> Floats:
    """``strengths**power`` and, for 3 orders, two derivatives in the power. All are 0 at 0."""
    rows = np.empty((orders, len(strengths)))
    if power == 1:
        rows[0] = strengths
    elif power == 0:
        rows[0] = np.sign(strengths)
    else:
        rows[0] = strengths**power
    if orders > 1:
        logs = np.log(np.where(strengths > 0, strengths, 1))
        rows[1] = rows[0] * logs
        rows[2] = rows[1] * logs
    return rows
