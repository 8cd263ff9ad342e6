"""Sum and count the edges at each node. The edges may come in any order.

The time goes to fetching the values of nodes, so counts are kept in as few bytes as will do.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef extern from * nogil:
    bint unlikely(bint) noexcept  # This is Cython's own macro.


cdef enum:
    BLOCK = 1024  # edges from one check for Ctrl-C to the next
    AHEAD = 16  # edges between a prefetch and its use
    BYTE_RANGE = 256


def add_at(
    double[::1] sums,
    const int32_t[::1] ends,
    const double[::1] weights,
    const int32_t[::1] unless=None,
):
    """Add each edge's weight at its end, unless that is also its node in ``unless``."""
    cdef Py_ssize_t num_edges = ends.shape[0]
    cdef Py_ssize_t block, i
    cdef bint adds_every_edge = unless is None
    cdef Pulse pulse = Pulse()
    with nogil:
        for block in range(1 + num_edges // BLOCK):
            pulse.spend(BLOCK)
            for i in range(block * BLOCK, min((block + 1) * BLOCK, num_edges)):
                if adds_every_edge or ends[i] != unless[i]:
                    sums[ends[i]] += weights[i]


cdef inline void count_one(uint8_t* low_bytes, uint32_t* counts, Py_ssize_t node) noexcept nogil:
    """Count in the node's byte, and carry into its full count when the byte wraps round."""
    low_bytes[node] += 1
    if unlikely(low_bytes[node] == 0):
        counts[node] += BYTE_RANGE


def count_at(uint32_t[::1] counts, const int32_t[::1] ends):
    """Add 1 to the count of the node at each end."""
    cdef Py_ssize_t num_edges = ends.shape[0]
    cdef Py_ssize_t quarter = num_edges // 4
    cdef Py_ssize_t block, i
    cdef uint8_t[::1] low_bytes = np.zeros(counts.shape[0], np.uint8)
    cdef int32_t first, second, third, fourth
    cdef Pulse pulse = Pulse()
    if num_edges == 0:
        return
    with nogil:
        # Sorted edges come in runs of one node, where each addition would wait for the last.
        # The four quarters of the list are therefore read side by side.
        for block in range(1 + quarter // BLOCK):
            pulse.spend(4 * BLOCK)
            for i in range(block * BLOCK, min((block + 1) * BLOCK, quarter)):
                first = ends[i]
                second = ends[quarter + i]
                third = ends[2 * quarter + i]
                fourth = ends[3 * quarter + i]
                count_one(&low_bytes[0], &counts[0], first)
                count_one(&low_bytes[0], &counts[0], second)
                count_one(&low_bytes[0], &counts[0], third)
                count_one(&low_bytes[0], &counts[0], fourth)
        for i in range(4 * quarter, num_edges):
            counts[ends[i]] += 1
        for i in range(counts.shape[0]):
            counts[i] += low_bytes[i]


cdef int group_far_ends(
    int32_t[::1] grouped,
    int64_t[::1] stops,
    const int32_t[::1] near,
    const int32_t[::1] far,
    Pulse pulse,
) except -1 nogil:
    """Fill each node's row from its stop downwards, and move the stop down with it."""
    cdef Py_ssize_t num_edges = near.shape[0]
    cdef Py_ssize_t i
    for i in range(num_edges):
        pulse.spend(1)
        if i + 2 * AHEAD < num_edges:
            prefetch(&stops[near[i + 2 * AHEAD]])
            prefetch(&grouped[stops[near[i + AHEAD]] - 1])
        stops[near[i]] -= 1
        grouped[stops[near[i]]] = far[i]
    return 0


def count_distinct(
    int64_t[::1] stops, const int32_t[::1] near, const int32_t[::1] far, *, bint both_ways
):
    """Count the distinct far ends of each node's edges.

    ``stops`` is the running total of the nodes' numbers of edges. It is overwritten.
    """
    cdef Py_ssize_t size = stops.shape[0]
    cdef Py_ssize_t node, i
    cdef int64_t start
    cdef int64_t stop = near.shape[0]
    if both_ways:
        stop *= 2
    cdef int32_t[::1] grouped = np.empty(stop, np.int32)
    cdef int32_t[::1] counts = np.empty(size, np.int32)
    cdef uint8_t[::1] times_seen = np.zeros(size, np.uint8)  # 0 or 1
    cdef int32_t count
    cdef Pulse pulse = Pulse()
    with nogil:
        group_far_ends(grouped, stops, near, far, pulse)
        if both_ways:
            group_far_ends(grouped, stops, far, near, pulse)

        # Each stop has come down to the start of its row, which is where the row before it stops.
        for node in range(size - 1, -1, -1):
            start = stops[node]
            pulse.spend(1 + stop - start)
            count = 0
            for i in range(start, stop):
                count += 1 - times_seen[grouped[i]]
                times_seen[grouped[i]] = 1
            for i in range(start, stop):
                times_seen[grouped[i]] = 0
            counts[node] = count
            stop = start
    return np.asarray(counts)
