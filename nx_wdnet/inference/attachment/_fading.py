"""An aging as a sum of exponentials, whose totals over the nodes can be kept as running sums."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from ..._util.types import Floats

AGINGS = (None, "exponential", "power", "shifted_power")
POWER_LAWS = ("power", "shifted_power")
STEEPEST_POWER = 8.0

# A derivative is named by the parameters in which it is taken, in alphabetical order. Those in the
# scale are by its logarithm.
_DERIVATIVES = ((), ("aging",), ("aging", "aging"))
_DERIVATIVES_WITH_SCALE = (
    (),
    ("aging",),
    ("aging_scale",),
    ("aging", "aging"),
    ("aging", "aging_scale"),
    ("aging_scale", "aging_scale"),
)

_RELATIVE_STEP = 3e-4  # Of the central differences in the rate of an exponential aging.

# The rates that make up a power law are evenly spaced in their logarithm.
_LOG_SPACING = math.log(2) / 2
_FASTEST_RATE = 36.0
_SLOWEST_RATE = 0.03  # This is per greatest age.
_STAND_INS = 6  # So many rates, from 0 on, stand in for all those below the slowest.
_RATES_AT_ONCE = 8  # The kernel is fastest for a multiple of this.

# Cauchy's formula gives the derivatives of a function from its values on a small complex circle.
_CIRCLE_RADIUS = 0.02
_CIRCLE_POINTS = 16
_CIRCLE = _CIRCLE_RADIUS * np.exp(2j * np.pi * (np.arange(_CIRCLE_POINTS) + 0.5) / _CIRCLE_POINTS)


@dataclass(frozen=True, kw_only=True)
class Fading:
    """``mixtures @ exp(-age * rates)`` is the aging, and then its other ``derivatives``."""

    rates: Floats
    mixtures: Floats
    derivatives: tuple[tuple[str, ...], ...] = _DERIVATIVES
    is_ladder: bool = False  # The rates start with 0, and then each doubles the last but one.

    def count_up_to(self, order: int) -> int:
        """The number of derivatives of at most this order. They come first."""
        return sum(len(by) <= order for by in self.derivatives)

    def up_to(self, order: int) -> "Fading":
        """The same, without the derivatives of a higher order."""
        count = self.count_up_to(order)
        return replace(self, mixtures=self.mixtures[:count], derivatives=self.derivatives[:count])


def aging_expression(aging: str | None, value: float, scale: float | None = None) -> str | None:
    """The argument of a generator. If a parameter is not identified, there is no aging."""
    if aging is None or math.isnan(value) or value <= 0:
        return None
    if aging == "exponential":
        return f"exp(-{value!r} * age)"
    if aging == "power":
        return f"(age + 1)**-{value!r}"
    assert scale is not None
    return None if math.isnan(scale) else f"(1 + age / {scale!r})**-{value!r}"


def log_aging(
    aging: str | None, params: Mapping[str, float], ages: Floats
) -> dict[tuple[str, ...], Floats]:
    """The logarithm of the aging at these ages, and those of its derivatives that are not 0."""
    value = params["aging"]
    if aging != "shifted_power":
        slope = -np.log1p(ages) if aging == "power" else -ages
        return {(): value * slope, ("aging",): slope}
    scale = params["aging_scale"]
    slope = -np.log1p(ages / scale)
    share = ages / (ages + scale)
    return {
        (): value * slope,
        ("aging",): slope,
        ("aging_scale",): value * share,
        ("aging", "aging_scale"): share,
        ("aging_scale", "aging_scale"): -value * share * (1 - share),
    }


def fading(aging: str | None, params: Mapping[str, float], span: float) -> Fading:
    """The form of an aging with these parameters, for ages from 0 to ``span``."""
    if aging == "power":
        return _power_law(exponent=params["aging"], span=span)
    if aging == "shifted_power":
        return _shifted_power_law(exponent=params["aging"], scale=params["aging_scale"], span=span)
    if aging == "exponential" and span > 0:
        return _exponential(rate=params["aging"], span=span)
    return Fading(rates=np.zeros(1), mixtures=np.ones((1, 1)), derivatives=((),))


def _exponential(*, rate: float, span: float) -> Fading:
    """The rate itself, and one on each side of it for the derivatives."""
    step = _RELATIVE_STEP * max(rate, 1 / span)
    central_differences = np.array(
        [
            [0, 1, 0],
            [-0.5, 0, 0.5],
            [1, -2, 1],
        ]
    )
    return Fading(
        rates=rate + step * np.array([-1.0, 0.0, 1.0]),
        mixtures=central_differences / [[1], [step], [step**2]],
    )


@lru_cache(maxsize=4)
def _power_law(*, exponent: float, span: float) -> Fading:
    """Apply the trapezoid rule, in log(r), to the Gamma integral for a power law.

        (age + 1)**-a  =  integral of  r**a * exp(-r) * exp(-age * r) / Gamma(a)  d log(r)

    Its relative error is under 1e-8 up to an exponent of 3, and 1e-5 up to 8.
    """
    needed = math.log(_FASTEST_RATE * (span + 1) / _SLOWEST_RATE) / _LOG_SPACING + 2
    count = _RATES_AT_ONCE * math.ceil(needed / _RATES_AT_ONCE) - 1
    slowest = _SLOWEST_RATE / (span + 1)
    rates = np.append(0, slowest * np.exp(_LOG_SPACING * np.arange(count)))

    # The weights have a row for each rate, and a column for each exponent on the circle.
    exponents = exponent + _CIRCLE
    weights = np.zeros((len(rates), _CIRCLE_POINTS), dtype=complex)
    weights[1:] = rates[1:, None] ** exponents

    # The rule has endlessly many rates below the slowest. There exp(-(age + 1) * r) is nearly a
    # polynomial in r, so the first few rates can stand in for them if they take on as many of their
    # moments. Each moment is a geometric series.
    degrees = np.arange(_STAND_INS)
    moments = slowest**exponents / np.expm1(_LOG_SPACING * (exponents + degrees[:, None]))
    powers_of_rates = np.vander(rates[:_STAND_INS] / slowest, increasing=True).T
    weights[:_STAND_INS] += np.linalg.solve(powers_of_rates, moments)
    weights *= _LOG_SPACING * np.exp(-rates)[:, None] * special.rgamma(exponents)

    orders = np.arange(3)
    taylor_coefficients = weights @ (_CIRCLE[:, None] ** -orders.astype(float)) / _CIRCLE_POINTS
    factorials = [1, 1, 2]
    derivatives = np.ascontiguousarray((taylor_coefficients.real * factorials).T)
    return Fading(rates=rates, mixtures=derivatives, is_ladder=True)


@lru_cache(maxsize=1)
def _shifted_power_law(*, exponent: float, scale: float, span: float) -> Fading:
    """The power law in ``age / scale``.

    If g(a) is that with the exponent a, its derivative in log(scale) is ``a * (g(a) - g(a + 1))``.
    The rates do not depend on the exponent, so the same holds for the mixtures.
    """
    laws = [_power_law(exponent=exponent + shift, span=span / scale) for shift in range(3)]
    value, by_exponent, by_exponent_twice = laws[0].mixtures
    fall = laws[0].mixtures - laws[1].mixtures
    next_fall = laws[1].mixtures - laws[2].mixtures
    by_scale = exponent * fall[0]
    by_both = fall[0] + exponent * fall[1]
    by_scale_twice = exponent * (by_scale - (exponent + 1) * next_fall[0])
    mixtures = [value, by_exponent, by_scale, by_exponent_twice, by_both, by_scale_twice]
    return Fading(
        rates=laws[0].rates / scale,
        mixtures=np.array(mixtures),
        derivatives=_DERIVATIVES_WITH_SCALE,
        is_ladder=True,
    )
