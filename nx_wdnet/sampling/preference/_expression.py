"""Parse an expression and compile it for `ProgramEvaluator`. The text is never run as Python."""

import ast
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from ..._util.checks import show, to_float
from ..._util.types import Indices
from ._program import Op

MAX_LENGTH = 2000
MAX_DEPTH = 100

# The columns of a program's code, and the slots of its two variables.
_NUM_COLUMNS = 4
_DESTINATION = 1
_OUTS_SLOT = 0
_INS_SLOT = 1
_UNUSED = 0  # Any slot will do for an operand that is not needed.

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
# Each function has an operation and a number of arguments, which is None for two or more.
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


@dataclass(frozen=True, kw_only=True)
class Program:
    """A compiled expression.

    A row of ``code`` has an operation, the slot to write or the row to jump to, and the slots of
    two operands. Jumps only go forward, so every program ends. The first two ``slots`` are for the
    variables, and the others hold the constants and the intermediate results.
    """

    code: Indices
    slots: tuple[float, ...]
    result_slot: int
    reads_outs: bool
    reads_ins: bool


def compile_expression(name: str, text: str, variables: Sequence[str]) -> tuple[ast.expr, Program]:
    """Check the argument ``name``, and return its syntax tree and its program."""
    compiler = _Compiler(name, text, variables)
    tree = compiler.parse()
    result_slot = compiler.visit(tree)
    program = Program(
        code=np.array(compiler.rows, dtype=np.int32).reshape(-1, _NUM_COLUMNS),
        slots=tuple(compiler.slots),
        result_slot=result_slot,
        reads_outs=_OUTS_SLOT in compiler.variables_read,
        reads_ins=_INS_SLOT in compiler.variables_read,
    )
    return tree, program


def _is_too_deep(tree: ast.expr) -> bool:
    """Go down the tree level by level, since a recursion could overflow the stack."""
    level = [tree]
    for _ in range(MAX_DEPTH):
        children = [child for node in level for child in ast.iter_child_nodes(node)]
        level = [child for child in children if isinstance(child, ast.expr)]
        if not level:
            return False
    return True


class _Compiler:
    """Builds one program. Each ``visit`` method emits code, and returns the slot of its value."""

    def __init__(self, name: str, text: str, variables: Sequence[str]) -> None:
        self.name = name
        self.text = text
        self.variables = variables
        self.rows: list[list[int]] = []
        self.slots = [0.0, 0.0]
        self.variables_read: set[int] = set()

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
        if _is_too_deep(tree):
            self.fail(too_deep)
        return tree

    def new_slot(self, value: float = 0.0) -> int:
        self.slots.append(value)
        return len(self.slots) - 1

    def emit(self, op: Op, a: int, b: int = _UNUSED, *, into: int | None = None) -> int:
        """Emit an operation on the slots a and b, which writes ``into`` or else a new slot."""
        if into is None:
            into = self.new_slot()
        self.rows.append([op, into, a, b])
        return into

    def emit_jump(self, op: Op, condition: int = _UNUSED) -> int:
        """Emit a jump whose destination `land` fills in later, and return its row."""
        self.rows.append([op, _UNUSED, condition, _UNUSED])
        return len(self.rows) - 1

    def land(self, *jumps: int) -> None:
        """Make these jumps go to the row that is emitted next."""
        for jump in jumps:
            self.rows[jump][_DESTINATION] = len(self.rows)

    def visit(self, node: ast.expr) -> int:
        """Compile any kind of expression that is allowed, and refuse all others."""
        match node:
            case ast.Constant(value=int() | float() as value):
                return self.visit_number(value)
            case ast.Name(id=name):
                return self.visit_variable(name)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return self.emit(_OPERATORS[type(op)], self.visit(left), self.visit(right))
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return self.emit(_OPERATORS[type(op)], self.visit(operand))
            case ast.Compare(ops=ops) if all(type(op) in _OPERATORS for op in ops):
                return self.visit_comparison(node)
            case ast.BoolOp():
                return self.visit_and_or(node)
            case ast.IfExp():
                return self.visit_conditional(node)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self.visit_call(name, arguments)
        self.fail(
            f"holds {show(ast.unparse(node))}, which is not allowed; it may hold numbers, "
            f"arithmetic, comparisons, 'a if c else b' and the functions {', '.join(_FUNCTIONS)}"
        )

    def visit_number(self, value: float) -> int:
        if not math.isfinite(to_float(value)):
            self.fail("holds a number too large for a float")
        return self.new_slot(float(value))

    def visit_variable(self, name: str) -> int:
        if name not in self.variables:
            known = " and ".join(map(repr, self.variables))
            self.fail(f"uses the unknown name {name!r}; it may use {known}")
        slot = self.variables.index(name)
        self.variables_read.add(slot)
        return slot

    def visit_comparison(self, node: ast.Compare) -> int:
        """Compile a chain such as ``a < b <= c``, which stops at its first false link."""
        result = self.new_slot()
        exits = []
        left = self.visit(node.left)
        for position, (op, operand) in enumerate(zip(node.ops, node.comparators, strict=True)):
            if position > 0:
                exits.append(self.emit_jump(Op.JUMP_UNLESS, condition=result))
            right = self.visit(operand)
            self.emit(_OPERATORS[type(op)], left, right, into=result)
            left = right
        self.land(*exits)
        return result

    def visit_and_or(self, node: ast.BoolOp) -> int:
        """Compile ``and`` or ``or``, whose value is the first operand that decides it."""
        exit_op = Op.JUMP_IF if isinstance(node.op, ast.Or) else Op.JUMP_UNLESS
        result = self.new_slot()
        exits = []
        for position, operand in enumerate(node.values):
            if position > 0:
                exits.append(self.emit_jump(exit_op, condition=result))
            self.emit(Op.COPY, self.visit(operand), into=result)
        self.land(*exits)
        return result

    def visit_conditional(self, node: ast.IfExp) -> int:
        """Compile ``a if c else b``, which computes only one of a and b."""
        result = self.new_slot()
        to_else = self.emit_jump(Op.JUMP_UNLESS, condition=self.visit(node.test))
        self.emit(Op.COPY, self.visit(node.body), into=result)
        to_end = self.emit_jump(Op.JUMP)
        self.land(to_else)
        self.emit(Op.COPY, self.visit(node.orelse), into=result)
        self.land(to_end)
        return result

    def visit_call(self, name: str, arguments: list[ast.expr]) -> int:
        if name not in _FUNCTIONS:
            self.fail(f"uses the unknown function {name!r}; it may use {', '.join(_FUNCTIONS)}")
        op, wanted = _FUNCTIONS[name]
        given = len(arguments)
        if wanted is None and given < 2:
            self.fail(f"gives {name} {given} argument(s); it takes 2 or more")
        if wanted is not None and given != wanted:
            self.fail(f"gives {name} {given} argument(s); it takes {wanted}")
        result, *others = [self.visit(argument) for argument in arguments]
        if not others:
            return self.emit(op, result)
        for other in others:  # min(a, b, c) is min(min(a, b), c).
            result = self.emit(op, result, other)
        return result
