"""A sum tree with 8 children to a cache line: O(log n) for any preference."""

from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, uniform
from nx_wdnet.sampling.samplers._base cimport NO_NODE, NodeTable, Sampler

from nx_wdnet._util._pages import aligned_zeros


cdef extern from "tree_lines.h" nogil:
    bint wd_has_vectors()
    size_t wd_descend_plain(double**, int, double, const double*, size_t)
    size_t wd_descend_vector(double**, int, double, const double*, size_t)
    void wd_scout_plain(double**, int, const double*, const double*, size_t)
    void wd_scout_vector(double**, int, const double*, const double*, size_t)
    void wd_raise_plain(double** levels, int depth, size_t node, double gain)
    void wd_raise_vector(double** levels, int depth, size_t node, double gain)


cdef enum:
    CACHED_DEPTH = 5  # up to which nothing is prefetched


cdef inline double hub_score(TreeSampler tree) noexcept nogil:
    return 0 if tree.hub == NO_NODE else tree.score(tree.hub)


cdef inline void resum_range(TreeSampler tree, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    cdef const double* children = tree.table.scores
    cdef Py_ssize_t stride = tree.table.stride, line, child
    cdef double running
    cdef int level
    for level in range(tree.depth):
        first, last = first >> 3, last >> 3
        for line in range(first, last + 1):
            running = 0
            for child in range(8 * line, 8 * line + 8):
                if level or child != tree.hub:
                    running += children[child * stride]
                tree.levels[level][child] = running
        children, stride = tree.levels[level] + 7, 8


cdef class TreeSampler(Sampler):
    """Never subtracts: a gain is added along the path, and a loss sums the path afresh.

    So each sum stays accurate relative to its present size, however large it has been, and two
    neighbouring sums are exactly equal when the child between them has score 0.

    A node that comes to hold most of the total, as under a superlinear preference, is the hub.
    It counts as 0 in the tree, and a draw starts with a coin between it and the rest.

    A descent waits on memory at each of its lower levels. So the uniform numbers are drawn in
    batches, and the paths that they would take now are prefetched together. Each still descends
    the tree as it is when its turn comes, so this changes no probability.
    """

    bytes_per_node = 10

    def __init__(self, *, vectors=True):
        self.vectors = vectors and wd_has_vectors()

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef Py_ssize_t lines = table.capacity, size = 0
        cdef Py_ssize_t starts[11]
        cdef double[::1] sums
        Sampler.attach(self, table, pulse)
        self.depth, self.hub, self.used = 0, NO_NODE, WD_AHEAD
        while self.depth == 0 or lines > 1:
            lines = (lines + 7) // 8
            starts[self.depth] = size
            size += 64 * (lines // 8 + 1)  # resum reads the lines of all 8 children
            self.depth += 1
        self.memory = sums = aligned_zeros(size)
        for level in range(self.depth):
            self.levels[level] = &sums[starts[level]]
        return 0

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        cdef int32_t former = self.hub
        if node == former:
            return 0
        self.change(node, old, new)
        if new > self.levels[self.depth - 1][7] - new + hub_score(self):
            if former != NO_NODE:
                self.change(former, 0, self.score(former))
            self.hub = node
            self.resum(node)
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        if node != self.hub:
            self.change(node, old, new)
        return 0

    cdef void change(self, int32_t node, double old, double new) noexcept nogil:
        if new < old:
            self.resum(node)
        elif self.vectors:
            wd_raise_vector(self.levels, self.depth, node, new - old)
        else:
            wd_raise_plain(self.levels, self.depth, node, new - old)

    cdef void resum(self, int32_t node) noexcept nogil:
        resum_range(self, node, node)

    cdef void resum_all(self, int32_t first, int32_t last) noexcept nogil:
        """Follow any changes to the scores of these nodes and those between."""
        resum_range(self, first, last)

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef double total = self.levels[self.depth - 1][7], top = hub_score(self), point
        if total == 0:
            return self.hub if top > 0 else NO_NODE
        if top > 0 and uniform(random) * (top + total) < top:
            return self.hub
        if self.used == WD_AHEAD:
            self.look_ahead(random)
        point = self.fractions[self.used] * total
        self.used += 1
        descend = wd_descend_vector if self.vectors else wd_descend_plain
        return <int32_t>descend(
            self.levels, self.depth, point, self.table.scores, self.table.stride
        )

    cdef void look_ahead(self, Random* random) noexcept nogil:
        cdef int i
        for i in range(WD_AHEAD):
            self.fractions[i] = uniform(random)
        self.used = 0
        if self.depth > CACHED_DEPTH:
            scout = wd_scout_vector if self.vectors else wd_scout_plain
            scout(self.levels, self.depth, self.fractions, self.table.scores, self.table.stride)
