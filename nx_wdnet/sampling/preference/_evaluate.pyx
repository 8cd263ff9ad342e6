"""Evaluate each kind of preference without the GIL. Undirected, ``outs`` is the strength."""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.math cimport (
    NAN, copysign, exp, fabs, floor, fmod, isfinite, isnan, log, log1p, rint, sqrt
)
from libc.stdint cimport int32_t

import numpy as np

from nx_wdnet._util.checks import is_real, show, to_float


cdef enum:
    FOREIGN_COST = 128  # a user's function may be slow
    MEMOS = 64


cdef struct Memo:
    double outs, ins, value


cpdef enum Op:
    ADD, SUB, MUL, DIV, FLOORDIV, MOD, POW, NEG, LT, LE, GT, GE, EQ, NE, NOT
    SQRT, LOG, LOG1P, EXP, ABS, MIN, MAX, COPY, JUMP, JUMP_IF, JUMP_UNLESS


cdef class Evaluator:
    """A function of a node's two strengths."""

    def __cinit__(self):
        self.reads_outs = self.reads_ins = True
        self.cost = 1

    def __call__(self, double outs, double ins):
        return self.evaluate(outs, ins)

    def at(self, const double[::1] points):
        """The values of a function of one variable."""
        cdef double[::1] values = np.empty(points.shape[0])
        cdef Py_ssize_t i
        for i in range(points.shape[0]):
            values[i] = self.evaluate(points[i], 0)
        return np.asarray(values)

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        with gil:
            raise NotImplementedError


@cython.final
cdef class TableEvaluator(Evaluator):
    """A function of one whole number, given from ``first`` on; NaN beyond the table."""

    cdef const double[::1] values
    cdef double first

    def __init__(self, values, first):
        self.values, self.first = values, first

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        outs -= self.first
        return self.values[<Py_ssize_t>outs] if 0 <= outs < self.values.shape[0] else NAN


@cython.final
cdef class PowerEvaluator(Evaluator):
    """``a1*outs**a2 + a3*ins**a4 + a5``."""

    def __init__(self, a1, a2, a3, a4, a5):
        self.reads_outs, self.reads_ins = a1 != 0 and a2 != 0, a3 != 0 and a4 != 0
        self.terms[0] = Term(a1, a2, shape_of(a2)) if self.reads_outs else Term(0, 1, LINEAR)
        self.terms[1] = Term(a3, a4, shape_of(a4))
        self.constant = (0 if self.reads_outs else a1) + (0 if self.reads_ins else a3) + a5

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        return self.value(outs, ins)

    cdef bint stays_within(self, double most_strength, double most_value) noexcept:
        """Whether it must lie in ``[0, most_value]`` for strengths up to ``most_strength``."""
        for i in range(2):
            if self.terms[i].factor < 0 or self.terms[i].exponent < 0:
                return False
        if self.constant < 0 or not isfinite(most_strength):
            return False
        return self.value(most_strength, most_strength) <= most_value


cdef inline double modulo(double a, double b) noexcept nogil:
    """Python's ``%``, whose result has the divisor's sign."""
    cdef double rest = fmod(a, b)
    if rest == 0:
        return copysign(0, b)
    return rest + b if (rest < 0) != (b < 0) else rest


cdef inline double floor_divide(double a, double b) noexcept nogil:
    """Python's ``//``, which agrees with its ``%`` where ``floor(a / b)`` would not."""
    cdef double rest = fmod(a, b), quotient = (a - rest) / b
    if rest != 0 and (rest < 0) != (b < 0):
        quotient -= 1
    return floor(quotient) if quotient - floor(quotient) == 0.5 else rint(quotient)


@cython.final
cdef class ProgramEvaluator(Evaluator):
    """Runs a compiled expression; see ``_expression.Program``. Each serves a single thread."""

    cdef const int32_t[:, ::1] code
    cdef double[::1] slots
    cdef int32_t result
    cdef Memo memos[MEMOS]  # most nodes have the same few strengths, in an unweighted graph

    def __init__(self, program):
        self.code = program.code
        self.slots = np.array(program.slots)
        self.result = program.result
        self.reads_outs, self.reads_ins = program.reads
        self.cost = 1 + self.code.shape[0]
        for i in range(MEMOS):
            self.memos[i].outs = NAN

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        cdef Memo* memo
        outs, ins = outs if self.reads_outs else 0, ins if self.reads_ins else 0
        if not (0 <= outs < MEMOS and 0 <= ins < MEMOS):
            return self.run(outs, ins)
        memo = &self.memos[<int>(7 * outs + ins) % MEMOS]
        if memo.outs != outs or memo.ins != ins:
            memo[0] = Memo(outs, ins, self.run(outs, ins))
        return memo.value

    cdef inline double run(self, double outs, double ins) noexcept nogil:
        cdef double* slots = &self.slots[0]
        cdef const int32_t* code = &self.code[0, 0] if self.code.shape[0] else NULL
        cdef Py_ssize_t at = 0, rows = self.code.shape[0]
        cdef int32_t op, into
        cdef double a, b, value = 0
        slots[0], slots[1] = outs, ins
        while at < rows:
            op, into = code[4 * at], code[4 * at + 1]
            a, b = slots[code[4 * at + 2]], slots[code[4 * at + 3]]
            at += 1
            if op == ADD:
                value = a + b
            elif op == SUB:
                value = a - b
            elif op == MUL:
                value = a * b
            elif op == DIV:
                value = a / b
            elif op == FLOORDIV:
                value = floor_divide(a, b)
            elif op == MOD:
                value = modulo(a, b)
            elif op == POW:
                value = power(a, b, shape_of(b))
            elif op == NEG:
                value = -a
            elif op == LT:
                value = a < b
            elif op == LE:
                value = a <= b
            elif op == GT:
                value = a > b
            elif op == GE:
                value = a >= b
            elif op == EQ:
                value = a == b
            elif op == NE:
                value = a != b
            elif op == NOT:
                value = a == 0
            elif op == SQRT:
                value = sqrt(a)
            elif op == LOG:
                value = log(a)
            elif op == LOG1P:
                value = log1p(a)
            elif op == EXP:
                value = exp(a)
            elif op == ABS:
                value = fabs(a)
            elif op == MIN:
                value = b if b < a else a
            elif op == MAX:
                value = b if b > a else a
            elif op == COPY:
                value = a
            else:
                if op == JUMP or (op == JUMP_IF) == (a != 0):
                    at = into
                continue
            if isnan(value):  # a comparison, min or max further on would hide it
                return NAN
            slots[into] = value
        return slots[self.result]


ctypedef double (*unary)(double) noexcept nogil
ctypedef double (*binary)(double, double) noexcept nogil


@cython.final
cdef class NativeEvaluator(Evaluator):
    """Calls the C function in a capsule, whose signature the caller has checked."""

    cdef void* function
    cdef bint directed

    def __init__(self, capsule, bint directed):
        self.function = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.directed = directed
        self.cost = FOREIGN_COST

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        if self.directed:
            return (<binary>self.function)(outs, ins)
        return (<unary>self.function)(outs)


@cython.final
cdef class PythonEvaluator(Evaluator):
    """Calls any Python callable, taking the GIL for each call."""

    cdef object name, function
    cdef bint directed

    def __init__(self, name, function, bint directed):
        self.name, self.function, self.directed = name, function, directed
        self.cost = FOREIGN_COST

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        with gil:
            return self.call(outs, ins)

    cdef double call(self, outs, ins) except? -1:
        strengths = (outs, ins) if self.directed else (outs,)
        try:
            value = self.function(*strengths)
        except Exception as error:
            error.add_note(f"raised by the call {self.describe(strengths)}")
            raise
        if type(value) is float:
            return value
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if not is_real(value):
            raise TypeError(f"{self.describe(strengths)} must return a number, got {show(value)}")
        return to_float(value)

    cdef str describe(self, tuple strengths):
        return f"{self.name}({', '.join(map(repr, strengths))})"
