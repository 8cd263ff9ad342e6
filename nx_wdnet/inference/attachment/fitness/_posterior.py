"""What the draws of one score say about the fitness of each node."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...._util.state import Record
from ...._util.types import Floats


@dataclass(frozen=True, kw_only=True)
class Posterior(Record):
    """Given the estimates, a node's fitness is Gamma(k + draws, rate k + exposure).

    Here k is ``1 / variance``. A node's exposure is the number of draws that it would expect with
    the fitness 1 and the strengths that it had. The nodes are in the order of the log.
    """

    variance: float  # If it is not identified, it is NaN, and so are the estimates.
    draws: Floats
    exposure: Floats
    # The variance that the errors of the parameters and the rates add to the log of each fitness.
    estimation_variance: Floats

    @property
    def mean(self) -> Floats:
        """The estimate of each node's fitness."""
        return (1 + self.variance * self.draws) / (1 + self.variance * self.exposure)

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """Equal tails of a Gamma law with the same mean, widened by the errors of estimation."""
        mean = self.mean
        if self.variance == 0:
            return mean, mean.copy()
        # The squared coefficient of variation of a Gamma law is one over its shape.
        shape = 1 / (self._relative_variance + self.estimation_variance)
        tail = (1 - level) / 2
        low = special.gammaincinv(shape, tail)
        high = special.gammainccinv(shape, tail)
        return mean * low / shape, mean * high / shape

    def draw(self, rng: np.random.Generator) -> Floats:
        """Draw a fitness for each node, taking the estimates as true as a forecast does."""
        if not self.variance > 0:
            return np.ones(len(self.draws))
        shape = 1 / self._relative_variance
        return rng.gamma(shape, self.mean / shape)

    @property
    def _relative_variance(self) -> Floats:
        return self.variance / (1 + self.variance * self.draws)
