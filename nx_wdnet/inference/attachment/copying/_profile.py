"""The slopes and the curvature of the mean-field bound, as the nodes' laws follow the parameters.

A *point* has the parameters of the search without fitness, and then the variance of fitness.
"""

from dataclasses import dataclass

import numpy as np

from ...._util.types import Floats
from ..fitness._krylov import excess_diagonal, solve
from ._mean_field import Copies, NodeLaws, gap, gap_slope
from ._search import CopyingSearch

_DIFFERENCE = 1e-6  # Of a parameter's scale, or of a log fitness.
_STEP_TOLERANCE = 0.1
_MOST_SHRINKING = 4  # In one step, a law's shape or rate falls by at most this factor.
_LONGEST_STEP = 1.5  # In a log fitness.


@dataclass(frozen=True, kw_only=True)
class Response:
    """How the best laws follow a point, and the information that they leave for it."""

    information: Floats
    # A row for each coordinate has the slopes of the laws' log means. The variance's row lacks its
    # direct effect on each law, which is known in closed form.
    of_log_mean: Floats
    of_shape: Floats  # A row for each coordinate but the variance.


class Profile:
    """The bound near one point, as two copies estimate it."""

    def __init__(self, search: CopyingSearch, copies: Copies, *, x: Floats, laws: NodeLaws) -> None:
        self._search = search
        self._copies = copies
        self._x = x
        self._laws = laws
        self._params = search.params(x)
        self._slopes = copies.node_slopes(self._params, laws.log_mean)
        self._at_fixed_laws = copies.by_parameters(self._params, laws.log_mean, varied=search.names)
        self._deviation = laws.shape**-0.5  # This is about that of each log fitness.
        self._gap_slope = gap_slope(laws.shape)
        self.value = self._slopes.value - laws.divergence()

        prior = laws.prior_shape
        self._by_log_mean = self._slopes.by_log_mean + prior * (1 - laws.mean)
        self._lack_of_shape = prior + self._slopes.draws - laws.shape
        self._by_prior = float((gap(prior) - laws.gap + 1 + laws.log_mean - laws.mean).sum())
        self._direct = prior**2 * (laws.mean - 1) / laws.shape  # Of the variance on a log mean.

    def gradient(self, response: Response) -> Floats:
        """The gradient in the point, as it would be if the laws were at their best."""
        prior = self._laws.prior_shape
        by_shape = -self._gap_slope * self._lack_of_shape
        by_parameters = self._at_fixed_laws.gradient + response.of_shape @ by_shape
        by_variance = self._direct @ self._by_log_mean
        by_variance -= prior**2 * (self._by_prior + by_shape.sum())
        return np.append(by_parameters, by_variance) + response.of_log_mean @ self._by_log_mean

    def response(self, *, tolerance: float, earlier: Response | None) -> Response:
        """Solve for the response. The error of its information is the square of ``tolerance``."""
        laws = self._laws
        prior = laws.prior_shape
        forces, of_shape = self._forces()
        rights = forces * self._deviation
        solutions = np.zeros_like(rights)
        residuals = np.zeros_like(rights)
        starts = None if earlier is None else self.log_mean_slopes(earlier) / self._deviation
        for i, right in enumerate(rights):
            start = None if starts is None else starts[i]
            solutions[i], residuals[i] = solve(
                self._product, right, tolerance=tolerance, start=start
            )
        # The residuals' term cancels the solutions' errors to first order.
        absorbed = rights @ solutions.T + solutions @ residuals.T
        shape_slopes = np.vstack([of_shape, np.full(len(laws.shape), -(prior**2))])
        absorbed -= (shape_slopes * self._gap_slope) @ shape_slopes.T

        information = np.zeros_like(absorbed)
        information[:-1, :-1] = self._at_fixed_laws.information
        # The chain rule leads from the prior's shape to the variance.
        information[-1, -1] = -(prior**4) * len(laws.shape) * gap_slope(prior)
        information[-1, -1] -= 2 * prior**3 * self._by_prior
        of_log_mean = solutions * self._deviation
        of_log_mean[-1] -= self._direct
        return Response(
            information=information - (absorbed + absorbed.T) / 2,
            of_log_mean=of_log_mean,
            of_shape=of_shape,
        )

    def log_mean_slopes(self, response: Response) -> Floats:
        """For each coordinate, the whole slope of each law's log mean."""
        slopes = response.of_log_mean.copy()
        slopes[-1] += self._direct
        return slopes

    def variance_from_neighbours(self) -> Floats:
        """What the errors of the other nodes' fitness add to the variance of each log fitness."""
        return excess_diagonal(self._product, start=1 / self._deviation) * self._deviation**2

    def step_of_log_mean(self) -> Floats:
        """Newton's step in the laws' log means, with the point held."""
        right = self._by_log_mean * self._deviation
        scaled, _ = solve(self._product, right, tolerance=_STEP_TOLERANCE)
        return scaled * self._deviation

    def laws_at(
        self, point: Floats, response: Response, *, own_step: Floats, share: float
    ) -> NodeLaws:
        """The laws after they have followed to a point, and taken this share of their own step."""
        laws = self._laws
        change = point - np.append(self._x, 1 / laws.prior_shape)
        prior = 1 / float(point[-1])
        rate = laws.shape / laws.mean
        shape = _shifted(laws.shape, prior - laws.prior_shape)
        direct = np.log(shape / laws.shape) - np.log(
            _shifted(rate, prior - laws.prior_shape) / rate
        )
        step = change @ response.of_log_mean + share * own_step
        return NodeLaws(
            log_mean=laws.log_mean + direct + step.clip(-_LONGEST_STEP, _LONGEST_STEP),
            shape=_shifted(shape, change[:-1] @ response.of_shape + share * self._lack_of_shape),
            prior_shape=prior,
        )

    def value_at(self, x: Floats, laws: NodeLaws) -> float:
        """The bound nearby, with the same constant as ``value``."""
        slopes = self._copies.node_slopes(self._search.params(x), laws.log_mean)
        from_shapes = self._slopes.draws @ (self._laws.gap - laws.gap)
        return slopes.value + float(from_shapes) - laws.divergence()

    def _forces(self) -> tuple[Floats, Floats]:
        """How each coordinate changes the gradient in the log means, and the nodes' draws."""
        laws = self._laws
        forces = np.empty((len(self._x) + 1, len(laws.shape)))
        of_draws = np.empty((len(self._x), len(laws.shape)))
        for i, scale in enumerate(self._search.range.scale):
            step = _DIFFERENCE * scale
            x = self._x.copy()
            x[i] += step
            moved = self._copies.node_slopes(self._search.params(x), laws.log_mean)
            forces[i] = (moved.by_log_mean - self._slopes.by_log_mean) / step
            of_draws[i] = (moved.draws - self._slopes.draws) / step
        forces[-1] = self._direct * laws.shape
        return forces, of_draws

    def _product(self, vector: Floats) -> Floats:
        """K times a vector, where the scaled information in the log means is ``I - K``."""
        laws = self._laws
        change = vector * self._deviation
        size = np.abs(change).max()
        if not size > 0:
            return np.zeros(len(vector))
        step = _DIFFERENCE / size
        moved = self._copies.node_slopes(self._params, laws.log_mean + step * change)
        from_draws = (self._slopes.by_log_mean - moved.by_log_mean) / step
        return vector - self._deviation * (from_draws + laws.prior_shape * laws.mean * change)


def _shifted(positive: Floats, change: Floats | float) -> Floats:
    return np.maximum(positive + change, positive / _MOST_SHRINKING)
