"""An aging: a factor on a node's score, by its age. Kernels get its logarithm."""

import ast
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._util.checks import as_floats, first_invalid, show
from ..._util.types import Floats
from ._evaluate import Evaluator, PythonEvaluator, TableEvaluator
from ._expression import Program, compile_expression
from ._program import ProgramEvaluator

#: An expression in ``age``, or a callable on an array of ages.
AgingLike: TypeAlias = str | Callable[[Floats], Any] | None

_MOST_CHECKED = 2**16  # whole ages that are checked one by one, unless a callable needs a table
_GRID = 2048  # ages checked on each of two scales otherwise; the kernel checks those that it meets
_ROUNDING = 1e-9


class Ages(NamedTuple):
    """The ages at which a run can look at a node."""

    least: float
    most: float
    whole: bool
    steps: int


class CheckedAging(NamedTuple):
    """An aging that suits a run. ``highest`` is its logarithm at the least age."""

    name: str
    new_evaluator: Callable[[], Evaluator]
    highest: float
    rate: float  # if it is exponential, else 0


@dataclass(frozen=True)
class Aging:
    """A parsed argument. For an expression, the programs of its value and of its logarithm."""

    name: str  # with its value
    function: Callable[[Floats], Any] | None
    value: Program | None = None
    logarithms: tuple[Program, ...] = ()  # the one that underflows least comes first
    is_exponential: bool = False

    def checked(self, span: Ages) -> CheckedAging:
        """Refuse an aging that is negative, not finite or rising, at these ages."""
        most_whole = _MOST_CHECKED + (2 * span.steps if self.function else 0)
        complete = span.whole and span.most - span.least < most_whole
        ages = np.arange(span.least, span.most + 1) if complete else _grid(span)
        values = self._values(ages)
        if (wrong := first_invalid(values, 0)) is not None:
            raise ValueError(
                f"{self.name} is {values[wrong]:g} at age {ages[wrong]:g}; an aging must be a "
                "finite number of at least 0"
            )
        with np.errstate(divide="ignore"):
            logs = np.log(values)
        evaluator: Callable[[], Evaluator]
        rate = 0.0
        if self.function is None:
            program, logs = self._logarithm(ages, logs)
            evaluator = partial(ProgramEvaluator, program)
            if (
                self.is_exponential
                and program is not self.logarithms[-1]
                and span.most > span.least
            ):
                rate = (logs[0] - logs[-1]) / (ages[-1] - ages[0]) if logs[-1] > -np.inf else 0
        elif complete:
            evaluator = partial(TableEvaluator, logs, span.least)
        else:
            evaluator = partial(PythonEvaluator, self.name, self._log_at, directed=False)
        for at in np.flatnonzero(logs[1:] > logs[:-1] + _ROUNDING)[:1].tolist():
            raise ValueError(
                f"{self.name} rises from {values[at]:g} at age {ages[at]:g} to {values[at + 1]:g} "
                f"at age {ages[at + 1]:g}; an aging must never rise"
            )
        return CheckedAging(self.name, evaluator, float(logs[0]), rate * (rate > 1e-200))

    def _values(self, ages: Floats) -> Floats:
        if self.function is None:
            assert self.value is not None
            return ProgramEvaluator(self.value).at(ages)
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.function(ages.copy()))
        except Exception as error:
            error.add_note(f"raised by {self.name}, which is called with an array of ages")
            raise
        if values.shape not in ((), ages.shape):
            raise ValueError(f"{self.name} must give one value for each age, got {show(values)}")
        return np.broadcast_to(as_floats(values), ages.shape)

    def _log_at(self, age: float) -> float:
        with np.errstate(all="ignore"):
            return float(np.log(self._values(np.array([age]))[0]))

    def _logarithm(self, ages: Floats, plain: Floats) -> tuple[Program, Floats]:
        """Splitting the logarithm is wrong where factors are negative, so it has to agree."""
        for program in self.logarithms[:-1]:
            logs = ProgramEvaluator(program).at(ages)
            if (abs(np.maximum(logs, -700) - np.maximum(plain, -700)) < 1e-7).all():
                return program, logs
        return self.logarithms[-1], plain


def _grid(span: Ages) -> Floats:
    width, points = span.most - span.least, min(_GRID, 64 + span.steps)
    offsets = np.append(np.linspace(0, width, points), width * np.geomspace(1e-12, 1, points))
    return np.unique(span.least + (np.floor(offsets) if span.whole else offsets))


def parse_aging(name: str, value: Any) -> Aging | None:
    """Check the argument ``name``, as far as that can be done without the times."""
    shown = f"{name}={show(value)}"
    if value is None or callable(value):
        return None if value is None else Aging(shown, value)
    if not isinstance(value, str):
        raise TypeError(
            f"{name} must be an expression such as 'exp(-0.01 * age)' or '(age + 1)**-1.5', or a "
            f"function of an array of ages, got {show(value)}"
        )
    tree, program = compile_expression(name, value, ("age",))
    logarithms = []
    for form in (_split_log(tree), _log(tree)):
        with suppress(ValueError):  # it has outgrown the limits on an expression
            logarithms.append(compile_expression(name, ast.unparse(form), ("age",))[1])
    if not logarithms:
        raise ValueError(f"{shown} is too long or too deeply nested")
    return Aging(shown, None, program, tuple(logarithms), _degree(_split_log(tree)) == 1)


def _degree(node: ast.expr) -> int:
    """Of an expression as a polynomial in the age; 2 stands for anything more, or else."""
    match node:
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _degree(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return max(_degree(left), _degree(right))
        case ast.BinOp(left, ast.Mult(), right):
            return _degree(left) + _degree(right)
        case ast.BinOp(left, ast.Div(), right):
            return _degree(left) + 2 * _degree(right)
        case ast.Name():
            return 1
    return 2 * any(isinstance(part, ast.Name) and part.id == "age" for part in ast.walk(node))


def _log(node: ast.expr) -> ast.expr:
    return ast.Call(ast.Name("log"), [node], [])


def _split_log(node: ast.expr) -> ast.expr:
    """The logarithm of an expression, in a form that is finite where the value underflows."""
    match node:
        case ast.Call(ast.Name(id="exp"), [exponent]):
            return exponent
        case ast.BinOp(base, ast.Pow(), exponent) | ast.Call(ast.Name(id="pow"), [base, exponent]):
            return ast.BinOp(exponent, ast.Mult(), _split_log(base))
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right):
            sign = ast.Add() if isinstance(op, ast.Mult) else ast.Sub()
            return ast.BinOp(_split_log(left), sign, _split_log(right))
        case ast.IfExp(test, body, orelse):
            return ast.IfExp(test, _split_log(body), _split_log(orelse))
    return _log(node)
