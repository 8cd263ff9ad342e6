# One side of the edges, the sources or the targets, and the nodes that it can draw just now.

cimport cython
from libc.float cimport DBL_MAX
from libc.stdint cimport int32_t

from nx_wdnet._util._random cimport Random
from nx_wdnet.sampling.preference._evaluate cimport Evaluator, PowerEvaluator
from nx_wdnet.sampling.samplers._bag cimport BagSampler
from nx_wdnet.sampling.samplers._base cimport Sampler

# This is a little short of the largest float, since a sampler's own sums round in another order.
cdef double LARGEST_TOTAL = DBL_MAX * (1 - 1e-6)


cdef enum ModelKind:
    # The loop is written once, and inlined with each of these as a constant, so that the common
    # models do not pay for the tests that others need. A plain model has neither fitness nor
    # reciprocity, draws from bags, and has scores that cannot go wrong.
    PLAIN_ALPHA  # Directed, with one edge a step, the alpha scenario alone and equal weights.
    PLAIN_DIRECTED  # Directed, with one edge a step.
    PLAIN_UNDIRECTED
    ANY_MODEL


@cython.final
cdef class Side:
    """A preference with its sampler, and the nodes that are masked in it for now.

    A masked node has the score 0 until it is unmasked, which is how a draw leaves it out.
    """

    cdef Evaluator preference
    cdef PowerEvaluator power  # The same preference if it has the power form, or else None.
    cdef Sampler sampler
    cdef const double* fitness  # The factor on each node's score, or NULL.
    cdef double rough_total  # The sum of the scores. It drifts, and only foresees an overflow.
    cdef bint replace  # Whether a node can be drawn again within a step.
    cdef bint draws  # Whether a node is ever drawn from this side.
    # The masked nodes are a stack, with the scores that they get back.
    cdef int32_t[::1] masked_nodes
    cdef double[::1] masked_scores
    cdef Py_ssize_t num_masked

    cdef bint is_plain(self, double most_strength, int32_t nodes) except -1:
        """Whether any draws are from a bag, and no score or total can become invalid."""
        if self.power is None:
            return False
        if self.draws and not isinstance(self.sampler, BagSampler):
            return False
        return self.power.stays_within(most_strength, LARGEST_TOTAL / (nodes + 1.0))

    cdef inline int set_score(self, ModelKind kind, int32_t node, double score) except -1 nogil:
        """Give a node the score 0, or the score that it had before."""
        if kind == ANY_MODEL or not self.draws:
            return self.sampler.mask(node, score)
        return (<BagSampler>self.sampler).mask_inline(node, score)

    cdef inline int mask(self, ModelKind kind, int32_t node) except -1 nogil:
        """Leave a node out of the draws to come."""
        cdef double score = self.sampler.score(node)
        if score > 0:
            self.masked_nodes[self.num_masked] = node
            self.masked_scores[self.num_masked] = score
            self.num_masked += 1
            self.set_score(kind, node, 0)
        return 0

    cdef inline int unmask(self, ModelKind kind, Py_ssize_t keep) except -1 nogil:
        """Put back all masked nodes but the first ``keep``."""
        cdef Py_ssize_t last
        while self.num_masked > keep:
            last = self.num_masked - 1
            self.num_masked = last
            self.set_score(kind, self.masked_nodes[last], self.masked_scores[last])
            self.sampler.pulse.spend(1)
        return 0

    cdef inline int32_t draw(self, ModelKind kind, Random* random) except -2 nogil:
        """Draw a node in proportion to its score, or give NO_NODE if all scores are 0."""
        if kind == ANY_MODEL:
            return self.sampler.draw(random)
        return (<BagSampler>self.sampler).draw_inline(random)

    cdef inline int32_t draw_except(
        self, ModelKind kind, Random* random, int32_t excluded
    ) except -2 nogil:
        """Draw as `draw` does, with one more node left out."""
        cdef Py_ssize_t masked_before = self.num_masked
        cdef int32_t node
        self.mask(kind, excluded)
        node = self.sampler.draw(random)
        self.unmask(kind, masked_before)
        return node
