"""Group and sort edges by their ends, in linear time."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memmove, memset

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    AHEAD = 16  # This many edges lie between one stage of prefetching and the next.
    SHORT_GROUP = 24  # A group of up to this many edges is sooner sorted by insertion.
    EDGES_PER_PULSE = 1 << 16
    GROUPS_PER_PULSE = 1 << 12

    # The steps with which `distribute` can go through the edges.
    FORWARDS = 1
    BACKWARDS = -1


cdef int64_t find_starts(Groups groups, Pulse pulse) except -1 nogil:
    """Leave the start of group k in ``offsets[k + 1]``, and return the size of the largest.

    `distribute` advances that entry to the end of group k, which is the start of group k + 1.
    """
    cdef int64_t* counts = groups.offsets + 1
    cdef int64_t edge, key, group_size
    cdef int64_t start = 0
    cdef int64_t largest = 0
    memset(groups.offsets, 0, (groups.num_keys + 1) * sizeof(int64_t))
    for edge in range(groups.num_edges):
        if edge % EDGES_PER_PULSE == 0:
            pulse.spend(EDGES_PER_PULSE)
        if edge + 2 * AHEAD < groups.num_edges:
            prefetch(counts + groups.keys[edge + 2 * AHEAD])
        counts[groups.keys[edge]] += 1
    for key in range(groups.num_keys):
        group_size = counts[key]
        counts[key] = start
        start += group_size
        largest = max(largest, group_size)
    return largest


cdef inline int64_t nth_edge(
    const int64_t* listed, int64_t first, int64_t step, int64_t n
) noexcept nogil:
    if listed != NULL:
        return listed[n]
    return first + step * n


cdef inline int distribute(
    Groups groups, const int64_t* listed, int64_t step, Pulse pulse
) except -1 nogil:
    """Put the edges in their groups, after `find_starts`.

    They are taken in the order ``listed``, or by ``step`` if that is NULL.
    """
    cdef int64_t* next_slot = groups.offsets + 1
    cdef int64_t first = 0 if step == FORWARDS else groups.num_edges - 1
    cdef int64_t i, edge, later_edge
    for i in range(groups.num_edges):
        if i % EDGES_PER_PULSE == 0:
            pulse.spend(EDGES_PER_PULSE)
        # An edge leads to its key, the key to a slot's number, and that to the slot. Each can miss
        # the cache, so each is fetched one stage before it is needed.
        if i + 3 * AHEAD < groups.num_edges:
            if listed != NULL:
                prefetch(groups.keys + listed[i + 3 * AHEAD])
            later_edge = nth_edge(listed, first, step, i + 2 * AHEAD)
            prefetch(next_slot + groups.keys[later_edge])
            later_edge = nth_edge(listed, first, step, i + AHEAD)
            prefetch(groups.order + next_slot[groups.keys[later_edge]])
        edge = nth_edge(listed, first, step, i)
        groups.order[next_slot[groups.keys[edge]]] = edge
        next_slot[groups.keys[edge]] += 1
    return 0


cdef int sort_within_groups(Groups groups, const int32_t* other_keys, Pulse pulse) except -1 nogil:
    """Sort each group by other keys, with an insertion sort, which is stable."""
    cdef int64_t key, start, i, slot, edge
    for key in range(groups.num_keys):
        if key % GROUPS_PER_PULSE == 0:
            pulse.spend(GROUPS_PER_PULSE)
        start = groups.offsets[key]
        for i in range(start + 1, groups.offsets[key + 1]):
            edge = groups.order[i]
            slot = i
            while slot > start and other_keys[groups.order[slot - 1]] > other_keys[edge]:
                groups.order[slot] = groups.order[slot - 1]
                slot -= 1
            groups.order[slot] = edge
    return 0


def group_by(const int32_t[::1] keys, Py_ssize_t size):
    """Return ``offsets`` and ``order``, by a stable counting sort of keys below ``size``.

    The positions that hold key k are ``order[offsets[k]:offsets[k + 1]]``.
    """
    offsets = np.empty(size + 1, dtype=np.int64)
    order = np.empty(len(keys) + 1, dtype=np.int64)  # An empty array would have no address.
    cdef int64_t[::1] offsets_view = offsets
    cdef int64_t[::1] order_view = order
    cdef Groups groups = groups_of(keys, size, &order_view[0], &offsets_view[0])
    cdef Pulse pulse = Pulse()
    with nogil:
        find_starts(groups, pulse)
        distribute(groups, NULL, FORWARDS, pulse)
    return offsets, order[:len(keys)]


cdef int sort_both_ways(Groups out, Groups into) except -1:
    """Order the edges by (source, target) in ``out``, and by (target, source) in ``into``.

    Of parallel edges the later comes first, as in igraph. This is a radix sort: distributing by
    one end keeps the order that the edges already have by the other.
    """
    cdef Pulse pulse = Pulse()
    cdef int64_t largest
    with nogil:
        largest = find_starts(out, pulse)
        distribute(out, NULL, BACKWARDS, pulse)
        find_starts(into, pulse)
        distribute(into, out.order, FORWARDS, pulse)
        if largest > SHORT_GROUP:
            # Shifting the offsets by one place restores what `find_starts` left.
            memmove(out.offsets + 1, out.offsets, out.num_keys * sizeof(int64_t))
            distribute(out, into.order, FORWARDS, pulse)
        elif largest > 1:
            sort_within_groups(out, into.keys, pulse)
    return 0
