"""Pearson's correlation between values at the two ends of weighted edges.

Means and variances are sums over nodes, so only the covariance takes a pass over the edges. Values
and weights are scaled by powers of 2, which prevents overflow and rounds nothing.
"""

cimport cython
from libc.math cimport INFINITY, NAN, frexp, ldexp, sqrt
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef extern from * nogil:
    bint unlikely(bint) noexcept  # This is Cython's own macro.


cdef enum:
    BLOCK = 1024  # terms that are summed apart, so that rounding errors grow slowly
    LARGE_COUNT = 255  # Nodes with a smaller count are tabulated together.
    SATURATED = 65535  # the short count that stands for all counts from here up
    EXACT_COUNT_LIMIT = 1 << 26  # A block of products of smaller counts fits in 64 bits.
    LANES = 4  # copies of a table of sums, so that a run of one count does not wait for itself
    MAX_EXPONENT = 1023  # of a double


# A node's centred value is ``value * scale - pivot - mean``. The time goes to fetching it, so a
# feature of counts keeps them in 16 bits too, and centres them as they are read.
cdef struct FeatureLookup:
    const double* centred  # by node, unless there are counts
    const uint16_t* short_counts
    const uint32_t* counts
    double scale
    double pivot
    double mean


cdef inline int64_t count_of(FeatureLookup lookup, Py_ssize_t node) noexcept nogil:
    if unlikely(lookup.short_counts[node] == SATURATED):
        return lookup.counts[node]
    return lookup.short_counts[node]


cdef inline double centred_value(FeatureLookup lookup, Py_ssize_t node) noexcept nogil:
    if lookup.counts == NULL:
        return lookup.centred[node]
    return count_of(lookup, node) * lookup.scale - lookup.pivot - lookup.mean


cdef double products_of_counts(
    FeatureLookup x, FeatureLookup y, const int32_t* source, const int32_t* target, Py_ssize_t size
) noexcept nogil:
    """Sum over at most a block of edges the products of the scaled counts less their pivots.

    Integers are quicker than floats here, and exact.
    """
    cdef int64_t x_pivot = <int64_t>(x.pivot / x.scale)
    cdef int64_t y_pivot = <int64_t>(y.pivot / y.scale)
    cdef int64_t total = 0
    cdef Py_ssize_t i
    for i in range(size):
        total += (count_of(x, source[i]) - x_pivot) * (count_of(y, target[i]) - y_pivot)
    return total * x.scale * y.scale


cdef double scale_to_unit(double value) noexcept nogil:
    """Return the power of 2 that brings a value near 1."""
    cdef int exponent
    frexp(value, &exponent)
    return ldexp(1, min(-exponent, <int>MAX_EXPONENT))


cdef inline double clamped(double value, double low, double high) noexcept nogil:
    value = value if value > low else low
    return value if value < high else high


@cython.final
cdef class Feature:
    """A value for each node, weighted by ``mass``: the weight of the edges that have an end there.

    ``variation`` is the standard deviation over the size of the mean, and 0 if nothing varies.
    """

    cdef const uint32_t[::1] counts
    cdef uint16_t[::1] short_counts
    cdef double[::1] centred
    cdef FeatureLookup lookup
    cdef double low, high  # the range of the values that have mass
    cdef double commonest  # the value of greatest mass
    cdef double total_mass
    cdef double deviation
    cdef readonly double variation

    def __init__(self, values, mass):
        if len(values) > BLOCK and values.dtype == mass.dtype == np.uint32:
            values, mass = self.tabulate(values, mass)
        cdef const double[::1] floats = np.ascontiguousarray(values, float)
        cdef const double[::1] masses = np.ascontiguousarray(mass, float)
        self.centred = np.empty(floats.shape[0] + 1)  # It is never empty, so it has an address.
        self.lookup.centred = &self.centred[0]
        cdef Pulse pulse = Pulse()
        with nogil:
            self.find_range(floats, masses, pulse)
            if self.low < self.high:
                self.find_mean(floats, masses, pulse)
                self.find_deviation(masses, pulse)

    cdef tuple tabulate(self, counts, const uint32_t[::1] mass):
        """Return counts and their masses: each small count once, in order, then the large ones."""
        self.counts = counts
        self.short_counts = np.empty(len(counts), np.uint16)
        self.lookup.counts = &self.counts[0]
        self.lookup.short_counts = &self.short_counts[0]
        cdef const uint32_t* values = &self.counts[0]
        cdef uint16_t* short_counts = &self.short_counts[0]
        cdef int64_t[:, ::1] mass_by_count = np.zeros((LANES, LARGE_COUNT + 1), np.int64)
        cdef Py_ssize_t i
        with nogil:
            for i in range(mass.shape[0]):
                short_counts[i] = min(values[i], <uint32_t>SATURATED)
            for i in range(mass.shape[0]):
                mass_by_count[i % LANES, min(values[i], <uint32_t>LARGE_COUNT)] += mass[i]
        small_mass = np.sum(mass_by_count, axis=0)[:LARGE_COUNT]
        large_nodes = np.flatnonzero(np.asarray(self.short_counts) >= LARGE_COUNT)
        table_counts = np.append(np.arange(LARGE_COUNT), counts[large_nodes])
        table_mass = np.append(small_mass, np.asarray(mass)[large_nodes])
        return table_counts, table_mass

    cdef int find_range(
        self, const double[::1] values, const double[::1] mass, Pulse pulse
    ) except -1 nogil:
        """Set ``low``, ``high``, ``commonest`` and ``total_mass``."""
        cdef Py_ssize_t size = values.shape[0]
        cdef Py_ssize_t block, i
        cdef double low = INFINITY
        cdef double high = -INFINITY
        cdef double greatest_mass = 0
        cdef double commonest = 0
        cdef double subtotal, value
        cdef bint widens_range
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            subtotal = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                value = values[i]
                subtotal += mass[i]
                # Bitwise operators leave a single branch, which is seldom taken.
                widens_range = (mass[i] > 0) & ((value < low) | (value > high))
                if widens_range | (mass[i] > greatest_mass):
                    low = min(low, value)
                    high = max(high, value)
                    if mass[i] > greatest_mass:
                        greatest_mass = mass[i]
                        commonest = value
            self.total_mass += subtotal
        self.low = low
        self.high = high
        self.commonest = commonest
        return 0

    cdef int find_mean(
        self, const double[::1] values, const double[::1] mass, Pulse pulse
    ) except -1 nogil:
        """Fill ``centred`` with the scaled values less a pivot, and find the mean of those.

        The pivot is one of the values, so the differences are exact where the values are large and
        close together.
        """
        cdef Py_ssize_t size = values.shape[0]
        cdef Py_ssize_t block, i
        cdef double low = self.low
        cdef double high = self.high
        cdef double spread = high / 2 - low / 2  # The whole range could overflow.
        if spread == 0:  # Half of it has underflowed.
            spread = high - low
        cdef double scale = scale_to_unit(spread)
        cdef double mass_scale = scale_to_unit(self.total_mass)
        cdef double pivot = self.commonest * scale
        cdef double total = 0
        cdef double subtotal, value
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            subtotal = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                # A value without mass may lie so far outside the range that it would overflow.
                value = clamped(values[i], low, high) * scale - pivot
                self.centred[i] = value
                subtotal += mass[i] * mass_scale * value
            total += subtotal
        self.lookup.scale = scale
        self.lookup.pivot = pivot
        self.lookup.mean = total / (self.total_mass * mass_scale)
        return 0

    cdef int find_deviation(self, const double[::1] mass, Pulse pulse) except -1 nogil:
        """Take the mean from ``centred``, and set ``deviation`` and ``variation``."""
        cdef Py_ssize_t size = mass.shape[0]
        cdef Py_ssize_t block, i
        cdef double mass_scale = scale_to_unit(self.total_mass)
        cdef double mean = self.lookup.mean
        cdef double squares = 0
        cdef double subtotal, value
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            subtotal = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                value = self.centred[i] - mean
                self.centred[i] = value
                subtotal += mass[i] * mass_scale * value * value
            squares += subtotal
        self.deviation = sqrt(squares / (self.total_mass * mass_scale))
        if squares != 0:
            self.variation = self.deviation / abs(self.lookup.pivot + mean)
        return 0


def correlation(
    Feature x not None,
    Feature y not None,
    const int32_t[::1] source,
    const int32_t[::1] target,
    const double[::1] weights,
    *,
    bint both_ways=False,
):
    """Correlate x at the sources with y at the targets. The result is NaN without variance.

    The features' masses must come from these edges, each listed in both directions if
    ``both_ways``. Weights of None are all 1.
    """
    if x.deviation == 0 or y.deviation == 0:
        return NAN
    cdef bint weighted = weights is not None
    cdef double weight_scale = scale_to_unit(x.total_mass) if weighted else 1
    cdef FeatureLookup at_source = x.lookup
    cdef FeatureLookup at_target = y.lookup
    cdef bint are_counts = at_source.counts != NULL and at_target.counts != NULL
    cdef bint in_integers = are_counts and not weighted and max(x.high, y.high) < EXACT_COUNT_LIMIT

    # With one feature at both ends the two directions have the same sum, so one pass counts twice.
    cdef Py_ssize_t passes = 1
    cdef double multiplicity = 1
    if both_ways and x is y:
        multiplicity = 2
    elif both_ways:
        passes = 2

    cdef Py_ssize_t num_edges = source.shape[0]
    cdef Py_ssize_t _pass, block, start, stop, i
    cdef double products = 0
    cdef double subtotal
    cdef Pulse pulse = Pulse()
    with nogil:
        for _pass in range(passes):
            for block in range(1 + num_edges // BLOCK):
                pulse.spend(BLOCK)
                start = block * BLOCK
                stop = min(start + BLOCK, num_edges)
                subtotal = 0
                if weighted:
                    for i in range(start, stop):
                        subtotal += (
                            weights[i]
                            * weight_scale
                            * centred_value(at_source, source[i])
                            * centred_value(at_target, target[i])
                        )
                elif in_integers and start < stop:
                    subtotal = products_of_counts(
                        at_source, at_target, &source[start], &target[start], stop - start
                    )
                else:
                    for i in range(start, stop):
                        subtotal += (
                            centred_value(at_source, source[i])
                            * centred_value(at_target, target[i])
                        )
                products += subtotal
            at_source, at_target = at_target, at_source

    cdef double covariance = products * (multiplicity / (x.total_mass * weight_scale))
    if in_integers:  # Those products were about the pivots, and not about the means.
        covariance -= x.lookup.mean * y.lookup.mean
    cdef double coefficient = covariance / x.deviation / y.deviation
    return max(-1.0, min(coefficient, 1.0))  # Rounding may take it just past a bound.
