"""The Gamma law of fitness, integrated out of each node's likelihood.

A node with z draws and the exposure E has the likelihood ``f**z * exp(-f * E)`` for the fitness f.
Over a Gamma law of mean 1 and variance v, the logarithm of its mean is

    sum over j < z of log(1 + j v)  -  (1 / v + z) log(1 + v E).

This form keeps its digits as v goes to 0, where it becomes -E.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from ...._util.types import Floats

# Below this, the derivatives of log(1 + x) / x are taken from its series, to avoid cancellation.
_SMALL = 1e-2
_SERIES = np.array([(-1) ** order / (order + 1) for order in range(9)])


class GammaMixture:
    """The sum of that logarithm over the nodes, which have these numbers of draws."""

    def __init__(self, draws: Floats) -> None:
        self.draws = draws
        nodes_with = np.bincount(draws.astype(np.int64))
        self._nodes_with_more = len(draws) - nodes_with.cumsum()
        self._counts = np.arange(len(nodes_with), dtype=float)

    def value(self, variance: float, exposure: Floats) -> float:
        """The sum itself."""
        if variance == 0:
            return -float(exposure.sum())
        rising = self._nodes_with_more @ np.log1p(variance * self._counts)
        return float(rising - (1 / variance + self.draws) @ np.log1p(variance * exposure))

    def derivatives(self, variance: float, exposure: Floats) -> tuple[float, float]:
        """Its first and second derivatives in the variance, at fixed exposures."""
        of_counts = self._counts / (1 + variance * self._counts)
        of_exposure = exposure / (1 + variance * exposure)
        ratio_slope, ratio_curvature = _log_ratio_derivatives(variance * exposure)
        slope = (
            self._nodes_with_more @ of_counts - self.draws @ of_exposure - exposure**2 @ ratio_slope
        )
        curvature = (
            self.draws @ of_exposure**2
            - self._nodes_with_more @ of_counts**2
            - exposure**3 @ ratio_curvature
        )
        return float(slope), float(curvature)


def _log_ratio_derivatives(x: Floats) -> tuple[Floats, Floats]:
    """The first and second derivatives of ``log(1 + x) / x``."""
    large = np.maximum(x, _SMALL)
    slope = (1 / (1 + large) - np.log1p(large) / large) / large
    curvature = -(1 / (1 + large) ** 2 + 2 * slope) / large
    is_small = x < _SMALL
    slope[is_small] = polyval(x[is_small], polyder(_SERIES))
    curvature[is_small] = polyval(x[is_small], polyder(_SERIES, 2))
    return slope, curvature
