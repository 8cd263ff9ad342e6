"""The ``weights`` argument as a finite table, in which the kernel can look up any quantile."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import is_real, show
from ..._util.types import Floats
from .._distributions import unshifted
from .._resampled import Resampled

_MAX_VALUES = 10**6
_SUM_TOLERANCE = 1e-8  # The probabilities of a discrete distribution add up to 1 within this.


@dataclass(frozen=True, kw_only=True)
class WeightTable:
    """The possible weights in ascending order, and their probabilities, which are all positive."""

    values: Floats
    probs: Floats

    @property
    def heaviest(self) -> float:
        return self.values[-1]

    @property
    def mean(self) -> float:
        return np.dot(self.values, self.probs)


def weight_table(weights: Any) -> WeightTable:
    """List the values of the argument, or refuse it if they are too many or not all positive."""
    listed = _values_and_frequencies(weights)
    if listed is None:
        raise ValueError(
            f"generate_dask needs weights that are a number, a Resampled, or a discrete SciPy "
            f"distribution of at most {_MAX_VALUES:,} values, got weights={show(weights)}; for a "
            "continuous or unbounded d, pass Resampled(d.ppf((np.arange(1000) + 0.5) / 1000))"
        )
    values, frequencies = (np.asarray(column, dtype=float) for column in listed)
    is_possible = frequencies > 0
    values = values[is_possible]
    frequencies = frequencies[is_possible]
    if not (values[0] > 0 and values[-1] < np.inf):
        raise ValueError(
            f"weights must give finite, positive numbers, but {show(weights)} gives {values[0]:g} "
            f"to {values[-1]:g} (shift a frozen SciPy distribution with loc=1)"
        )
    return WeightTable(values=values, probs=frequencies / frequencies.sum())


def _values_and_frequencies(weights: Any) -> tuple[Any, Any] | None:
    """Return the ascending values and their frequencies, or None if they cannot be listed."""
    if weights is None:
        return [1], [1]
    if is_real(weights):
        return [weights], [1]
    if isinstance(weights, Resampled):
        return np.unique(weights.values, return_counts=True)
    family = getattr(weights, "dist", weights)
    if hasattr(family, "xk"):
        # This is rv_discrete(values=...), which may have been frozen with a shift.
        shift = weights.support()[0] - family.xk[0]
        return family.xk + shift, family.pk
    if hasattr(weights, "pmf") and hasattr(weights, "support"):
        return _list_lattice(weights)
    return None


def _list_lattice(distribution: Any) -> tuple[Any, Any] | None:
    """List a SciPy distribution whose values are 1 apart, unless it has too many of them."""
    distribution, shift = unshifted(distribution)
    low, high = distribution.support()
    if np.ndim(low) > 0 or not high - low < _MAX_VALUES:
        return None
    values = low + np.arange(int(high - low) + 1)
    probs = distribution.pmf(values)
    # SciPy's newer continuous distributions have a pmf too, which is 0 everywhere.
    if not abs(probs.sum() - 1) < _SUM_TOLERANCE:
        return None
    return values + shift, probs
