from libc.stdint cimport int32_t

cimport cython

from ..._util._pulse cimport Pulse
from ._memory cimport ROLES, Memory


@cython.final
cdef class Chances:
    cdef Memory memory
    cdef Pulse pulse
    cdef const double* weights[ROLES]  # For each term and scale.
    cdef double triangle
    cdef double affinity
    cdef double* of_node  # The result of the two methods that fill it.
    cdef list arrays  # These own what the pointers refer to.

    cdef double exploring(self, int32_t i) noexcept nogil
    cdef double likeness(self, int32_t i, int32_t j) noexcept nogil
    cdef double fill_with_receivers(self, int32_t i) except -1 nogil
    cdef int fill_with_targets(self, int32_t i) except -1 nogil
    cdef double rank(self, int32_t i, int32_t j) except -1 nogil
