"""Correct estimates for their bias, by refitting graphs that were grown from them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..._util.types import Floats
from ._estimates import Estimates, Status, correlations_of

#: Gives the lowest and the highest value that the model allows for a parameter.
RangeOf = Callable[[str], tuple[float, float]]

TOPIC = "bootstrap"
FEWEST_REPLICATES = 10

_PILOT_SHARE = 0.2
_MOST_LOST_SHARE = 0.1  # Of the refits. Leaving out more would bias the correction itself.


def pilot_size(replicates: int) -> int:
    """How many replicates go to a first, rough correction.

    The bias depends on the parameters, and is wanted at their true values. So the other replicates
    are grown from the roughly corrected estimates, which are closer to those.
    """
    return math.ceil(_PILOT_SHARE * replicates)


def corrected(
    fitted: Estimates, *, truth: Estimates, refits: Sequence[Estimates], range_of: RangeOf
) -> Estimates:
    """Subtract from ``fitted`` the mean error of the ``refits``, whose graphs grew from ``truth``.

    The errors are those among the refits. Parameters without a standard error stay as they are.
    """
    names = [name for name, one in fitted.parameters.items() if one.status is Status.ESTIMATED]
    values = _finite_rows(refits, names)
    kept = len(values)
    if kept < 2:
        raise ValueError(
            f"only {kept} of {len(refits)} refits gave finite estimates, so the bias cannot be "
            "measured; the graph is too small for this model"
        )
    # The mean error is itself uncertain, which adds a share of 1 / kept to the variance.
    covariance = np.atleast_2d(np.cov(values, rowvar=False)) * (1 + 1 / kept) if names else values

    parameters = dict(fitted.parameters)
    for i, name in enumerate(names):
        value = _less_bias(
            parameters[name].value,
            true=truth.parameters[name].value,
            mean_refit=float(values[:, i].mean()),
            allowed=range_of(name),
        )
        stderr = math.sqrt(covariance[i, i])
        parameters[name] = replace(parameters[name], value=value, stderr=stderr)

    remarks = {topic: text for topic, text in fitted.remarks.items() if topic != "periods"}
    remarks[TOPIC] = (
        f"estimates are corrected for bias, and errors measured, on {kept} regrown graphs; the "
        "log-likelihood is that of the uncorrected fit"
    )
    lost = len(refits) - kept
    if lost > _MOST_LOST_SHARE * len(refits):
        remarks["lost_refits"] = (
            f"{lost} of {len(refits)} refits had no finite estimates and are left out, so the "
            "correction and the errors are unreliable"
        )
    result = replace(
        fitted,
        parameters=parameters,
        correlations=correlations_of(names, covariance),
        remarks=remarks,
    )
    return _with_shares_summing_to_one(result)


def _finite_rows(refits: Sequence[Estimates], names: Sequence[str]) -> Floats:
    """A row of these parameters for each refit that has them all."""
    rows = [[refit.values.get(name, math.nan) for name in names] for refit in refits]
    values = np.array(rows, dtype=float).reshape(len(refits), len(names))
    return values[np.isfinite(values).all(axis=1)]


def _less_bias(
    value: float, *, true: float, mean_refit: float, allowed: tuple[float, float]
) -> float:
    low, high = allowed
    result = value - (mean_refit - true)
    if result <= low < min(value, true):
        # The difference would cross the bound, so the distance from it is corrected by a ratio.
        result = low + (value - low) * (true - low) / (mean_refit - low)
    return min(max(result, low), high)


def _with_shares_summing_to_one(estimates: Estimates) -> Estimates:
    """Rescale the estimated shares to what the others leave, which a bound may have upset."""
    parameters = dict(estimates.parameters)
    free = [name for name in estimates.shares if parameters[name].status is Status.ESTIMATED]
    held = sum(parameters[name].value for name in estimates.shares if name not in free)
    total = sum(parameters[name].value for name in free)
    for name in free:
        value = parameters[name].value * (1 - held) / total
        parameters[name] = replace(parameters[name], value=value)
    return replace(estimates, parameters=parameters)
