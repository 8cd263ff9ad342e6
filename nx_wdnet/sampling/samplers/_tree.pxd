from libc.stdint cimport int32_t

from nx_wdnet._util._random cimport Random
from nx_wdnet.sampling.samplers._base cimport Sampler


cdef extern from "tree_lines.h":
    enum: WD_AHEAD


cdef class TreeSampler(Sampler):
    cdef double* levels[11]  # 8**11 > 2**31
    cdef int depth
    cdef bint vectors
    cdef int32_t hub
    cdef object memory
    cdef double fractions[WD_AHEAD]  # of the total, for the next draws
    cdef int used  # of those

    cdef void change(self, int32_t node, double old, double new) noexcept nogil
    cdef void resum(self, int32_t node) noexcept nogil
    cdef void resum_all(self, int32_t first, int32_t last) noexcept nogil
    cdef void look_ahead(self, Random* random) noexcept nogil
