"""An aging as a sum of exponentials, whose totals over the nodes can be kept as running sums."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._util.types import Floats

AGINGS = (None, "exponential", "power")
STEEPEST_POWER = 8.0

_RELATIVE_STEP = 3e-4  # Of the central differences in the rate of an exponential aging.

# The rates that make up a power law are evenly spaced in their logarithm.
_LOG_SPACING = math.log(2) / 2
_FASTEST_RATE = 45.0
_SLOWEST_RATE = 1.5e-3  # This is per greatest age.

# Cauchy's formula gives the derivatives of a function from its values on a small complex circle.
_CIRCLE_RADIUS = 0.02
_CIRCLE_POINTS = 16
_CIRCLE = _CIRCLE_RADIUS * np.exp(2j * np.pi * (np.arange(_CIRCLE_POINTS) + 0.5) / _CIRCLE_POINTS)


@dataclass(frozen=True, kw_only=True)
class Fading:
    """``exp(-age * rates) @ mixtures`` is the aging, and two derivatives in its parameter."""

    rates: Floats
    mixtures: Floats
    is_ladder: bool = False  # The rates start with 0, and then each doubles the last but one.

    @property
    def orders(self) -> int:
        """How many columns of ``mixtures`` matter. Without aging, there are no derivatives."""
        return 3 if len(self.rates) > 1 else 1


def aging_expression(aging: str | None, value: float) -> str | None:
    """The argument of a generator. A parameter that is not identified counts as 0."""
    if aging is None or math.isnan(value) or value <= 0:
        return None
    if aging == "exponential":
        return f"exp(-{value!r} * age)"
    return f"(age + 1)**-{value!r}"


def fading(aging: str | None, value: float, span: float) -> Fading:
    """The form of an aging whose parameter has this value, for ages from 0 to ``span``."""
    if aging == "power":
        return _power_law(exponent=value, span=span)
    if aging == "exponential" and span > 0:
        return _exponential(rate=value, span=span)
    return Fading(rates=np.zeros(1), mixtures=np.array([[1.0, 0.0, 0.0]]))


def _exponential(*, rate: float, span: float) -> Fading:
    """The rate itself, and one on each side of it for the derivatives."""
    step = _RELATIVE_STEP * max(rate, 1 / span)
    central_differences = np.array(
        [
            [0, -0.5, 1],
            [1, 0, -2],
            [0, 0.5, 1],
        ]
    )
    return Fading(
        rates=rate + step * np.array([-1.0, 0.0, 1.0]),
        mixtures=central_differences / [1, step, step**2],
    )


def _power_law(*, exponent: float, span: float) -> Fading:
    """Apply the trapezoid rule, in log(r), to the Gamma integral for a power law.

        (age + 1)**-a  =  integral of  r**a * exp(-r) * exp(-age * r) / Gamma(a)  d log(r)

    Its relative error is under 1e-8 up to an exponent of 3, and 1e-5 up to 8.
    """
    slowest = _SLOWEST_RATE / (span + 1)
    count = math.ceil(math.log(_FASTEST_RATE / slowest) / _LOG_SPACING) + 1
    rates = np.append(0, slowest * np.exp(_LOG_SPACING * np.arange(count)))

    # The weights have a row for each rate, and a column for each exponent on the circle.
    exponents = exponent + _CIRCLE
    weights = np.zeros((len(rates), _CIRCLE_POINTS), dtype=complex)
    weights[1:] = rates[1:, None] ** exponents

    # The rule has endlessly many rates below the slowest. There exp(-(age + 1) * r) is nearly a
    # parabola in r, so the first three rates can stand in for them if they take on their moments
    # of order 0, 1 and 2. Each moment is a geometric series.
    orders = np.arange(3)
    moments = slowest**exponents / np.expm1(_LOG_SPACING * (exponents + orders[:, None]))
    powers_of_rates = np.vander(rates[:3] / slowest, increasing=True).T
    weights[:3] += np.linalg.solve(powers_of_rates, moments)
    weights *= _LOG_SPACING * np.exp(-rates)[:, None] * special.rgamma(exponents)

    taylor_coefficients = weights @ (_CIRCLE[:, None] ** -orders.astype(float)) / _CIRCLE_POINTS
    factorials = [1, 1, 2]
    derivatives = np.ascontiguousarray(taylor_coefficients.real * factorials)
    return Fading(rates=rates, mixtures=derivatives, is_ladder=True)
