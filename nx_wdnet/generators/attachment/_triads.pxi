# The links by which a newcomer closes a triangle (Holme and Kim 2002).

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.sampling._neighbours cimport (
    POOL_PER_EDGE, Neighbours, Node, connect, degree, neighbour
)
from nx_wdnet.sampling.samplers._base cimport NO_NODE

import numpy as np


cdef enum:
    MOST_TRIES = 12  # before all the neighbours are gone through


@cython.final
cdef class Triads:
    """The neighbours of each node as of the last period, and whom the newcomer has linked."""

    cdef Neighbours lists
    cdef object memory
    cdef double chance, unlike
    cdef bint has_matrix
    cdef const double[:, ::1] matrix
    cdef int32_t newcomer, anchor  # the anchor is its last target drawn by score
    cdef Pulse pulse

    def __init__(self, double chance, affinity, space, Pulse pulse):
        cdef int64_t[::1] nodes = np.zeros((space.node_capacity + 1) * sizeof(Node) // 8, np.int64)
        cdef int32_t[::1] pool = np.empty(POOL_PER_EDGE * len(space.source) + 1, dtype=np.int32)
        cdef const int32_t[::1] values
        cdef Py_ssize_t i
        self.memory, self.chance, self.unlike, self.pulse = (nodes, pool), chance, 1, pulse
        self.lists = Neighbours(<Node*>&nodes[0], &pool[0], 0)
        if affinity is not None:
            self.has_matrix, values = affinity.matrix is not None, affinity.values
            self.matrix, self.unlike = affinity.matrix, affinity.unlike
            for i in range(values.shape[0]):
                self.lists.nodes[i].value = values[i]
        # Two nodes are neighbours once, even if they link to each other, and a loop makes none.
        ends = space.source[:space.initial_edges], space.target[:space.initial_edges]
        pairs = np.unique(np.maximum(*ends).astype(np.int64) << 32 | np.minimum(*ends))
        cdef const int64_t[::1] codes = pairs[pairs >> 32 != pairs & 0xFFFFFFFF]
        for i in range(codes.shape[0]):
            pulse.spend(4)
            connect(&self.lists, <int32_t>(codes[i] >> 32), <int32_t>(codes[i] & 0xFFFFFFFF))

    cdef inline void start(self, int32_t newcomer) noexcept nogil:
        self.newcomer, self.anchor = newcomer, NO_NODE

    cdef inline void note(self, int32_t target, bint by_score) noexcept nogil:
        self.lists.nodes[target].linked_by = self.newcomer + 1
        if by_score:
            self.anchor = target

    cdef inline double appeal(self, int32_t node) noexcept nogil:
        """At most 1."""
        cdef const Node* other = self.lists.nodes + node
        cdef int32_t own = self.lists.nodes[self.newcomer].value
        if other.linked_by == self.newcomer + 1:
            return 0
        if self.has_matrix:
            return self.matrix[own, other.value]
        return 1 / max(self.unlike, 1) if other.value == own else min(self.unlike, 1)

    cdef int32_t close(self, Random* random) except -2 nogil:
        """The next target, or NO_NODE if that is to be drawn by score."""
        cdef const Node* anchor
        cdef int32_t node, chosen = NO_NODE
        cdef double weight, total = 0
        cdef int64_t k
        if self.anchor == NO_NODE or uniform(random) >= self.chance:
            return NO_NODE
        anchor = self.lists.nodes + self.anchor
        for k in range(min(MOST_TRIES, degree(anchor))):
            node = neighbour(&self.lists, anchor, below(random, degree(anchor)))
            weight = self.appeal(node)
            if weight == 1 or uniform(random) < weight:
                return node
        self.pulse.spend(degree(anchor))
        for k in range(degree(anchor)):
            node = neighbour(&self.lists, anchor, k)
            weight = self.appeal(node)
            total += weight
            if weight > 0 and (weight == total or uniform(random) * total < weight):
                chosen = node
        return chosen

    cdef inline void add(self, int32_t source, int32_t target) noexcept nogil:
        connect(&self.lists, source, target)
