"""An aging is a factor on a node's score that depends on its age, and never rises with it.

It is parsed when a model is made, and checked once a run's ages are known. Kernels get its
logarithm, which does not underflow.
"""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ..._util.checks import as_floats, first_invalid, show
from ..._util.types import Floats
from ._evaluate import Evaluator, PythonEvaluator, TableEvaluator
from ._expression import Program, compile_expression
from ._logarithm import expanded_log, is_linear_in_age, plain_log
from ._program import ProgramEvaluator

#: An expression in ``age``, or a callable on an array of ages.
AgingLike: TypeAlias = str | Callable[[Floats], Any] | None

# Up to this many whole ages are all checked. Other ages are checked on a grid, and the kernel
# checks those that it meets.
_MAX_LISTED_AGES = 2**16
_TABLE_AGES_PER_STEP = 2  # A table this much longer is still cheaper than calls from the kernel.
_MIN_GRID_POINTS = 64
_MAX_GRID_POINTS = 2048
_FINEST_GRID_STEP = 1e-12  # as a part of the range of ages

_ROUNDING = 1e-9  # The logarithm may seem to rise by this much.
_LOG_UNDERFLOW = -700  # Below about exp(-700), a double loses its digits.
_LOG_TOLERANCE = 1e-7  # Two forms of the logarithm agree if they are this close.
_LEAST_RATE = 1e-200  # The kernel divides by the rate, so a smaller one counts as none.


@dataclass(frozen=True, kw_only=True)
class Ages:
    """The ages at which a run can look at a node."""

    least: float
    most: float
    whole: bool  # whether all are whole numbers
    steps: int  # of the run


@dataclass(frozen=True, kw_only=True)
class CheckedAging:
    """An aging that suits a run, in the form that `ThinningSampler` takes."""

    name: str
    new_evaluator: Callable[[], Evaluator]  # of its logarithm
    highest_log: float  # its logarithm at the least age
    rate: float = 0.0  # r if it is proportional to exp(-r * age), and otherwise 0


@dataclass(frozen=True, kw_only=True)
class Aging(ABC):
    """An aging that has been parsed."""

    name: str  # the argument with its value, for messages

    @abstractmethod
    def checked(self, span: Ages) -> CheckedAging:
        """Prepare the aging for a run, or refuse it if it is negative, not finite or rising."""

    def _checked_log(self, ages: Floats, values: Floats) -> Floats:
        """Take the logarithm of values that must be finite and at least 0."""
        wrong = first_invalid(values, 0)
        if wrong is not None:
            raise ValueError(
                f"{self.name} is {values[wrong]:g} at age {ages[wrong]:g}; an aging must be a "
                "finite number of at least 0"
            )
        with np.errstate(divide="ignore"):
            return np.log(values)

    def _check_never_rises(self, ages: Floats, values: Floats, logs: Floats) -> None:
        rises = np.flatnonzero(logs[1:] > logs[:-1] + _ROUNDING)
        if rises.size > 0:
            at = rises[0]
            raise ValueError(
                f"{self.name} rises from {values[at]:g} at age {ages[at]:g} to {values[at + 1]:g} "
                f"at age {ages[at + 1]:g}; an aging must never rise"
            )


@dataclass(frozen=True, kw_only=True)
class _ExpressionAging(Aging):
    """An aging that was given as text."""

    program: Program
    log_program: Program
    expanded_log_program: Program | None  # underflows less, but is wrong for negative factors
    is_exponential: bool  # whether the expanded logarithm is linear in the age

    def checked(self, span: Ages) -> CheckedAging:
        ages = _all_ages(span) if _can_list(span, _MAX_LISTED_AGES) else _grid_of_ages(span)
        values = ProgramEvaluator(self.program).at(ages)
        logs = self._checked_log(ages, values)
        log_program = self.log_program
        rate = 0.0
        if self.expanded_log_program is not None:
            expanded_logs = ProgramEvaluator(self.expanded_log_program).at(ages)
            if _agree(expanded_logs, logs):
                log_program = self.expanded_log_program
                logs = expanded_logs
                if self.is_exponential and span.most > span.least:
                    rate = _rate_of_decay(ages, logs)
        self._check_never_rises(ages, values, logs)
        return CheckedAging(
            name=self.name,
            new_evaluator=partial(ProgramEvaluator, log_program),
            highest_log=float(logs[0]),
            rate=rate,
        )


@dataclass(frozen=True, kw_only=True)
class _FunctionAging(Aging):
    """An aging that was given as a function of an array of ages."""

    function: Callable[[Floats], Any]

    def checked(self, span: Ages) -> CheckedAging:
        has_table = _can_list(span, _MAX_LISTED_AGES + _TABLE_AGES_PER_STEP * span.steps)
        ages = _all_ages(span) if has_table else _grid_of_ages(span)
        values = self._call(ages)
        logs = self._checked_log(ages, values)
        self._check_never_rises(ages, values, logs)
        new_evaluator: Callable[[], Evaluator]
        if has_table:
            new_evaluator = partial(TableEvaluator, logs, first=span.least)
        else:
            new_evaluator = partial(PythonEvaluator, self.name, self._log_at, directed=False)
        return CheckedAging(name=self.name, new_evaluator=new_evaluator, highest_log=float(logs[0]))

    def _call(self, ages: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                # The function gets a copy, since it may write to its argument.
                values = np.asarray(self.function(ages.copy()))
        except Exception as error:
            error.add_note(f"raised by {self.name}, which is called with an array of ages")
            raise
        if values.shape not in ((), ages.shape):
            raise ValueError(f"{self.name} must give one value for each age, got {show(values)}")
        return np.broadcast_to(as_floats(values), ages.shape)

    def _log_at(self, age: float) -> float:
        with np.errstate(all="ignore"):
            value = self._call(np.array([age]))[0]
            return float(np.log(value))


def _can_list(span: Ages, limit: int) -> bool:
    return span.whole and span.most - span.least < limit


def _all_ages(span: Ages) -> Floats:
    return np.arange(span.least, span.most + 1)


def _grid_of_ages(span: Ages) -> Floats:
    """Spread ages over the range evenly, and also geometrically, to look closely at the young."""
    width = span.most - span.least
    num_points = min(_MAX_GRID_POINTS, _MIN_GRID_POINTS + span.steps)
    even = np.linspace(0, width, num_points)
    geometric = width * np.geomspace(_FINEST_GRID_STEP, 1, num_points)
    offsets = np.append(even, geometric)
    if span.whole:
        offsets = np.floor(offsets)
    return np.unique(span.least + offsets)


def _agree(logs: Floats, other_logs: Floats) -> bool:
    """Tell whether two forms of a logarithm are the same, short of an underflow."""
    difference = np.maximum(logs, _LOG_UNDERFLOW) - np.maximum(other_logs, _LOG_UNDERFLOW)
    return bool((np.abs(difference) < _LOG_TOLERANCE).all())


def _rate_of_decay(ages: Floats, logs: Floats) -> float:
    """Return how fast a linear logarithm falls, or 0 if the kernel cannot use that rate."""
    if logs[-1] == -np.inf:
        return 0.0
    rate = float((logs[0] - logs[-1]) / (ages[-1] - ages[0]))
    return rate if rate > _LEAST_RATE else 0.0


def parse_aging(name: str, value: Any) -> Aging | None:
    """Check the argument ``name``, as far as that can be done without the times."""
    if value is None:
        return None
    if callable(value):
        return _FunctionAging(name=f"{name}={show(value)}", function=value)
    if isinstance(value, str):
        return _parse_expression(name, value)
    raise TypeError(
        f"{name} must be an expression such as 'exp(-0.01 * age)' or '(age + 1)**-1.5', or a "
        f"function of an array of ages, got {show(value)}"
    )


def _parse_expression(name: str, text: str) -> Aging:
    shown = f"{name}={show(text)}"
    tree, program = compile_expression(name, text, variables=("age",))
    expanded = expanded_log(tree)
    log_program = _compile_if_allowed(name, plain_log(tree))
    expanded_log_program = _compile_if_allowed(name, expanded)
    if log_program is None:
        # The expanded form is then the only one, and the kernel checks the values that it meets.
        log_program = expanded_log_program
        expanded_log_program = None
    if log_program is None:
        raise ValueError(f"{shown} is too long or too deeply nested")
    return _ExpressionAging(
        name=shown,
        program=program,
        log_program=log_program,
        expanded_log_program=expanded_log_program,
        is_exponential=is_linear_in_age(expanded),
    )


def _compile_if_allowed(name: str, tree: ast.expr) -> Program | None:
    """Compile a logarithm, unless it has outgrown the limits on an expression."""
    with suppress(ValueError):
        _, program = compile_expression(name, ast.unparse(tree), variables=("age",))
        return program
    return None
