"""The likelihood of draws in proportion to ``(strength**power + delta) * aging * affinity``.

A draw adds ``log(w) - log(W)`` to it, where w is the drawn node's score and W is the total score of
the candidates. With subscripts for derivatives in the parameters i and j, it therefore adds

    to the gradient      w_i / w  -  W_i / W,
    to the information   W_ij / W  -  W_i * W_j / W**2  -  (log w)_ij.

Derivatives in the affinity and in the aging's scale are by their logarithms. If a newcomer's
targets are distinct, `_distinct` corrects all three.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from ..._util.types import Column, Floats, Offsets
from ..estimation._solver import LogLikelihood
from ._blocks import sum_in_blocks
from ._delta import DeltaLikelihood
from ._distinct import DistinctTargets
from ._draws import NodeDraws
from ._fading import Fading, fading, log_aging
from ._powers import StrengthPowers
from ._totals import Moments

# These are rows of `Moments.totals`. The derivatives of strength**power in the power follow them.
_COUNT = 0
_STRENGTH = 1

_OF_AGING = ("aging", "aging_scale")

_NO_STRENGTH = 1e-150  # A mean below this is 0, which the kernel's sums never quite are.
_CANCELLATION = 1e-12  # A difference of two totals that is relatively so small is rounding.

# These are the relative errors of a mean strength.
_MEAN_TOLERANCE = 1e-9
_MEAN_TOLERANCE_WITH_AGING = 1e-7


@dataclass(frozen=True, kw_only=True)
class ScoreLogLikelihood(LogLikelihood):
    """The derivatives are in delta, and then in the parameters that were asked for."""

    delta: float
    drew_only_the_mean: bool  # Every drawn node had the mean strength, so delta has no effect.

    # These have an entry for each draw.
    log_probabilities: Floats  # As if the draws were independent.
    totals: Floats  # This is W.
    multiplicities: Floats  # The slope of the value in the draw's log-probability.


@dataclass(frozen=True, kw_only=True)
class TotalScore:
    """The total score W of each draw's candidates, from sums as `Moments.totals` gives them."""

    of_all: Floats
    of_unlike: Floats  # This is the part from the nodes whose kind is not the sender's.
    aging: Fading
    delta: float

    def of_draws(self, block: slice) -> "TotalScore":
        """The same for some of the draws."""
        return replace(self, of_all=self.of_all[..., block], of_unlike=self.of_unlike[..., block])

    def derivative(self, *by: str) -> Floats | float:
        """Differentiate W once by each parameter that is named."""
        by_delta = by.count("delta")
        by_power = by.count("power")
        by_aging = tuple(sorted(name for name in by if name in _OF_AGING))
        if by_aging not in self.aging.derivatives:
            return 0.0
        # The affinity is a factor of the unlike nodes' scores alone, and it is its own derivative.
        totals = self.of_unlike if "affinity" in by else self.of_all
        sums = totals[:, self.aging.derivatives.index(by_aging)]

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
    scale of the weights. ``factors``, wherever it is taken, multiplies the score of each node.
    """

    def __init__(self, draws: NodeDraws, *, aging: str | None, unit: float) -> None:
        self._aging = aging
        self._draws = draws
        self.strengths = draws.strengths(unit)
        are_counts = bool((draws.weights == unit).all())
        self._powers = StrengthPowers(self.strengths, are_counts=are_counts)
        self.nodes = draws.ends[draws.is_drawn]
        self.newcomers = DistinctTargets.of(draws) if draws.distinct else None

        now = _time_of_newest_candidate(draws) if aging == "exponential" else draws.clock
        self._span = float(now[-1])
        self.ages = now[draws.period[draws.is_drawn]] - draws.clock[draws.born[self.nodes]]

        self._moments = Moments(draws, now=now)
        self._moments_by_kind = None
        self.is_unlike = np.zeros(draws.count, dtype=bool)  # The node's kind is not its sender's.
        if draws.kinds is not None:
            self._moments_by_kind = Moments(draws, now=now, by_kind=True)
            self.is_unlike = draws.kinds[self.nodes] != draws.kinds[draws.sender[draws.is_drawn]]

    def evaluate(
        self,
        params: Mapping[str, float],
        *,
        varied: Sequence[str],
        expected: bool = False,
        factors: Floats | None = None,
    ) -> ScoreLogLikelihood:
        """Evaluate at a ``power``, ``aging``, ``affinity`` and ``delta``, by default the best.

        ``varied`` names the parameters besides delta in which derivatives are wanted. The
        information is the observed one. With ``expected`` it is the sum of the outer products of
        the draws' gradients, which is positive away from the maximum too.
        """
        # Scores may overflow at a trial point, which then gets the value minus infinity.
        with np.errstate(all="ignore"):
            own = self._powers.when_drawn(params["power"], _orders(varied))
            aging = self._fading(params, varied)
            totals, of_unlike = self._totals(params, varied, aging, factors)
            uniform = _fill_in_strength(totals, of_unlike)
            own[0, uniform] = 1

            # The baseline is the probability of a draw if strength played no part.
            candidates = totals[_COUNT, 0]  # Each counts by its aging, affinity and factor.
            own_aging = self._own_aging(params)
            log_baseline = np.log(candidates)
            np.subtract(own_aging[()], log_baseline, out=log_baseline)
            log_baseline[self.is_unlike] += np.log(params["affinity"])
            if factors is not None:
                log_baseline += np.log(factors)[self.nodes]

            mean = totals[_STRENGTH, 0] / candidates
            delta = params.get("delta")
            if delta is None:
                delta = DeltaLikelihood(
                    own=own[0], mean=mean, log_baseline=log_baseline, newcomers=self.newcomers
                ).best_delta()
            log_probabilities = log_baseline
            if delta != math.inf:
                advantage = own[0] + delta
                advantage /= mean + delta
                log_probabilities = log_baseline + np.log(advantage, out=advantage)

            total = TotalScore(of_all=totals, of_unlike=of_unlike, aging=aging, delta=delta)
            multiplicities = np.ones(len(log_probabilities))

            def of_block(block: slice) -> LogLikelihood:
                summed, multiplicities[block] = self._sum_over_draws(
                    names=["delta", *varied],
                    log_probabilities=log_probabilities[block],
                    own=own[:, block],
                    own_aging={by: values[block] for by, values in own_aging.items()},
                    is_unlike=self.is_unlike[block],
                    total=total.of_draws(block),
                    expected=expected,
                )
                return summed

            if self.newcomers is None:
                summed = sum_in_blocks(of_block, draws=len(log_probabilities))
            else:
                summed = of_block(slice(None))
            total_scores = np.asarray(total.derivative())
            if 0 < delta < math.inf:
                total_scores[uniform] = delta * candidates[uniform]
            tolerance = _MEAN_TOLERANCE_WITH_AGING if self._aging else _MEAN_TOLERANCE
            drew_only_the_mean = _are_close(own[0], mean, tolerance=tolerance)
        is_finite = math.isfinite(summed.value) and np.isfinite(summed.information).all()
        return ScoreLogLikelihood(
            value=summed.value if is_finite else -math.inf,
            gradient=summed.gradient,
            information=summed.information,
            delta=delta,
            drew_only_the_mean=drew_only_the_mean,
            log_probabilities=log_probabilities,
            totals=total_scores,
            multiplicities=multiplicities,
        )

    def total_score(
        self, params: Mapping[str, float], *, varied: Sequence[str], factors: Floats | None = None
    ) -> TotalScore:
        """W, with its derivatives in delta and in the parameters that ``varied`` names."""
        aging = self._fading(params, varied)
        totals, of_unlike = self._totals(params, varied, aging, factors)
        if params["delta"] == 0:
            _fill_in_strength(totals, of_unlike)
        return TotalScore(of_all=totals, of_unlike=of_unlike, aging=aging, delta=params["delta"])

    def exposures(
        self, params: Mapping[str, float], *, rates: Floats, varied: Sequence[str] | None = None
    ) -> Floats:
        """For each node, the sum over the draws of their rates times its score then.

        That is row 0. With ``varied``, further rows have its derivatives in delta and in those.
        """
        aging = self._fading(params, varied or ()).up_to(1)
        of_all = self._exposures(self._moments, params, varied or (), rates, aging)
        of_unlike = of_all
        if self._moments_by_kind is not None:
            of_alike = self._exposures(self._moments_by_kind, params, varied or (), rates, aging)
            of_unlike = params["affinity"] * (of_all - of_alike)
            of_all = of_alike + of_unlike
        # These sums are laid out as those of a total score, with a node in the place of a draw.
        sums = TotalScore(of_all=of_all, of_unlike=of_unlike, aging=aging, delta=params["delta"])
        names = [] if varied is None else ["delta", *varied]
        exposures = np.empty((1 + len(names), len(self._draws.born)))
        exposures[0] = sums.derivative()
        for row, name in enumerate(names, start=1):
            exposures[row] = sums.derivative(name)
        return exposures

    def exposures_of_ends(self, params: Mapping[str, float], *, rates: Floats) -> Floats:
        """For each end, the sum over the later draws of their rates times its node's aging then."""
        _, of_ends = self._moments.exposures(rates, self._fading(params, varied=()))
        return np.asarray(of_ends[0])

    def _exposures(
        self,
        moments: Moments,
        params: Mapping[str, float],
        varied: Sequence[str],
        rates: Floats,
        aging: Fading,
    ) -> Floats:
        of_births, of_ends = moments.exposures(rates, aging)
        gains = self._gains(params["power"], varied)[:2]
        sums = np.empty((1 + len(gains), *of_births.shape))
        sums[_COUNT] = of_births
        for row, gain in enumerate(gains, start=_STRENGTH):
            for d, of_end in enumerate(of_ends):
                sums[row, d] = np.bincount(self._draws.ends, gain * of_end, minlength=sums.shape[2])
        if params["delta"] == 0:
            # Until an end is seen, all candidates count with the strength 1, as in the totals.
            period = self._draws.period
            is_uniform = period[self._draws.is_drawn] == period[0]
            if is_uniform.any():
                sums[_STRENGTH] += moments.exposures(rates * is_uniform, aging)[0]
        return sums

    def _own_aging(self, params: Mapping[str, float]) -> dict[tuple[str, ...], Floats]:
        """The `log_aging` of the drawn nodes."""
        if self._aging == "shifted_power":
            return log_aging(self._aging, params, self.ages)
        return {(): params["aging"] * self._aging_slopes, ("aging",): self._aging_slopes}

    @cached_property
    def _aging_slopes(self) -> Floats:
        """Without a scale, the logarithm of the aging is its parameter times these."""
        return log_aging(self._aging, {"aging": 1.0}, self.ages)["aging",]

    def _fading(self, params: Mapping[str, float], varied: Sequence[str]) -> Fading:
        aging = fading(self._aging, params, self._span)
        return aging if set(varied) & set(_OF_AGING) else aging.up_to(0)

    def _gains(self, power: float, varied: Sequence[str]) -> Floats:
        """What each end adds to ``strength**power``, and to its derivatives if they are wanted."""
        return self._powers.gains(power, _orders(varied))

    def _totals(
        self,
        params: Mapping[str, float],
        varied: Sequence[str],
        aging: Fading,
        factors: Floats | None,
    ) -> tuple[Floats, Floats]:
        """Sum over all candidates, and over those of another kind than the sender."""
        gains = self._gains(params["power"], varied)
        totals = self._moments.totals(gains, aging, factors)
        if self._moments_by_kind is None:
            return totals, totals  # There is no affinity, so the second is never asked for.
        of_alike = self._moments_by_kind.totals(gains, aging, factors)
        of_unlike = totals - of_alike
        has_unlike = of_unlike[_COUNT, 0] > _CANCELLATION * totals[_COUNT, 0]
        of_unlike *= np.where(has_unlike, params["affinity"], 0.0)
        return of_alike + of_unlike, of_unlike

    def _sum_over_draws(
        self,
        *,
        names: list[str],
        log_probabilities: Floats,
        own: Floats,
        own_aging: dict[tuple[str, ...], Floats],
        is_unlike: Column,
        total: TotalScore,
        expected: bool,
    ) -> tuple[LogLikelihood, Floats]:
        """Apply the formulas at the top of this file. The multiplicities are returned too."""
        inverse_total = 1 / np.asarray(total.derivative())
        inverse_own = 1 / (own[0] + total.delta)
        total_slopes = np.empty((len(names), len(inverse_total)))
        for name, row in zip(names, total_slopes, strict=True):
            np.multiply(total.derivative(name), inverse_total, out=row)
        own_slope_by = {("delta",): inverse_own, ("affinity",): is_unlike, **own_aging}
        if "power" in names:
            own_slope_by["power",] = own[1] * inverse_own
        own_slopes = np.array([own_slope_by[name,] for name in names], dtype=float)
        gradients = own_slopes - total_slopes

        value = float(log_probabilities.sum())
        multiplicities = np.ones(len(inverse_total))
        information = np.zeros((len(names), len(names)))
        if self.newcomers is not None:
            correction = self.newcomers.correction(np.exp(log_probabilities), gradients)
            value += correction.value
            multiplicities = correction.multiplicities
            information += correction.information
        gradient = gradients @ multiplicities
        if expected:
            information = gradients @ gradients.T
            return LogLikelihood(
                value=value, gradient=gradient, information=information
            ), multiplicities

        information -= (total_slopes * multiplicities) @ total_slopes.T
        per_total = multiplicities * inverse_total
        for i, j in combinations_with_replacement(range(len(names)), 2):
            by = (names[i], names[j])
            of_total = total.derivative(*by)
            curvature = 0.0 if isinstance(of_total, float) else of_total @ per_total
            # The logarithm of the drawn node's score is a sum. One term depends on delta and the
            # power, one on the aging, and one is linear in the logarithm of the affinity.
            if set(by) <= {"delta", "power"}:
                curvature += (own_slopes[i] * own_slopes[j]) @ multiplicities
            if by == ("power", "power"):
                curvature -= (own[2] * inverse_own) @ multiplicities
            if by in own_aging:
                curvature -= own_aging[by] @ multiplicities
            information[i, j] += curvature
            if i != j:
                information[j, i] += curvature
        return LogLikelihood(
            value=value, gradient=gradient, information=information
        ), multiplicities


def _orders(varied: Sequence[str]) -> int:
    """The number of rows that ``strength**power`` and its wanted derivatives take."""
    return 3 if "power" in varied else 1


def _are_close(own: Floats, mean: Floats, *, tolerance: float) -> bool:
    """Whether all agree within a relative tolerance. The last draw alone mostly shows otherwise."""
    return all(
        (np.abs(own[some] - mean[some]) <= tolerance * mean[some]).all()
        for some in (slice(-1, None), slice(None))
    )


def _fill_in_strength(totals: Floats, of_unlike: Floats) -> Offsets:
    """Find the draws at which no candidate has any strength, and give each the strength 1.

    Such a draw is uniform for every positive delta. This says the same, and holds at 0 too.
    """
    uniform = np.flatnonzero(totals[_STRENGTH, 0] < _NO_STRENGTH * totals[_COUNT, 0])
    for sums in (totals, of_unlike):
        sums[_STRENGTH][:, uniform] = sums[_COUNT][:, uniform]
    return uniform


def _time_of_newest_candidate(draws: NodeDraws) -> Floats:
    """For each period, the time at which the last node before it was born.

    With exponential aging only the differences of ages matter. If ages are counted from this time,
    the newest candidate has the aging 1, so the total score cannot underflow.
    """
    born = np.sort(draws.born)
    older_nodes = born.searchsorted(np.arange(len(draws.clock)))
    return draws.clock[born[np.maximum(older_nodes - 1, 0)]]
