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
    MOST_REJECTIONS = 12  # After so many, all the neighbours are gone through instead.


@cython.final
cdef class TriadFormation:
    """The neighbours of each node as of the last period, and whom the newcomer has linked.

    A node's ``linked_by`` is one more than the last newcomer to link to it, so that 0 means none.
    """

    cdef Neighbours lists
    cdef object memory  # The arrays that the lists point into.
    cdef double p_triangle
    cdef bint has_matrix
    cdef const double[:, ::1] matrix  # The affinity, by the newcomer's value and the old node's.
    cdef double unlike  # Without a matrix, the affinity for another value, with 1 for the same.
    cdef int32_t newcomer
    cdef int32_t anchor  # The newcomer's last target that was drawn by score.
    cdef Pulse pulse

    def __init__(self, *, double p_triangle, affinity, space, Pulse pulse):
        cdef Py_ssize_t words_per_node = sizeof(Node) // sizeof(int64_t)
        cdef int64_t[::1] nodes = np.zeros((space.node_capacity + 1) * words_per_node, np.int64)
        cdef int32_t[::1] pool = np.empty(POOL_PER_EDGE * len(space.source) + 1, dtype=np.int32)
        self.memory = (nodes, pool)
        self.lists = Neighbours(nodes=<Node*>&nodes[0], pool=&pool[0], used=0)
        self.p_triangle = p_triangle
        self.pulse = pulse
        self.unlike = 1
        if affinity is not None:
            self.use_affinity(affinity)
        self.connect_initial_graph(space)

    cdef int use_affinity(self, affinity) except -1:
        cdef const int32_t[::1] values = affinity.values
        cdef Py_ssize_t node
        self.has_matrix = affinity.matrix is not None
        self.matrix = affinity.matrix
        self.unlike = affinity.unlike
        for node in range(values.shape[0]):
            self.lists.nodes[node].value = values[node]
        return 0

    cdef int connect_initial_graph(self, space) except -1:
        """Two nodes are neighbours once, even if they link to each other, and a loop makes none."""
        source = space.source[:space.initial_edges]
        target = space.target[:space.initial_edges]
        higher = np.maximum(source, target).astype(np.int64)
        lower = np.minimum(source, target)
        # Each pair is coded as one integer, because those are far quicker to make unique.
        cdef int64_t base = space.initial_nodes
        cdef const int64_t[::1] pairs = np.unique((higher * base + lower)[higher != lower])
        cdef Py_ssize_t i
        for i in range(pairs.shape[0]):
            self.pulse.spend(4)
            connect(&self.lists, <int32_t>(pairs[i] // base), <int32_t>(pairs[i] % base))
        return 0

    cdef inline void start(self, int32_t newcomer) noexcept nogil:
        """Begin the links of a newcomer, whose first one is drawn by score."""
        self.newcomer = newcomer
        self.anchor = NO_NODE

    cdef inline void note_link(self, int32_t target, bint by_score) noexcept nogil:
        """Remember that the newcomer has linked to this node."""
        self.lists.nodes[target].linked_by = self.newcomer + 1
        if by_score:
            self.anchor = target

    cdef inline double acceptance(self, int32_t node) noexcept nogil:
        """The newcomer's affinity for a node, scaled to at most 1; or 0 if it has linked to it."""
        cdef const Node* other = self.lists.nodes + node
        cdef int32_t own_value = self.lists.nodes[self.newcomer].value
        if other.linked_by == self.newcomer + 1:
            return 0
        if self.has_matrix:
            return self.matrix[own_value, other.value]
        if other.value == own_value:
            return 1 / max(self.unlike, 1)
        return min(self.unlike, 1)

    cdef int32_t draw_neighbour(self, Random* random) except -2 nogil:
        """The next target if it closes a triangle, or NO_NODE if it is to be drawn by score."""
        cdef const Node* anchor
        cdef int32_t node
        cdef double weight
        cdef int64_t _attempt
        if self.anchor == NO_NODE or uniform(random) >= self.p_triangle:
            return NO_NODE
        anchor = self.lists.nodes + self.anchor
        # Rejection sampling and the scan have the same law, so one can take over from the other.
        for _attempt in range(min(MOST_REJECTIONS, degree(anchor))):
            node = neighbour(&self.lists, anchor, below(random, degree(anchor)))
            weight = self.acceptance(node)
            if weight == 1 or uniform(random) < weight:
                return node
        return self.scan_neighbours(anchor, random)

    cdef inline int32_t scan_neighbours(self, const Node* anchor, Random* random) except -2 nogil:
        """Draw a neighbour in one pass, or give NO_NODE if none has a positive weight.

        Each neighbour replaces the choice so far with probability weight / (total so far), which
        leaves each one chosen in proportion to its weight.
        """
        cdef int32_t node
        cdef int32_t chosen = NO_NODE
        cdef double weight
        cdef double total = 0
        cdef int64_t k
        self.pulse.spend(degree(anchor))
        for k in range(degree(anchor)):
            node = neighbour(&self.lists, anchor, k)
            weight = self.acceptance(node)
            total += weight
            if weight > 0 and (weight == total or uniform(random) * total < weight):
                chosen = node
        return chosen

    cdef inline void add_edge(self, int32_t source, int32_t target) noexcept nogil:
        connect(&self.lists, source, target)
