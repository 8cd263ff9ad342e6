"""The chain of degree-preserving edge swaps: uniform, or Metropolis towards an assortativity."""

cimport cython
from libc.math cimport exp
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, next_word, seed_random, uniform
from nx_wdnet.nulls._edge_set cimport EdgeSet

import numpy as np

from nx_wdnet._util._grouping import group_by


cdef enum:
    BATCH = 32  # proposals drawn and prefetched together; they do not depend on the state


cdef struct End:
    int32_t node
    int32_t kind  # the node's degree class; without classes, the set of ends that it may pair with


@cython.final
cdef class SwapChain:
    """Its state is the edges; end 2e is the source of edge e, and end 2e + 1 its target.

    A move exchanges one edge's target with another's (undirected: with either of its ends). In a
    simple digraph, two edges of a cycle of three would make a loop; the move reverses the cycle.

    ``classes`` are needed for `sweep`. Without them there may be ``groups`` of nodes, and only ends
    in one group are paired, which keeps the number of edges from each group to each other.
    """

    cdef End[::1] ends
    cdef int64_t num_edges
    cdef const double[:, ::1] source_features, target_features, log_mixing
    cdef bint directed, by_mixing
    cdef EdgeSet present  # None unless the graph is to stay simple
    cdef const int64_t[::1] out_start, out_edges  # by source, to find a cycle's third edge
    cdef const int64_t[::1] set_start
    cdef int64_t[::1] members, place  # the ends by their set, and where each stands in that list
    cdef bint grouped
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

    def __init__(
        self, graph, classes, log_mixing, bint simple, const uint64_t[::1] seed, groups=None
    ):
        cdef int64_t edge
        self.num_edges, self.directed = graph.number_of_edges(), graph.directed
        self.grouped = groups is not None
        ends = np.zeros((self.num_edges, 2), dtype=[("node", "i4"), ("kind", "i4")])
        for side, nodes in enumerate((graph.source, graph.target)):
            ends["node"][:, side] = nodes
            if classes is not None:
                ends["kind"][:, side] = classes.of_nodes[side][nodes]
            elif self.grouped:
                ends["kind"][:, side] = 2 * groups[nodes] + side * self.directed
        self.ends = ends.ravel()
        if classes is not None:
            self.source_features = classes.sources.features
            self.target_features = classes.targets.features
        if self.grouped:
            self.set_start, members = group_by(ends["kind"].flatten(), 2 * groups.max() + 2)
            place = np.empty_like(members)
            place[members] = np.arange(len(members))
            self.members, self.place = members, place
        if simple and self.directed:
            self.out_start, self.out_edges = group_by(graph.source, graph.number_of_nodes())
        self.log_mixing, self.by_mixing = log_mixing, log_mixing is not None
        self.pulse = Pulse()
        seed_random(&self.random, &seed[0])
        if simple:
            self.present = EdgeSet(self.num_edges, self.directed)
            with nogil:
                for edge in range(self.num_edges):
                    self.pulse.spend(2)
                    if edge + BATCH < self.num_edges:
                        self.expect(2 * (edge + BATCH), 2 * (edge + BATCH) + 1)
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

        A reversed cycle is two swaps, so history needs two rows for each attempt.
        The sweep ends early if its visits reach the quota.
        """
        cdef int64_t first[BATCH]
        cdef int64_t second[BATCH]
        cdef int64_t left = attempts, made = 0, visits = 0, i, size, third
        cdef bint record = history is not None, inside = self.is_watched()
        with nogil:
            while left and visits != quota:
                size = min(left, BATCH)
                left -= size
                self.pulse.spend(4 * size)
                for i in range(size):
                    self.draw_pair(&first[i], &second[i])
                    prefetch(&self.ends[first[i]])
                    prefetch(&self.ends[second[i]])
                for i in range(size):
                    third = self.closing_end(first[i], second[i])
                    if third >= 0:
                        if self.try_reversal(first[i], second[i], third):
                            if record:
                                history[made, 0], history[made, 1] = first[i], second[i]
                                history[made + 1, 0], history[made + 1, 1] = second[i], third
                            made += 2
                            inside = self.is_watched()
                    elif self.try_swap(first[i], second[i]):
                        if record:
                            history[made, 0], history[made, 1] = first[i], second[i]
                        made += 1
                        inside = self.is_watched()
                    visits += inside
                    if visits == quota:
                        break
        self.visits = visits
        return made

    def shuffle(self, int64_t attempts):
        """Try swaps under the uniform law, and count those that change the wiring."""
        cdef int64_t first[BATCH]
        cdef int64_t second[BATCH]
        cdef int64_t lag = 0 if self.grouped else 8  # groups' sets of ends change as it goes
        cdef int64_t made = 0, turn, i, j
        with nogil:
            # A pair is drawn, then has its places in the set fetched, and is then tried.
            for turn in range(attempts + 2 * lag if self.num_edges else 0):
                self.pulse.spend(4)
                if turn < attempts:
                    self.draw_pair(&i, &j)
                    first[turn & (BATCH - 1)], second[turn & (BATCH - 1)] = i, j
                    prefetch(&self.ends[i])
                    prefetch(&self.ends[j])
                if self.present is not None and lag <= turn < attempts + lag:
                    i, j = first[(turn - lag) & (BATCH - 1)], second[(turn - lag) & (BATCH - 1)]
                    self.expect(i ^ 1, j)
                    self.expect(j ^ 1, i)
                    self.expect(i ^ 1, i)
                    self.expect(j ^ 1, j)
                if turn >= 2 * lag:
                    i = (turn - 2 * lag) & (BATCH - 1)
                    made += self.try_plainly(first[i], second[i])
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
                self.draw_pair(&i, &j)
                a, b = self.ends[i ^ 1].node, self.ends[i].node
                c, d = self.ends[j ^ 1].node, self.ends[j].node
                if i >> 1 == j >> 1 or a == c or b == d:
                    continue
                before = self.defects
                self.move(a, b, c, d)
                if self.defects > before and below(&self.random, 100 * self.num_edges):
                    self.move(a, d, c, b)
                    continue
                self.exchange(i, j)
                if record:
                    history[made, 0], history[made, 1] = i, j
                made += 1
        return made

    cdef inline void draw_pair(self, int64_t* i, int64_t* j) noexcept nogil:
        """Two ends to exchange. After the exchange they are as likely to be drawn again."""
        cdef int64_t start, kind
        if self.grouped:
            i[0] = below(&self.random, 2 * self.num_edges)
            kind = self.ends[i[0]].kind
            start = self.set_start[kind]
            j[0] = self.members[start + below(&self.random, self.set_start[kind + 1] - start)]
            i[0] |= self.directed  # for sources in one group, it is still the targets that move
            j[0] |= self.directed
        else:
            i[0] = 2 * below(&self.random, self.num_edges) + 1
            j[0] = 2 * below(&self.random, self.num_edges)
            j[0] += 1 if self.directed else next_word(&self.random) >> 63

    cdef inline void exchange(self, int64_t i, int64_t j) noexcept nogil:
        self.ends[i], self.ends[j] = self.ends[j], self.ends[i]
        if self.grouped:
            self.place[i], self.place[j] = self.place[j], self.place[i]
            self.members[self.place[i]], self.members[self.place[j]] = i, j

    cdef inline void expect(self, int64_t i, int64_t j) noexcept nogil:
        """Fetch the place in the set of an edge between the nodes at these ends."""
        cdef uint64_t key = self.present.key(self.ends[i].node, self.ends[j].node)
        prefetch(self.present.buckets + self.present.home(key))

    cdef inline bint try_plainly(self, int64_t i, int64_t j) noexcept nogil:
        cdef int32_t a = self.ends[i ^ 1].node, b = self.ends[i].node
        cdef int32_t c = self.ends[j ^ 1].node, d = self.ends[j].node
        cdef int64_t third
        if i >> 1 == j >> 1:
            return False
        if a == c or b == d:  # the wiring stays, but the two edges' attributes change places
            self.exchange(i, j)
            return False
        third = self.closing_end(i, j)
        if third >= 0:
            self.reverse(i, j, third)
        elif self.present is None or self.move_simply(a, b, c, d):
            self.exchange(i, j)
        else:
            return False
        return True

    cdef inline int64_t closing_end(self, int64_t i, int64_t j) noexcept nogil:
        """If the edges are a -> b and b -> d of a cycle that can be reversed, a's end of d -> a."""
        if self.ends[i].node != self.ends[j ^ 1].node or self.present is None or not self.directed:
            return -1
        return self.find_closing_end(self.ends[i ^ 1].node, self.ends[i].node, self.ends[j].node)

    cdef int64_t find_closing_end(self, int32_t a, int32_t b, int32_t d) noexcept nogil:
        cdef int64_t at
        if self.defects or a == d or not self.has(d, a):
            return -1
        if self.has(b, a) or self.has(d, b) or self.has(a, d):
            return -1
        for at in range(self.out_start[d], self.out_start[d + 1]):
            if self.ends[2 * self.out_edges[at] + 1].node == a:
                return 2 * self.out_edges[at] + 1
        return -1

    cdef bint has(self, int32_t u, int32_t v) noexcept nogil:
        return self.present.has(self.present.key(u, v))

    cdef void reverse(self, int64_t i, int64_t j, int64_t k) noexcept nogil:
        cdef int64_t end
        cdef int n
        for n in range(3):
            end = i if n == 0 else j if n == 1 else k
            self.present.remove(self.present.key(self.ends[end ^ 1].node, self.ends[end].node))
            self.present.add(self.present.key(self.ends[end].node, self.ends[end ^ 1].node))
        self.exchange(i, j)
        self.exchange(j, k)

    cdef bint try_reversal(self, int64_t i, int64_t j, int64_t k) noexcept nogil:
        """As the two swaps that it comes to: of which the first makes a loop at b."""
        cdef double gains[4]
        gains[:] = [0, 0, 0, 0]
        cdef double log_ratio = self.weigh(
            self.ends[i ^ 1], self.ends[i], self.ends[j ^ 1], self.ends[j], gains
        )
        log_ratio += self.weigh(
            self.ends[j ^ 1], self.ends[i], self.ends[k ^ 1], self.ends[k], gains
        )
        if not self.accepts(log_ratio, gains):
            return False
        self.reverse(i, j, k)
        self.gain(gains)
        return True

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
        if i >> 1 == j >> 1 or a.node == c.node or b.node == d.node:
            return False
        gains[:] = [0, 0, 0, 0]
        if not self.accepts(self.weigh(a, b, c, d, gains), gains):
            return False
        if self.present is not None and not self.move_simply(a.node, b.node, c.node, d.node):
            return False
        self.ends[i], self.ends[j] = d, b
        self.gain(gains)
        return True

    cdef inline double weigh(self, End a, End b, End c, End d, double* gains) noexcept nogil:
        """Add what a swap gains in each coefficient's sum; give its log-ratio under a mixing."""
        cdef int k
        for k in range(4):
            gains[k] += (
                self.source_features[a.kind, k // 2] - self.source_features[c.kind, k // 2]
            ) * (self.target_features[d.kind, k % 2] - self.target_features[b.kind, k % 2])
        if not self.by_mixing:
            return 0
        return (self.log_mixing[a.kind, d.kind] + self.log_mixing[c.kind, b.kind]) - (
            self.log_mixing[a.kind, b.kind] + self.log_mixing[c.kind, d.kind]
        )

    cdef inline bint accepts(self, double log_ratio, const double* gains) noexcept nogil:
        cdef double before, after
        cdef int k
        for k in range(0 if self.by_mixing else 4):
            before = self.miss(k, self.values[k])
            after = self.miss(k, self.values[k] + gains[k] / self.num_edges)
            log_ratio += self.tilt[k] * gains[k]
            log_ratio -= self.stiffness * self.num_edges * (after * after - before * before) / 2
        return not (log_ratio < 0 and uniform(&self.random) >= exp(log_ratio))

    cdef inline void gain(self, const double* gains) noexcept nogil:
        cdef int k
        for k in range(4):
            self.values[k] += gains[k] / self.num_edges

    cdef inline double miss(self, int k, double value) noexcept nogil:
        return value - min(max(value, self.low[k]), self.high[k])

    cdef inline bint move_simply(self, int32_t a, int32_t b, int32_t c, int32_t d) noexcept nogil:
        cdef uint64_t one = self.present.key(a, d), other = self.present.key(c, b)
        if a == d or c == b or one == other or self.present.has(one) or self.present.has(other):
            return False
        if self.defects:
            self.move(a, b, c, d)
        else:
            self.present.remove(self.present.key(a, b))
            self.present.remove(self.present.key(c, d))
            self.present.add_new(one)
            self.present.add_new(other)
        return True

    cdef void move(self, int32_t a, int32_t b, int32_t c, int32_t d) noexcept nogil:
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
