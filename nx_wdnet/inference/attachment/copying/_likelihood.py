"""The likelihood of the newcomers' sets of targets, as a function of the parameters."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import Self

import numpy as np
from scipy import special

from ...._util._pulse import Pulse
from ...._util.seeds import kernel_seed
from ...._util.types import Floats, Indices
from ...estimation._solver import LogLikelihood
from .._draws import NodeDraws
from .._fading import POWER_LAWS
from .._likelihood import ScoreLikelihood
from ._derivatives import differentiate, differentiate_by_fitness
from ._law import CopyingLaw
from ._model import KernelInput, LogTotals
from ._orders import log_set_probabilities, sample_orders
from ._targets import TargetSets

# The kernels give their derivatives in this order.
_OF_SCORE = ("delta", "power", "aging", "aging_scale", "affinity")
_PARAMETERS = (*_OF_SCORE, "selectivity", "citers", "references")

_BURN_IN = 2  # These sweeps let a chain follow the parameters to a new value.
_MOST_EXACT = 14  # Up to so many targets, a sum over the subsets is no slower than annealing.
_ANNEALING_STEPS = 64


@dataclass(frozen=True, kw_only=True)
class SampledOrders:
    """Orders of each newcomer's targets, and their log-probabilities where they were sampled."""

    orders: Indices
    log_probabilities: Floats


@dataclass(frozen=True, kw_only=True)
class SampledLogLikelihood(LogLikelihood):
    """The value is up to a constant. ``noise`` is the Monte Carlo covariance of the gradient."""

    noise: Floats

    @property
    def unbiased_information(self) -> Floats:
        """Orders scatter less about their own mean than about the true one, by that noise."""
        return self.information - self.noise


@dataclass(frozen=True, kw_only=True)
class FitnessSlopes:
    """The log-likelihood up to a constant, and its slope in each node's log fitness."""

    value: float
    slopes: Floats


class SetLikelihood:
    """``of_score`` is the likelihood of the same distinct targets without copying.

    The ``params`` are those that it takes, and the three of copying.
    """

    def __init__(self, draws: NodeDraws, *, of_score: ScoreLikelihood, aging: str | None) -> None:
        self.sets = TargetSets.of(draws)
        self._of_score = of_score
        births = draws.clock[draws.born]
        one_draw = self.sets.draw_in_log
        self._input = KernelInput(
            sets=self.sets,
            is_power_law=aging in POWER_LAWS,
            now=of_score.ages[one_draw] + births[of_score.nodes[one_draw]],
            ends=draws.ends,
            end_period=draws.period.astype(np.int64),
            strength_after=of_score.strengths.after,
            births=births,
            kinds=np.zeros(len(births), np.int32) if draws.kinds is None else draws.kinds,
            log_fitness=np.zeros(len(births)),
        )
        self._fitness: Floats | None = None

    def with_fitness(self, log_fitness: Floats) -> Self:
        """The likelihood of the same sets, if the nodes' fitness is known to be this."""
        other = copy.copy(self)
        other._input = replace(self._input, log_fitness=log_fitness)
        other._fitness = np.exp(log_fitness)
        return other

    def sample(
        self,
        params: Mapping[str, float],
        *,
        count: int,
        rng: np.random.Generator,
        after: SampledOrders | None = None,
    ) -> SampledOrders:
        """Sample the hidden orders, going on from an earlier sample if there is one."""
        orders, log_probabilities = sample_orders(
            self._law(params, self._log_totals(params, varied=())),
            start=None if after is None else after.orders[-1],
            count=count,
            burn_in=_BURN_IN,
            seed=kernel_seed(rng),
        )
        return SampledOrders(orders=orders, log_probabilities=log_probabilities)

    def evaluate(
        self, params: Mapping[str, float], *, varied: Sequence[str], sample: SampledOrders
    ) -> SampledLogLikelihood:
        """Estimate the log-likelihood near the sample's parameters, with these derivatives."""
        value, gradient, information, noise = differentiate(
            self._law(params, self._log_totals(params, varied), differentiates=True),
            orders=sample.orders,
            when_sampled=sample.log_probabilities,
        )
        positions = [_PARAMETERS.index(name) for name in varied]
        block = np.ix_(positions, positions)
        is_finite = math.isfinite(value) and np.isfinite(information[block]).all()
        return SampledLogLikelihood(
            value=value if is_finite else -math.inf,
            gradient=gradient[positions],
            information=information[block],
            noise=noise[block],
        )

    def by_fitness(self, params: Mapping[str, float], *, sample: SampledOrders) -> FitnessSlopes:
        """Do as `evaluate` does, with the slopes in the log fitnesses as the only derivatives."""
        totals = self._log_totals(params, varied=())
        value, slopes, tries = differentiate_by_fitness(
            self._law(params, totals), orders=sample.orders, when_sampled=sample.log_probabilities
        )
        rates = np.zeros(len(self._of_score.nodes))
        with np.errstate(all="ignore"):
            rates[self.sets.draw_in_log] = tries * np.exp(-totals.value)
            exposure = self._of_score.exposures(params, rates=rates)[0]
            slopes -= exposure * np.exp(self._input.log_fitness)
        return FitnessSlopes(value=value, slopes=slopes)

    def value(self, params: Mapping[str, float], rng: np.random.Generator) -> tuple[float, float]:
        """The log-likelihood of the sets without their ``log m!``, and its Monte Carlo error."""
        if params["references"] == 0 and params["citers"] == 0:
            return self.value_without_copying(params), 0.0

        law = self._law(params, self._log_totals(params, varied=()))
        low, high = log_set_probabilities(
            law, most_exact=_MOST_EXACT, steps=_ANNEALING_STEPS, seed=kernel_seed(rng)
        )
        value = (low + high).sum() / 2 - special.gammaln(self.sets.sizes + 1).sum()
        # Each newcomer's two estimates are independent, so their gap shows the error of their mean.
        # The gap includes the lag of the chains too, which makes this error a little too large.
        return float(value), float(np.linalg.norm(high - low)) / 2

    def value_without_copying(self, params: Mapping[str, float]) -> float:
        """The sum over the orders is then an integral, which needs no sampling at any size."""
        return self._of_score.evaluate(params, varied=(), factors=self._fitness).value

    def _law(
        self, params: Mapping[str, float], totals: LogTotals, *, differentiates: bool = False
    ) -> CopyingLaw:
        return CopyingLaw(
            model=self._input,
            params=params,
            totals=totals,
            differentiates=differentiates,
            pulse=Pulse(),
        )

    def _log_totals(self, params: Mapping[str, float], varied: Sequence[str]) -> LogTotals:
        """The derivatives in a parameter that is not varied are left at 0."""
        one_draw = self.sets.draw_in_log
        names = {i: name for i, name in enumerate(_OF_SCORE) if name in varied}
        slopes = np.zeros((len(one_draw), len(_OF_SCORE)))
        curvatures = np.zeros((len(one_draw), len(_OF_SCORE), len(_OF_SCORE)))

        # Scores may overflow at a trial point, which then gets the value minus infinity.
        with np.errstate(all="ignore"):
            total = self._of_score.total_score(
                params, varied=list(names.values()), factors=self._fitness
            )

            def derivative(*by: str) -> Floats:
                return np.broadcast_to(total.derivative(*by), len(self._of_score.nodes))[one_draw]

            totals = derivative()
            for i, name in names.items():
                slopes[:, i] = derivative(name) / totals
            for j, i in combinations_with_replacement(names, 2):
                curvatures[:, i, j] = derivative(names[i], names[j]) / totals
                curvatures[:, i, j] -= slopes[:, i] * slopes[:, j]
            log_totals = np.where(np.isfinite(totals), np.log(totals), math.nan)
        return LogTotals(value=log_totals, slopes=slopes, curvatures=curvatures)
