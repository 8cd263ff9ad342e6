"""Parse an expression and compile it for `ProgramEvaluator`. The text is never run as Python."""

import ast
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NoReturn

import numpy as np

from ..._util.checks import show, to_float
from ..._util.types import Indices
from ._program import Op

MAX_LENGTH = 2000
MAX_DEPTH = 100

_OPERATORS: dict[type[ast.AST], Op] = {
    ast.Add: Op.ADD,
    ast.Sub: Op.SUB,
    ast.Mult: Op.MUL,
    ast.Div: Op.DIV,
    ast.FloorDiv: Op.FLOORDIV,
    ast.Mod: Op.MOD,
    ast.Pow: Op.POW,
    ast.UAdd: Op.COPY,
    ast.USub: Op.NEG,
    ast.Not: Op.NOT,
    ast.Lt: Op.LT,
    ast.LtE: Op.LE,
    ast.Gt: Op.GT,
    ast.GtE: Op.GE,
    ast.Eq: Op.EQ,
    ast.NotEq: Op.NE,
}
# Name: operation and number of arguments, None for two or more.
_FUNCTIONS: dict[str, tuple[Op, int | None]] = {
    "pow": (Op.POW, 2),
    "sqrt": (Op.SQRT, 1),
    "log": (Op.LOG, 1),
    "log1p": (Op.LOG1P, 1),
    "exp": (Op.EXP, 1),
    "abs": (Op.ABS, 1),
    "min": (Op.MIN, None),
    "max": (Op.MAX, None),
}


@dataclass(frozen=True)
class Program:
    """Rows of (operation, slot to write or row to jump to, slot a, slot b).

    ``slots`` start with the two strengths and hold the constants. Jumps only go forward.
    """

    code: Indices
    slots: tuple[float, ...]
    result_slot: int
    reads_outs: bool
    reads_ins: bool


def compile_expression(name: str, text: str, variables: Sequence[str]) -> tuple[ast.expr, Program]:
    """The checked syntax tree and the program for the argument ``name``."""
    compiler = _Compiler(name, text, variables)
    tree = compiler.parse()
    result = compiler.visit(tree)
    code = np.array(compiler.rows, dtype=np.int32).reshape(-1, 4)
    reads = (0 in compiler.read, 1 in compiler.read)
    return tree, Program(code, tuple(compiler.slots), result, *reads)


class _Compiler:
    def __init__(self, name: str, text: str, variables: Sequence[str]) -> None:
        self.name, self.text, self.variables = name, text, variables
        self.rows: list[list[int]] = []
        self.slots = [0.0, 0.0]
        self.read: set[int] = set()

    def fail(self, reason: str) -> NoReturn:
        raise ValueError(f"{self.name}={show(self.text)} {reason}") from None

    def parse(self) -> ast.expr:
        too_deep = f"is nested too deeply: the limit is {MAX_DEPTH} levels"
        if len(self.text) > MAX_LENGTH:
            self.fail(f"is too long: {len(self.text)} characters, and the limit is {MAX_LENGTH}")
        if "^" in self.text:
            self.fail("uses '^'; write a power with '**'")
        try:
            tree = ast.parse(self.text.strip(), mode="eval").body
        except (MemoryError, RecursionError):
            self.fail(too_deep)
        except (SyntaxError, ValueError) as error:
            if "too many nested" in str(error):
                self.fail(too_deep)
            self.fail(f"is not a valid expression: {getattr(error, 'msg', error)}")
        level: list[ast.AST] = [tree]
        for _ in range(MAX_DEPTH):
            children = (child for node in level for child in ast.iter_child_nodes(node))
            level = [child for child in children if isinstance(child, ast.expr)]
        if level:
            self.fail(too_deep)
        return tree

    def slot(self, value: float = 0.0) -> int:
        self.slots.append(value)
        return len(self.slots) - 1

    def emit(self, op: Op, a: int, b: int = 0, into: int | None = None) -> int:
        into = self.slot() if into is None else into
        self.rows.append([op, into, a, b])
        return into

    def jump(self, op: Op, test: int = 0) -> Callable[[], None]:
        """Emit a jump; calling the result makes it land at the row that comes next by then."""
        row = [op, 0, test, 0]
        self.rows.append(row)
        return lambda: row.__setitem__(1, len(self.rows))

    def visit(self, node: ast.expr) -> int:
        """Emit the code for a node, and give the slot of its value."""
        match node:
            case ast.Constant(value=int() | float() as value):
                if not math.isfinite(to_float(value)):
                    self.fail("holds a number too large for a float")
                return self.slot(float(value))
            case ast.Name(id=name):
                if name not in self.variables:
                    known = " and ".join(map(repr, self.variables))
                    self.fail(f"uses the unknown name {name!r}; it may use {known}")
                self.read.add(self.variables.index(name))
                return self.variables.index(name)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return self.emit(_OPERATORS[type(op)], self.visit(left), self.visit(right))
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return self.emit(_OPERATORS[type(op)], self.visit(operand))
            case ast.Compare(_, ops, _) if all(type(op) in _OPERATORS for op in ops):
                return self.short_circuit(Op.JUMP_UNLESS, self.comparisons(node))
            case ast.BoolOp(op, values):
                stop = Op.JUMP_IF if isinstance(op, ast.Or) else Op.JUMP_UNLESS
                return self.short_circuit(stop, [partial(self.copy, value) for value in values])
            case ast.IfExp(test, body, orelse):
                into = self.slot()
                land_else = self.jump(Op.JUMP_UNLESS, self.visit(test))
                self.copy(body, into)
                land_end = self.jump(Op.JUMP)
                land_else()
                self.copy(orelse, into)
                land_end()
                return into
            case ast.Call(ast.Name(id=name), arguments, []):
                return self.call(name, arguments)
        self.fail(
            f"holds {show(ast.unparse(node))}, which is not allowed; it may hold numbers, "
            f"arithmetic, comparisons, 'a if c else b' and the functions {', '.join(_FUNCTIONS)}"
        )

    def copy(self, node: ast.expr, into: int) -> None:
        self.emit(Op.COPY, self.visit(node), into=into)

    def comparisons(self, node: ast.Compare) -> list[Callable[[int], None]]:
        """The links of a chain such as ``a < b <= c``, in which b is computed once."""
        left = self.visit(node.left)

        def link(op: ast.cmpop, operand: ast.expr, into: int) -> None:
            nonlocal left
            right = self.visit(operand)
            self.emit(_OPERATORS[type(op)], left, right, into)
            left = right

        return [partial(link, *pair) for pair in zip(node.ops, node.comparators, strict=True)]

    def short_circuit(self, stop: Op, parts: Sequence[Callable[[int], None]]) -> int:
        """Run the parts into one slot, until the jump ``stop`` is taken on its value."""
        into = self.slot()
        landings = []
        for part in parts[:-1]:
            part(into)
            landings.append(self.jump(stop, into))
        parts[-1](into)
        for land in landings:
            land()
        return into

    def call(self, name: str, arguments: list[ast.expr]) -> int:
        if name not in _FUNCTIONS:
            self.fail(f"uses the unknown function {name!r}; it may use {', '.join(_FUNCTIONS)}")
        op, count = _FUNCTIONS[name]
        if len(arguments) != (count or max(2, len(arguments))):
            self.fail(f"gives {name} {len(arguments)} argument(s); it takes {count or '2 or more'}")
        value, *others = [self.visit(argument) for argument in arguments]
        for other in others or [0]:
            value = self.emit(op, value, other)
        return value
