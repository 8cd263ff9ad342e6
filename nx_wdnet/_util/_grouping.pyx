"""Group and sort edges by their ends, in linear time."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memmove, memset

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    AHEAD = 16  # edges from one stage of prefetching to the next
    SHORT = 24  # a group that is sooner sorted by insertion


cdef int64_t count(Groups g, Pulse pulse) except -1 nogil:
    """Leave the start of group k in ``offsets[k + 1]``, and give the size of the largest."""
    cdef int64_t i, members, total = 0, most = 0
    memset(g.offsets, 0, (g.size + 1) * sizeof(int64_t))
    for i in range(g.edges):
        if i & 0xFFFF == 0:
            pulse.spend(0x10000)
        if i + 2 * AHEAD < g.edges:
            prefetch(g.offsets + 1 + g.keys[i + 2 * AHEAD])
        g.offsets[g.keys[i] + 1] += 1
    for i in range(1, g.size + 1):
        members, g.offsets[i] = g.offsets[i], total
        total, most = total + members, max(most, members)
    return most


cdef inline int64_t nth(const int64_t* listed, int64_t first, int64_t by, int64_t i) noexcept nogil:
    return listed[i] if listed != NULL else first + by * i


cdef inline int deal(Groups g, const int64_t* listed, int64_t by, Pulse pulse) except -1 nogil:
    """After ``count``: put the edges in their groups, as listed, or else forwards or backwards."""
    cdef int64_t i, edge, first = 0 if by > 0 else g.edges - 1
    cdef int64_t* cursors = g.offsets + 1
    for i in range(g.edges):
        if i & 0xFFFF == 0:
            pulse.spend(0x10000)
        if i + 3 * AHEAD < g.edges:
            if listed != NULL:
                prefetch(g.keys + listed[i + 3 * AHEAD])
            prefetch(cursors + g.keys[nth(listed, first, by, i + 2 * AHEAD)])
            prefetch(g.order + cursors[g.keys[nth(listed, first, by, i + AHEAD)]])
        edge = nth(listed, first, by, i)
        g.order[cursors[g.keys[edge]]] = edge
        cursors[g.keys[edge]] += 1
    return 0


cdef int sort_groups(Groups g, const int32_t* keys, Pulse pulse) except -1 nogil:
    """A stable sort of each short group by other keys."""
    cdef int64_t k, i, at, edge
    for k in range(g.size):
        if k & 0xFFF == 0:
            pulse.spend(0x1000)
        for i in range(g.offsets[k] + 1, g.offsets[k + 1]):
            at, edge = i, g.order[i]
            while at > g.offsets[k] and keys[g.order[at - 1]] > keys[edge]:
                g.order[at] = g.order[at - 1]
                at -= 1
            g.order[at] = edge
    return 0


def group_by(const int32_t[::1] keys, Py_ssize_t size):
    """A stable counting sort of keys below ``size``.

    The positions that hold key k are ``order[offsets[k]:offsets[k + 1]]``.
    """
    offsets, order = np.empty(size + 1, dtype=np.int64), np.empty(len(keys) + 1, dtype=np.int64)
    cdef int64_t[::1] starts = offsets, listed = order
    cdef Groups groups = groups_of(keys, size, &listed[0], &starts[0])
    cdef Pulse pulse = Pulse()
    with nogil:
        count(groups, pulse)
        deal(groups, NULL, 1, pulse)
    return offsets, order[:len(keys)]


cdef int sort_both_ways(Groups out, Groups into) except -1:
    """Order the edges by (tail, head) and by (head, tail). Of parallel ones, the later is first."""
    cdef Pulse pulse = Pulse()
    cdef int64_t most
    with nogil:
        most = count(out, pulse)
        deal(out, NULL, -1, pulse)
        count(into, pulse)
        deal(into, out.order, 1, pulse)
        if most > SHORT:
            memmove(out.offsets + 1, out.offsets, out.size * sizeof(int64_t))
            deal(out, into.order, 1, pulse)
        elif most > 1:
            sort_groups(out, into.keys, pulse)
    return 0
