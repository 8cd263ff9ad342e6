"""Replay the ends of edges in order of time, keeping running sums."""

from libc.math cimport exp, expm1
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


def strengths_before(
    const int32_t[::1] ends,
    const double[::1] weights,
    const int64_t[::1] period,
    Py_ssize_t nodes,
):
    """For each end, the strength of its node just before it, and that before its period."""
    cdef double[::1] strength = np.zeros(nodes)
    cdef double[::1] frozen_strength = np.zeros(nodes)
    cdef double[::1] before_end = np.empty(ends.shape[0])
    cdef double[::1] before_period = np.empty(ends.shape[0])
    cdef Py_ssize_t end
    cdef Py_ssize_t frozen_ends = 0  # So many ends are counted in frozen_strength.
    cdef int32_t node
    cdef Pulse pulse = Pulse()
    with nogil:
        for end in range(ends.shape[0]):
            pulse.spend(2)
            while period[frozen_ends] < period[end]:
                node = ends[frozen_ends]
                frozen_strength[node] = strength[node]
                frozen_ends += 1
            node = ends[end]
            before_end[end] = strength[node]
            before_period[end] = frozen_strength[node]
            strength[node] += weights[end]
    return np.asarray(before_end), np.asarray(before_period)


cdef void fill_decays(
    double age, const double* rates, int size, bint is_ladder, double* decays
) noexcept nogil:
    """Write ``exp(-age * rates)`` to ``decays``."""
    cdef int k
    if is_ladder:
        # The first rate is 0. The others form two interleaved chains in which each rate is
        # double the last.
        decays[0] = 1
        fill_chain(age * rates[1], 1, size, decays)
        fill_chain(age * rates[2], 2, size, decays)
        return
    for k in range(size):
        if rates[k] == 0:
            decays[k] = 1
        else:
            decays[k] = exp(-age * rates[k])


cdef inline void fill_chain(double exponent, int first, int size, double* decays) noexcept nogil:
    """Write ``exp(-exponent)`` at ``first``, and the square of the last at every second place."""
    cdef double small_loss = 0.3
    cdef double negligible = 1e-20
    cdef int k = first
    # Squaring a number near 1 would lose its digits, so the loss is tracked while it is small.
    cdef double lost = -expm1(-exponent)
    while k < size and lost < small_loss:
        decays[k] = 1 - lost
        lost *= 2 - lost
        k += 2
    cdef double left = 1 - lost
    while k < size:
        decays[k] = left
        if left > negligible:
            left *= left
        else:
            left = 0
        k += 2


def decayed_sums(
    *,
    const double[::1] gaps,
    const int64_t[::1] offsets,
    const double[::1] ages,
    const double[:, ::1] terms,
    const double[::1] rates,
    const double[:, ::1] mixtures,
    bint is_ladder,
):
    """Running sums of terms that fade with age, read at a series of moments.

    Moment q comes ``gaps[q]`` after the last, or starts afresh if that is negative. It brings the
    terms ``offsets[q]:offsets[q + 1]``, which then have their ``ages``. Entry [row, d, q] of the
    result is the sum so far of ``terms[row]``, each times ``exp(-age * rates) @ mixtures[:, d]``,
    for the three columns d.
    """
    cdef int size = rates.shape[0]
    cdef int rows = terms.shape[0]
    cdef double[:, :, ::1] result = np.empty((rows, 3, gaps.shape[0]))
    # An exponential fades by one factor whatever its age, so one sum for each rate is enough.
    cdef double[:, ::1] sums_by_rate = np.zeros((rows, size))
    cdef double[::1] decay_by_rate = np.empty(size)
    cdef double* decays = &decay_by_rate[0]
    cdef double* sums
    cdef double floor = 1e-200  # This keeps the sums clear of subnormal numbers, which are slow.
    cdef double term, value, slope, curvature
    cdef int64_t moment, i
    cdef int row, k
    cdef Pulse pulse = Pulse()
    with nogil:
        for moment in range(gaps.shape[0]):
            # Let the earlier terms fade until this moment.
            if gaps[moment] >= 0:
                fill_decays(gaps[moment], &rates[0], size, is_ladder, decays)
            else:
                for k in range(size):
                    decays[k] = 0
            for row in range(rows):
                sums = &sums_by_rate[row, 0]
                for k in range(size):
                    sums[k] = sums[k] * decays[k] + floor

            # Add the terms that it brings.
            for i in range(offsets[moment], offsets[moment + 1]):
                pulse.spend(1 + size // 4)
                fill_decays(ages[i], &rates[0], size, is_ladder, decays)
                for row in range(rows):
                    sums = &sums_by_rate[row, 0]
                    term = terms[row, i]
                    for k in range(size):
                        sums[k] += term * decays[k]

            # Mix the rates into the aging and its two derivatives.
            pulse.spend(1 + size // 4)
            for row in range(rows):
                sums = &sums_by_rate[row, 0]
                value = 0
                slope = 0
                curvature = 0
                for k in range(size):
                    value += sums[k] * mixtures[k, 0]
                    slope += sums[k] * mixtures[k, 1]
                    curvature += sums[k] * mixtures[k, 2]
                result[row, 0, moment] = value
                result[row, 1, moment] = slope
                result[row, 2, moment] = curvature
    return np.asarray(result)
