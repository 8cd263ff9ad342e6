# The interface of the samplers.
#
# The caller owns a table of scores, which are finite and at least 0, and tells the sampler of each
# change. In return, ``draw`` gives node i with the probability score(i) / (sum of all scores), and
# never gives a node of score 0. To mask a node is to set its score to 0 for a few draws.

from libc.stdint cimport int32_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random


cdef enum:
    NO_NODE = -1


cdef struct NodeTable:
    # Node i's score is scores[i * stride]. The table has whole blocks of 8 nodes, and a node not
    # yet born has score 0.
    double* scores
    Py_ssize_t stride
    int32_t capacity
    # These two may be NULL. Samplers only prefetch from them, for the caller's benefit.
    const double* fitness
    const int32_t* groups


cdef class Sampler:
    cdef NodeTable table
    cdef Pulse pulse
    cdef int32_t size  # the number of nodes born so far, which the caller keeps up to date

    # A sampler overrides these five, which _base.pyx describes.
    cdef int attach(self, NodeTable table, Pulse pulse) except -1
    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil
    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil
    cdef void on_step(self, double now, int32_t newcomer) noexcept nogil
    cdef int32_t draw(self, Random* random) except -2 nogil

    cdef int32_t scan(self, Random* random) except -2 nogil

    cdef inline double score(self, Py_ssize_t node) noexcept nogil:
        return self.table.scores[node * self.table.stride]

    cdef inline void write_score(self, Py_ssize_t node, double score) noexcept nogil:
        """Change the table alone, and nothing that the sampler derives from it."""
        self.table.scores[node * self.table.stride] = score

    cdef inline int mask(self, int32_t node, double score) except -1 nogil:
        """Take a node out (score 0), or put it back with the score that it had."""
        cdef double old = self.score(node)
        self.write_score(node, score)
        return self.on_mask(node, old, score)
