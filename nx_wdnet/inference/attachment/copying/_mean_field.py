"""The likelihood of the sets with the nodes' fitness integrated out, by a mean-field bound.

A fitness enters the total of every list that its node is in, so the integral has no closed form.
Let each node have a Gamma law of its own for its fitness. The mean log-likelihood under those laws,
less their divergence from the law of the model, is a lower bound on the integral, and the fit
maximizes that bound. A draw says little about any two nodes at once, so the bound is close.

The mean is taken over two *copies* of the fitnesses. A node with the mean fitness f has
``f * (1 + spread)`` in one of them, at random, and ``f * (1 - spread)`` in the other. The spread
gives the two values the mean logarithm of the node's law, so terms in f and in log f are exact.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ...._util.types import Floats
from ...estimation._solver import LogLikelihood
from ._likelihood import SampledOrders, SetLikelihood


def gap(shape: Floats | float) -> Floats:
    """By how much the mean logarithm of a Gamma law falls short of the logarithm of its mean."""
    return np.log(shape) - special.digamma(shape)


def gap_slope(shape: Floats | float) -> Floats:
    """The derivative of `gap`, which is negative."""
    return 1 / shape - special.zeta(2, shape)


@dataclass(frozen=True, kw_only=True)
class NodeLaws:
    """A Gamma law of fitness for each node, and the model's own, whose mean is 1."""

    log_mean: Floats
    shape: Floats
    prior_shape: float  # One over the variance of fitness.

    @cached_property
    def mean(self) -> Floats:
        """The mean fitness of each node."""
        return np.exp(self.log_mean)

    @cached_property
    def gap(self) -> Floats:
        """The `gap` of each node's law."""
        return gap(self.shape)

    @cached_property
    def spread(self) -> Floats:
        """The share by which a node's fitness in a copy differs from its mean."""
        return np.sqrt(-np.expm1(-2 * self.gap))

    def divergence(self) -> float:
        """The sum of the Kullback-Leibler divergences from the model's law."""
        prior = self.prior_shape
        log_density = prior * np.log(prior) - special.gammaln(prior)
        log_density += prior * (self.log_mean - self.gap - self.mean)
        entropy = special.gammaln(self.shape) + self.shape * (1 - special.digamma(self.shape))
        return -float((log_density + entropy).sum())

    def random_offsets(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """For each copy, the logarithm of each node's fitness over its mean."""
        high = np.log1p(self.spread)
        low = -2 * self.gap - high  # This is log(1 - spread), without its cancellation.
        is_high = rng.random(len(high)) < 0.5
        return np.where(is_high, high, low), np.where(is_high, low, high)


@dataclass(frozen=True, kw_only=True)
class NodeSlopes:
    """The mean log-likelihood up to a constant, and how it depends on each node's law."""

    value: float
    by_log_mean: Floats
    # Minus the slope in the gap. Without copying it is the number of times that a node was drawn.
    # At the maximum, a node's shape is the model's plus these draws.
    draws: Floats


class Copies:
    """Two copies of the fitnesses under these laws, each with its own sample of the orders."""

    def __init__(
        self,
        likelihood: SetLikelihood,
        params: Mapping[str, float],
        laws: NodeLaws,
        *,
        orders: int,
        after: Sequence[SampledOrders | None],
        rng: np.random.Generator,
    ) -> None:
        self._likelihood = likelihood
        self._spread = laws.spread
        self._offsets = laws.random_offsets(rng)
        self.samples = [
            likelihood.with_fitness(laws.log_mean + offsets).sample(
                params, count=orders, rng=rng, after=earlier
            )
            for offsets, earlier in zip(self._offsets, after, strict=True)
        ]

    def node_slopes(self, params: Mapping[str, float], log_mean: Floats) -> NodeSlopes:
        """Evaluate near the point of the sample, with the laws' shapes held."""
        first, second = (
            self._likelihood.with_fitness(log_mean + offsets).by_fitness(params, sample=sample)
            for offsets, sample in zip(self._offsets, self.samples, strict=True)
        )
        mean_slopes = (first.slopes + second.slopes) / 2
        low_less_high = np.sign(self._offsets[0]) * (second.slopes - first.slopes)
        return NodeSlopes(
            value=(first.value + second.value) / 2,
            by_log_mean=mean_slopes,
            draws=mean_slopes + low_less_high / (2 * self._spread),
        )

    def by_parameters(
        self, params: Mapping[str, float], log_mean: Floats, *, varied: Sequence[str]
    ) -> LogLikelihood:
        """The derivatives in the parameters, with the laws held."""
        first, second = (
            self._likelihood.with_fitness(log_mean + offsets).evaluate(
                params, varied=varied, sample=sample
            )
            for offsets, sample in zip(self._offsets, self.samples, strict=True)
        )
        return LogLikelihood(
            value=(first.value + second.value) / 2,
            gradient=(first.gradient + second.gradient) / 2,
            information=(first.unbiased_information + second.unbiased_information) / 2,
        )
