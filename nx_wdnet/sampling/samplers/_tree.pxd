# The sum tree, which _tree.pyx describes.

from libc.stdint cimport int32_t

from nx_wdnet._util._random cimport Random
from nx_wdnet.sampling.samplers._base cimport Sampler


cdef extern from "tree_lines.h":
    enum:
        WD_FANOUT
        WD_AHEAD


cdef enum:
    MAX_TREE_DEPTH = 11  # This is enough for any int32 node, since 8**11 > 2**31.


cdef class TreeSampler(Sampler):
    cdef object memory  # owns what ``levels`` points to
    cdef double* levels[MAX_TREE_DEPTH]  # from the leaves up to the root
    cdef int depth
    cdef bint uses_vectors
    cdef int32_t hub  # or NO_NODE
    cdef double fractions[WD_AHEAD]  # uniform numbers for the next draws
    cdef int fractions_used
    cdef size_t guesses[WD_AHEAD]  # the lowest lines that those draws are likely to reach
    cdef double appended  # the score that new nodes have brought since the last batch

    cdef void change(self, int32_t node, double old, double new) noexcept nogil
    cdef void resum(self, int32_t node) noexcept nogil
    cdef void resum_range(self, int32_t first, int32_t last) noexcept nogil
    cdef void look_ahead(self, Random* random) noexcept nogil

    cdef inline double total(self) noexcept nogil:
        """Return the sum of all scores but the hub's, which ends the root's line."""
        return self.levels[self.depth - 1][WD_FANOUT - 1]
