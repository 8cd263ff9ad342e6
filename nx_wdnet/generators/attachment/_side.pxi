# One side of the edges, sources or targets: whom it can draw just now.

cimport cython
from libc.float cimport DBL_MAX
from libc.stdint cimport int32_t

from nx_wdnet._util._random cimport Random
from nx_wdnet.sampling.preference._evaluate cimport Evaluator, PowerEvaluator
from nx_wdnet.sampling.samplers._bag cimport BagSampler
from nx_wdnet.sampling.samplers._base cimport Sampler

# A little short of the largest float, since a sampler's own sums round in another order.
cdef double LARGEST_TOTAL = DBL_MAX * (1 - 1e-6)


cdef enum Kind:
    # The loop is written once, and inlined with each of these as a constant, so that the common
    # models do not pay for the tests that others need. A plain model has neither fitness nor
    # reciprocity, draws from bags, and has scores that cannot go wrong. The directed kinds take
    # one edge a step, and PLAIN_ALPHA has the alpha scenario alone, with equal weights.
    PLAIN_ALPHA, PLAIN_DIRECTED, PLAIN_UNDIRECTED, ANY_MODEL


@cython.final
cdef class Side:
    """A preference with its sampler, and the nodes that are masked in it for now."""

    cdef Evaluator preference
    cdef PowerEvaluator power  # the same preference, if it is one
    cdef Sampler sampler
    cdef double rough_total  # of the scores; it drifts, and serves only to foresee an overflow
    cdef bint replace, draws
    cdef int32_t[::1] masked
    cdef double[::1] saved
    cdef Py_ssize_t num_masked

    cdef bint is_plain(self, double most_strength, int32_t nodes) except -1:
        if self.power is None or (self.draws and not isinstance(self.sampler, BagSampler)):
            return False
        return self.power.stays_within(most_strength, LARGEST_TOTAL / (nodes + 1.0))

    cdef inline int set_score(self, Kind kind, int32_t node, double score) except -1 nogil:
        if kind == ANY_MODEL or not self.draws:
            return self.sampler.mask(node, score)
        return (<BagSampler>self.sampler).mask_inline(node, score)

    cdef inline int mask(self, Kind kind, int32_t node) except -1 nogil:
        if self.sampler.score(node) > 0:
            self.masked[self.num_masked] = node
            self.saved[self.num_masked] = self.sampler.score(node)
            self.num_masked += 1
            self.set_score(kind, node, 0)
        return 0

    cdef inline int unmask(self, Kind kind, Py_ssize_t keep) except -1 nogil:
        """Put back all but the first ``keep`` nodes."""
        while self.num_masked > keep:
            self.num_masked -= 1
            self.set_score(kind, self.masked[self.num_masked], self.saved[self.num_masked])
            self.sampler.pulse.spend(1)
        return 0

    cdef inline int32_t draw(self, Kind kind, Random* random) except -2 nogil:
        if kind == ANY_MODEL:
            return self.sampler.draw(random)
        return (<BagSampler>self.sampler).draw_inline(random)

    cdef inline int32_t draw_except(self, Kind kind, Random* random, int32_t node) except -2 nogil:
        cdef Py_ssize_t keep = self.num_masked
        self.mask(kind, node)
        node = self.sampler.draw(random)
        self.unmask(kind, keep)
        return node
