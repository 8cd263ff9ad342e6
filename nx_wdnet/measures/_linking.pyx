"""Group edges into linked pairs of nodes, without sorting them.

Each pair is listed once, in the row of its tail, which is its end of lower degree. No row is then
longer than sqrt(2m) for m edges, and that bounds the time that it takes to list triangles.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    BLOCK = 256  # edges whose slots are found, and fetched, before any is written
    NODE_BITS = 31


cdef inline int32_t tail_of(int32_t u, int32_t v, const uint32_t* degree) noexcept nogil:
    """Return the end of lower degree, or else of lower index."""
    cdef int64_t key_u = (<int64_t>degree[u] << NODE_BITS) + u
    cdef int64_t key_v = (<int64_t>degree[v] << NODE_BITS) + v
    return u if key_u < key_v else v


cdef inline int32_t signed_head(int32_t source, int32_t target, int32_t tail) noexcept nogil:
    """Return the end other than the tail, as ``~head`` if the edge runs towards the tail."""
    # The direction is unpredictable, so it is found without a branch.
    cdef int32_t head = source ^ target ^ tail
    cdef int32_t complement = -<int32_t>(source != tail)  # All its bits are set, or none.
    return head ^ complement


@cython.final
cdef class PairLinker:
    """The arrays that `link_pairs` fills: first with a slot for each edge, then for each pair."""

    cdef Py_ssize_t size
    cdef bint directed, weighted
    cdef uint32_t[::1] degree
    cdef int64_t[::1] offsets
    cdef int32_t[::1] heads
    cdef uint8_t[:, ::1] links
    cdef double[:, ::1] sums
    cdef bint has_sums  # whether there are weights or parallel edges
    cdef Pulse pulse

    cdef int count_rows(
        self, const int32_t[::1] source, const int32_t[::1] target
    ) except -1 nogil:
        """Find the degrees, and put the start of the row of u in ``offsets[u + 1]``."""
        cdef uint32_t* degree = &self.degree[0]
        cdef int64_t* offsets = &self.offsets[0]
        cdef Py_ssize_t i, tail
        for i in range(source.shape[0]):
            self.pulse.spend(1)
            degree[source[i]] += 1
            degree[target[i]] += 1
        for i in range(source.shape[0]):
            self.pulse.spend(1)
            tail = tail_of(source[i], target[i], degree)
            offsets[tail + 2] += 1
        for i in range(self.size):
            offsets[i + 2] += offsets[i + 1]
        return 0

    cdef int fill_rows(
        self,
        const int32_t[::1] source,
        const int32_t[::1] target,
        const double[:] weights,
        int32_t[::1] heads,
        double[:, ::1] sums,
    ) except -1 nogil:
        """Put each edge in its tail's row, which moves ``offsets[u + 1]`` to the row's end."""
        cdef const uint32_t* degree = &self.degree[0]
        cdef int64_t* next_slot = &self.offsets[1]
        cdef bint weighted = self.weighted
        cdef int32_t[BLOCK] tails
        cdef int64_t[BLOCK] slots
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t i, count
        cdef int64_t slot
        while done < source.shape[0]:
            self.pulse.spend(BLOCK)
            count = min(<Py_ssize_t>BLOCK, source.shape[0] - done)
            for i in range(count):
                tails[i] = tail_of(source[done + i], target[done + i], degree)
                prefetch(&next_slot[tails[i]])
            for i in range(count):
                slot = next_slot[tails[i]]
                next_slot[tails[i]] += 1
                slots[i] = slot
                prefetch(&heads[slot])
                if weighted:
                    prefetch(&sums[slot, 0])
            for i in range(count):
                heads[slots[i]] = signed_head(source[done + i], target[done + i], tails[i])
                if weighted:
                    sums[slots[i], 0] = weights[done + i]
            done += count
        return 0

    cdef int64_t merge_rows(
        self, int32_t[::1] heads, uint8_t[:, ::1] links, double[:, ::1] sums
    ) except -1 nogil:
        """Merge the edges of each pair in place, drop the loops, and return the number of pairs."""
        cdef int64_t* offsets = &self.offsets[0]
        cdef bint weighted = self.weighted
        cdef bint directed = self.directed
        cdef bint has_sums = weighted
        cdef int64_t start = 0
        cdef int64_t num_pairs = 0
        cdef int64_t stop, slot, pair, first_pair
        cdef int32_t tail, head
        cdef Py_ssize_t column
        cdef double weight = 1

        # A head's place in the current row counts from 1. The degrees' memory is free for it.
        self.degree[:] = 0
        cdef uint32_t* place = &self.degree[0]

        for tail in range(self.size):
            first_pair = num_pairs
            stop = offsets[tail + 1]
            self.pulse.spend(1 + stop - start)
            for slot in range(start, stop):
                # Column 1 is for the edges of a directed graph that run towards the tail.
                column = directed & (heads[slot] < 0)
                head = max(heads[slot], ~heads[slot])
                if weighted:
                    weight = sums[slot, 0]
                    sums[slot, 0] = 0
                if head == tail:
                    continue
                if place[head]:
                    pair = first_pair + place[head] - 1
                else:
                    pair = num_pairs
                    num_pairs += 1
                    heads[pair] = head
                    place[head] = num_pairs - first_pair
                if weighted or links[pair, column]:
                    sums[pair, column] += weight
                    has_sums = True
                links[pair, column] = 1
            for pair in range(first_pair, num_pairs):
                place[heads[pair]] = 0
            start = stop
            offsets[tail + 1] = num_pairs
        self.has_sums = has_sums
        return num_pairs


def link_pairs(
    const int32_t[::1] source,
    const int32_t[::1] target,
    const double[:] weights,
    *,
    Py_ssize_t size,
    bint directed,
):
    """Return the pairs' offsets and heads, the matrix of links and that of summed weights.

    Weights of None are all 1; if no edges are parallel, the two matrices are then one object.
    Loops are dropped. Rows are not sorted.
    """
    num_edges = source.shape[0]
    columns = 2 if directed else 1
    offsets = np.zeros(size + 2, np.int64)
    heads = np.empty(num_edges, np.int32)
    links = np.zeros((num_edges, columns), np.uint8)
    sums = np.zeros((num_edges, columns))  # Without weights, only parallel edges touch this memory.

    cdef PairLinker linker = PairLinker()
    linker.size = size
    linker.directed = directed
    linker.weighted = weights is not None
    linker.degree = np.zeros(size + 1, np.uint32)
    linker.offsets = offsets
    linker.heads = heads
    linker.links = links
    linker.sums = sums
    linker.pulse = Pulse()

    cdef int64_t num_pairs
    with nogil:
        linker.count_rows(source, target)
        linker.fill_rows(source, target, weights, linker.heads, linker.sums)
        num_pairs = linker.merge_rows(linker.heads, linker.links, linker.sums)

    links = links[:num_pairs]
    sums = sums[:num_pairs]
    if not linker.has_sums:
        sums = links
    elif not linker.weighted:
        sums += links  # The first edge of each link was left out of its sum.
    return offsets[:size + 1], heads[:num_pairs], links, sums
