cimport cython
from libc.math cimport pow, sqrt


cdef enum Shape:
    LINEAR, SQUARE, ROOT, GENERAL


cdef struct Term:
    double factor, exponent
    Shape shape


cdef inline Shape shape_of(double exponent) noexcept nogil:
    if exponent == 0.5:
        return ROOT
    return LINEAR if exponent == 1 else SQUARE if exponent == 2 else GENERAL


cdef inline double power(double base, double exponent, Shape shape) noexcept nogil:
    if shape == LINEAR:
        return base
    if shape == SQUARE:
        return base * base
    return sqrt(base) if shape == ROOT else pow(base, exponent)


cdef inline double term_value(const Term* term, double strength) noexcept nogil:
    return term.factor * power(strength, term.exponent, term.shape)


cdef class Evaluator:
    cdef bint reads_outs, reads_ins
    cdef int cost  # of one call, in the units of Pulse

    cdef double evaluate(self, double outs, double ins) except? -1 nogil


@cython.final
cdef class PowerEvaluator(Evaluator):
    cdef Term terms[2]  # in outs and in ins
    cdef double constant

    cdef bint stays_within(self, double most_strength, double most_value) noexcept

    cdef inline double value(self, double outs, double ins) noexcept nogil:
        """What ``evaluate`` gives, without the cost of a call."""
        if not self.reads_ins:
            return term_value(&self.terms[0], outs) + self.constant
        if not self.reads_outs:
            return term_value(&self.terms[1], ins) + self.constant
        return term_value(&self.terms[0], outs) + term_value(&self.terms[1], ins) + self.constant
