"""Each node's exposure, and the fitness that agrees with it, at one value of the parameters.

Write u for the logarithms of the fitnesses f, z for the nodes' draws, and k for one over the
variance. The slope of the draws' log-likelihood in u is ``z - f * E``, which defines the exposure
E. EM repeats ``f = (k + z) / (k + E)``. Its fixed point is the maximum of the concave function

    log-likelihood of the draws  +  k * sum(u - f + 1),

so Newton's method can find it (Therneau, Grambsch and Pankratz 2003). EM alone needs about z / k
rounds, because it can hardly tell a hub's fitness from the rates of the periods.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...._util.types import Floats
from .._likelihood import ScoreLikelihood
from ._krylov import solve

_DIFFERENCE = 1e-6  # The largest change of a log fitness in a finite difference.
_MOST_STEPS = 60
_MOST_HALVINGS = 4
_LONGEST_STEP = 3.0  # In a log fitness.
_STEP_TOLERANCE = 1e-2
_LAST_DECREMENT = 1e-3  # The step after one so small would gain about 1e-7.
_ROUNDING = 1e-13


@dataclass(frozen=True, kw_only=True)
class Exposed:
    """The draws' log-likelihood and the nodes' exposures, if they have these fitnesses."""

    log_fitness: Floats
    fitness: Floats
    value: float
    exposure: Floats


class Exposures:
    """The passes over the edges that depend on the fitnesses, with the parameters held."""

    def __init__(
        self, likelihood: ScoreLikelihood, params: Mapping[str, float], *, draws: Floats
    ) -> None:
        self._likelihood = likelihood
        self._params = params
        self._draws = draws
        without_fitness = likelihood.evaluate(params, varied=())
        self._own = np.exp(without_fitness.log_probabilities) * without_fitness.totals

    def at(self, log_fitness: Floats, *, weights: Floats | float = 1.0) -> Exposed:
        """Sum the scores forward in time for the totals, and then backward for the exposures.

        Each draw counts in the exposures by its ``weights``.
        """
        likelihood = self._likelihood
        fitness = np.exp(log_fitness)
        totals = likelihood.total_score(self._params, varied=(), factors=fitness).derivative()
        probabilities = self._own * fitness[likelihood.nodes] / totals
        value = float(np.log(probabilities).sum())
        if likelihood.newcomers is None:
            exposure = likelihood.exposures(self._params, rates=np.asarray(weights / totals))[0]
        else:
            # Distinct targets are as if a newcomer drew again after each repeat. The expected
            # repeats add to the rates, and a node is not exposed once it has been drawn.
            distinct = likelihood.newcomers.correction(probabilities)
            value += distinct.value
            rates = weights * distinct.multiplicities / totals
            extra_draws = weights * (distinct.multiplicities - 1)
            repeats = np.bincount(likelihood.nodes, extra_draws, minlength=len(fitness))
            exposure = likelihood.exposures(self._params, rates=rates)[0] - repeats / fitness
        return Exposed(
            log_fitness=log_fitness, fitness=fitness, value=value, exposure=exposure.clip(min=0)
        )

    def relief(self, exposed: Exposed, change: Floats) -> Floats:
        """How fast ``f * E`` falls through E alone, as the log fitnesses move by ``change``.

        Fitter nodes raise the totals, which lowers everyone's exposure. This is a symmetric matrix
        P times ``change``, and the information in u is ``diag(f * (k + E)) - P``.
        """
        size = np.abs(change).max()
        if not size > 0:
            return np.zeros(len(change))
        step = _DIFFERENCE / size
        moved = self.at(exposed.log_fitness + step * change)
        return exposed.fitness * (exposed.exposure - moved.exposure) / step

    def fixed_point(self, start: Floats, variance: float) -> tuple[Exposed, bool]:
        """Find the fixed point of EM from these log fitnesses, and say whether it was reached."""
        if variance == 0:
            return self.at(np.zeros(len(start))), True
        exposed = self.at(_with_mean_one(start))
        for _ in range(_MOST_STEPS):
            if not math.isfinite(exposed.value):
                break
            em_step = np.log1p(variance * self._draws) - np.log1p(variance * exposed.exposure)
            em_step -= exposed.log_fitness
            curvature = Curvature(self, exposed, variance)
            scaled, _ = solve(
                curvature.product, em_step / curvature.spread, tolerance=_STEP_TOLERANCE
            )
            decrement = scaled @ (em_step / curvature.spread)
            exposed = self._advance(
                exposed, step=scaled * curvature.spread, em_step=em_step, variance=variance
            )
            if decrement < _LAST_DECREMENT:
                return exposed, True
        return exposed, False

    def _advance(
        self, exposed: Exposed, *, step: Floats, em_step: Floats, variance: float
    ) -> Exposed:
        """Take as much of Newton's step as goes uphill, or else EM's step, which always does."""
        least = _penalized(exposed, variance) - _ROUNDING * abs(exposed.value)
        step = step / max(1, np.abs(step).max() / _LONGEST_STEP)
        for _ in range(_MOST_HALVINGS):
            trial = self.at(_with_mean_one(exposed.log_fitness + step))
            if _penalized(trial, variance) >= least:
                return trial
            step = step / 2
        return self.at(_with_mean_one(exposed.log_fitness + em_step))


class Curvature:
    """The information in the log fitnesses, as ``(I - K) / outer(spread, spread)``."""

    def __init__(self, exposures: Exposures, exposed: Exposed, variance: float) -> None:
        self._exposures = exposures
        self._exposed = exposed
        self.spread = np.sqrt(variance / (exposed.fitness * (1 + variance * exposed.exposure)))

    def product(self, vector: Floats) -> Floats:
        """K times a vector."""
        return self.spread * self._exposures.relief(self._exposed, self.spread * vector)


def _penalized(exposed: Exposed, variance: float) -> float:
    penalty = np.expm1(exposed.log_fitness) - exposed.log_fitness
    return exposed.value - float(penalty.sum()) / variance


def _with_mean_one(log_fitness: Floats) -> Floats:
    """A common factor changes no draw's chance, and the penalty is least at the mean 1."""
    return log_fitness - np.log1p(np.expm1(log_fitness).mean())
