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

_BLOCK = 2**16  # values drawn at once: SciPy's temporaries stay in cache, and Ctrl-C gets through
_SMALLEST_POSITIVE = 5e-324


@dataclass(frozen=True)
class Distribution:
    """A constant, or a source of values that are checked as they are drawn."""

    name: str
    constant: float | None
    sample: Callable[[np.random.Generator, int], Any] | None = None
    least_count: int | None = None  # None for positive reals

    def fill(self, out: Column, rng: np.random.Generator) -> None:
        """Fill an array with independent values."""
        for start in range(0, len(out), _BLOCK):
            block = out[start : start + _BLOCK]
            block[:] = self.constant if self.sample is None else self._draw(rng, len(block))

    def _draw(self, rng: np.random.Generator, size: int) -> Column:
        assert self.sample is not None
        try:
            drawn = self.sample(rng, size)
            values = np.asarray(drawn)
        except Exception as error:
            error.add_note(f"raised while drawing {self.name}, by a call with (rng, {size})")
            raise
        if values.shape != (size,):
            got = f"shape {values.shape}" if values.ndim else show(drawn)
            raise ValueError(f"{self.name} must give the {size} values asked for, got {got}")
        numbers = as_floats(values)
        if self.least_count is None:
            wanted, wrong = "finite, positive numbers", first_invalid(numbers, _SMALLEST_POSITIVE)
        else:
            wanted = f"whole numbers from {self.least_count} to {MAX_INDEX}"
            wrong = first_invalid(numbers, self.least_count, MAX_INDEX, whole=True)
            if wrong is not None and numbers[wrong] == 0:
                wanted += " (shift a frozen SciPy distribution with loc=1, or add 1 in a callable)"
        if wrong is not None:
            raise ValueError(f"{self.name} must give {wanted}, but gave {show(values[wrong])}")
        return numbers


def is_random(value: object) -> bool:
    """Whether this is a SciPy distribution or a callable, as opposed to fixed values."""
    return callable(value) or hasattr(value, "rvs") or hasattr(value, "icdf")


def unshifted(value: Any) -> tuple[Any, Any]:
    """A frozen discrete SciPy distribution without its ``loc``, and that; else itself and 0.

    Its draws are cut to integers after the shift, and its ``pmf`` is 0 where the shift rounds.
    """
    if not is_instance(getattr(value, "dist", None), "scipy.stats", "rv_discrete"):
        return value, 0
    options, count = dict(value.kwds), value.dist.numargs
    shift = options.pop("loc", value.args[count] if len(value.args) > count else 0)
    if not is_real(shift) or float(shift).is_integer():
        return value, 0
    return value.dist(*value.args[:count], **options), shift


def parse_distribution(name: str, value: Any, *, least_count: int | None = None) -> Distribution:
    """Check the argument ``name``: positive reals, or whole numbers from ``least_count``."""
    if is_real(value):
        if least_count is not None:
            return Distribution(name, check_count(name, value, least_count, MAX_INDEX))
        if check_real(name, value) <= 0:
            raise ValueError(f"{name} must be positive, got {show(value)}")
        return Distribution(name, float(value))
    lacks_parameters = isinstance(value, type) or getattr(value, "numargs", 0) > 0
    if lacks_parameters or not is_random(value):
        raise TypeError(
            f"{name} must be a number, a SciPy distribution with its parameters such as "
            f"scipy.stats.poisson(2, loc=1), or a callable (rng, size) -> array, got {show(value)}"
        )

    keep_normal_parameters()  # the model that holds it may be pickled
    plain, shift = unshifted(value) if least_count is None else (value, 0)

    def sample(rng: np.random.Generator, size: int) -> Any:
        if shift:
            return plain.rvs(size=size, random_state=rng) + shift
        if hasattr(value, "rvs"):
            return value.rvs(size=size, random_state=rng)
        if hasattr(value, "icdf"):
            return value.sample(size, rng=rng)
        return value(rng, size)

    return Distribution(name, None, sample, least_count)
