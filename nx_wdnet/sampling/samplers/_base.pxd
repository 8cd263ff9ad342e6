from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random


cdef enum:
    NO_NODE = -1


cdef struct NodeTable:
    # Node i's score is scores[i * stride]. The table has whole blocks of 8 nodes, and a node not
    # yet born has score 0. The two other arrays may be NULL; samplers only prefetch from them.
    double* scores
    Py_ssize_t stride
    int32_t capacity
    const double* fitness
    const int32_t* groups


cdef class Sampler:
    cdef NodeTable table
    cdef Pulse pulse
    cdef int32_t size  # nodes born so far

    # A sampler overrides these. The table already holds the new score when it hears of it. An
    # update gives a node below ``size`` its lasting score, while none is masked.
    cdef int attach(self, NodeTable table, Pulse pulse) except -1
    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil
    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil
    # Only runs with times or attributes call this: the time of the draws to come (NaN if there are
    # none), and the node that makes them (or NO_NODE).
    cdef void on_step(self, double now, int32_t newcomer) noexcept nogil
    cdef int32_t draw(self, Random* random) except -2 nogil

    cdef int32_t scan(self, Random* random) except -2 nogil

    cdef inline double score(self, Py_ssize_t node) noexcept nogil:
        return self.table.scores[node * self.table.stride]

    cdef inline int mask(self, int32_t node, double score) except -1 nogil:
        """Take a node out (score 0), or put it back with the score that it had."""
        cdef double old = self.score(node)
        self.table.scores[node * self.table.stride] = score
        return self.on_mask(node, old, score)
