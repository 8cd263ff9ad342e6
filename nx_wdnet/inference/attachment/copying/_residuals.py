"""What the nodes' residuals under a fit without fitness say about the variance of fitness."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...._util.types import Floats
from ._likelihood import SetLikelihood

_ORDERS = 16
_PROBES = 2
_DIFFERENCE = 1e-6  # Of a log fitness.

# The normal law that stands in for the Gamma law would mislead at a larger variance.
_VARIANCES = np.geomspace(1e-4, 2, 40)
_FALL_AT_BOUND = 1.96**2 / 2  # Of the log-likelihood, at the edge of a 95% interval.


@dataclass(frozen=True, kw_only=True)
class Residuals:
    """The slope and the curvature of the log-likelihood in each log fitness, where all are 0."""

    slopes: Floats
    squared_slopes: Floats
    curvatures: Floats

    @classmethod
    def of(
        cls, likelihood: SetLikelihood, params: Mapping[str, float], rng: np.random.Generator
    ) -> Self:
        """Estimate them from two samples of the orders."""
        slopes = []
        curvatures = []
        for _ in range(2):
            sample = likelihood.sample(params, count=_ORDERS, rng=rng)
            here = likelihood.by_fitness(params, sample=sample).slopes
            slopes.append(here)
            # Hutchinson's estimate of a diagonal: random signs cancel the other entries of a row.
            for signs in rng.choice([-1.0, 1.0], size=(_PROBES, len(here))):
                moved = likelihood.with_fitness(_DIFFERENCE * signs)
                there = moved.by_fitness(params, sample=sample).slopes
                curvatures.append(signs * (here - there) / _DIFFERENCE)
        return cls(
            slopes=np.mean(slopes, axis=0),
            # The square of one estimate would be too large by its Monte Carlo variance.
            squared_slopes=slopes[0] * slopes[1],
            curvatures=np.mean(curvatures, axis=0).clip(min=0),
        )

    def gain(self, *, harmless: float) -> float:
        """What fitness would add to the log-likelihood, beyond a variance up to ``harmless``."""
        values = self._values()
        return float(values.max(initial=0) - values[harmless >= _VARIANCES].max(initial=0))

    def upper_bound(self) -> float:
        """The edge of the 95% interval of a variance that is estimated as 0. It may be infinite."""
        values = self._values()
        inside = np.flatnonzero(values > -_FALL_AT_BOUND)
        if len(inside) == 0:
            return float(_VARIANCES[0])
        last = inside[-1]
        if last == len(_VARIANCES) - 1:
            return math.inf
        around = [last + 1, last]
        return float(np.interp(-_FALL_AT_BOUND, values[around], _VARIANCES[around]))

    def _values(self) -> Floats:
        """The log-likelihood at each variance, taking each node's and its prior as normal."""
        values = np.empty(len(_VARIANCES))
        for i, variance in enumerate(_VARIANCES):
            information = variance * self.curvatures
            explained = variance * self.squared_slopes / (1 + information)
            values[i] = (explained - np.log1p(information)).sum() / 2
        return values
