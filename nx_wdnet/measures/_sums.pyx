"""Sums over a list of edges, which need no order among them. Weights of None are all 1."""

from libc.math cimport INFINITY, NAN, frexp, ldexp, sqrt
from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse


cdef enum:
    BLOCK = 1024  # terms that are summed apart, so that rounding errors grow slowly


# How to centre values and bring them near 1. Those outside [low, high] have no weight.
cdef struct Frame:
    double low, high, scale, pivot, mean


def add_at(double[::1] sums, const int32_t[::1] ends, const double[:] weights,
           const int32_t[::1] unless=None):
    """Add each edge's weight at its end, unless that is also its node in ``unless``."""
    cdef Py_ssize_t size = ends.shape[0], block, i
    cdef bint weighted = weights is not None, every = unless is None
    cdef Pulse pulse = Pulse()
    with nogil:
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                if every or ends[i] != unless[i]:
                    sums[ends[i]] += weights[i] if weighted else 1


cdef double unit(double value) noexcept nogil:
    """A power of 2 that brings a value near 1; multiplying by it rounds nothing."""
    cdef int exponent
    frexp(value, &exponent)
    return ldexp(1, min(-exponent, 1023))


cdef inline double centred(double value, Frame frame) noexcept nogil:
    value = value if value > frame.low else frame.low
    value = value if value < frame.high else frame.high
    # The difference from one of the values is exact where they are large and close together.
    return value * frame.scale - frame.pivot - frame.mean


cdef class Feature:
    """A value per node, weighted by ``mass``: the weight of the edges that have an end there.

    ``variation`` is the standard deviation over the size of the mean; 0 if nothing varies.
    """

    cdef const double[::1] values, mass
    cdef Frame frame
    cdef double total, deviation
    cdef readonly double variation

    def __init__(self, const double[::1] values, const double[::1] mass):
        cdef double low = INFINITY, high = -INFINITY, heaviest = 0, pivot = 0, scale
        cdef double total = 0, part
        cdef Py_ssize_t size = values.shape[0], block, i
        cdef Pulse pulse = Pulse()
        self.values, self.mass = values, mass
        with nogil:
            for block in range(1 + size // BLOCK):
                pulse.spend(BLOCK)
                part = 0
                for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                    part += mass[i]
                    if mass[i] > heaviest:
                        heaviest, pivot = mass[i], values[i]
                    if (mass[i] > 0) & ((values[i] < low) | (values[i] > high)):
                        low, high = min(low, values[i]), max(high, values[i])
                total += part
            if low < high:
                scale = unit(high / 2 - low / 2 or high - low)
                self.total, self.frame = total, Frame(low, high, scale, pivot * scale, 0)
                self.frame.mean = self.moment(False, pulse)
                self.deviation = sqrt(self.moment(True, pulse))
        if self.deviation > 0:
            self.variation = self.deviation / abs(self.frame.pivot + self.frame.mean)

    cdef double moment(self, bint squared, Pulse pulse) except? -1 nogil:
        cdef Py_ssize_t size = self.values.shape[0], block, i
        cdef double share = unit(self.total), total = 0, part, value
        cdef Frame frame = self.frame
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            part = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                value = centred(self.values[i], frame)
                part += self.mass[i] * share * (value * value if squared else value)
            total += part
        return total / (self.total * share)


def correlation(Feature x not None, Feature y not None, const int32_t[::1] source,
                const int32_t[::1] target, const double[:] weights, bint both_ways=False):
    """Pearson's correlation of x at the sources with y at the targets; NaN without variance.

    The masses come from these edges, each listed in both directions if ``both_ways``.
    """
    if x.deviation == 0 or y.deviation == 0:
        return NAN
    cdef const double[::1] first = x.values, second = y.values
    cdef Frame of_x = x.frame, of_y = y.frame
    cdef Py_ssize_t size = source.shape[0], block, i
    cdef double share = unit(x.total), total = 0, part, term
    cdef bint weighted = weights is not None, mirror = both_ways and x is not y
    cdef Pulse pulse = Pulse()
    with nogil:
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            part = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                term = centred(first[source[i]], of_x) * centred(second[target[i]], of_y)
                if mirror:
                    term += centred(first[target[i]], of_x) * centred(second[source[i]], of_y)
                part += (weights[i] * share if weighted else share) * term
            total += part
    if both_ways and not mirror:
        total *= 2
    return max(-1.0, min(total / (x.total * share) / x.deviation / y.deviation, 1.0))
