"""Checks of users' arguments. Each error names the argument, its value and what would work."""

import math
import reprlib
import sys
from collections.abc import Collection, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .types import Floats

T = TypeVar("T")

#: Node indices and step numbers are 32-bit.
MAX_INDEX = 2**31 - 1

#: A message lists this many labels. `show` writes six of them, and dots for the seventh.
LABELS_SHOWN = 7

_REAL_TYPES = (Real, Decimal, np.bool_)
_SUM_TOLERANCE = 1e-8
_MAX_BITS_SHOWN = 128  # A larger integer is shown with an exponent.
_MAX_CHARACTERS_SHOWN = 80

_brief = reprlib.Repr()
_brief.maxstring = _MAX_CHARACTERS_SHOWN
_brief.maxother = _MAX_CHARACTERS_SHOWN


def show(value: object) -> str:
    """Return a repr that is short enough for a message."""
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > _MAX_BITS_SHOWN:
        return f"{Decimal(value):.3e}"
    if is_instance(value, "scipy.stats.distributions", "rv_frozen"):
        return _show_distribution(value)
    return _brief.repr(value)


def _show_distribution(frozen: Any) -> str:
    """Write a frozen distribution of SciPy as its call, since its own repr is an address."""
    positional = [show(value) for value in frozen.args]
    named = [f"{name}={show(value)}" for name, value in frozen.kwds.items()]
    return f"{frozen.dist.name}({', '.join(positional + named)})"


def describe(arguments: Mapping[str, object]) -> str:
    """Write arguments with their values, for a message."""
    return " with ".join(f"{name}={show(value)}" for name, value in arguments.items())


def is_instance(value: object, module: str, name: str) -> bool:
    """Do ``isinstance`` with no import, as nobody holds an object of a library not yet loaded."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_real(value: object) -> bool:
    """Return whether this is a real number of any type. A duration is not one."""
    if type(value) is float or type(value) is int:  # Asking an abstract class is slow.
        return True
    return isinstance(value, _REAL_TYPES) and not isinstance(value, np.timedelta64)


def to_float(value: Any) -> float:
    """Return the float nearest to a real number, or an infinity if it is out of range."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except ValueError:  # A Decimal can be a signalling NaN.
        return math.nan


def check_real(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """Return the value as a float, if it is a finite number in ``[low, high]``."""
    if isinstance(value, bool | np.bool_) or not is_real(value):
        raise TypeError(f"{name} must be a number, got {show(value)}")
    number = to_float(value)
    if not (math.isfinite(number) and low <= number <= high):
        if high < math.inf:
            wanted = f"between {low:g} and {high:g}"
        elif low > -math.inf:
            wanted = f"finite and at least {low:g}"
        else:
            wanted = "finite"
        raise ValueError(f"{name} must be {wanted}, got {show(value)}")
    return number


def check_count(name: str, value: Any, low: int = 0, high: int | None = None) -> int:
    """Return the value as an int, if it is whole and in ``[low, high]``. ``1e6`` will do."""
    if type(value) is not int:
        if isinstance(value, bool | np.bool_) or not is_real(value):
            raise TypeError(f"{name} must be a whole number, got {show(value)}")
        if not (isinstance(value, Integral) or to_float(value).is_integer()):
            raise ValueError(f"{name} must be a whole number, got {show(value)}")
        value = int(value)
    if value < low:
        raise ValueError(f"{name} must be at least {low}, got {show(value)}")
    if high is not None and value > high:
        raise ValueError(f"{name} must be at most {high}, got {show(value)}")
    return value


def check_flag(name: str, value: Any) -> bool:
    """Return the value as a bool. Text such as ``"no"`` would count as true, so it is refused."""
    if isinstance(value, (int, np.bool_, np.integer)) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name} must be True or False, got {show(value)}")


def check_choice(name: str, value: T, choices: Collection[str | None]) -> T:
    """Return the value, if it is one of a few names."""
    if (value is None or isinstance(value, str)) and value in choices:
        return value
    raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {show(value)}")


def as_floats(values: NDArray[Any]) -> Floats:
    """Return an array as float64, with NaN for whatever is no real number (text, None, a date)."""
    if values.dtype.kind in "biuf":
        with np.errstate(over="ignore"):
            return values.astype(np.float64, order="C", copy=not values.flags.aligned)
    if values.dtype.kind != "O":
        return np.full(values.shape, np.nan)
    numbers = []
    for value in values.ravel().tolist():
        if type(value) is float:
            numbers.append(value)
        elif is_real(value):
            numbers.append(to_float(value))
        else:
            numbers.append(math.nan)
    return np.array(numbers, dtype=np.float64).reshape(values.shape)


def first_invalid(
    numbers: Floats, low: float = -math.inf, high: float = math.inf, *, whole: bool = False
) -> int | None:
    """Find the first value that is not finite, is out of bounds or has a fraction."""
    if numbers.size == 0:
        return None
    # Finite bounds shut out the infinities, and NaN fails every comparison.
    low = max(low, -sys.float_info.max)
    high = min(high, sys.float_info.max)
    if not whole and low <= numbers.min() and numbers.max() <= high:
        return None
    is_valid = (numbers >= low) & (numbers <= high)
    if whole:
        is_valid &= numbers == np.floor(numbers)
    if is_valid.all():
        return None
    return int(is_valid.argmin())


def check_probabilities(name: str, values: Any, ndim: int) -> Floats:
    """Return the values as floats, if they are a non-empty vector or matrix within ``[0, 1]``."""
    try:
        numbers = as_floats(np.array(values))
    except ValueError:  # The rows differ in length.
        numbers = np.empty(0)
    is_probability = (numbers >= 0) & (numbers <= 1)
    if numbers.ndim != ndim or numbers.size == 0 or not is_probability.all():
        kind = "a sequence" if ndim == 1 else "a matrix"
        raise ValueError(f"{name} must be {kind} of numbers between 0 and 1, got {show(values)}")
    return numbers


def check_sum_is_one(name: str, probabilities: Collection[float]) -> None:
    """Refuse probabilities whose sum differs from 1 by more than rounding."""
    total = math.fsum(probabilities)
    if abs(total - 1) > _SUM_TOLERANCE:
        terms = show([float(p) for p in probabilities])
        raise ValueError(f"{name} must sum to 1, got {terms}, whose sum is {total:.10g}")
