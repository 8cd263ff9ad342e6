"""An aging as a sum of exponentials, whose totals over the nodes can be kept as running sums."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._util.types import Floats

AGINGS = (None, "exponential", "power")
STEEPEST_POWER = 8.0

_STEP = math.log(2) / 2  # between the logarithms of the rates
_FASTEST, _SLOWEST = 45.0, 1.5e-3  # the last is relative to the greatest age
_CIRCLE = 0.02 * np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)


class Fading(NamedTuple):
    """``exp(-age * rates) @ mixtures`` is the aging, then two derivatives in its parameter."""

    rates: Floats
    ladder: bool  # see decayed_sums
    mixtures: Floats


def aging_expression(aging: str | None, value: float) -> str | None:
    """The argument of a generator. A parameter that is not identified counts as 0."""
    if aging is None or not value > 0:
        return None
    return f"exp(-{value!r} * age)" if aging == "exponential" else f"(age + 1)**-{value!r}"


def fading(aging: str | None, value: float, span: float) -> Fading:
    """For ages from 0 to ``span``."""
    if aging == "power":
        return _power(value, span)
    if aging is None or span == 0:
        return Fading(np.zeros(1), False, np.array([[1.0, 0, 0]]))
    step = 3e-4 * max(value, 1 / span)
    differences = np.array([[0, -0.5, 1], [1, 0, -2], [0, 0.5, 1]]) / [1, step, step**2]
    return Fading(value + step * np.array([-1.0, 0, 1]), False, differences)


def _power(exponent: float, span: float) -> Fading:
    """The trapezoid rule, in log(rate), for the Gamma integral of ``(age + 1)**-exponent``.

    Its relative error is under 1e-8 up to an exponent of 3, and 1e-5 up to 8. The endless rates
    below the slowest are summed in closed form, by a parabola through the first three. Derivatives
    come from a circle of complex exponents.
    """
    slowest = _SLOWEST / (span + 1)
    count = math.ceil(math.log(_FASTEST / slowest) / _STEP) + 1
    rates = np.append(0, slowest * np.exp(_STEP * np.arange(count)))
    around = exponent + _CIRCLE
    weights = np.vstack([0 * around, rates[1:, None] ** around])
    moments = slowest**around / np.expm1(_STEP * (around + np.arange(3)[:, None]))
    weights[:3] += np.linalg.solve(np.vander(rates[:3] / slowest, increasing=True).T, moments)
    weights *= _STEP * np.exp(-rates)[:, None] * special.rgamma(around)
    taylor = weights @ (_CIRCLE[:, None] ** -np.arange(3.0)) / len(_CIRCLE)
    return Fading(rates, True, np.ascontiguousarray(taylor.real * [1, 1, 2]))
