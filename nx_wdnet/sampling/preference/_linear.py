"""Whether a preference is linear, however it is spelt."""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import is_real
from ._expression import compile_expression
from ._preference import Preference

_OPERATIONS: dict[object, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
    **{f.__name__: f for f in (pow, abs, min, max, math.sqrt, math.log, math.log1p, math.exp)},
}


@dataclass(frozen=True, eq=False)
class Linear:
    """``first * outs + second * ins + constant``. What would not be linear raises TypeError."""

    first: float
    second: float
    constant: float

    def __add__(self, other: object) -> "Linear":
        it = _as_linear(other)
        return Linear(self.first + it.first, self.second + it.second, self.constant + it.constant)

    def __mul__(self, other: object) -> "Linear":
        factor = _as_number(other)
        return Linear(self.first * factor, self.second * factor, self.constant * factor)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Linear":
        return self * -1

    def __pos__(self) -> "Linear":
        return self

    def __sub__(self, other: object) -> "Linear":
        return self + -_as_linear(other)

    def __rsub__(self, other: object) -> "Linear":
        return -self + other

    def __truediv__(self, other: object) -> "Linear":
        divisor = _as_number(other)
        return Linear(self.first / divisor, self.second / divisor, self.constant / divisor)

    def __pow__(self, other: object) -> "Linear | float":
        if _as_number(other) not in (0, 1):
            raise TypeError("a power")
        return self if other else 1.0

    def __bool__(self) -> bool:
        raise TypeError("a condition")

    def __eq__(self, other: object) -> bool:
        raise TypeError("a condition")


def _as_number(value: Any) -> float:
    if not is_real(value[()] if isinstance(value, np.ndarray) else value):
        raise TypeError("not a constant")
    return float(value)


def _as_linear(value: object) -> Linear:
    return value if isinstance(value, Linear) else Linear(0, 0, _as_number(value))


def _value(node: ast.expr, variables: dict[str, Linear]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.Name(id=name):
            return variables[name]
        case ast.BinOp(left, op, right):
            return _OPERATIONS[type(op)](_value(left, variables), _value(right, variables))
        case ast.UnaryOp(op, operand):
            return _OPERATIONS[type(op)](_value(operand, variables))
        case ast.Call(ast.Name(id=name), arguments):
            return _OPERATIONS[name](*(_value(argument, variables) for argument in arguments))
    raise TypeError("a condition")


def linear_form(preference: Preference, directed: bool) -> Linear | None:
    """Its coefficients; undirected, that of ``s`` is both. None if it cannot be shown linear."""
    outs, ins, given = Linear(1, 0, 0), Linear(0, 1, 0), preference.given
    variables = {"outs": outs, "ins": ins} if directed else {"s": outs + ins}
    try:
        if (power := preference.power) is not None:
            terms = zip(variables.values(), power[0:4:2], power[1:4:2], strict=False)
            return _as_linear(sum(a * x**b for x, a, b in terms if a) + power.a5)
        if isinstance(given, str):
            tree, _ = compile_expression(preference.name, given, list(variables))
            return _as_linear(_value(tree, variables))
        function: Any = getattr(given, "py_func", given)  # of numba's njit
        form, again = (_as_linear(function(*variables.values())) for _ in range(2))
        return form if vars(form) == vars(again) else None  # else it is random
    except Exception:  # a user's function may refuse these arguments in any way
        return None
