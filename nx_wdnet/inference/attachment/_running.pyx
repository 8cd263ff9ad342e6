"""Replay an edge history."""

from libc.math cimport exp, expm1
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


def strengths_before(
    const int32_t[::1] ends, const double[::1] weights, const int64_t[::1] period, Py_ssize_t size
):
    """For each edge, the weight of those with the same end: before it, and before its period."""
    cdef double[::1] strength = np.zeros(size)
    cdef double[:, ::1] before = np.empty((2, ends.shape[0]))
    cdef Pulse pulse = Pulse()
    cdef Py_ssize_t edge, counted = 0
    cdef double[::1] frozen = np.zeros(size)
    with nogil:
        for edge in range(ends.shape[0]):
            pulse.spend(2)
            while period[counted] < period[edge]:
                frozen[ends[counted]] = strength[ends[counted]]
                counted += 1
            before[0, edge], before[1, edge] = strength[ends[edge]], frozen[ends[edge]]
            strength[ends[edge]] += weights[edge]
    return np.asarray(before)


def match_replies(
    const int64_t[::1] order,
    const int32_t[::1] source,
    const int32_t[::1] target,
    const double[::1] times,
    double span,
    int64_t initial,
):
    """For each edge, the edge that it answers, or -1: the earliest that waits within the span.

    ``order`` lists the edges by their pair of nodes, then by time. Initial edges answer none.
    """
    cdef int64_t[::1] answers = np.full(source.shape[0], -1, dtype=np.int64)
    cdef int64_t[::1] waiting = np.empty(order.shape[0], dtype=np.int64)
    cdef int64_t i, edge, other, first = 0, last = 0
    cdef Pulse pulse = Pulse()
    with nogil:
        for i in range(order.shape[0]):
            pulse.spend(3)
            edge = order[i]
            while first < last and times[edge] - times[waiting[first]] > span:
                first += 1
            if first < last and source[waiting[first]] != source[edge]:
                other = waiting[first]
                if source[other] == target[edge] and target[other] == source[edge]:
                    if edge >= initial:
                        answers[edge] = other
                    first += 1
                    continue
                first = last
            elif first < last and target[waiting[first]] != target[edge]:
                first = last
            waiting[last] = edge
            last += 1
    return np.asarray(answers)


cdef void decays(
    double age, const double* rates, int size, bint ladder, double* out
) noexcept nogil:
    """``exp(-age * rates)``. A ladder starts with 0; then each rate doubles the last but one."""
    cdef int chain, k
    cdef double lost, left
    if not ladder:
        for k in range(size):
            out[k] = exp(-age * rates[k]) if rates[k] else 1
        return
    out[0] = 1
    for chain in range(1, 3):
        k, lost = chain, -expm1(-age * rates[chain])
        while k < size and lost < 0.3:  # squaring a number near 1 would lose its digits
            out[k] = 1 - lost
            lost *= 2 - lost
            k += 2
        left = 1 - lost
        while k < size:
            out[k] = left
            left = left * left if left > 1e-20 else 0
            k += 2


def decayed_sums(
    const double[::1] gaps,
    const int64_t[::1] offsets,
    const double[::1] ages,
    const double[:, ::1] terms,
    const double[::1] rates,
    bint ladder,
    const double[:, ::1] mixtures,
):
    """Running sums of terms that fade with age, read at a series of moments.

    Moment q comes ``gaps[q]`` after the last, or starts afresh if that is negative, and brings the
    terms ``offsets[q]:offsets[q + 1]``. Entry [c, d, q] of the result is the sum so far of
    ``terms[c]`` times ``mixtures[:, d] @ exp(-age * rates)``, for three columns d.
    """
    cdef int size = rates.shape[0], rows = terms.shape[0], c, k
    cdef double[:, :, ::1] out = np.empty((rows, 3, gaps.shape[0]))
    cdef double[:, ::1] work = np.zeros((rows + 1, size))
    cdef double* fading = &work[rows, 0]
    cdef double* sums
    cdef double term, first, second, third
    cdef int64_t q, i
    cdef Pulse pulse = Pulse()
    with nogil:
        for q in range(gaps.shape[0]):
            decays(max(gaps[q], 0), &rates[0], size, ladder, fading)
            for c in range(rows):
                sums, term = &work[c, 0], gaps[q] >= 0
                for k in range(size):  # the constant keeps clear of slow, subnormal numbers
                    sums[k] = sums[k] * fading[k] * term + 1e-200
            for i in range(offsets[q], offsets[q + 1]):
                pulse.spend(1 + size // 4)
                decays(ages[i], &rates[0], size, ladder, fading)
                for c in range(rows):
                    sums, term = &work[c, 0], terms[c, i]
                    for k in range(size):
                        sums[k] += term * fading[k]
            pulse.spend(1 + size // 4)
            for c in range(rows):
                sums, first, second, third = &work[c, 0], 0, 0, 0
                for k in range(size):
                    first += sums[k] * mixtures[k, 0]
                    second += sums[k] * mixtures[k, 1]
                    third += sums[k] * mixtures[k, 2]
                out[c, 0, q], out[c, 1, q], out[c, 2, q] = first, second, third
    return np.asarray(out)
