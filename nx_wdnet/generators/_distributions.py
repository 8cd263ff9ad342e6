"""The distributions of weights, fitness and edge counts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._util.checks import (
    MAX_INDEX,
    as_floats,
    check_count,
    check_real,
    first_invalid,
    is_instance,
    is_real,
    show,
)
from .._util.scipy_pickles import keep_normal_parameters
from .._util.types import Column

#: A number, a SciPy distribution or a callable ``(rng, size) -> array``.
DistributionLike: TypeAlias = Any
SampleFunction: TypeAlias = Callable[[np.random.Generator, int], Any]

# Values are drawn in blocks, so that SciPy's temporaries stay in cache and Ctrl-C gets through.
_BLOCK_SIZE = 2**16
_SMALLEST_POSITIVE = 5e-324


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """A constant, or a function whose values are checked as they are drawn."""

    name: str  #: The argument that it came from.
    constant: float | None = None
    sample: SampleFunction | None = None
    least_count: int | None = None  #: The least whole number allowed, or None for positive reals.

    def fill(self, out: Column, rng: np.random.Generator) -> None:
        """Fill an array with independent values."""
        for start in range(0, len(out), _BLOCK_SIZE):
            block = out[start : start + _BLOCK_SIZE]
            if self.sample is None:
                block[:] = self.constant
            else:
                block[:] = self._draw(self.sample, rng, size=len(block))

    def _draw(self, sample: SampleFunction, rng: np.random.Generator, size: int) -> Column:
        """Call the user's function, and check the shape and the values of what it gives."""
        try:
            drawn = sample(rng, size)
            values = np.asarray(drawn)
        except Exception as error:
            error.add_note(f"raised while drawing {self.name}, by a call with (rng, {size})")
            raise
        if values.shape != (size,):
            got = f"shape {values.shape}" if values.ndim else show(drawn)
            raise ValueError(f"{self.name} must give the {size} values asked for, got {got}")

        numbers = as_floats(values)
        if self.least_count is None:
            wanted = "finite, positive numbers"
            wrong = first_invalid(numbers, low=_SMALLEST_POSITIVE)
        else:
            wanted = f"whole numbers from {self.least_count} to {MAX_INDEX}"
            wrong = first_invalid(numbers, low=self.least_count, high=MAX_INDEX, whole=True)
            if wrong is not None and numbers[wrong] == 0:
                wanted += " (shift a frozen SciPy distribution with loc=1, or add 1 in a callable)"
        if wrong is not None:
            raise ValueError(f"{self.name} must give {wanted}, but gave {show(values[wrong])}")
        return numbers


def is_random(value: object) -> bool:
    """Whether this is a SciPy distribution or a callable, as opposed to fixed values."""
    return callable(value) or hasattr(value, "rvs") or hasattr(value, "icdf")


def unshifted(value: Any) -> tuple[Any, Any]:
    """Split a frozen discrete SciPy distribution into its unshifted form and a fractional ``loc``.

    SciPy cuts the draws of such a distribution to integers after the shift, and its ``pmf`` is 0
    where the shift rounds. Any other value is returned as it is, with a shift of 0.
    """
    if not is_instance(getattr(value, "dist", None), "scipy.stats", "rv_discrete"):
        return value, 0
    num_shapes = value.dist.numargs
    keywords = dict(value.kwds)
    if "loc" in keywords:
        shift = keywords.pop("loc")
    elif len(value.args) > num_shapes:
        shift = value.args[num_shapes]
    else:
        shift = 0
    if not is_real(shift) or float(shift).is_integer():
        return value, 0
    return value.dist(*value.args[:num_shapes], **keywords), shift


def parse_distribution(name: str, value: Any, *, least_count: int | None = None) -> Distribution:
    """Check the argument ``name``, which gives positive reals or counts from ``least_count``."""
    if is_real(value):
        if least_count is not None:
            count = check_count(name, value, least_count, MAX_INDEX)
            return Distribution(name=name, constant=count)
        if check_real(name, value) <= 0:
            raise ValueError(f"{name} must be positive, got {show(value)}")
        return Distribution(name=name, constant=float(value))

    lacks_parameters = isinstance(value, type) or getattr(value, "numargs", 0) > 0
    if lacks_parameters or not is_random(value):
        raise TypeError(
            f"{name} must be a number, a SciPy distribution with its parameters such as "
            f"scipy.stats.poisson(2, loc=1), or a callable (rng, size) -> array, got {show(value)}"
        )
    keep_normal_parameters()  # The model that holds the distribution may be pickled.
    sample = _sample_function(value, gives_reals=least_count is None)
    return Distribution(name=name, sample=sample, least_count=least_count)


def _sample_function(value: Any, *, gives_reals: bool) -> SampleFunction:
    """Give SciPy's two kinds of distribution the signature of a user's callable."""
    if gives_reals:
        base, shift = unshifted(value)
        if shift:
            return lambda rng, size: base.rvs(size=size, random_state=rng) + shift
    if hasattr(value, "rvs"):  # A frozen distribution, such as scipy.stats.gamma(2).
        return lambda rng, size: value.rvs(size=size, random_state=rng)
    if hasattr(value, "icdf"):  # A random variable, such as scipy.stats.Uniform(a=1, b=2).
        return lambda rng, size: value.sample(size, rng=rng)
    return value
