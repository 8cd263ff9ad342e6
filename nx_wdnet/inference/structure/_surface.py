"""A smooth estimate of a noisy function on the unit box: Gaussian process regression."""

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from ..._util.types import Floats

_LENGTHS, _NOISE_SHARES = (0.05, 5.0), (1e-4, 1.0)
_MOST_TUNING_POINTS = 120


def _correlations(first: Floats, second: Floats, lengths: Floats) -> Floats:
    """Matérn 3/2, which is rough enough for the floor of a narrow valley."""
    apart = cdist(first / lengths, second / lengths)
    return (1 + apart) * np.exp(-apart)


class Surface:
    """``scales`` has a length for each axis, and then the noise's variance over the function's."""

    def __init__(self, points: Floats, values: Floats, scales: Floats) -> None:
        self._points, self._lengths = points, scales[:-1]
        matrix = _correlations(points, points, self._lengths) + scales[-1] * np.eye(len(points))
        self._factor = linalg.cholesky(matrix, lower=True, check_finite=False)
        ones, whitened = self._whiten(np.column_stack([np.ones(len(points)), values])).T
        self._level = ones @ whitened / (ones @ ones)
        self._residuals = whitened - self._level * ones
        self._variance = max(float(np.mean(self._residuals**2)), 1e-300)

    def _whiten(self, columns: Floats) -> Floats:
        return linalg.solve_triangular(self._factor, columns, lower=True, check_finite=False)

    def deviance(self) -> float:
        """Minus twice the log-likelihood of the scales, short of a constant."""
        return (
            len(self._points) * np.log(self._variance) + 2 * np.log(self._factor.diagonal()).sum()
        )

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The estimates, and their standard errors."""
        weights = self._whiten(_correlations(points, self._points, self._lengths).T)
        unexplained = np.maximum(1 - np.einsum("ij,ij->j", weights, weights), 0)
        return self._level + self._residuals @ weights, np.sqrt(self._variance * unexplained)


def likeliest_scales(points: Floats, values: Floats) -> Floats:
    """The ``scales`` of a `Surface`, by maximum likelihood on an even sample of the points."""
    some = slice(None, None, -(-len(points) // _MOST_TUNING_POINTS))
    bounds = np.log([*[_LENGTHS] * points.shape[1], _NOISE_SHARES])
    found = optimize.minimize(
        lambda logs: Surface(points[some], values[some], np.exp(logs)).deviance(),
        bounds.mean(axis=1),
        bounds=bounds,
        tol=1e-3,
    )
    return np.exp(found.x)
