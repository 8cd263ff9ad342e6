"""Take the logarithm of an aging's expression, as another expression."""

import ast

_NOT_LINEAR = 2  # This degree, or any higher, stands for all that is neither constant nor linear.


def plain_log(node: ast.expr) -> ast.expr:
    """Wrap an expression in ``log(...)``."""
    return ast.Call(func=ast.Name("log"), args=[node], keywords=[])


def expanded_log(node: ast.expr) -> ast.expr:
    """Expand the logarithm of an expression, so that it is finite where the value underflows.

    For ``exp(-age) / (age + 1)`` this gives ``-age - log(age + 1)``. The rules hold only for
    positive factors, so the caller must compare the result with the plain logarithm.
    """
    match node:
        case ast.Call(ast.Name(id="exp"), [exponent]):
            return exponent
        case ast.BinOp(base, ast.Pow(), exponent) | ast.Call(ast.Name(id="pow"), [base, exponent]):
            return ast.BinOp(exponent, ast.Mult(), expanded_log(base))
        case ast.BinOp(left, ast.Mult(), right):
            return ast.BinOp(expanded_log(left), ast.Add(), expanded_log(right))
        case ast.BinOp(left, ast.Div(), right):
            return ast.BinOp(expanded_log(left), ast.Sub(), expanded_log(right))
        case ast.IfExp(test, body, orelse):
            return ast.IfExp(test, expanded_log(body), expanded_log(orelse))
    return plain_log(node)


def is_linear_in_age(node: ast.expr) -> bool:
    """Tell whether an expression is written as a polynomial of degree 1 in the age."""
    return _degree(node) == 1


def _degree(node: ast.expr) -> int:
    match node:
        case ast.Name():
            return 1
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _degree(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return max(_degree(left), _degree(right))
        case ast.BinOp(left, ast.Mult(), right):
            return _degree(left) + _degree(right)
        case ast.BinOp(left, ast.Div(), right):
            return _degree(left) if _degree(right) == 0 else _NOT_LINEAR
    reads_age = any(isinstance(part, ast.Name) and part.id == "age" for part in ast.walk(node))
    return _NOT_LINEAR if reads_age else 0
