"""Maximize the likelihood of the sets, by turns of sampling their orders and of Newton's method."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from ...._util.progress import Report
from ...._util.types import Floats
from ....generators.attachment._copying import HIGHEST_OF_COPYING
from ...estimation._solver import Optimum, SearchRange, invert_information, maximize
from .._draws import NodeDraws
from .._search import ScoreSearch
from ._likelihood import SampledLogLikelihood, SampledOrders, SetLikelihood

# Each axis is given as start, low, high and scale. Delta stays above 0, where the list of nodes
# that nobody has cited would lose its weight all at once.
_AXES = {
    "delta": (1.0, 1e-9, 1e6, 1.0),
    "references": (0.1, 0.0, 1e4, 0.2),
    "citers": (0.1, 0.0, 1e4, 0.2),
    "selectivity": (0.5, 0.0, HIGHEST_OF_COPYING["selectivity"], 0.5),
}
_DELTA_OF_UNIFORM = 1e30  # Beside this, no strength to the power 0 matters.

# A few orders of each newcomer are enough until a round moves by only a few standard errors.
_FIRST_ORDERS = 4
_LAST_ORDERS = 32
_MOST_ORDERS = 128
_ROUGH_MOVE = 5.0
_LAST_MOVE = 2.5
_MOST_ROUGH_ROUNDS = 15
_MOST_LAST_ROUNDS = 8
MOST_NOISE = 0.2  # The Monte Carlo error that is aimed at, over the standard error.


class Search(Protocol):
    """What gives a point of a search its meaning, with fitness or without."""

    names: list[str]
    range: SearchRange
    fixed: Mapping[str, float]
    score: ScoreSearch

    def params(self, x: Floats) -> dict[str, float]:
        """The parameters at a point, with those that are held."""


class CopyingSearch:
    """A point ``x`` has a value for each of ``names``. Those of the score are as in ``score``."""

    def __init__(
        self,
        draws: NodeDraws,
        *,
        names: Sequence[str],
        aging: str | None,
        fixed: Mapping[str, float],
    ) -> None:
        self.fixed = fixed
        of_score = {name: value for name, value in fixed.items() if name not in HIGHEST_OF_COPYING}
        self.score = ScoreSearch(draws, names=names, aging=aging, fixed=of_score)
        self.likelihood = SetLikelihood(draws, of_score=self.score.likelihood, aging=aging)

        self._held = dict(fixed)
        if fixed.get("power") == 0:
            self._held["delta"] = _DELTA_OF_UNIFORM
        self._own_names = [name for name in _AXES if name not in self._held]
        self.names = [*self.score.names, *self._own_names]
        axes = np.array([_AXES[name] for name in self._own_names]).reshape(-1, 4)
        self._own_start, low, high, scale = axes.T
        self.range = SearchRange(
            low=np.append(self.score.range.low, low),
            high=np.append(self.score.range.high, high),
            scale=np.append(self.score.range.scale, scale),
        )

    def params(self, x: Floats) -> dict[str, float]:
        """The parameters at a point, with those that are held."""
        of_score, own = np.split(x, [len(self.score.names)])
        params = self.score.params(of_score) | self._held
        return params | dict(zip(self._own_names, own.tolist(), strict=True))

    def start(self) -> Floats:
        """The fit without copying, and a little copying."""
        return np.append(self.score.maximize().x, self._own_start)

    def maximize(
        self, rng: np.random.Generator, *, report: Report = None
    ) -> Optimum[SampledLogLikelihood]:
        """Find a local maximum. ``report`` is told the number of rounds so far."""
        x = self.start()
        count = _FIRST_ORDERS
        last_rounds = 0
        iterations = 0
        rounds = 0
        sample = None
        while True:
            sample = self.likelihood.sample(self.params(x), count=count, rng=rng, after=sample)
            optimum = self._maximize_on(sample, start=x)
            iterations += optimum.iterations
            rounds += 1
            if report:
                report(rounds)
            if not math.isfinite(optimum.log_likelihood.value):
                return optimum
            step = optimum.x - x
            move = math.sqrt(abs(step @ optimum.log_likelihood.information @ step))
            x = optimum.x

            if count == _FIRST_ORDERS:
                if move < _ROUGH_MOVE or rounds == _MOST_ROUGH_ROUNDS:
                    count = _LAST_ORDERS
                continue
            last_rounds += 1
            has_settled = move < _LAST_MOVE and optimum.converged
            needs_orders = count < _MOST_ORDERS and relative_noise(optimum, self.range) > MOST_NOISE
            if (has_settled and not needs_orders) or last_rounds == _MOST_LAST_ROUNDS:
                last = optimum.log_likelihood
                return Optimum(
                    x=x,
                    log_likelihood=replace(last, information=last.unbiased_information),
                    converged=has_settled,
                    iterations=iterations,
                )
            if has_settled:
                count *= 2

    def _maximize_on(
        self, sample: SampledOrders, *, start: Floats
    ) -> Optimum[SampledLogLikelihood]:
        def evaluate(x: Floats) -> SampledLogLikelihood:
            return self.likelihood.evaluate(self.params(x), varied=self.names, sample=sample)

        return maximize(evaluate, start=start, within=self.range)


def relative_noise(optimum: Optimum[SampledLogLikelihood], within: SearchRange) -> float:
    """The greatest ratio of an estimate's Monte Carlo error to its standard error."""
    is_inside = (optimum.x > within.low) & (optimum.x < within.high)
    block = np.ix_(is_inside, is_inside)
    covariance, is_flat = invert_information(optimum.log_likelihood.information[block])
    noise = covariance @ optimum.log_likelihood.noise[block] @ covariance
    ratios = noise.diagonal()[~is_flat] / covariance.diagonal()[~is_flat]
    return math.sqrt(ratios.max(initial=0))
