cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.measures._heap cimport HeapEntry


cdef struct PathArc:
    int64_t arc
    int32_t tail  # its rank: where it stands in ``reached``
    int32_t head


@cython.final
cdef class ShortestPathSearch:
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] heads
    cdef const double[::1] lengths
    cdef bint weighted
    cdef double[::1] distance  # The caller makes it infinite again after each search.
    cdef int32_t[::1] reached  # by rising distance
    cdef HeapEntry[::1] heap
    cdef int32_t[::1] place  # in the heap; free for other uses between searches
    cdef PathArc* candidates  # Unless NULL, it gets the arcs that were shortest when they were met.
    cdef Py_ssize_t num_candidates
    cdef double tie_ratio  # A path of up to this many times the shortest length ties with it.
    cdef Pulse pulse

    cdef Py_ssize_t search(self, int32_t source) except -1 nogil
    cdef Py_ssize_t breadth_first(self, int32_t source) except -1 nogil
    cdef Py_ssize_t dijkstra(self, int32_t source) except -1 nogil
