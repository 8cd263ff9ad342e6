"""Search for shortest paths from one source after another, in memory that is linear in the graph.

The attributes of the search are described in _paths.pxd.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.measures._heap cimport HEAP_ARITY, HeapEntry, remove_root, sift_up

import numpy as np

_HEAP_ENTRY = np.dtype([("distance", "f8"), ("node", "i4")], align=True)


cdef inline void list_candidate(
    ShortestPathSearch search, int64_t arc, Py_ssize_t tail_rank, int32_t head
) noexcept nogil:
    if search.candidates != NULL:
        search.candidates[search.num_candidates] = PathArc(
            arc=arc, tail=<int32_t>tail_rank, head=head
        )
        search.num_candidates += 1


@cython.final
cdef class ShortestPathSearch:
    """One thread's searches over arcs in CSR form. Lengths of None are all 1."""

    def __init__(self, offsets, heads, lengths, Pulse pulse):
        size = len(offsets) - 1
        self.offsets = offsets
        self.heads = heads
        self.lengths = lengths
        self.weighted = lengths is not None
        self.tie_ratio = 1
        self.distance = np.full(size, np.inf)
        self.reached = np.empty(size, np.int32)
        self.place = np.empty(size, np.int32)
        self.heap = np.empty(size + HEAP_ARITY, _HEAP_ENTRY)
        self.pulse = pulse

    def sum_distances(
        self, const int32_t[:] sources, const uint8_t[::1] counted, double[:, :] sums
    ):
        """Fill a row for each source, over the counted nodes that it reaches other than itself.

        The row holds their number, the sum of their distances, and the sum of 1 / distance over
        those whose distance is not 0.
        """
        cdef Py_ssize_t i, rank, num_reached
        cdef int32_t node
        cdef double count, total, harmonic, distance
        with nogil:
            for i in range(sources.shape[0]):
                self.pulse.done = i
                num_reached = self.search(sources[i])
                count = 0
                total = 0
                harmonic = 0
                for rank in range(num_reached):
                    node = self.reached[rank]
                    distance = self.distance[node]
                    self.distance[node] = INFINITY
                    if rank > 0 and counted[node]:
                        count += 1
                        total += distance
                        if distance > 0:
                            harmonic += 1 / distance
                sums[i, 0] = count
                sums[i, 1] = total
                sums[i, 2] = harmonic

    cdef Py_ssize_t search(self, int32_t source) except -1 nogil:
        """Fill ``distance``, ``reached`` and ``candidates``. Return the number of nodes reached."""
        self.distance[source] = 0
        self.num_candidates = 0
        if self.weighted:
            return self.dijkstra(source)
        return self.breadth_first(source)

    cdef Py_ssize_t breadth_first(self, int32_t source) except -1 nogil:
        cdef Py_ssize_t rank = 0
        cdef Py_ssize_t num_reached = 1
        cdef int64_t arc
        cdef int32_t node, head
        cdef double next_distance
        self.reached[0] = source
        while rank < num_reached:
            # The nodes of a dense graph are all found long before its arcs are all seen.
            if num_reached == self.reached.shape[0] and self.candidates == NULL:
                break
            node = self.reached[rank]
            next_distance = self.distance[node] + 1
            self.pulse.spend(1 + self.offsets[node + 1] - self.offsets[node])
            for arc in range(self.offsets[node], self.offsets[node + 1]):
                head = self.heads[arc]
                if self.distance[head] < next_distance:
                    continue
                list_candidate(self, arc, rank, head)
                if self.distance[head] == INFINITY:
                    self.distance[head] = next_distance
                    self.reached[num_reached] = head
                    num_reached += 1
            rank += 1
        return num_reached

    cdef Py_ssize_t dijkstra(self, int32_t source) except -1 nogil:
        cdef HeapEntry* heap = &self.heap[0]
        cdef int32_t* place = &self.place[0]
        cdef double* distance = &self.distance[0]
        cdef const double* lengths = &self.lengths[0]
        cdef const int32_t* heads = &self.heads[0]
        cdef double tie_ratio = self.tie_ratio
        cdef Py_ssize_t rank = 0
        cdef Py_ssize_t heap_size = 1
        cdef Py_ssize_t hole
        cdef int64_t arc
        cdef HeapEntry nearest, found
        heap[0] = HeapEntry(distance=0, node=source)
        while heap_size > 0:
            nearest = heap[0]
            heap_size -= 1
            remove_root(heap, place, heap_size)
            self.reached[rank] = nearest.node
            self.pulse.spend(4 + self.offsets[nearest.node + 1] - self.offsets[nearest.node])
            for arc in range(self.offsets[nearest.node], self.offsets[nearest.node + 1]):
                found = HeapEntry(distance=nearest.distance + lengths[arc], node=heads[arc])
                if found.distance > distance[found.node] * tie_ratio:
                    continue
                list_candidate(self, arc, rank, found.node)
                if found.distance < distance[found.node]:
                    if distance[found.node] == INFINITY:
                        hole = heap_size
                        heap_size += 1
                    else:
                        hole = place[found.node]
                    distance[found.node] = found.distance
                    sift_up(heap, place, hole, found)
            rank += 1
        return rank
