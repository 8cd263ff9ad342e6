"""The power form ``a1*outs**a2 + a3*ins**a4 + a5``, and how to spot it in an expression."""

import ast
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Power(NamedTuple):
    """The five parameters of a power preference. An undirected one has ``s`` for ``outs``."""

    a1: float
    a2: float
    a3: float
    a4: float
    a5: float

    @property
    def terms(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The factor and the exponent of ``outs``, and those of ``ins``."""
        return (self.a1, self.a2), (self.a3, self.a4)

    def never_decreases(self) -> bool:
        """Tell whether a greater strength never gives a lower value."""
        for factor, exponent in self.terms:
            # The derivative of a term has the sign of factor * exponent.
            if factor < 0 < exponent or exponent < 0 < factor:
                return False
        return True


@dataclass(frozen=True, kw_only=True)
class _Monomial:
    """The term ``factor * variable**exponent``. A constant has no variable."""

    variable: str | None
    factor: float
    exponent: float


_ZERO = _Monomial(variable=None, factor=0.0, exponent=0.0)


def power_form(tree: ast.expr, variables: Sequence[str]) -> Power | None:
    """Return the parameters of a checked expression, or None if it lacks the power form.

    It has that form if it is a sum of at most one constant and one term for each variable.
    """
    terms: dict[str | None, _Monomial] = {}
    for sign, summand in _summands(tree):
        term = _as_monomial(summand, sign)
        if term is None or term.variable in terms:
            return None
        terms[term.variable] = term
    first = terms.get(variables[0], _ZERO)
    second = terms.get(variables[1], _ZERO) if len(variables) > 1 else _ZERO
    constant = terms.get(None, _ZERO)
    return Power(
        a1=first.factor, a2=first.exponent, a3=second.factor, a4=second.exponent, a5=constant.factor
    )


def _summands(node: ast.expr) -> Iterator[tuple[float, ast.expr]]:
    """Yield each summand of ``a + b - c`` with its sign."""
    match node:
        case ast.BinOp(left, ast.Add(), right):
            yield from _summands(left)
            yield 1.0, right
        case ast.BinOp(left, ast.Sub(), right):
            yield from _summands(left)
            yield -1.0, right
        case ast.UnaryOp(ast.USub(), operand):
            yield -1.0, operand
        case _:
            yield 1.0, node


def _as_monomial(node: ast.expr, sign: float) -> _Monomial | None:
    """Read a number, a power of a variable, or the product of the two in either order."""
    constant = _as_number(node)
    if constant is not None:
        return _Monomial(variable=None, factor=sign * constant, exponent=0.0)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        for number, rest in [(node.left, node.right), (node.right, node.left)]:
            factor = _as_number(number)
            if factor is not None and factor != 0:
                return _as_power_of_variable(rest, factor=sign * factor)
        return None
    return _as_power_of_variable(node, factor=sign)


def _as_power_of_variable(node: ast.expr, factor: float) -> _Monomial | None:
    """Read ``x``, ``sqrt(x)``, ``x**number`` or ``pow(x, number)``, and give it this factor."""
    exponent: float | None
    match node:
        case ast.Name(id=name):
            exponent = 1.0
        case ast.Call(ast.Name(id="sqrt"), [ast.Name(id=name)]):
            exponent = 0.5
        case ast.BinOp(ast.Name(id=name), ast.Pow(), number):
            exponent = _as_number(number)
        case ast.Call(ast.Name(id="pow"), [ast.Name(id=name), number]):
            exponent = _as_number(number)
        case _:
            return None
    if exponent is None:
        return None
    return _Monomial(variable=name, factor=factor, exponent=exponent)


def _as_number(node: ast.expr) -> float | None:
    """Read a number, which may be negated or be a fraction of two numbers other than 0."""
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.UnaryOp(ast.USub(), operand):
            number = _as_number(operand)
            if number is not None:
                return -number
        case ast.BinOp(left, ast.Div(), right):
            numerator = _as_number(left)
            denominator = _as_number(right)
            if numerator and denominator:
                return numerator / denominator
    return None
