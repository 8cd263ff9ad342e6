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
    cdef double floor[4]
    cdef double ceiling[4]
    cdef bint watching
    cdef readonly int64_t visits  # attempts of the last sweep that ended in what is watched
    cdef readonly int64_t defects  # loops and surplus parallel edges, if it is to be simple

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
                    self.add(self.ends[2 * edge].node, self.ends[2 * edge + 1].node)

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

    def watch(self, floor, ceiling):
        """From now on, count the visits to graphs whose coefficients lie between these."""
        self.floor, self.ceiling, self.watching = floor, ceiling, True

    def sweep(self, int64_t attempts, int64_t[:, ::1] history=None, int64_t quota=-1):
        """Try swaps, and count those made. Each puts its two ends in history.

        The sweep ends early if its visits reach the quota.
        """
        cdef int64_t first[BATCH]
        cdef int64_t second[BATCH]
        cdef int64_t left = attempts, made = 0, visits = 0, i, size
        cdef bint record = history is not None, inside = self.is_watched()
        with nogil:
            while left and visits != quota:
                size = min(left, BATCH)
                left -= size
                self.pulse.spend(4 * size)
                for i in range(size):
                    first[i] = 2 * below(&self.random, self.num_edges) + 1
                    second[i] = self.draw_end()
                    prefetch(&self.ends[first[i]])
                    prefetch(&self.ends[second[i]])
                for i in range(size):
                    if self.try_swap(first[i], second[i]):
                        if record:
                            history[made, 0], history[made, 1] = first[i], second[i]
                        made += 1
                        inside = self.is_watched()
                    visits += inside
                    if visits == quota:
                        break
        self.visits = visits
        return made

    def repair(self, int64_t attempts, int64_t[:, ::1] history=None):
        """Like `sweep`, but until no defect is left, whatever the law; ``values`` go stale.

        A swap may move a defect, and now and then add one, so there is no dead end.
        """
        cdef int64_t made = 0, i, j, before, _
        cdef int32_t a, b, c, d
        cdef bint record = history is not None
        with nogil:
            for _ in range(attempts):
                if not self.defects:
                    break
                self.pulse.spend(8)
                i, j = 2 * below(&self.random, self.num_edges) + 1, self.draw_end()
                a, b = self.ends[i ^ 1].node, self.ends[i].node
                c, d = self.ends[j ^ 1].node, self.ends[j].node
                if i >> 1 == j >> 1 or a == c or b == d:
                    continue
                before = self.defects
                self.move(a, b, c, d)
                if self.defects > before and below(&self.random, 100 * self.num_edges):
                    self.move(a, d, c, b)
                    continue
                self.ends[i], self.ends[j] = self.ends[j], self.ends[i]
                if record:
                    history[made, 0], history[made, 1] = i, j
                made += 1
        return made

    cdef inline int64_t draw_end(self) noexcept nogil:
        return 2 * below(&self.random, self.num_edges) + (
            1 if self.directed else next_word(&self.random) >> 63
        )

    cdef inline bint is_watched(self) noexcept nogil:
        cdef int k
        if not self.watching:
            return False
        for k in range(4):
            if not self.floor[k] <= self.values[k] <= self.ceiling[k]:
                return False
        return True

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
        self.move(a, b, c, d)
        return True

    cdef inline void move(self, int32_t a, int32_t b, int32_t c, int32_t d) noexcept nogil:
        self.remove(a, b)
        self.remove(c, d)
        self.add(a, d)
        self.add(c, b)

    cdef inline void add(self, int32_t u, int32_t v) noexcept nogil:
        cdef uint64_t key = self.present.key(u, v)
        self.defects += u == v or self.present.has(key)
        self.present.add(key)

    cdef inline void remove(self, int32_t u, int32_t v) noexcept nogil:
        cdef uint64_t key = self.present.key(u, v)
        self.present.remove(key)
        if self.defects:
            self.defects -= u == v or self.present.has(key)
