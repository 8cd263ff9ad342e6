"""Find out whether a preference is linear, however it is spelt.

The preference is evaluated once with symbols in place of the strengths. Their arithmetic keeps
track of the coefficients, and raises an error at any step that would not be linear.
"""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.checks import is_real
from ._expression import compile_expression
from ._power import Power
from ._preference import Preference

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "pow": pow,
    "abs": abs,
    "min": min,
    "max": max,
    "sqrt": math.sqrt,
    "log": math.log,
    "log1p": math.log1p,
    "exp": math.exp,
}


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearForm:
    """The function ``out_slope * outs + in_slope * ins + constant``.

    An operation whose result would not be linear raises TypeError.
    """

    out_slope: float = 0
    in_slope: float = 0
    constant: float = 0

    def __add__(self, other: object) -> "LinearForm":
        addend = _as_form(other)
        return LinearForm(
            out_slope=self.out_slope + addend.out_slope,
            in_slope=self.in_slope + addend.in_slope,
            constant=self.constant + addend.constant,
        )

    def __mul__(self, other: object) -> "LinearForm":
        factor = _as_number(other)
        return LinearForm(
            out_slope=self.out_slope * factor,
            in_slope=self.in_slope * factor,
            constant=self.constant * factor,
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "LinearForm":
        return self * -1

    def __pos__(self) -> "LinearForm":
        return self

    def __sub__(self, other: object) -> "LinearForm":
        return self + -_as_form(other)

    def __rsub__(self, other: object) -> "LinearForm":
        return -self + other

    def __truediv__(self, other: object) -> "LinearForm":
        divisor = _as_number(other)
        return LinearForm(
            out_slope=self.out_slope / divisor,
            in_slope=self.in_slope / divisor,
            constant=self.constant / divisor,
        )

    def __pow__(self, other: object) -> "LinearForm | float":
        exponent = _as_number(other)
        if exponent == 0:
            return 1.0
        if exponent == 1:
            return self
        raise TypeError("a power of a strength is not linear")

    def __bool__(self) -> bool:
        raise TypeError("a condition on a strength is not linear")

    def __eq__(self, other: object) -> bool:
        raise TypeError("a condition on a strength is not linear")


def linear_form(preference: Preference, *, directed: bool) -> LinearForm | None:
    """Return the coefficients of a preference, or None if it cannot be shown to be linear.

    An undirected strength is ``outs + ins``, so its coefficient is both slopes.
    """
    if directed:
        symbols = {"outs": LinearForm(out_slope=1), "ins": LinearForm(in_slope=1)}
    else:
        symbols = {"s": LinearForm(out_slope=1, in_slope=1)}
    try:
        if preference.power is not None:
            return _form_of_power(preference.power, symbols)
        if isinstance(preference.given, str):
            tree, _ = compile_expression(preference.name, preference.given, list(symbols))
            return _as_form(_evaluate(tree, symbols))
        return _form_of_function(preference.given, symbols)
    except Exception:  # A user's function may refuse the symbols in any way.
        return None


def _form_of_power(power: Power, symbols: dict[str, LinearForm]) -> LinearForm:
    form = LinearForm()
    # An undirected preference has one symbol, and only the first term.
    for strength, (factor, exponent) in zip(symbols.values(), power.terms, strict=False):
        if factor != 0:
            form += factor * strength**exponent
    return form + power.a5


def _form_of_function(function: Any, symbols: dict[str, LinearForm]) -> LinearForm | None:
    function = getattr(function, "py_func", function)  # numba's njit keeps the original there.
    form = _as_form(function(*symbols.values()))
    repeated = _as_form(function(*symbols.values()))
    if vars(form) != vars(repeated):
        return None  # The function is random.
    return form


def _evaluate(node: ast.expr, symbols: dict[str, LinearForm]) -> Any:
    """Evaluate a checked expression, to a number or a `LinearForm`."""
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.Name(id=name):
            return symbols[name]
        case ast.BinOp(left, op, right):
            return _OPERATORS[type(op)](_evaluate(left, symbols), _evaluate(right, symbols))
        case ast.UnaryOp(op, operand):
            return _OPERATORS[type(op)](_evaluate(operand, symbols))
        case ast.Call(ast.Name(id=name), arguments):
            values = [_evaluate(argument, symbols) for argument in arguments]
            return _FUNCTIONS[name](*values)
    raise TypeError("a condition is not linear")


def _as_number(value: Any) -> float:
    if isinstance(value, np.ndarray):
        value = value[()]  # An array without dimensions gives its number.
    if not is_real(value):
        raise TypeError("only a constant keeps the result linear")
    return float(value)


def _as_form(value: object) -> LinearForm:
    if isinstance(value, LinearForm):
        return value
    return LinearForm(constant=_as_number(value))
