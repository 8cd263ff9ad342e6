"""Exchange the weights of edges until the strengths are close to given ones."""

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, next_word, seed_random

import numpy as np


cdef enum:
    BATCH = 64  # This many proposals are drawn and prefetched together.
    CACHED_EDGES = 30_000  # With no more edges, the strengths are in the cache without a prefetch.

    # One random word makes a whole proposal. From its lowest bit up, it gives the scale of the
    # distance to the partner, the direction, and a quantile. Its highest bits give the distance.
    SCALE_BITS = 12
    DIRECTION_BIT = 12
    QUANTILE_SHIFT = 13
    QUANTILES = 1024


cdef struct Edge:
    # The first two fields are the places of the two strengths that the edge adds to.
    int32_t tail
    int32_t head
    int64_t index  # the edge's number in the graph


cdef struct Strength:
    double error  # the strength less its goal
    double price  # the cost of a unit of absolute error


cdef inline double cost_of_adding(const Strength* strength, double amount) noexcept nogil:
    return strength.price * (fabs(strength.error + amount) - fabs(strength.error))


cdef inline double add(Strength* strength, double amount) noexcept nogil:
    """Add to a strength, and return the change in its cost."""
    cdef double cost = cost_of_adding(strength, amount)
    strength.error += amount
    return cost


cdef inline double transfer(
    Strength* strengths, Edge taker, Edge giver, double amount
) noexcept nogil:
    """Move an amount of weight from one edge to another, and return the change in the cost."""
    cdef double cost = add(&strengths[taker.tail], amount)
    cost += add(&strengths[taker.head], amount)
    cost += add(&strengths[giver.tail], -amount)
    cost += add(&strengths[giver.head], -amount)
    return cost


cdef inline bint repeats_a_strength(Edge one, Edge other) noexcept nogil:
    """Say whether any two of the four strengths are the same one."""
    return (
        one.tail == other.tail
        or one.head == other.head
        or one.tail == other.head
        or one.head == other.tail
        or one.tail == one.head
        or other.tail == other.head
    )


cdef inline bint try_transfer(
    Strength* strengths, Edge taker, Edge giver, double amount, double allowance
) noexcept nogil:
    """Move an amount of weight, unless that raises the cost by more than the allowance."""
    cdef double taker_cost, giver_cost
    if repeats_a_strength(taker, giver):
        # The four changes in cost do not add up, so make the transfer to learn its cost.
        if transfer(strengths, taker, giver, amount) > allowance:
            transfer(strengths, taker, giver, -amount)
            return False
        return True
    taker_cost = cost_of_adding(&strengths[taker.tail], amount)
    taker_cost += cost_of_adding(&strengths[taker.head], amount)
    giver_cost = cost_of_adding(&strengths[giver.tail], -amount)
    giver_cost += cost_of_adding(&strengths[giver.head], -amount)
    if taker_cost + giver_cost > allowance:
        return False
    transfer(strengths, taker, giver, amount)
    return True


cdef inline int64_t partner_of(
    int64_t rank, uint64_t word, int64_t size, uint64_t num_scales
) noexcept nogil:
    """Return a rank at a random distance from this one, or this one if that is out of range.

    The distance is uniform from 1 to ``2**bits``, and bits is uniform from 1 to ``num_scales``.
    """
    cdef uint64_t fraction = word & ((1 << SCALE_BITS) - 1)
    cdef uint64_t bits = 1 + ((fraction * num_scales) >> SCALE_BITS)
    cdef int64_t distance = 1 + <int64_t>(word >> (64 - bits))
    # The sign is computed, since no CPU could predict a branch on a random bit.
    cdef int64_t sign = 1 - 2 * <int64_t>((word >> DIRECTION_BIT) & 1)
    cdef int64_t partner = rank + sign * distance
    # Without its sign a negative number is huge, so one comparison checks both ends.
    if <uint64_t>partner < <uint64_t>size:
        return partner
    return rank


cdef inline void prefetch_strengths(const Strength* strengths, Edge edge) noexcept nogil:
    prefetch(&strengths[edge.tail])
    prefetch(&strengths[edge.head])


def anneal(
    *,
    Edge[::1] edges,
    const double[::1] weights,
    Strength[::1] strengths,
    const double[::1] temperatures,
    const uint64_t[::1] seed,
    report,
):
    """Reorder two or more edges in place. The edge at rank k has ``weights[k]``, and those ascend.

    The cost is the sum of ``price * abs(error)``. Each temperature is a sweep, in which every edge
    is offered the weight of another. Their distance in rank is about uniform in its logarithm: when
    it is cold, only nearly equal weights can be exchanged.

    The Metropolis rule accepts a rise in cost with probability ``exp(-rise / temperature)``. That
    is the chance that the rise is within an allowance of the temperature times a standard
    exponential variable, which is drawn here from a table of its quantiles.
    """
    cdef const double[::1] exponential = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)
    cdef int64_t size = edges.shape[0]
    cdef uint64_t num_scales = (<object>size).bit_length()
    cdef Strength* first_strength = &strengths[0]
    cdef int64_t partners[BATCH]
    cdef double allowances[BATCH]
    cdef int64_t sweep, start, count, k, rank, partner, quantile
    cdef uint64_t word
    cdef double amount
    cdef Edge taker, giver
    cdef Pulse pulse = Pulse(report)
    cdef Random random
    seed_random(&random, &seed[0])
    with nogil:
        for sweep in range(temperatures.shape[0]):
            pulse.done = sweep
            start = 0
            while start < size:
                count = min(BATCH, size - start)
                pulse.spend(2 * count)

                for k in range(count):
                    word = next_word(&random)
                    partners[k] = partner_of(start + k, word, size, num_scales)
                    quantile = (word >> QUANTILE_SHIFT) & (QUANTILES - 1)
                    allowances[k] = temperatures[sweep] * exponential[quantile]
                    prefetch(&edges[partners[k]])
                    prefetch(&weights[partners[k]])

                if size > CACHED_EDGES:
                    for k in range(count):
                        prefetch_strengths(first_strength, edges[start + k])
                        prefetch_strengths(first_strength, edges[partners[k]])

                for k in range(count):
                    rank = start + k
                    partner = partners[k]
                    taker = edges[rank]
                    giver = edges[partner]
                    amount = weights[partner] - weights[rank]
                    if try_transfer(first_strength, taker, giver, amount, allowances[k]):
                        edges[rank] = giver
                        edges[partner] = taker
                start += count
