"""Exchange the weights of edges until the strengths are close to given ones."""

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, next_word, seed_random

import numpy as np


cdef enum:
    BATCH = 64  # proposals drawn and prefetched together
    QUANTILES = 1024  # of the exponential distribution, which decides on a move uphill


cdef struct Edge:
    int32_t tail, head  # the two strengths that it adds to
    int64_t index


cdef struct Strength:
    double error, price


cdef inline double shift(Strength* strength, double amount) noexcept nogil:
    """Add to a strength, and give the change in its cost."""
    cdef double before = fabs(strength.error)
    strength.error += amount
    return strength.price * (fabs(strength.error) - before)


cdef inline double change(const Strength* strength, double amount) noexcept nogil:
    return strength.price * (fabs(strength.error + amount) - fabs(strength.error))


cdef inline double shift_all(Strength* strengths, Edge one, Edge other, double x) noexcept nogil:
    cdef double cost = shift(strengths + one.tail, x)
    cost += shift(strengths + one.head, x)
    cost += shift(strengths + other.tail, -x)
    return cost + shift(strengths + other.head, -x)


def anneal(
    Edge[::1] edges,
    const double[::1] weights,
    Strength[::1] strengths,
    const double[::1] temperatures,
    const uint64_t[::1] seed,
    report,
):
    """Reorder two or more edges in place; edge k has ``weights[k]``, and those ascend.

    The cost is the sum of ``price * abs(error)``. Each temperature is a sweep, in which every edge
    is offered the weight of another. Their distance in rank is about uniform in its logarithm: when
    it is cold, only nearly equal weights can be exchanged.
    """
    cdef const double[::1] luck = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)
    cdef int64_t size = edges.shape[0], sweep, start, count, i, j, k
    cdef uint64_t word, scales = (<object>size).bit_length(), bits
    cdef int64_t partner[BATCH]
    cdef double allowed[BATCH]
    cdef double amount, cost
    cdef Edge one, other
    cdef Strength* sums = &strengths[0]
    cdef Pulse pulse = Pulse(report)
    cdef Random random
    seed_random(&random, &seed[0])
    with nogil:
        for sweep in range(temperatures.shape[0]):
            pulse.done, start = sweep, 0
            while start < size:
                count = min(BATCH, size - start)
                pulse.spend(2 * count)
                for k in range(count):
                    word = next_word(&random)
                    bits = 1 + (((word & 0xFFF) * scales) >> 12)
                    j = 1 + <int64_t>(word >> (64 - bits))
                    j = start + k + (j ^ -<int64_t>((word >> 12) & 1)) + ((word >> 12) & 1)
                    partner[k] = j if <uint64_t>j < <uint64_t>size else start + k
                    allowed[k] = temperatures[sweep] * luck[(word >> 13) & (QUANTILES - 1)]
                    prefetch(&edges[partner[k]])
                    prefetch(&weights[partner[k]])
                for k in range(count if size > 30_000 else 0):
                    prefetch(sums + edges[start + k].tail)
                    prefetch(sums + edges[start + k].head)
                    prefetch(sums + edges[partner[k]].tail)
                    prefetch(sums + edges[partner[k]].head)
                for k in range(count):
                    i, j = start + k, partner[k]
                    one, other, amount = edges[i], edges[j], weights[j] - weights[i]
                    if (
                        (one.tail == other.tail) | (one.head == other.head)
                        | (one.tail == other.head) | (one.head == other.tail)
                        | (one.tail == one.head) | (other.tail == other.head)
                    ):  # some of the four strengths are the same one
                        if shift_all(sums, one, other, amount) > allowed[k]:
                            shift_all(sums, one, other, -amount)
                            continue
                    else:
                        cost = change(sums + one.tail, amount) + change(sums + one.head, amount)
                        cost += (
                            change(sums + other.tail, -amount) + change(sums + other.head, -amount)
                        )
                        if cost > allowed[k]:
                            continue
                        shift_all(sums, one, other, amount)
                    edges[i], edges[j] = other, one
                start += count
