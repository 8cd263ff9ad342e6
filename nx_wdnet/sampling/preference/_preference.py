"""Sort a user's preference into its kind: a power, an expression, a C or a Python function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import check_real, show
from ._evaluate import Evaluator, NativeEvaluator, PowerEvaluator, PythonEvaluator
from ._expression import compile_expression
from ._native import capsule_of, low_level_callable, python_behind
from ._power import Power, power_form
from ._program import ProgramEvaluator

PreferenceLike: TypeAlias = str | Sequence[float] | Callable[..., float]


@dataclass(frozen=True, kw_only=True)
class Preference:
    """A checked preference."""

    name: str  # of the argument
    given: object  # for messages, and to keep a C function's owner alive
    new_evaluator: Callable[[], Evaluator]  # Each run needs its own, since one may hold state.
    power: Power | None = None  # its parameters, if it has the power form

    @cached_property
    def is_rising_power(self) -> bool:
        """Whether it has the power form and never decreases."""
        return self.power is not None and self.power.never_decreases()

    def __str__(self) -> str:
        return f"{self.name}={show(self.given)}"


def power_preference(name: str, given: object, power: Power) -> Preference:
    """Make the preference that has these parameters."""
    new_evaluator = partial(PowerEvaluator, *power)
    return Preference(name=name, given=given, new_evaluator=new_evaluator, power=power)


def parse_preference(name: str, value: Any, *, directed: bool) -> Preference:
    """Check the argument ``name``, whichever kind of preference it is."""
    if isinstance(value, str):
        return _from_text(name, value, directed=directed)
    # This comes before the tuples, because a LowLevelCallable is one.
    low_level = low_level_callable(name, value, directed=directed)
    if low_level is not None:
        return _from_low_level(name, value, low_level, directed=directed)
    if isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return _from_numbers(name, value, directed=directed)
    if callable(value):
        new_evaluator = partial(PythonEvaluator, name, value, directed=directed)
        return Preference(name=name, given=value, new_evaluator=new_evaluator)
    example = "ins**0.5 + 1" if directed else "s**0.5 + 1"
    raise TypeError(
        f"{name} must be a tuple of numbers, an expression such as {example!r}, or a function, "
        f"got {show(value)}"
    )


@lru_cache(maxsize=64)
def _from_text(name: str, text: str, *, directed: bool) -> Preference:
    variables = ("outs", "ins") if directed else ("s",)
    tree, program = compile_expression(name, text, variables)
    power = power_form(tree, variables)
    if power is not None:
        return power_preference(name, given=text, power=power)
    return Preference(name=name, given=text, new_evaluator=partial(ProgramEvaluator, program))


def _from_low_level(name: str, given: object, low_level: Any, *, directed: bool) -> Preference:
    new_evaluator: Callable[[], Evaluator]
    function = python_behind(low_level)
    if function is None:
        new_evaluator = partial(NativeEvaluator, capsule_of(low_level), directed=directed)
    else:
        new_evaluator = partial(PythonEvaluator, name, function, directed=directed)
    return Preference(name=name, given=given, new_evaluator=new_evaluator)


def _from_numbers(name: str, values: Any, *, directed: bool) -> Preference:
    if directed:
        count = 5
        formula = "a1*outs**a2 + a3*ins**a4 + a5"
    else:
        count = 2
        formula = "s**b1 + b2"
    if len(values) != count:
        raise ValueError(f"{name} must have {count} numbers, for {formula}, got {show(values)}")
    numbers = [check_real(f"{name}[{i}]", value) for i, value in enumerate(values)]
    if directed:
        power = Power(*numbers)
    else:
        b1, b2 = numbers
        power = Power(a1=1.0, a2=b1, a3=0.0, a4=0.0, a5=b2)
    return power_preference(name, given=values, power=power)
