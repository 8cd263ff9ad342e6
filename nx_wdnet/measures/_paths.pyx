"""Shortest paths from many sources, keeping only sums, so that memory is linear in the graph."""

cimport cython
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef struct Entry:
    double distance
    int32_t node


cdef struct Count:
    double paths  # shortest ones to the node, over 2**scale: on a grid they outgrow any float
    double dependency
    int64_t scale


cdef struct Step:
    int64_t arc
    int32_t tail, head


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
    cdef Step* steps  # if not NULL, a search lists the arcs that were shortest when it met them
    cdef Py_ssize_t listed
    cdef double most  # times the shortest length, for a tie
    cdef Pulse pulse

    def __init__(self, offsets, heads, lengths, Pulse pulse):
        size = len(offsets) - 1
        self.offsets, self.heads, self.lengths, self.pulse = offsets, heads, lengths, pulse
        self.weighted, self.most = lengths is not None, 1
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
                size = self.search(sources[i])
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

    def count_paths(
        self, const int32_t[:] sources, double slack, bint by_arc, bint endpoints,
        uint64_t[:, ::1] sums,
    ):
        """Add Brandes's dependencies of the sources on each node, or on each arc, by `add`.

        No arcs may be parallel. Paths tie if they differ by at most ``slack`` of their length.
        Give whether an arc on a shortest path was itself within that, so that the ties are unsound.
        """
        cdef Count[::1] counts = np.empty(len(self.distance), "f8, f8, i8")
        cdef Step[::1] steps = np.empty(len(self.heads) + 1, "i8, i4, i4")
        cdef Count* tail
        cdef Count* head
        cdef Py_ssize_t i, k, size, found
        cdef double share
        cdef bint blurred = False
        self.steps, self.most = &steps[0], 1 + slack
        with nogil:
            for i in range(sources.shape[0]):
                self.pulse.done = i
                size = self.search(sources[i])
                for k in range(size):
                    self.place[self.reached[k]] = <int32_t>k
                    counts[k] = Count(k == 0, 0, 0)
                found = self.shortest_steps()
                for k in range(found):
                    extend(&counts[steps[k].tail], &counts[steps[k].head])
                for k in range(found - 1, -1, -1):
                    tail, head = &counts[steps[k].tail], &counts[steps[k].head]
                    share = tail.paths / head.paths
                    if tail.scale != head.scale:
                        share = shrunk(share, head.scale - tail.scale)
                    share *= 1 + head.dependency
                    tail.dependency += share
                    if by_arc:
                        add(&sums[steps[k].arc, 0], share)
                    if self.weighted:
                        blurred |= (
                            self.lengths[steps[k].arc]
                            <= slack * self.distance[self.heads[steps[k].arc]]
                        )
                counts[0].dependency = (size - 2) if endpoints else 0
                for k in range(size):
                    self.distance[self.reached[k]] = INFINITY
                    if not by_arc:
                        add(&sums[self.reached[k], 0], counts[k].dependency + endpoints)
        self.steps = NULL
        return blurred

    cdef inline void note(self, int64_t arc, Py_ssize_t rank, int32_t head) noexcept nogil:
        if self.steps:
            self.steps[self.listed] = Step(arc, <int32_t>rank, head)
            self.listed += 1

    cdef Py_ssize_t shortest_steps(self) noexcept nogil:
        """Keep the listed arcs that are on shortest paths, with both ends by rank; tails ascend."""
        cdef Step* step
        cdef Py_ssize_t k, found = 0
        cdef double length
        cdef bint is_kept
        for k in range(self.listed):
            step = self.steps + k
            length = self.lengths[step.arc] if self.weighted else 1
            length += self.distance[self.reached[step.tail]]
            step.head = self.place[step.head] * (length <= self.distance[step.head] * self.most)
        for k in range(self.listed):  # apart, as a store whose place is unknown holds up loads
            is_kept = self.steps[k].tail < self.steps[k].head
            self.steps[found] = self.steps[k]
            found += is_kept
        return found

    cdef Py_ssize_t search(self, int32_t source) except -1 nogil:
        """Find the distances, list the nodes reached by rising distance, and count them."""
        self.distance[source], self.listed = 0, 0
        return self.dijkstra(source) if self.weighted else self.breadth_first(source)

    cdef Py_ssize_t breadth_first(self, int32_t source) except -1 nogil:
        cdef Py_ssize_t done = 0, size = 1
        cdef int64_t arc
        cdef int32_t node, head
        cdef double further
        self.reached[0] = source
        # A dense graph is all found long before the end.
        while done < size and (size < self.reached.shape[0] or self.steps):
            node = self.reached[done]
            further = self.distance[node] + 1
            done += 1
            self.pulse.spend(1 + self.offsets[node + 1] - self.offsets[node])
            for arc in range(self.offsets[node], self.offsets[node + 1]):
                head = self.heads[arc]
                if self.distance[head] < further:
                    continue
                self.note(arc, done - 1, head)
                if self.distance[head] == INFINITY:
                    self.distance[head], self.reached[size] = further, head
                    size += 1
        return size

    cdef Py_ssize_t dijkstra(self, int32_t source) except -1 nogil:
        cdef Entry* heap = &self.heap[0]
        cdef int32_t* place = &self.place[0]
        cdef double* distance = &self.distance[0]
        cdef const double* lengths = &self.lengths[0]
        cdef const int32_t* heads = &self.heads[0]
        cdef double most = self.most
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
                found = Entry(top.distance + lengths[arc], heads[arc])
                if found.distance > distance[found.node] * most:
                    continue
                self.note(arc, done - 1, found.node)
                if found.distance < distance[found.node]:
                    if distance[found.node] == INFINITY:
                        at = waiting
                        waiting += 1
                    else:
                        at = place[found.node]
                    distance[found.node] = found.distance
                    rise(heap, place, at, found)
        return done


cdef inline double shrunk(double x, int64_t bits) noexcept nogil:
    return ldexp(x, -<int>min(bits, 4000))


cdef inline void extend(const Count* tail, Count* head) noexcept nogil:
    """Count the paths to the tail among those to the head."""
    if tail.scale == head.scale:
        head.paths += tail.paths
    elif tail.scale < head.scale:
        head.paths += shrunk(tail.paths, head.scale - tail.scale)
    else:
        head.paths = shrunk(head.paths, tail.scale - head.scale) + tail.paths
        head.scale = tail.scale
    if head.paths > 1e160:
        head.paths, head.scale = shrunk(head.paths, 500), head.scale + 500


cdef inline void add(uint64_t* total, double x) noexcept nogil:
    """Add to a whole part and a fraction of 63 bits. That is exact, so the order has no effect."""
    cdef int64_t whole = <int64_t>x
    cdef uint64_t fraction = total[1] + <int64_t>((x - whole) * 9223372036854775808.0)
    total[0] += whole + (fraction >> 63)
    total[1] = fraction << 1 >> 1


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
    cdef double a, b, c, d
    if size == 0:
        return
    for left in range(size, size + 3):  # so that the least of 4 children needs no branch
        heap[left].distance = INFINITY
    while child < size:
        a, b = heap[child].distance, heap[child + 1].distance
        c, d = heap[child + 2].distance, heap[child + 3].distance
        left, right = child + (b < a), child + 2 + (d < c)
        child = left ^ ((left ^ right) & -<Py_ssize_t>(min(c, d) < min(a, b)))
        heap[at] = heap[child]
        place[heap[at].node] = <int32_t>at
        at, child = child, 4 * child + 1
    rise(heap, place, at, last)
