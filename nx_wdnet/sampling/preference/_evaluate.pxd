# Preferences as kernels call them. The power form is here, so that the growth loop can inline it.

cimport cython
from libc.math cimport pow, sqrt


cdef enum Shape:
    # The common exponents have a faster way than ``pow``.
    LINEAR
    SQUARE
    ROOT
    GENERAL


cdef struct PowerTerm:
    # This stands for factor * strength**exponent.
    double factor
    double exponent
    Shape shape


cdef inline Shape shape_of(double exponent) noexcept nogil:
    if exponent == 0.5:
        return ROOT
    if exponent == 1:
        return LINEAR
    if exponent == 2:
        return SQUARE
    return GENERAL


cdef inline double power(double base, double exponent, Shape shape) noexcept nogil:
    """Return ``base**exponent``, given the shape of the exponent."""
    if shape == LINEAR:
        return base
    if shape == SQUARE:
        return base * base
    if shape == ROOT:
        return sqrt(base)
    return pow(base, exponent)


cdef inline double term_value(const PowerTerm* term, double strength) noexcept nogil:
    return term.factor * power(strength, term.exponent, term.shape)


cdef class Evaluator:
    # A gain in a strength that the function does not read leaves the score as it is.
    cdef bint reads_outs
    cdef bint reads_ins
    cdef int cost  # of one call, in the units of Pulse

    cdef double evaluate(self, double outs, double ins) except? -1 nogil


@cython.final
cdef class PowerEvaluator(Evaluator):
    cdef PowerTerm out_term
    cdef PowerTerm in_term
    cdef double constant

    cdef bint stays_within(self, double most_strength, double most_value) noexcept

    cdef inline double value(self, double outs, double ins) noexcept nogil:
        """Return what ``evaluate`` does, without the cost of a call."""
        if not self.reads_ins:
            return term_value(&self.out_term, outs) + self.constant
        if not self.reads_outs:
            return term_value(&self.in_term, ins) + self.constant
        return term_value(&self.out_term, outs) + term_value(&self.in_term, ins) + self.constant
