"""The loop over newcomers, and the record of their edges, which all walking models share."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport seed_random
from nx_wdnet.sampling._neighbours cimport POOL_PER_EDGE, Node, connect

import numpy as np

# This is the layout of the struct `Node`.
NODE_DTYPE = np.dtype(
    [("start", "i8", 2), ("degree", "i4", 2), ("value", "i4"), ("linked_by", "i4")]
)


cdef object enlarged(array, int64_t used, int64_t size):
    """Return an int32 array of this size that begins with the used part of ``array``."""
    larger = np.empty(size, dtype=np.int32)
    larger[:used] = array[:used]
    return larger


cdef void* address(array) except NULL:
    """Return a pointer to the data of a contiguous array, which must not be empty."""
    cdef unsigned char[::1] view = array.view(np.uint8)
    return &view[0]


cdef class WalkKernel:
    """One run of a walking model. A model overrides `add_newcomer`, and may override `on_edge`.

    ``links`` has a count for every newcomer, and ``room`` is the number of new edges to allocate.
    `link` does not check the room: a model that could outgrow it calls `reserve` beforehand.
    """

    def __init__(self, initial, links, room, const uint64_t[::1] seed, Pulse pulse):
        self.links = links
        self.pulse = pulse
        self.initial_nodes = initial.number_of_nodes()
        self.num_edges = initial.number_of_edges()
        seed_random(&self.random, &seed[0])

        self.node_array = np.zeros(self.initial_nodes + len(links), dtype=NODE_DTYPE)
        self.lists.nodes = <Node*>address(self.node_array)
        self.source_array = initial.source
        self.target_array = initial.target
        self.pool_array = np.empty(0, dtype=np.int32)
        # This copies the initial edges. The spare place keeps the arrays from being empty.
        self.reserve(self.num_edges + room + 1)

    def run(self):
        """Return the sources and targets of all edges, and the number of newcomers who gave up."""
        cdef int32_t step
        cdef int64_t gave_up = 0
        with nogil:
            for step in range(self.links.shape[0]):
                self.pulse.done = step
                self.pulse.spend(1)
                if not self.add_newcomer(self.initial_nodes + step, self.links[step]):
                    gave_up += 1
        return self.source_array[:self.num_edges], self.target_array[:self.num_edges], gave_up

    cdef int add_newcomer(self, int32_t newcomer, int32_t wanted) except -1 nogil:
        """Make the newcomer's links, and return whether it made as many as it wanted.

        Nodes are numbered in order of arrival, so ``newcomer`` is also the number of old nodes.
        """
        return wanted == 0

    cdef int on_edge(self, int32_t source, int32_t target) except -1 nogil:
        """Update the model's own records for an edge that has just entered the lists."""
        return 0

    cdef int update_lists(self) except -1 nogil:
        """Enter the edges made since the last call in the lists of neighbours."""
        cdef int64_t edge
        for edge in range(self.num_listed, self.num_edges):
            self.pulse.spend(4)
            connect(&self.lists, self.source[edge], self.target[edge])
            self.on_edge(self.source[edge], self.target[edge])
        self.num_listed = self.num_edges
        return 0

    cdef int reserve(self, int64_t capacity) except -1:
        """Move the edges and the lists to arrays with room for so many edges."""
        self.capacity = capacity
        self.source_array = enlarged(self.source_array, self.num_edges, capacity)
        self.target_array = enlarged(self.target_array, self.num_edges, capacity)
        self.pool_array = enlarged(self.pool_array, self.lists.used, POOL_PER_EDGE * capacity)
        self.source = <int32_t*>address(self.source_array)
        self.target = <int32_t*>address(self.target_array)
        self.lists.pool = <int32_t*>address(self.pool_array)
        return 0
