"""The likelihood of draws in proportion to ``(s**power + delta) * aging * affinity``."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..._util.types import Floats
from ._draws import Draws
from ._fading import fading
from ._totals import Moments

LEAST_GAIN = 1e-6  # in log-likelihood, by which a maximum must beat the edges of its range

_LOG_DELTAS = np.linspace(math.log(1e-9), math.log(1e9), 11)
_NOTHING = 1e-150  # the kernel's sums are never quite 0


class Point(NamedTuple):
    """The log-likelihood, and its derivatives in delta and then in the parameters asked for."""

    value: float
    delta: float
    gradient: Floats
    information: Floats
    is_level: bool  # every drawn node had the mean score, whatever delta
    chances: Floats  # the logarithm of each draw's


class Likelihood:
    """Strengths are in a ``unit``, and delta in that to the power, which frees a search of scale.

    Derivatives in the affinity are by its logarithm.
    """

    def __init__(self, draws: Draws, aging: str | None, unit: float) -> None:
        self._aging, now = aging, draws.clock
        if aging == "exponential":  # only differences matter; from the newest node, none underflows
            births = np.sort(draws.born)
            now = now[births[np.maximum(births.searchsorted(np.arange(len(now))) - 1, 0)]]
        self._before, self._after, self.own = draws.strengths(unit)
        nodes = draws.ends[draws.drawn]
        self.ages = now[draws.period[draws.drawn]] - draws.clock[draws.born[nodes]]
        self._span = float(now[-1])
        self._aged = np.log1p(self.ages) if aging == "power" else self.ages
        self._moments = [Moments(draws, now)]
        self.is_unlike = np.zeros(len(nodes), dtype=bool)  # of another kind than its newcomer
        if draws.kinds is not None and draws.chooser is not None:
            self._moments.append(Moments(draws, now, by_kind=True))
            self.is_unlike = draws.kinds[nodes] != draws.chooser[draws.drawn]
        self.unlike = int(self.is_unlike.sum())

    def at(
        self, params: Mapping[str, float], varied: Sequence[str], *, expected: bool = False
    ) -> Point:
        """At these ``power``, ``aging``, ``affinity`` and ``delta``; without that, at the best.

        The information is the observed one; or, if ``expected``, the draws' own estimate of that,
        which is positive away from the maximum too.
        """
        orders = 3 if "power" in varied else 1
        with np.errstate(all="ignore"):
            before, after, own = (
                _powers(s, params["power"], orders) for s in (self._before, self._after, self.own)
            )
            aging = fading(self._aging, params["aging"], self._span)
            totals, *alike = (moments.totals(after - before, aging) for moments in self._moments)
            unlike = totals
            if alike:
                unlike = totals - alike[0]
                unlike *= params["affinity"] * (unlike[0, 0] > 1e-12 * totals[0, 0])
                totals = alike[0] + unlike
            # Where no node has any strength, a draw is uniform for every delta, as it tends to 0.
            blank = np.flatnonzero(totals[1, 0] < _NOTHING * totals[0, 0])
            own[0, blank] = 1
            for sums in (totals, unlike):
                sums[1][:, blank] = sums[0][:, blank]
            mean = totals[1, 0] / totals[0, 0]
            delta = params["delta"] if "delta" in params else _best_delta(own[0], mean)
            ratios = 1 if delta == math.inf else (own[0] + delta) / (mean + delta)
            chances = np.log(ratios / totals[0, 0]) - params["aging"] * self._aged
            chances[self.is_unlike] += np.log(params["affinity"])
            value = float(chances.sum())
            gradient, information = self._slopes(
                ["delta", *varied], delta, own, totals, unlike, expected
            )
            if not (np.isfinite(value) and np.isfinite(information).all()):
                value = -math.inf
            is_level = np.allclose(own[0], mean, rtol=1e-7 if self._aging else 1e-9, atol=0)
        return Point(value, delta, gradient, information, is_level, chances)

    def _slopes(
        self,
        names: list[str],
        delta: float,
        own: Floats,
        totals: Floats,
        unlike: Floats,
        expected: bool,
    ) -> tuple[Floats, Floats]:
        def total(*by: str) -> Floats | float:
            """A derivative of the sum of the scores."""
            deltas, powers, agings = (by.count(name) for name in ("delta", "power", "aging"))
            if agings >= totals.shape[1]:
                return 0.0
            sums = (unlike if "affinity" in by else totals)[:, agings]
            if delta == math.inf:
                return 0.0 if deltas or powers else sums[0]
            if deltas:
                return sums[0] if deltas + powers == 1 else 0.0
            return sums[1 + powers] if powers else sums[1] + delta * sums[0]

        inverse, share = 1 / np.asarray(total()), 1 / (own[0] + delta)
        means = np.array([total(name) * inverse for name in names])
        seen = {"delta": share, "aging": -self._aged, "affinity": self.is_unlike}
        seen |= {"power": own[1] * share} if "power" in names else {}
        scores = np.array([seen[name] for name in names], dtype=float)
        surprises = scores - means
        if expected:
            return surprises.sum(axis=1), surprises @ surprises.T
        information = -means @ means.T
        for i, j in zip(*np.triu_indices(len(names)), strict=True):
            information[[i, j], [j, i]] += (total(names[i], names[j]) * inverse).sum()
        # The drawn node's own score curves in delta, and in the power, which comes next if at all.
        curved = slice(1 + ("power" in names))
        information[curved, curved] += scores[curved] @ scores[curved].T
        if "power" in names:
            information[1, 1] -= (own[2] * share).sum()
        return surprises.sum(axis=1), information


def _powers(strengths: Floats, power: float, orders: int) -> Floats:
    """``strengths**power`` and its derivatives in the power; 0 for a strength of 0."""
    rows = np.empty((orders, len(strengths)))
    rows[0] = strengths if power == 1 else strengths**power * (strengths > 0)
    if orders > 1:
        logs = np.log(np.where(strengths > 0, strengths, 1))
        rows[1] = rows[0] * logs
        rows[2] = rows[1] * logs
    return rows


def _gain(own: Floats, mean: Floats, delta: float) -> float:
    """The log-likelihood beyond that of draws in which strength plays no part."""
    return 0.0 if delta == math.inf else float(np.log((own + delta) / (mean + delta)).sum())


def _best_delta(own: Floats, mean: Floats) -> float:
    """The highest maximum; 0 or infinite on the boundary."""

    def slope(log_delta: float) -> float:
        delta = math.exp(log_delta)
        # This form does not cancel when delta is large.
        return float((lead / ((own + delta) * (mean + delta))).sum() * delta)

    lead = mean - own
    slopes = [slope(point) for point in _LOG_DELTAS]
    least = 0.0 if own.all() else math.exp(_LOG_DELTAS[0])
    best = least if slopes[0] <= 0 and _gain(own, mean, least) >= 0 else math.inf
    height = _gain(own, mean, best) + LEAST_GAIN
    for i in range(len(slopes) - 1):
        if math.inf > slopes[i] > 0 >= slopes[i + 1] > -math.inf:
            delta = math.exp(optimize.brentq(slope, *_LOG_DELTAS[i : i + 2], xtol=1e-9))
            if (value := _gain(own, mean, delta)) > height:
                best, height = delta, value
    return best
