"""Evaluate each kind of preference from a kernel that has released the GIL.

A function of one variable, such as an aging or an undirected preference, takes it as ``outs``.
General expressions have their evaluator in ``_program.pyx``.
"""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.math cimport NAN, isfinite

import numpy as np

from nx_wdnet._util.checks import is_real, show, to_float


cdef enum:
    USER_FUNCTION_COST = 128  # A user's function may be slow, so Ctrl-C is looked for more often.


cdef class Evaluator:
    """A function of a node's two strengths."""

    def __cinit__(self):
        self.reads_outs = True
        self.reads_ins = True
        self.cost = 1

    def __call__(self, double outs, double ins):
        return self.evaluate(outs, ins)

    def at(self, const double[::1] points):
        """Evaluate a function of one variable at each of the points."""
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
    """A function of one whole number, listed from ``first`` on. It is NaN beyond the table."""

    cdef const double[::1] values
    cdef double first

    def __init__(self, values, first):
        self.values = values
        self.first = first

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        cdef double position = outs - self.first
        if 0 <= position < self.values.shape[0]:
            return self.values[<Py_ssize_t>position]
        return NAN


@cython.final
cdef class PowerEvaluator(Evaluator):
    """The function ``a1*outs**a2 + a3*ins**a4 + a5``."""

    def __init__(self, a1, a2, a3, a4, a5):
        self.reads_outs = a1 != 0 and a2 != 0
        self.reads_ins = a3 != 0 and a4 != 0
        self.out_term = PowerTerm(factor=a1, exponent=a2, shape=shape_of(a2))
        self.in_term = PowerTerm(factor=a3, exponent=a4, shape=shape_of(a4))
        # A term whose factor or exponent is 0 equals its factor, and joins the constant.
        self.constant = 0
        if not self.reads_outs:
            self.constant += a1
            # ``value`` adds this term if neither strength is read, so it must come to 0.
            self.out_term = PowerTerm(factor=0, exponent=1, shape=LINEAR)
        if not self.reads_ins:
            self.constant += a3
        self.constant += a5

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        return self.value(outs, ins)

    cdef bint stays_within(self, double most_strength, double most_value) noexcept:
        """Tell whether it must lie in ``[0, most_value]`` for strengths up to ``most_strength``."""
        if self.out_term.factor < 0 or self.out_term.exponent < 0:
            return False
        if self.in_term.factor < 0 or self.in_term.exponent < 0:
            return False
        if self.constant < 0 or not isfinite(most_strength):
            return False
        # Without a negative parameter it never falls, and is greatest at the greatest strengths.
        return self.value(most_strength, most_strength) <= most_value


ctypedef double (*UnaryFunction)(double) noexcept nogil
ctypedef double (*BinaryFunction)(double, double) noexcept nogil


@cython.final
cdef class NativeEvaluator(Evaluator):
    """Calls the C function in a capsule, whose signature the caller has checked."""

    cdef void* function
    cdef bint directed

    def __init__(self, capsule, *, bint directed):
        self.function = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.directed = directed
        self.cost = USER_FUNCTION_COST

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        if self.directed:
            return (<BinaryFunction>self.function)(outs, ins)
        return (<UnaryFunction>self.function)(outs)


@cython.final
cdef class PythonEvaluator(Evaluator):
    """Calls any Python callable, taking the GIL for each call."""

    cdef object name
    cdef object function
    cdef bint directed

    def __init__(self, name, function, *, bint directed):
        self.name = name
        self.function = function
        self.directed = directed
        self.cost = USER_FUNCTION_COST

    cdef double evaluate(self, double outs, double ins) except? -1 nogil:
        with gil:
            return self.call(outs, ins)

    cdef double call(self, outs, ins) except? -1:
        """Call the function, and check that it gave a number."""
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
        """Write the call as a user would."""
        arguments = ", ".join(map(repr, strengths))
        return f"{self.name}({arguments})"
