from libc.stdint cimport int32_t

from nx_wdnet.generators.samplers._base cimport Sampler


cdef class TreeSampler(Sampler):
    cdef double* levels[11]  # 8**11 > 2**31
    cdef int depth
    cdef bint vectors
    cdef int32_t hub
    cdef object memory

    cdef void change(self, int32_t node, double old, double new) noexcept nogil
    cdef void resum(self, int32_t node) noexcept nogil
