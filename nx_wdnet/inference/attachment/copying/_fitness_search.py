"""Maximize the mean-field bound of a model with copying and fitness.

Each round draws two copies of the fitnesses, samples their orders, and takes one Newton step in the
parameters and the nodes' laws together. The last rounds take ever smaller shares of their steps, so
that the estimate is the mean of where they aim, and their scatter gives its Monte Carlo error.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...._util.progress import Report
from ...._util.types import Floats
from ...estimation._solver import LogLikelihood, Optimum, SearchRange, feasible_step
from ..fitness._estimate import VARIANCE
from ..fitness._marginal import HIGHEST_VARIANCE
from ..fitness._posterior import Posterior
from ..fitness._restricted import covariance_of_free, restricted_slope, variance_from_point
from ._likelihood import SampledLogLikelihood, SampledOrders
from ._mean_field import Copies, NodeLaws
from ._profile import Profile, Response
from ._search import CopyingSearch

LOWEST_VARIANCE = 1e-3  # A search that ends here has found no fitness.
_FIRST_VARIANCE = 0.3
_VARIANCE_SCALE = 0.5
_MOST_FACTOR = 3  # One step changes the variance by at most this factor.
_MOST_HALVINGS = 6

# These are the orders of each copy. The rough rounds go on until two in a row move by less than so
# many standard errors.
_ROUGH_ORDERS = 8
_LAST_ORDERS = 16
_ORDERS_FOR_ERRORS = 32
_SETTLED_MOVE = 3.0
_SETTLED_VARIANCE = 0.5  # In standard errors. The curvature changes fast along the variance.
_SETTLED_SHARE = 0.05  # Of the variance. A step this short leaves the curvature as it is.
_HELD_ROUNDS = 2  # Until the laws have settled, the slope in the variance is no guide.
_MOST_ROUGH_ROUNDS = 30
_LAST_ROUNDS = 10
_ROUGH_TOLERANCE = 0.1
_LAST_TOLERANCE = 0.02
_PAIRS_FOR_VALUE = 4


@dataclass(frozen=True, kw_only=True)
class FitnessOptimum:
    """The maximum, whose last coordinate is the variance, and what it says of the nodes."""

    optimum: Optimum[SampledLogLikelihood]
    posterior: Posterior


class FitnessSearch:
    """One run, from a point ``start`` of ``search``. A ``variance`` that is given is held."""

    def __init__(
        self,
        search: CopyingSearch,
        *,
        start: Floats,
        variance: float | None,
        rng: np.random.Generator,
        report: Report = None,
        earlier_rounds: int = 0,
    ) -> None:
        self._search = search
        self._rng = rng
        self._report = report
        self._earlier_rounds = earlier_rounds  # The reported count goes on from these.
        self._is_free = variance is None
        self.names = [*search.names, VARIANCE]
        self.fixed = search.fixed
        self.score = search.score
        self.range = SearchRange(
            low=np.append(search.range.low, variance or LOWEST_VARIANCE),
            high=np.append(search.range.high, variance or HIGHEST_VARIANCE),
            scale=np.append(search.range.scale, _VARIANCE_SCALE),
        )
        self._point = np.append(start, variance or _FIRST_VARIANCE)
        nodes = len(search.score.draws.born)
        prior = 1 / float(self._point[-1])
        draws = np.bincount(search.likelihood.sets.nodes, minlength=nodes).astype(float)
        self._laws = NodeLaws(log_mean=np.zeros(nodes), shape=prior + draws, prior_shape=prior)
        self._samples: Sequence[SampledOrders | None] = (None, None)
        self._rounds = 0

    def params(self, x: Floats) -> dict[str, float]:
        """The parameters at a point, with those that are held."""
        return self._search.params(x[:-1]) | {VARIANCE: float(x[-1])}

    def maximize(self) -> FitnessOptimum | None:
        """Find a local maximum, or None if that has no fitness."""
        response, has_settled = self._approach()
        if self._has_no_fitness():
            return None
        gradients = [self._average(response, share=1 / (i + 1)) for i in range(_LAST_ROUNDS)]
        if self._has_no_fitness():
            return None

        profile = self._next_profile(_ORDERS_FOR_ERRORS)
        response = profile.response(tolerance=_LAST_TOLERANCE, earlier=response)
        covariance = self._covariance(response)
        slopes = profile.log_mean_slopes(response)
        from_neighbours = profile.variance_from_neighbours()
        self._restrict(profile, response, absorbed=float(from_neighbours.sum()))

        noise = np.cov(gradients, rowvar=False).reshape(covariance.shape) / len(gradients)
        laws = self._laws
        return FitnessOptimum(
            optimum=Optimum(
                x=self._point,
                log_likelihood=SampledLogLikelihood(
                    value=profile.value,
                    gradient=profile.gradient(response),
                    information=response.information,
                    noise=noise,
                ),
                converged=has_settled,
                iterations=self._rounds,
            ),
            posterior=Posterior(
                variance=float(self._point[-1]),
                draws=laws.shape - laws.prior_shape,
                exposure=laws.shape / laws.mean - laws.prior_shape,
                estimation_variance=from_neighbours + variance_from_point(covariance, slopes),
            ),
        )

    def value(self) -> tuple[float, float]:
        """The bound where the search has ended, and its Monte Carlo error.

        A fit with fitness and no copying takes the total score of all nodes at their mean fitness,
        which lowers its bound. The same loss is taken off here, or `compare_fits` would find
        copying where there is none.
        """
        params = self._search.params(self._point[:-1])
        laws = self._laws
        likelihood = self._search.likelihood
        values = np.empty((_PAIRS_FOR_VALUE, 2))
        errors = np.empty((_PAIRS_FOR_VALUE, 2))
        for pair in range(_PAIRS_FOR_VALUE):
            for copy, offsets in enumerate(laws.random_offsets(self._rng)):
                of_copy = likelihood.with_fitness(laws.log_mean + offsets)
                value, errors[pair, copy] = of_copy.value(params, self._rng)
                values[pair, copy] = value - of_copy.value_without_copying(params)
            self._count_round()
        without_copying = likelihood.with_fitness(laws.log_mean).value_without_copying(params)
        without_copying -= laws.gap[likelihood.sets.nodes].sum() + laws.divergence()

        # The scatter of so few pairs can by chance be less than what their orders alone cause.
        from_scatter = values.mean(axis=1).std(ddof=1) / math.sqrt(_PAIRS_FOR_VALUE)
        from_orders = np.linalg.norm(errors) / errors.size
        return float(without_copying + values.mean()), float(max(from_scatter, from_orders))

    def _has_no_fitness(self) -> bool:
        return self._is_free and self._point[-1] <= LOWEST_VARIANCE

    def _holds_variance(self) -> bool:
        return self._rounds <= _HELD_ROUNDS

    def _approach(self) -> tuple[Response, bool]:
        """Take whole steps until they are as short as their noise, and say whether they got so."""
        response = None
        short_steps = 0
        while True:
            profile = self._next_profile(_ROUGH_ORDERS)
            response = profile.response(tolerance=_ROUGH_TOLERANCE, earlier=response)
            step = self._step(profile, response)
            share = self._allowed_share(step)
            is_whole = share == 1 and not self._holds_variance()
            is_short = is_whole and self._is_short(step, response)
            short_steps = short_steps + 1 if is_short else 0
            self._line_search(profile, response, step=share * step)
            if short_steps == 2 or self._has_no_fitness():
                return response, True
            if self._rounds == _MOST_ROUGH_ROUNDS:
                return response, is_short

    def _is_short(self, step: Floats, response: Response) -> bool:
        move = math.sqrt(abs(step @ response.information @ step))
        error = math.sqrt(self._covariance(response)[-1, -1])
        longest = max(_SETTLED_VARIANCE * error, _SETTLED_SHARE * self._point[-1])
        return move < _SETTLED_MOVE and bool(abs(step[-1]) < longest)

    def _line_search(self, profile: Profile, response: Response, *, step: Floats) -> None:
        """Halve a step, and the laws' own with it, until the bound does not fall."""
        own_step = profile.step_of_log_mean()
        share = 1.0
        for _ in range(_MOST_HALVINGS):
            point = self._moved(share * step)
            laws = profile.laws_at(point, response, own_step=own_step, share=share)
            if profile.value_at(point[:-1], laws) >= profile.value:
                self._point = point
                self._laws = laws
                return
            share /= 2

    def _average(self, response: Response, *, share: float) -> Floats:
        """Take this share of a step. Return the gradient, extrapolated to one point for all."""
        profile = self._next_profile(_LAST_ORDERS)
        at_origin = profile.gradient(response) + response.information @ self._point
        step = self._step(profile, response)
        self._point = self._moved(min(share, self._allowed_share(step)) * step)
        own_step = profile.step_of_log_mean()
        self._laws = profile.laws_at(self._point, response, own_step=own_step, share=share)
        return at_origin

    def _restrict(self, profile: Profile, response: Response, *, absorbed: float) -> None:
        """Step towards restricted maximum likelihood, as a fit without copying does.

        ``absorbed`` is the spread of fitness that the other nodes absorb. The parameters add more.
        """
        covariance = self._covariance(response)
        slopes = profile.log_mean_slopes(response)
        variance = float(self._point[-1])
        slope = restricted_slope(covariance, responses=slopes, variance=variance)
        slope += absorbed / (2 * variance**2)
        # As without copying, what is added is taken to bend as a multiple of log(variance) does.
        step = covariance[-1] * slope / (1 + covariance[-1, -1] * slope / variance)
        point = self._point + step
        if np.array_equal(point, self._moved(step)):
            self._point = point
            self._laws = profile.laws_at(point, response, own_step=np.zeros(1), share=0)

    def _next_profile(self, orders: int) -> Profile:
        x = self._point[:-1]
        params = self._search.params(x)
        likelihood = self._search.likelihood
        copies = Copies(
            likelihood, params, self._laws, orders=orders, after=self._samples, rng=self._rng
        )
        self._samples = copies.samples
        profile = Profile(self._search, copies, x=x, laws=self._laws)
        if not math.isfinite(profile.value):
            raise ValueError("the scores of the targets overflow; scale the weights down")
        self._count_round()
        return profile

    def _count_round(self) -> None:
        self._rounds += 1
        if self._report:
            self._report(self._earlier_rounds + self._rounds)

    def _step(self, profile: Profile, response: Response) -> Floats:
        # The ridge keeps a parameter that has next to no effect from taking over the step.
        ridge = np.diag(self.range.scale**-2.0)
        here = LogLikelihood(
            value=profile.value,
            gradient=profile.gradient(response),
            information=response.information + ridge,
        )
        within = self.range
        if self._holds_variance():
            low = np.append(within.low[:-1], self._point[-1])
            high = np.append(within.high[:-1], self._point[-1])
            within = SearchRange(low=low, high=high, scale=within.scale)
        return feasible_step(self._point, here, within)

    def _allowed_share(self, step: Floats) -> float:
        """The share of a step, at most 1, within which the curvature can be trusted."""
        longest = self.range.scale + np.abs(self._point)
        factor = _MOST_FACTOR if step[-1] > 0 else 1 / _MOST_FACTOR
        longest[-1] = abs(factor - 1) * self._point[-1]
        return float(1 / max(1, np.max(np.abs(step) / longest)))

    def _moved(self, step: Floats) -> Floats:
        return np.clip(self._point + step, self.range.low, self.range.high)

    def _covariance(self, response: Response) -> Floats:
        is_inside = (self.range.low < self._point) & (self._point < self.range.high)
        return covariance_of_free(response.information, is_inside)
