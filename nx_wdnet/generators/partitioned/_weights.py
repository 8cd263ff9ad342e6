"""Weights as a finite table."""

from typing import Any

import numpy as np

from ..._util.checks import is_real, show
from ..._util.types import Floats
from .._distributions import unshifted
from .._resampled import Resampled

_MOST_VALUES = 10**6


def _listed(weights: Any) -> tuple[Any, Any] | None:
    """The values and their probabilities, in any scale."""
    if weights is None or is_real(weights):
        return [1 if weights is None else weights], [1]
    if isinstance(weights, Resampled):
        return np.unique(weights.values, return_counts=True)
    family = getattr(weights, "dist", weights)
    if hasattr(family, "xk"):  # rv_discrete(values=...), perhaps frozen with a shift
        return family.xk + (weights.support()[0] - family.xk[0]), family.pk
    if not (hasattr(weights, "pmf") and hasattr(weights, "support")):
        return None
    weights, shift = unshifted(weights)
    low, high = weights.support()
    if np.ndim(low) or not high - low < _MOST_VALUES:
        return None
    values = low + np.arange(int(high - low) + 1)
    shares = weights.pmf(values)  # SciPy's newer continuous distributions have a pmf, of 0
    return (values + shift, shares) if abs(shares.sum() - 1) < 1e-8 else None


def weight_table(weights: Any) -> tuple[Floats, Floats]:
    """The possible weights, rising, and their probabilities."""
    if (listed := _listed(weights)) is None:
        raise ValueError(
            f"generate_dask needs weights that are a number, a Resampled, or a discrete SciPy "
            f"distribution of at most {_MOST_VALUES:,} values, got weights={show(weights)}; for a "
            "continuous or unbounded d, pass Resampled(d.ppf((np.arange(1000) + 0.5) / 1000))"
        )
    values, shares = (np.asarray(column, dtype=float) for column in listed)
    values, shares = values[shares > 0], shares[shares > 0]
    if not (values[0] > 0 and values[-1] < np.inf):
        raise ValueError(
            f"weights must give finite, positive numbers, but {show(weights)} gives {values[0]:g} "
            f"to {values[-1]:g} (shift a frozen SciPy distribution with loc=1)"
        )
    return values, shares / shares.sum()
