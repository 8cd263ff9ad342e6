"""The small machine that runs a compiled expression without the GIL.

Its memory is an array of *slots*, of which the first two hold the strengths. Each instruction reads
the slots ``a`` and ``b``, and either writes a third slot or jumps forward.
"""

cimport cython
from libc.math cimport NAN, copysign, exp, fabs, floor, fmod, isnan, log, log1p, rint, sqrt
from libc.stdint cimport int32_t

from nx_wdnet.sampling.preference._evaluate cimport Evaluator, power, shape_of

import numpy as np


cpdef enum Op:
    ADD
    SUB
    MUL
    DIV
    FLOORDIV
    MOD
    POW
    NEG
    LT
    LE
    GT
    GE
    EQ
    NE
    NOT
    SQRT
    LOG
    LOG1P
    EXP
    ABS
    MIN
    MAX
    COPY
    JUMP
    JUMP_IF
    JUMP_UNLESS


cdef enum:
    CACHE_SIZE = 64  # Values are cached for strengths below this too.
    CACHE_STRIDE = 7  # This spreads the small pairs of whole strengths over the cache.


cdef struct Instruction:
    # This is one row of ``Program.code``.
    int32_t op
    int32_t destination  # the slot to write, or the row to jump to
    int32_t a
    int32_t b


cdef struct CachedValue:
    double outs
    double ins
    double value


cdef inline double modulo(double a, double b) noexcept nogil:
    """Compute Python's ``a % b``, whose result has the divisor's sign."""
    cdef double remainder = fmod(a, b)
    if remainder == 0:
        return copysign(0, b)
    if (remainder < 0) != (b < 0):
        return remainder + b
    return remainder


cdef inline double floor_divide(double a, double b) noexcept nogil:
    """Compute Python's ``a // b``, which agrees with ``%`` where ``floor(a / b)`` would not."""
    cdef double remainder = fmod(a, b)
    cdef double quotient = (a - remainder) / b
    if remainder != 0 and (remainder < 0) != (b < 0):
        quotient -= 1
    # The quotient is whole but for rounding. Python takes the nearest, and the lower in a tie.
    if quotient - floor(quotient) == 0.5:
        return floor(quotient)
    return rint(quotient)


cdef inline bint is_jump_taken(int32_t op, double condition) noexcept nogil:
    if op == JUMP_IF:
        return condition != 0
    if op == JUMP_UNLESS:
        return condition == 0
    return True


@cython.final
cdef class ProgramEvaluator(Evaluator):
    """Runs an ``_expression.Program``. It writes to its slots, so it serves a single thread."""

    cdef const int32_t[:, ::1] code
    cdef double[::1] slots
    cdef int32_t result_slot
    # In an unweighted graph, most nodes have the same few strengths.
    cdef CachedValue cache[CACHE_SIZE]

    def __init__(self, program):
        cdef int i
        self.code = program.code
        self.slots = np.array(program.slots)
        self.result_slot = program.result_slot
        self.reads_outs = program.reads_outs
        self.reads_ins = program.reads_ins
        self.cost = 1 + self.code.shape[0]
        for i in range(CACHE_SIZE):
            self.cache[i].outs = NAN  # No strength equals this.

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        cdef CachedValue* cached
        # Nodes that differ only in a strength that is not read share their entry in the cache.
        if not self.reads_outs:
            outs = 0
        if not self.reads_ins:
            ins = 0
        if not (0 <= outs < CACHE_SIZE and 0 <= ins < CACHE_SIZE):
            return self.run(outs, ins)
        cached = &self.cache[<int>(CACHE_STRIDE * outs + ins) % CACHE_SIZE]
        if cached.outs != outs or cached.ins != ins:
            cached[0] = CachedValue(outs=outs, ins=ins, value=self.run(outs, ins))
        return cached.value

    cdef inline double run(self, double outs, double ins) noexcept nogil:
        """Run the program from its first row. A truth value is 1 or 0."""
        cdef double* slots = &self.slots[0]
        cdef const Instruction* code = NULL
        cdef Py_ssize_t num_rows = self.code.shape[0]
        cdef Py_ssize_t row = 0
        cdef int32_t op, destination
        cdef double a, b, value

        if num_rows > 0:
            code = <const Instruction*>&self.code[0, 0]
        slots[0] = outs
        slots[1] = ins
        while row < num_rows:
            op = code[row].op
            destination = code[row].destination
            a = slots[code[row].a]
            b = slots[code[row].b]
            row += 1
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
                if is_jump_taken(op, a):
                    row = destination
                continue
            if isnan(value):
                return NAN  # A comparison, min or max further on would hide it.
            slots[destination] = value
        return slots[self.result_slot]
