from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random
from nx_wdnet.sampling._neighbours cimport Neighbours


cdef object enlarged(array, int64_t used, int64_t size)
cdef void* address(array) except NULL


cdef class WalkKernel:
    # These arrays own the memory that `lists`, `source` and `target` point to.
    cdef object node_array
    cdef object pool_array
    cdef object source_array
    cdef object target_array

    cdef Neighbours lists
    cdef int32_t* source
    cdef int32_t* target
    cdef const int32_t[::1] links  # the number that each newcomer wants
    cdef int32_t initial_nodes
    cdef int64_t num_edges  # the edges made so far
    cdef int64_t num_listed  # the first so many of them are in `lists`
    cdef int64_t capacity  # the edges that there is room for
    cdef Random random
    cdef Pulse pulse

    cdef int add_newcomer(self, int32_t newcomer, int32_t wanted) except -1 nogil
    cdef int on_edge(self, int32_t source, int32_t target) except -1 nogil
    cdef int update_lists(self) except -1 nogil
    cdef int reserve(self, int64_t capacity) except -1

    cdef inline void link(self, int32_t newcomer, int32_t node) noexcept nogil:
        """Record an edge. The lists of neighbours do not show it until `update_lists`."""
        self.lists.nodes[node].linked_by = newcomer
        self.source[self.num_edges] = newcomer
        self.target[self.num_edges] = node
        self.num_edges += 1

    cdef inline bint has_link(self, int32_t newcomer, int32_t node) noexcept nogil:
        """Return whether the current newcomer links to the node already."""
        # Node 0 has nobody to link to, so the initial `linked_by` of 0 is never mistaken for it.
        return self.lists.nodes[node].linked_by == newcomer
