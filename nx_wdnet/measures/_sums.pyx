"""Sums over a list of edges, which need no order among them. Weights of None are all 1.

Their time goes to fetching the values of nodes, so counts are kept in as few bytes as will do.
"""

cimport cython
from libc.math cimport INFINITY, NAN, frexp, ldexp, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef extern from * nogil:
    bint unlikely(bint) noexcept  # Cython's own macro


cdef enum:
    BLOCK = 1024  # terms that are summed apart, so that rounding errors grow slowly
    AHEAD = 16  # edges between a prefetch and its use
    LARGE = 255  # the byte that stands for all counts from here up


# Centred values by node; or, where there are bytes, by count, with a formula for the large ones.
cdef struct Lookup:
    const double* centred
    const uint8_t* bytes
    const uint32_t* counts
    double scale, pivot, mean


cdef inline double look_up(Lookup lookup, Py_ssize_t node) noexcept nogil:
    if lookup.bytes == NULL:
        return lookup.centred[node]
    if unlikely(lookup.bytes[node] == LARGE):
        return lookup.counts[node] * lookup.scale - lookup.pivot - lookup.mean
    return lookup.centred[lookup.bytes[node]]


def add_at(double[::1] sums, const int32_t[::1] ends, const double[::1] weights,
           const int32_t[::1] unless=None):
    """Add each edge's weight at its end, unless that is also its node in ``unless``."""
    cdef Py_ssize_t size = ends.shape[0], block, i
    cdef bint every = unless is None
    cdef Pulse pulse = Pulse()
    with nogil:
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                if every or ends[i] != unless[i]:
                    sums[ends[i]] += weights[i]


cdef inline void count_one(uint8_t* low_bytes, uint32_t* counts, Py_ssize_t node) noexcept nogil:
    low_bytes[node] += 1
    if unlikely(low_bytes[node] == 0):
        counts[node] += 256


def count_at(uint32_t[::1] counts, const int32_t[::1] ends):
    """Add 1 at each end."""
    cdef Py_ssize_t size = ends.shape[0], quarter = size // 4, block, i
    cdef uint8_t[::1] low_bytes = np.zeros(counts.shape[0], np.uint8)
    cdef int32_t a, b, c, d
    cdef Pulse pulse = Pulse()
    if size == 0:
        return
    with nogil:
        # Four distant places at a time, so that a run of one node does not wait for itself.
        for block in range(1 + quarter // BLOCK):
            pulse.spend(4 * BLOCK)
            for i in range(block * BLOCK, min((block + 1) * BLOCK, quarter)):
                a, b = ends[i], ends[quarter + i]
                c, d = ends[2 * quarter + i], ends[3 * quarter + i]
                count_one(&low_bytes[0], &counts[0], a)
                count_one(&low_bytes[0], &counts[0], b)
                count_one(&low_bytes[0], &counts[0], c)
                count_one(&low_bytes[0], &counts[0], d)
        for i in range(4 * quarter, size):
            counts[ends[i]] += 1
        for i in range(counts.shape[0]):
            counts[i] += low_bytes[i]


def count_distinct(int64_t[::1] stops, const int32_t[::1] near, const int32_t[::1] far,
                   bint both_ways):
    """Each node's distinct far ends. ``stops``, the running total of its edges, is used up."""
    cdef Py_ssize_t size = stops.shape[0], edges = near.shape[0], node, i, _turn
    cdef int64_t stop = edges * (1 + both_ways)
    cdef int32_t[::1] grouped = np.empty(stop, np.int32)
    cdef int32_t[::1] counts = np.empty(size, np.int32)
    cdef uint8_t[::1] seen = np.zeros(size, np.uint8)
    cdef int32_t count
    cdef Pulse pulse = Pulse()
    for _turn in range(1 + both_ways):
        with nogil:
            for i in range(edges):
                pulse.spend(1)
                if i + 2 * AHEAD < edges:
                    prefetch(&stops[near[i + 2 * AHEAD]])
                    prefetch(&grouped[stops[near[i + AHEAD]] - 1])
                stops[near[i]] -= 1
                grouped[stops[near[i]]] = far[i]
        near, far = far, near
    with nogil:
        for node in range(size - 1, -1, -1):
            pulse.spend(1 + stop - stops[node])
            count = 0
            for i in range(stops[node], stop):
                count += 1 - seen[grouped[i]]
                seen[grouped[i]] = 1
            for i in range(stops[node], stop):
                seen[grouped[i]] = 0
            counts[node], stop = count, stops[node]
    return np.asarray(counts)


cdef double unit(double value) noexcept nogil:
    """A power of 2 that brings a value near 1; multiplying by it rounds nothing."""
    cdef int exponent
    frexp(value, &exponent)
    return ldexp(1, min(-exponent, 1023))


cdef inline double clamped(double value, double low, double high) noexcept nogil:
    value = value if value > low else low
    return value if value < high else high


@cython.final
cdef class Feature:
    """A value per node, weighted by ``mass``: the weight of the edges that have an end there.

    ``variation`` is the standard deviation over the size of the mean; 0 if nothing varies.
    """

    cdef const uint32_t[::1] counts
    cdef uint8_t[::1] bytes
    cdef double[::1] centred
    cdef Lookup lookup
    cdef double total, deviation
    cdef readonly double variation

    def __init__(self, values, mass):
        if len(values) > BLOCK and values.dtype == mass.dtype == np.uint32:
            values, mass = self.tabulate(values, mass)
        cdef const double[::1] floats = np.ascontiguousarray(values, float)
        cdef const double[::1] masses = np.ascontiguousarray(mass, float)
        self.centred = np.empty(floats.shape[0] + 1)
        self.lookup.centred = &self.centred[0]
        cdef Pulse pulse = Pulse()
        with nogil:
            self.centre(floats, masses, pulse)

    cdef tuple tabulate(self, counts, const uint32_t[::1] mass):
        """The counts with their masses: each small one once, in order, and then the large ones."""
        self.counts, self.bytes = counts, np.empty(len(counts), np.uint8)
        self.lookup.counts, self.lookup.bytes = &self.counts[0], &self.bytes[0]
        cdef const uint32_t* values = &self.counts[0]
        cdef uint8_t* bytes = &self.bytes[0]
        cdef int64_t[:, ::1] sums = np.zeros((4, LARGE + 1), np.int64)  # four, as in count_at
        cdef Py_ssize_t i
        with nogil:
            for i in range(mass.shape[0]):
                bytes[i] = min(values[i], <uint32_t>LARGE)
            for i in range(mass.shape[0]):
                sums[i & 3, bytes[i]] += mass[i]
        large = np.flatnonzero(np.asarray(self.bytes) == LARGE)
        return (np.append(np.arange(LARGE), counts[large]),
                np.append(np.sum(sums, axis=0)[:LARGE], np.asarray(mass)[large]))

    cdef int centre(self, const double[::1] values, const double[::1] mass,
                    Pulse pulse) except -1 nogil:
        cdef double low = INFINITY, high = -INFINITY, heaviest = 0, pivot = 0
        cdef double mean = 0, variance = 0, part, value, scale, share
        cdef Py_ssize_t size = values.shape[0], block, i
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            part = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                value = values[i]
                part += mass[i]
                if (mass[i] > heaviest) | ((mass[i] > 0) & ((value < low) | (value > high))):
                    low, high = min(low, value), max(high, value)
                    if mass[i] > heaviest:
                        heaviest, pivot = mass[i], value
            self.total += part
        if not low < high:
            return 0

        # The difference from one of the values is exact where they are large and close together.
        # Clamping makes the values without mass harmless.
        scale, share = unit(high / 2 - low / 2 or high - low), unit(self.total)
        pivot *= scale
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            part = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                self.centred[i] = value = clamped(values[i], low, high) * scale - pivot
                part += mass[i] * share * value
            mean += part
        mean /= self.total * share
        for block in range(1 + size // BLOCK):
            pulse.spend(BLOCK)
            part = 0
            for i in range(block * BLOCK, min((block + 1) * BLOCK, size)):
                self.centred[i] = value = self.centred[i] - mean
                part += mass[i] * share * value * value
            variance += part
        self.lookup.scale, self.lookup.pivot, self.lookup.mean = scale, pivot, mean
        self.deviation = sqrt(variance / (self.total * share))
        self.variation = self.deviation / abs(pivot + mean) if variance else 0
        return 0


def correlation(Feature x not None, Feature y not None, const int32_t[::1] source,
                const int32_t[::1] target, const double[::1] weights, bint both_ways=False):
    """Pearson's correlation of x at the sources with y at the targets; NaN without variance.

    The masses come from these edges, each listed in both directions if ``both_ways``.
    """
    if x.deviation == 0 or y.deviation == 0:
        return NAN
    cdef Py_ssize_t size = source.shape[0], block, start, stop, _turn, i
    cdef Py_ssize_t turns = 2 if both_ways and x is not y else 1
    cdef double share = unit(x.total), total = 0, part
    cdef Lookup first = x.lookup, second = y.lookup
    cdef bint weighted = weights is not None
    cdef Pulse pulse = Pulse()
    with nogil:
        for _turn in range(turns):
            for block in range(1 + size // BLOCK):
                pulse.spend(BLOCK)
                start, stop, part = block * BLOCK, min((block + 1) * BLOCK, size), 0
                if weighted:
                    for i in range(start, stop):
                        part += (weights[i] * share * look_up(first, source[i])
                                 * look_up(second, target[i]))
                else:
                    for i in range(start, stop):
                        part += look_up(first, source[i]) * look_up(second, target[i])
                total += part
            first, second = second, first
    total *= (1 + both_ways) / <double>turns / (x.total * share if weighted else x.total)
    return max(-1.0, min(total / x.deviation / y.deviation, 1.0))
