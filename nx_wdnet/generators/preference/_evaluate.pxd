cimport cython
from libc.math cimport pow, sqrt


cdef enum Shape:
    FLAT, LINEAR, SQUARE, ROOT, GENERAL


cdef struct Term:
    double factor, exponent
    Shape shape


cdef inline Shape shape_of(double exponent) noexcept nogil:
    return LINEAR if exponent == 1 else SQUARE if exponent == 2 else (
        ROOT if exponent == 0.5 else FLAT if exponent == 0 else GENERAL
    )


cdef inline double power(double base, double exponent, Shape shape) noexcept nogil:
    if shape == FLAT:
        return 1
    if shape == LINEAR:
        return base
    if shape == SQUARE:
        return base * base
    return sqrt(base) if shape == ROOT else pow(base, exponent)


cdef class Evaluator:
    cdef bint reads_outs, reads_ins
    cdef int cost  # of one call, in the units of Pulse

    cdef double evaluate(self, double outs, double ins) except? -1 nogil


@cython.final
cdef class PowerEvaluator(Evaluator):
    cdef Term first, second
    cdef double constant

    cdef inline double value(self, double outs, double ins) noexcept nogil:
        """What ``evaluate`` gives, without the cost of a call."""
        return (
            self.first.factor * power(outs, self.first.exponent, self.first.shape)
            + self.second.factor * power(ins, self.second.exponent, self.second.shape)
            + self.constant
        )
