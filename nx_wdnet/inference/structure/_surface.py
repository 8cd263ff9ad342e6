"""A smooth estimate of a noisy function on the unit cube, by Gaussian process regression."""

import math

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from ..._util.types import Floats

_LENGTH_BOUNDS = (0.05, 5.0)
_NOISE_SHARE_BOUNDS = (1e-4, 1.0)
_MOST_TUNING_POINTS = 120  # Each trial of the scales costs the cube of this.
_LEAST_VARIANCE = 1e-300  # A constant function must still have a finite deviance.


def _correlations(first: Floats, second: Floats, lengths: Floats) -> Floats:
    """The Matérn 3/2 kernel, which is rough enough for the floor of a narrow valley."""
    distance = cdist(first / lengths, second / lengths)
    return (1 + distance) * np.exp(-distance)


class Surface:
    """A Gaussian process with a constant mean, fitted to ``values`` at ``points``.

    ``scales`` has a length for each axis, and then the noise's variance over the function's.
    """

    def __init__(self, points: Floats, values: Floats, scales: Floats) -> None:
        self._points = points
        self._lengths = scales[:-1]
        noise_share = scales[-1]
        correlations = _correlations(points, points, self._lengths)
        correlations += noise_share * np.eye(len(points))
        self._cholesky = linalg.cholesky(correlations, lower=True, check_finite=False)

        # After whitening, generalised least squares for the mean is ordinary least squares.
        constant_and_values = np.column_stack([np.ones(len(points)), values])
        ones, whitened = self._whiten(constant_and_values).T
        self._mean = ones @ whitened / (ones @ ones)
        self._residuals = whitened - self._mean * ones
        self._variance = max(float(np.mean(self._residuals**2)), _LEAST_VARIANCE)

    def _whiten(self, columns: Floats) -> Floats:
        return linalg.solve_triangular(self._cholesky, columns, lower=True, check_finite=False)

    def deviance(self) -> float:
        """Minus twice the log-likelihood of the scales, short of a constant."""
        log_determinant = 2 * np.log(self._cholesky.diagonal()).sum()
        return len(self._points) * np.log(self._variance) + log_determinant

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """The estimates at these points, and their standard errors."""
        weights = self._whiten(_correlations(points, self._points, self._lengths).T)
        estimates = self._mean + self._residuals @ weights
        explained = np.einsum("ij,ij->j", weights, weights)
        unexplained = np.maximum(1 - explained, 0)
        return estimates, np.sqrt(self._variance * unexplained)


def likeliest_scales(points: Floats, values: Floats) -> Floats:
    """The ``scales`` of a `Surface`, by maximum likelihood on an even sample of the points."""
    stride = math.ceil(len(points) / _MOST_TUNING_POINTS)
    dimensions = points.shape[1]
    log_bounds = np.log([_LENGTH_BOUNDS] * dimensions + [_NOISE_SHARE_BOUNDS])

    def deviance(log_scales: Floats) -> float:
        return Surface(points[::stride], values[::stride], np.exp(log_scales)).deviance()

    optimum = optimize.minimize(deviance, log_bounds.mean(axis=1), bounds=log_bounds, tol=1e-3)
    return np.exp(optimum.x)
