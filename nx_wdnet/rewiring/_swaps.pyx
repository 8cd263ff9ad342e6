"""The Metropolis chain of degree-preserving edge swaps."""

cimport cython
from libc.math cimport exp
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, next_word, seed_random, uniform
from nx_wdnet.rewiring._edge_set cimport EdgeSet

import numpy as np


cdef enum:
    BATCH = 32  # proposals drawn and prefetched together; they do not depend on the state


cdef struct End:
    int32_t node
    int32_t kind  # the node's degree class


@cython.final
cdef class SwapChain:
    """Its state is the edges; end 2e is the source of edge e, and end 2e + 1 its target.

    A move exchanges one edge's target with another's (undirected: with either of its ends).
    """

    cdef End[::1] ends
    cdef int64_t num_edges
    cdef const double[:, ::1] source_features, target_features, log_mixing
    cdef bint directed, by_mixing
    cdef EdgeSet present  # None unless the graph is to stay simple
    cdef Random random
    cdef Pulse pulse
    cdef double values[4]
    cdef double tilt[4]
    cdef double low[4]
    cdef double high[4]
    cdef double stiffness

    def __init__(self, graph, classes, log_mixing, bint simple, const uint64_t[::1] seed):
        cdef int64_t edge
        self.num_edges, self.directed = graph.number_of_edges(), graph.directed
        columns = []
        for nodes, kinds in zip((graph.source, graph.target), classes.of_nodes):
            columns += [nodes, kinds[nodes]]
        self.ends = np.column_stack(columns).ravel().view([("node", "i4"), ("kind", "i4")])
        self.source_features = classes.sources.features
        self.target_features = classes.targets.features
        self.log_mixing, self.by_mixing = log_mixing, log_mixing is not None
        self.pulse = Pulse()
        seed_random(&self.random, &seed[0])
        if simple:
            self.present = EdgeSet(self.num_edges, self.directed)
            with nogil:
                for edge in range(self.num_edges):
                    self.pulse.spend(2)
                    self.present.add(
                        self.present.key(self.ends[2 * edge].node, self.ends[2 * edge + 1].node)
                    )

    def edges(self):
        """The sources and the targets."""
        nodes = np.asarray(self.ends)["node"]
        return nodes[0::2].copy(), nodes[1::2].copy()

    def coefficients(self):
        """The four coefficients, summed afresh so that no rounding builds up."""
        cdef int64_t edge
        cdef int k
        cdef double sums[4]
        sums[:] = [0, 0, 0, 0]
        with nogil:
            for edge in range(self.num_edges):
                for k in range(4):
                    sums[k] += (
                        self.source_features[self.ends[2 * edge].kind, k // 2]
                        * self.target_features[self.ends[2 * edge + 1].kind, k % 2]
                    )
            for k in range(4):
                self.values[k] = sums[k] / self.num_edges
        return np.array(self.values)

    def steer(self, tilt, low, high, double stiffness):
        """Give each graph the weight ``exp(edges * (tilt @ r - stiffness * miss @ miss / 2))``.

        Here r are its coefficients, and miss is how far they are outside ``[low, high]``.
        """
        self.tilt, self.low, self.high, self.stiffness = tilt, low, high, stiffness

    def sweep(self, int64_t[:, ::1] history=None):
        """Try one swap per edge, and count those made. Each puts its two ends in history."""
        cdef int64_t first[BATCH]
        cdef int64_t second[BATCH]
        cdef int64_t left = self.num_edges, made = 0, i, size
        cdef bint record = history is not None
        with nogil:
            while left:
                size = min(left, BATCH)
                left -= size
                self.pulse.spend(4 * size)
                for i in range(size):
                    first[i] = 2 * below(&self.random, self.num_edges) + 1
                    second[i] = 2 * below(&self.random, self.num_edges) + (
                        1 if self.directed else next_word(&self.random) >> 63
                    )
                    prefetch(&self.ends[first[i]])
                    prefetch(&self.ends[second[i]])
                for i in range(size):
                    if self.try_swap(first[i], second[i]):
                        if record:
                            history[made, 0], history[made, 1] = first[i], second[i]
                        made += 1
        return made

    cdef inline bint try_swap(self, int64_t i, int64_t j) noexcept nogil:
        """Perhaps turn (a -> b, c -> d) into (a -> d, c -> b), where b is end i and d is end j."""
        cdef End a = self.ends[i ^ 1], b = self.ends[i], c = self.ends[j ^ 1], d = self.ends[j]
        cdef double gains[4]
        cdef double log_ratio = 0, before, after
        cdef int k
        if i >> 1 == j >> 1 or a.node == c.node or b.node == d.node:
            return False
        for k in range(4):
            gains[k] = (
                self.source_features[a.kind, k // 2] - self.source_features[c.kind, k // 2]
            ) * (self.target_features[d.kind, k % 2] - self.target_features[b.kind, k % 2])
        if self.by_mixing:
            log_ratio = self.log_mixing[a.kind, d.kind] + self.log_mixing[c.kind, b.kind]
            log_ratio -= self.log_mixing[a.kind, b.kind] + self.log_mixing[c.kind, d.kind]
        else:
            for k in range(4):
                before = self.miss(k, self.values[k])
                after = self.miss(k, self.values[k] + gains[k] / self.num_edges)
                log_ratio += self.tilt[k] * gains[k]
                log_ratio -= self.stiffness * self.num_edges * (after * after - before * before) / 2
        if log_ratio < 0 and uniform(&self.random) >= exp(log_ratio):
            return False
        if self.present is not None and not self.move_simply(a.node, b.node, c.node, d.node):
            return False
        self.ends[i], self.ends[j] = d, b
        for k in range(4):
            self.values[k] += gains[k] / self.num_edges
        return True

    cdef inline double miss(self, int k, double value) noexcept nogil:
        return value - min(max(value, self.low[k]), self.high[k])

    cdef inline bint move_simply(self, int32_t a, int32_t b, int32_t c, int32_t d) noexcept nogil:
        cdef uint64_t one = self.present.key(a, d), other = self.present.key(c, b)
        if a == d or c == b or one == other or self.present.has(one) or self.present.has(other):
            return False
        self.present.remove(self.present.key(a, b))
        self.present.remove(self.present.key(c, d))
        self.present.add(one)
        self.present.add(other)
        return True
