"""Newcomers that look for their links, one after another. Each model is in a file of its own."""

cimport cython
from libc.math cimport expm1
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, seed_random, uniform
from nx_wdnet.sampling._neighbours cimport (
    IN,
    OUT,
    POOL_PER_EDGE,
    Neighbours,
    Node,
    append,
    connect,
    degree,
    neighbour,
)

import numpy as np

from nx_wdnet._util._grouping import group_by

NODE = np.dtype([("start", "i8", 2), ("degree", "i4", 2), ("value", "i4"), ("linked_by", "i4")])


cdef enlarged(array, int64_t used, int64_t size):
    larger = np.empty(size, dtype=np.int32)
    larger[:used] = array[:used]
    return larger


cdef void* address(array) except NULL:
    cdef unsigned char[::1] view = array.view(np.uint8)
    return &view[0]


cdef class Growth:
    """One run. ``links`` has a count for every newcomer, and ``room`` is for new edges.

    Node 0 has nobody to link to, so a ``linked_by`` of 0 stands for none.
    """

    cdef object nodes, pool, sources, targets  # they own what the pointers below point to
    cdef Neighbours lists
    cdef int32_t* source
    cdef int32_t* target
    cdef const int32_t[::1] links
    cdef int32_t old  # nodes of the initial graph
    cdef int64_t num_edges, listed, capacity  # edges made, in the lists, and that there is room for
    cdef Random random
    cdef Pulse pulse
    cdef readonly int64_t gave_up

    def __init__(self, initial, links, room, const uint64_t[::1] seed, Pulse pulse):
        self.links, self.pulse = links, pulse
        self.old, self.num_edges = initial.number_of_nodes(), initial.number_of_edges()
        seed_random(&self.random, &seed[0])
        self.nodes = np.zeros(self.old + len(links), dtype=NODE)
        self.lists.nodes = <Node*>address(self.nodes)
        self.sources, self.targets, self.pool = initial.source, initial.target, initial.source
        self.reserve(self.num_edges + room + 1)

    def run(self):
        """Let every newcomer link, and give the sources and targets of all edges."""
        cdef int32_t step
        with nogil:
            for step in range(self.links.shape[0]):
                self.pulse.done = step
                self.pulse.spend(1)
                self.gave_up += not self.arrive(self.old + step, self.links[step])
        return self.sources[:self.num_edges], self.targets[:self.num_edges]

    cdef int arrive(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        """Make the newcomer's links; false if it made fewer than it wanted."""
        return wanted == 0

    cdef int on_edge(self, int32_t u, int32_t v) except -1 nogil:
        """Follow an edge that has just entered the lists."""
        return 0

    cdef inline void link(self, int32_t newcomer, int32_t node) noexcept nogil:
        """Record an edge. The lists do not show it until `catch_up`."""
        self.lists.nodes[node].linked_by = newcomer
        self.source[self.num_edges], self.target[self.num_edges] = newcomer, node
        self.num_edges += 1

    cdef inline bint has_link(self, int32_t newcomer, int32_t node) noexcept nogil:
        return self.lists.nodes[node].linked_by == newcomer

    cdef int catch_up(self) except -1 nogil:
        cdef int64_t edge
        for edge in range(self.listed, self.num_edges):
            self.pulse.spend(4)
            connect(&self.lists, self.source[edge], self.target[edge])
            self.on_edge(self.source[edge], self.target[edge])
        self.listed = self.num_edges
        return 0

    cdef int reserve(self, int64_t capacity) except -1:
        self.capacity = capacity
        self.sources = enlarged(self.sources, self.num_edges, capacity)
        self.targets = enlarged(self.targets, self.num_edges, capacity)
        self.pool = enlarged(self.pool, self.lists.used, POOL_PER_EDGE * capacity)
        self.source, self.target = <int32_t*>address(self.sources), <int32_t*>address(self.targets)
        self.lists.pool = <int32_t*>address(self.pool)
        return 0


include "_arw.pxi"
include "_fire.pxi"
include "_plain.pxi"
include "_relay.pxi"
