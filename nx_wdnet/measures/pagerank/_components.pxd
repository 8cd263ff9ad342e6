cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_wdnet._util._pulse cimport Pulse


@cython.final
cdef class StrongComponents:
    cdef readonly uint32_t[::1] labels  # equal within a component
    cdef int32_t[::1] order  # the nodes of one component after another, upstream first
    cdef uint8_t[::1] is_cyclic  # whether a node's component has other nodes
    cdef Py_ssize_t largest  # the size of the largest component

    cdef search(self, const int64_t[::1] offsets, const int32_t[::1] tails, Pulse pulse)
