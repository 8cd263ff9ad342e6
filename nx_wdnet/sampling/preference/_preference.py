"""Sort a user's preference into one of the four kinds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import check_real, show
from ._evaluate import (
    Evaluator,
    NativeEvaluator,
    PowerEvaluator,
    PythonEvaluator,
)
from ._expression import compile_expression
from ._native import low_level_callable, python_behind
from ._power import Power, power_form
from ._program import ProgramEvaluator

PreferenceLike: TypeAlias = str | Sequence[float] | Callable[..., float]


@dataclass(frozen=True)
class Preference:
    """A checked preference; ``power`` is set if it has the tuple's form."""

    name: str
    given: object  # for messages, and to keep a C function's owner alive
    new_evaluator: Callable[[], Evaluator]
    power: Power | None = None

    @cached_property
    def is_rising_power(self) -> bool:
        """Whether it has the tuple's form and never decreases."""
        return self.power is not None and self.power.never_decreases()

    def __str__(self) -> str:
        return f"{self.name}={show(self.given)}"


def power_preference(name: str, given: object, power: Power) -> Preference:
    """The preference with these parameters."""
    return Preference(name, given, partial(PowerEvaluator, *power), power)


def parse_preference(name: str, value: Any, directed: bool) -> Preference:
    """Check the argument ``name``."""
    if isinstance(value, str):
        return _from_text(name, value, directed)
    if (low_level := low_level_callable(name, value, directed)) is not None:
        if (function := python_behind(low_level)) is not None:
            return Preference(
                name, value, partial(PythonEvaluator, name, function, directed=directed)
            )
        capsule = tuple.__getitem__(low_level, 0)
        return Preference(name, value, partial(NativeEvaluator, capsule, directed=directed))
    if isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return power_preference(name, value, _from_numbers(name, value, directed))
    if callable(value):
        return Preference(name, value, partial(PythonEvaluator, name, value, directed=directed))
    raise TypeError(
        f"{name} must be a tuple of numbers, an expression such as "
        f"{'ins**0.5 + 1' if directed else 's**0.5 + 1'!r}, or a function, got {show(value)}"
    )


@lru_cache(maxsize=64)
def _from_text(name: str, text: str, directed: bool) -> Preference:
    variables = ("outs", "ins") if directed else ("s",)
    tree, program = compile_expression(name, text, variables)
    if (power := power_form(tree, variables)) is not None:
        return power_preference(name, text, power)
    return Preference(name, text, partial(ProgramEvaluator, program))


def _from_numbers(name: str, values: Any, directed: bool) -> Power:
    if len(values) != (5 if directed else 2):
        wanted = "5 numbers, for a1*outs**a2 + a3*ins**a4 + a5"
        raise ValueError(
            f"{name} must have {wanted if directed else '2 numbers, for s**b1 + b2'}, "
            f"got {show(values)}"
        )
    numbers = [check_real(f"{name}[{i}]", value) for i, value in enumerate(values)]
    return Power(*numbers) if directed else Power(1.0, numbers[0], 0.0, 0.0, numbers[1])
