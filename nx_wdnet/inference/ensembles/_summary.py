"""Where observed values lie among simulated ones. Each column of ``rows`` is one statistic."""

import numpy as np

from ..._util.types import Floats

_ROUNDING = 1e-12  # Values that differ by less than this share are equal.
_QUANTILES = (0.025, 0.975)


def moments(rows: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of each column's finite values.

    The deviation is 0 where the values differ only by rounding, and NaN where there are none.
    """
    values = np.ma.masked_invalid(rows)
    mean = values.mean(axis=0).filled(np.nan)
    deviation = values.std(axis=0, ddof=1).filled(0)
    varies = values.ptp(axis=0) > _ROUNDING * abs(values).max(axis=0)
    deviation[~varies.filled(fill_value=False)] = 0
    deviation[np.isnan(mean)] = np.nan
    return mean, deviation


def z_scores(values: Floats, *, mean: Floats, std: Floats) -> Floats:
    """Where there is no spread, a value's score is 0 if it is the mean, and else infinite."""
    with np.errstate(all="ignore"):
        gap = values - mean
        is_the_constant = (std == 0) & (abs(gap) <= _ROUNDING * abs(mean))
        return np.where(is_the_constant, 0, gap / std)


def central_interval(rows: Floats) -> Floats:
    """The 2.5% and the 97.5% quantile of each column, as two rows. NaN is left out."""
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    ends = np.full((2, rows.shape[1]), np.nan)
    # np.nanquantile would take the columns one by one. Sorting puts NaN last, so all the columns
    # with the same count can be taken at once.
    for count in np.unique(counts[counts > 0]).tolist():
        columns = counts == count
        defined = np.sort(rows[:, columns], axis=0)[:count]
        with np.errstate(invalid="ignore"):
            ends[:, columns] = np.quantile(defined, _QUANTILES, axis=0)
    return ends


def p_values(observed: Floats, rows: Floats) -> Floats:
    """Two-sided Monte Carlo p-values. NaN is left out.

    Under the model the observed graph is one more replicate, so it counts on both sides of the
    fraction. That keeps the test valid for any number of replicates.
    """
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    slack = _ROUNDING * np.abs(np.where(np.isfinite(observed), observed, 0))
    at_most = np.count_nonzero(rows <= observed + slack, axis=0)
    at_least = np.count_nonzero(rows >= observed - slack, axis=0)
    as_extreme = np.minimum(at_most, at_least)
    values = np.minimum(1, 2 * (as_extreme + 1) / (counts + 1))
    values[(counts == 0) | np.isnan(observed)] = np.nan
    return values


def least_p_values(rows: Floats) -> Floats:
    """The p-value of an observed value beyond every replicate."""
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    return 2 / (counts + 1)
