"""How the errors of the parameters reach the nodes' fitness, and its estimated variance.

The last coordinate of a point is that variance. ``responses`` has a row for each coordinate, with
the slopes of the log fitnesses in it.
"""

import numpy as np

from ...._util.types import Column, Floats
from ...estimation._solver import invert_information


def covariance_of_free(information: Floats, is_free: Column) -> Floats:
    """Invert the block of the free coordinates. The rest is 0, as is a flat coordinate."""
    free = np.flatnonzero(is_free)
    of_free, is_flat = invert_information(information[np.ix_(free, free)])
    covariance = np.zeros_like(information)
    covariance[np.ix_(free, free)] = of_free
    covariance[free[is_flat]] = 0
    covariance[:, free[is_flat]] = 0
    return covariance


def variance_from_point(covariance: Floats, responses: Floats) -> Floats:
    """What errors of the point with this covariance add to the variance of each log fitness."""
    return ((covariance @ responses) * responses).sum(axis=0)


def restricted_slope(covariance: Floats, *, responses: Floats, variance: float) -> float:
    """What restricted maximum likelihood adds to the slope in the variance v.

    The maximum has too small a variance, as a sample's does if it is divided by n and not n - 1.
    The remedy is what the other coordinates' errors add to the variances of the log fitnesses,
    over ``2 * v**2``.
    """
    if not covariance[-1, -1] > 0:
        return 0.0
    given_variance = covariance - np.outer(covariance[-1], covariance[-1] / covariance[-1, -1])
    return float(variance_from_point(given_variance, responses).sum()) / (2 * variance**2)
