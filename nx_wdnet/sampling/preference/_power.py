"""The power form ``a1*outs**a2 + a3*ins**a4 + a5``, and how to spot it in an expression."""

import ast
from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Power(NamedTuple):
    """The five parameters of a power preference."""

    a1: float
    a2: float
    a3: float
    a4: float
    a5: float

    def never_decreases(self) -> bool:
        """Whether a greater strength never gives a lower value."""
        terms = (self.a1, self.a2), (self.a3, self.a4)
        return not any(min(term) < 0 < max(term) for term in terms)


def power_form(tree: ast.expr, variables: Sequence[str]) -> Power | None:
    """The parameters of a checked expression with at most a constant and a term per variable."""
    found: dict[str | None, tuple[float, float]] = {}
    for sign, node in _summands(tree, 1.0):
        term = _term(node)
        if term is None or term[0] in found:
            return None
        found[term[0]] = sign * term[1], term[2]
    first, second = (found.get(name, (0.0, 0.0)) for name in [*variables, ""][:2])
    return Power(*first, *second, found.get(None, (0.0, 0.0))[0])


def _summands(node: ast.expr, sign: float) -> Iterator[tuple[float, ast.expr]]:
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
            yield from _summands(left, sign)
            yield sign if isinstance(op, ast.Add) else -sign, right
        case ast.UnaryOp(ast.USub(), operand):
            yield -sign, operand
        case _:
            yield sign, node


def _number(node: ast.expr) -> float | None:
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.UnaryOp(ast.USub(), operand) if (number := _number(operand)) is not None:
            return -number
        case ast.BinOp(left, ast.Div(), right) if (a := _number(left)) and (b := _number(right)):
            return a / b
    return None


def _term(node: ast.expr) -> tuple[str | None, float, float] | None:
    """(variable, factor, exponent); a constant has no variable."""
    if (constant := _number(node)) is not None:
        return None, constant, 0.0
    candidates = [(1.0, node)]
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            pairs = (_number(left), right), (_number(right), left)
            candidates = [(factor, rest) for factor, rest in pairs if factor]
    for factor, rest in candidates:
        match rest:
            case ast.Name(id=name):
                return name, factor, 1.0
            case ast.Call(ast.Name(id="sqrt"), [ast.Name(id=name)]):
                return name, factor, 0.5
            case ast.BinOp(ast.Name(id=name), ast.Pow(), exponent) | ast.Call(
                ast.Name(id="pow"), [ast.Name(id=name), exponent]
            ) if (value := _number(exponent)) is not None:
                return name, factor, value
    return None
