"""The likelihood of one score with the fitnesses integrated out, and the periods' rates profiled.

This is the shared Gamma frailty of survival analysis. At the fixed point of EM its gradient in the
score's parameters is the ordinary one, with the estimated fitnesses as factors. Its information is
the ordinary one less what the fitnesses can absorb, which allows for the estimated rates too.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...._util.types import Floats
from ...estimation._solver import LogLikelihood, SearchRange
from .._likelihood import ScoreLogLikelihood
from .._search import ScoreSearch
from ._exposure import Curvature, Exposed, Exposures
from ._gamma import GammaMixture
from ._krylov import excess_diagonal, solve

HIGHEST_VARIANCE = 100.0
_HIGHEST_DELTA = 1e9
_VARIANCE_SCALE = 0.5
_DIFFERENCE = 1e-6  # Of a parameter's scale.
_TOLERANCE = 2e-3  # The error of the information is of the order of its square.
_FARTHEST_GUESS = 2.0  # A log fitness is not extrapolated further than this.


@dataclass(frozen=True, kw_only=True)
class MarginalLogLikelihood(LogLikelihood):
    """The derivatives are in the coordinates of a point of `MarginalLikelihood`."""

    point: Floats
    conditional: ScoreLogLikelihood  # The ordinary likelihood, at the estimated fitnesses.
    exposed: Exposed
    responses: Floats  # A row for each coordinate, with the slopes of the log fitnesses in it.
    is_settled: bool


class MarginalLikelihood:
    """A function of the point ``[log(1 + delta), *x, variance]``, where x is a point of ``search``.

    A ``delta`` or a ``variance`` that is given is held: its coordinate has a range of one value.
    """

    def __init__(self, search: ScoreSearch, *, delta: float | None, variance: float | None) -> None:
        self.search = search
        self.holds_delta = delta is not None
        self.held_variance = variance
        self._delta = delta
        draws = np.bincount(search.likelihood.nodes, minlength=len(search.draws.born))
        self.mixture = GammaMixture(draws.astype(float))
        self._best: MarginalLogLikelihood | None = None

        low = np.array([0.0, *search.range.low, 0.0])
        high = np.array([math.log1p(_HIGHEST_DELTA), *search.range.high, HIGHEST_VARIANCE])
        if delta is not None:
            high[0] = 0
        if variance is not None:
            low[-1] = variance
            high[-1] = variance
        scale = np.array([1.0, *search.range.scale, _VARIANCE_SCALE])
        self.range = SearchRange(low=low, high=high, scale=scale)

    def point(self, *, delta: float, x: Floats, variance: float) -> Floats:
        """The point with these values, or the nearest one in the range."""
        return np.clip([math.log1p(delta), *x, variance], self.range.low, self.range.high)

    def params(self, point: Floats) -> dict[str, float]:
        """The parameters of the score at a point."""
        delta = math.expm1(point[0]) if self._delta is None else self._delta
        return self.search.params(point[1:-1]) | {"delta": delta}

    def evaluate(self, point: Floats) -> MarginalLogLikelihood:
        """Evaluate at a point. The fitnesses start from where the best point so far predicts."""
        # Scores may overflow at a trial point, which then gets the value minus infinity.
        with np.errstate(all="ignore"):
            result = self._evaluate(point)
        if math.isfinite(result.value) and (self._best is None or result.value > self._best.value):
            self._best = result
        return result

    def variance_from_rates(self, result: MarginalLogLikelihood) -> Floats:
        """What the errors of the periods' rates add to the variance of each log fitness."""
        curvature = self.curvature(result.point, result.exposed.log_fitness)
        # The least certain direction is about that in which all fitnesses change by one factor.
        excess = excess_diagonal(curvature.product, start=1 / curvature.spread)
        return excess * curvature.spread**2

    def curvature(self, point: Floats, log_fitness: Floats) -> Curvature:
        """The information in the log fitnesses, where they are these."""
        exposures = self._exposures(point)
        return Curvature(exposures, exposures.at(log_fitness), point[-1])

    def information_in_delta(self, result: MarginalLogLikelihood) -> Floats:
        """The information, with delta itself as the first coordinate."""
        information = result.information.copy()
        if not self.holds_delta:
            information[0, 0] += result.gradient[0]
            information[0] /= 1 + result.conditional.delta
            information[:, 0] /= 1 + result.conditional.delta
        return information

    def exposures(self, params: Mapping[str, float]) -> Exposures:
        """The passes over the edges at these parameters of the score."""
        return Exposures(self.search.likelihood, params, draws=self.mixture.draws)

    def _exposures(self, point: Floats) -> Exposures:
        return self.exposures(self.params(point))

    def _guess(self, point: Floats) -> Floats:
        if self._best is None:
            return np.zeros(len(self.mixture.draws))
        change = (point - self._best.point) @ self._best.responses
        return self._best.exposed.log_fitness + change.clip(-_FARTHEST_GUESS, _FARTHEST_GUESS)

    def _evaluate(self, point: Floats) -> MarginalLogLikelihood:
        variance = float(point[-1])
        draws = self.mixture.draws
        exposures = self._exposures(point)
        exposed, is_settled = exposures.fixed_point(self._guess(point), variance)
        conditional = self.search.likelihood.evaluate(
            self.params(point), varied=self.search.names, factors=exposed.fitness
        )
        # Take the terms z * u - f * E out of the ordinary likelihood, and put their integral in.
        value = conditional.value - draws @ exposed.log_fitness + draws.sum()
        value += self.mixture.value(variance, exposed.exposure)

        gradient, information = self._at_fixed_rates(conditional, exposed, variance)
        responses = np.zeros((len(point), len(draws)))
        if math.isfinite(value):
            absorbed, responses = self._absorbed(point, exposures, exposed)
            information -= absorbed
        if not (math.isfinite(value) and np.isfinite(information).all()):
            value = -math.inf
        return MarginalLogLikelihood(
            value=float(value),
            gradient=gradient,
            information=information,
            point=point,
            conditional=conditional,
            exposed=exposed,
            responses=responses,
            is_settled=is_settled,
        )

    def _at_fixed_rates(
        self, conditional: ScoreLogLikelihood, exposed: Exposed, variance: float
    ) -> tuple[Floats, Floats]:
        """The gradient, and the information as it would be if the fitnesses did not respond."""
        slope, curvature = self.mixture.derivatives(variance, exposed.exposure)
        gradient = np.append(conditional.gradient, slope)
        information = np.zeros((len(gradient), len(gradient)))
        information[:-1, :-1] = conditional.information
        information[-1, -1] = -curvature

        # The chain rule leads from delta to log(1 + delta).
        stretch = 0.0 if self.holds_delta else 1 + conditional.delta
        gradient[0] *= stretch
        information[0] *= stretch
        information[:, 0] *= stretch
        information[0, 0] -= gradient[0]
        return gradient, information

    def _absorbed(
        self, point: Floats, exposures: Exposures, exposed: Exposed
    ) -> tuple[Floats, Floats]:
        """The information that the fitnesses absorb, and their response to each coordinate."""
        variance = float(point[-1])
        draws = self.mixture.draws

        # A row of forces is the slope, in one coordinate, of the gradient in the log fitnesses.
        forces = np.zeros((len(point), len(draws)))
        for i in range(len(point) - 1):
            if self.range.low[i] < self.range.high[i]:
                step = _DIFFERENCE * self.range.scale[i]
                moved_point = point.copy()
                moved_point[i] += step
                moved = self._exposures(moved_point).at(exposed.log_fitness)
                forces[i] = exposed.fitness * (exposed.exposure - moved.exposure) / step

        # The variance moves each log fitness directly, and that is a force on the others through
        # the rates. Keeping the two apart avoids terms in 1 / variance, which would cancel.
        direct = (draws - exposed.exposure) / (1 + variance * draws)
        direct /= 1 + variance * exposed.exposure
        forces[-1] = exposures.relief(exposed, direct)

        curvature = Curvature(exposures, exposed, variance)
        rights = forces * curvature.spread
        solutions = np.zeros_like(rights)
        residuals = np.zeros_like(rights)
        for i in np.flatnonzero(rights.any(axis=1)).tolist():
            solutions[i], residuals[i] = solve(
                curvature.product,
                rights[i],
                tolerance=_TOLERANCE,
                start=self._earlier_solution(i, direct=direct, spread=curvature.spread),
            )
        # The residuals' term cancels the solutions' errors to first order.
        absorbed = rights @ solutions.T + solutions @ residuals.T
        absorbed[:, -1] += forces @ direct
        absorbed[-1, :-1] += forces[:-1] @ direct

        responses = solutions * curvature.spread
        responses[-1] += direct
        return (absorbed + absorbed.T) / 2, responses

    def _earlier_solution(
        self, coordinate: int, *, direct: Floats, spread: Floats
    ) -> Floats | None:
        if self._best is None:
            return None
        response = self._best.responses[coordinate]
        if coordinate == len(self._best.point) - 1:
            response = response - direct
        return response / spread
