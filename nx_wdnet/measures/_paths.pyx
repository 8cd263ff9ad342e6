"""Shortest paths from many sources, keeping only sums: O(n) memory besides the graph."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef struct Entry:
    double distance
    int32_t node


@cython.final
cdef class Search:
    """One thread's searches over arcs in CSR form; ``lengths`` of None are all 1."""

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] heads
    cdef const double[::1] lengths
    cdef bint weighted
    cdef double[::1] distance  # infinite between searches
    cdef int32_t[::1] reached, place
    cdef Entry[::1] heap  # 4 children to a parent; place says where each node stands in it
    cdef Pulse pulse

    def __init__(self, offsets, heads, lengths, Pulse pulse):
        size = len(offsets) - 1
        self.offsets, self.heads, self.lengths, self.pulse = offsets, heads, lengths, pulse
        self.weighted = lengths is not None
        self.distance = np.full(size, np.inf)
        self.reached, self.place = np.empty((2, size), dtype=np.int32)
        self.heap = np.empty(size + 4, np.dtype([("distance", "f8"), ("node", "i4")], align=True))

    def run(self, const int32_t[:] sources, const uint8_t[::1] counted, double[:, :] sums):
        """Fill a row for each source, over the counted nodes that it reaches other than itself.

        The row holds their number, and the sums of their distances and of 1 / distance if not 0.
        """
        cdef Py_ssize_t i, k, size
        cdef int32_t node
        cdef double count, total, inverses, distance
        with nogil:
            for i in range(sources.shape[0]):
                self.pulse.done = i
                node = sources[i]
                self.distance[node] = 0
                size = self.dijkstra(node) if self.weighted else self.breadth_first(node)
                count = total = inverses = 0
                for k in range(size):
                    node = self.reached[k]
                    distance = self.distance[node]
                    self.distance[node] = INFINITY
                    if k > 0 and counted[node]:
                        count += 1
                        total += distance
                        inverses += 1 / distance if distance > 0 else 0
                sums[i, 0], sums[i, 1], sums[i, 2] = count, total, inverses

    cdef Py_ssize_t breadth_first(self, int32_t source) except -1 nogil:
        cdef Py_ssize_t done = 0, size = 1
        cdef int64_t arc
        cdef int32_t node
        self.reached[0] = source
        while done < size < self.reached.shape[0]:  # a dense graph is all found long before the end
            node = self.reached[done]
            done += 1
            self.pulse.spend(1 + self.offsets[node + 1] - self.offsets[node])
            for arc in range(self.offsets[node], self.offsets[node + 1]):
                if self.distance[self.heads[arc]] == INFINITY:
                    self.distance[self.heads[arc]] = self.distance[node] + 1
                    self.reached[size] = self.heads[arc]
                    size += 1
        return size

    cdef Py_ssize_t dijkstra(self, int32_t source) except -1 nogil:
        cdef Entry* heap = &self.heap[0]
        cdef int32_t* place = &self.place[0]
        cdef double* distance = &self.distance[0]
        cdef Py_ssize_t done = 0, waiting = 1, at
        cdef int64_t arc
        cdef Entry top, found
        heap[0] = Entry(0, source)
        while waiting:
            top = heap[0]
            waiting -= 1
            sink(heap, place, waiting)
            self.reached[done] = top.node
            done += 1
            self.pulse.spend(4 + self.offsets[top.node + 1] - self.offsets[top.node])
            for arc in range(self.offsets[top.node], self.offsets[top.node + 1]):
                found = Entry(top.distance + self.lengths[arc], self.heads[arc])
                if found.distance < distance[found.node]:
                    if distance[found.node] == INFINITY:
                        at = waiting
                        waiting += 1
                    else:
                        at = place[found.node]
                    distance[found.node] = found.distance
                    rise(heap, place, at, found)
        return done


cdef inline void rise(Entry* heap, int32_t* place, Py_ssize_t at, Entry entry) noexcept nogil:
    while at > 0 and entry.distance < heap[(at - 1) >> 2].distance:
        heap[at] = heap[(at - 1) >> 2]
        place[heap[at].node] = <int32_t>at
        at = (at - 1) >> 2
    heap[at] = entry
    place[entry.node] = <int32_t>at


cdef inline void sink(Entry* heap, int32_t* place, Py_ssize_t size) noexcept nogil:
    """Fill the hole at the root, and so shrink the heap to ``size``."""
    cdef Entry last = heap[size]
    cdef Py_ssize_t at = 0, child = 1, left, right
    if size == 0:
        return
    for left in range(size, size + 3):  # so that the least of 4 children needs no branch
        heap[left].distance = INFINITY
    while child < size:
        left = child + (heap[child + 1].distance < heap[child].distance)
        right = child + 2 + (heap[child + 3].distance < heap[child + 2].distance)
        child = left + (right - left) * (heap[right].distance < heap[left].distance)
        heap[at] = heap[child]
        place[heap[at].node] = <int32_t>at
        at, child = child, 4 * child + 1
    rise(heap, place, at, last)
