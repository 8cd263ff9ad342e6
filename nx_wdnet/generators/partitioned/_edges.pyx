"""Any edge of a linear preferential attachment graph, from its number and a key alone.

A node's score is a sum over the ends that it is at: each has a *mass*, made of a multiple of the
edge's weight, and of the constant if the node was born there. So to draw a node, draw an end of an
earlier edge by its mass, by rejection. If that end is no new node, it was itself drawn: repeat its
draw, whose random numbers are a function of its edge's number.

Edge 0 is the initial one, of weight 1. An end, and a kind of draw, is 0 (source) or 1 (target).
"""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport int8_t, int64_t, uint64_t

from nx_wdnet._util._portable cimport high_product
from nx_wdnet._util._pulse cimport Pulse

import numpy as np


cdef enum:
    BATCH = 256  # draws that advance together
    SCENARIOS = 6


cdef struct Words:
    uint64_t first, second


cdef struct Edge:
    int64_t scenario
    double weight


cdef struct Mass:  # of an edge's two ends: slope * weight + constant
    double slope[2]
    double constant[2]


cdef struct Draw:
    int64_t edge
    uint64_t counter  # 4 * tries + 2 + the end that is drawn; 0 is for the edge's own numbers
    int64_t* node


cdef inline Words mix(Words x, uint64_t key) noexcept nogil:
    cdef uint64_t factor = 0xD2B74407B1CE6E93ULL
    return Words(high_product(factor, x.first) ^ key ^ x.second, factor * x.first)


cdef inline Words philox(uint64_t first, uint64_t second, uint64_t key) noexcept nogil:
    """Philox2x64-10 of Salmon, Moraes, Dror and Shaw (2011)."""
    cdef Words x = Words(first, second)
    for _ in range(10):
        x = mix(x, key)
        key += 0x9E3779B97F4A7C15ULL
    return x


def philox_words(uint64_t first, uint64_t second, uint64_t key):
    """The generator's output for a counter and a key."""
    cdef Words x = philox(first, second, key)
    return x.first, x.second


cdef inline double unit(uint64_t word) noexcept nogil:
    return <int64_t>(word >> 11) * (1.0 / 9007199254740992.0)


@cython.final
cdef class Edges:
    """The graph of a `LinearModel` for a key.

    Up to the edge ``settled``, a draw is bounded by the heaviest edge that is there, since none may
    yet be near the heaviest possible. From then on it is bounded by that one, and the initial edge,
    which may be heavier still, takes as many places as it needs.
    """

    cdef uint64_t key
    cdef double thresholds[4]
    cdef const double[::1] weights, weight_sums
    cdef Mass masses[2][SCENARIOS]
    cdef int8_t is_new[SCENARIOS][2]
    cdef bint varied
    cdef Edge usual
    cdef int64_t settled
    cdef double[:, ::1] bounds  # by edge and kind of draw
    cdef int64_t[:, ::1] places  # of the initial edge, likewise

    def __init__(self, model, uint64_t key, int64_t settled):
        cdef const double[:, :, :, ::1] masses = model.masses
        cdef const int8_t[:, ::1] is_new = model.is_new
        cdef int64_t kind, scenario, end, t
        cdef double most
        self.key, self.settled, self.thresholds = key, settled, model.thresholds[:4]
        self.weights, self.weight_sums = model.weights, model.weight_sums
        self.usual = Edge(model.only_scenario, self.weights[0])
        self.varied = self.usual.scenario == 0 or self.weights.shape[0] > 1
        for scenario in range(SCENARIOS):
            for end in range(2):
                self.is_new[scenario][end] = is_new[scenario, end]
                for kind in range(2):
                    self.masses[kind][scenario].slope[end] = masses[kind, scenario, 0, end]
                    self.masses[kind][scenario].constant[end] = masses[kind, scenario, 1, end]
        self.bounds = np.zeros((settled + 1, 2))
        self.places = np.ones((settled + 1, 2), dtype=np.int64)
        for kind in range(2):
            for t in range(settled):
                most = max(self.bounds[t, kind], self.mass(kind, self.edge(t), 2))
                self.bounds[t + 1, kind] = most
            most = max(<double>model.bounds[kind], self.bounds[1, kind] / 2.0**52)
            self.bounds[settled, kind] = most
            self.places[settled, kind] = <int64_t>ceil(self.bounds[1, kind] / most)

    cdef inline Edge edge(self, int64_t t) noexcept nogil:
        cdef Words x
        cdef double point
        cdef int64_t scenario = 1, at = 0, left, k
        if t == 0:
            return Edge(0, 1)
        if not self.varied:
            return self.usual
        x = philox(t, 0, self.key)
        point = unit(x.first)
        for k in range(4):
            scenario += point >= self.thresholds[k]
        point, left = unit(x.second), self.weights.shape[0]
        while left > 1:
            k = left >> 1
            at += k * (point >= self.weight_sums[at + k - 1])
            left -= k
        return Edge(scenario, self.weights[at])

    cdef inline double mass(self, int64_t kind, Edge edge, int ends) noexcept nogil:
        """Of the source alone, or of both ends."""
        cdef Mass* mass = &self.masses[kind][edge.scenario]
        cdef double total = mass.slope[0] * edge.weight + mass.constant[0]
        return total if ends == 1 else total + (mass.slope[1] * edge.weight + mass.constant[1])

    def fill(self, int64_t start, int64_t[::1] sources, int64_t[::1] targets,
             double[::1] weights, int8_t[::1] scenarios, Py_ssize_t size):
        """Compute ``size`` edges from the number ``start`` on. A column of None is skipped."""
        cdef Draw draws[BATCH + 2]
        cdef int64_t* ends[2]
        cdef Py_ssize_t done = 0, waiting = 0, count, i, end
        cdef Edge edges[BATCH]
        cdef Edge edge
        cdef Pulse pulse = Pulse()
        ends[0] = &sources[0] if size and sources is not None else NULL
        ends[1] = &targets[0] if size and targets is not None else NULL
        with nogil:
            while done < size or waiting:
                pulse.spend(BATCH)
                count = min(size - done, (BATCH - waiting) // 2)
                for i in range(count):
                    edges[i] = self.edge(start + done + i)
                for i in range(count if weights is not None else 0):
                    weights[done + i] = edges[i].weight
                for i in range(count if scenarios is not None else 0):
                    scenarios[done + i] = <int8_t>edges[i].scenario
                for end in range(2):
                    for i in range(done, done + count if ends[end] else 0):
                        edge = edges[i - done]
                        ends[end][i] = 2 * (start + i) + (end & (edge.scenario != 5))
                        draws[waiting] = Draw(start + i, 2 + end, ends[end] + i)
                        waiting += 1 - self.is_new[edge.scenario][end]
                done += count
                waiting = self.advance(draws, waiting)

    cdef Py_ssize_t advance(self, Draw* draws, Py_ssize_t size) noexcept nogil:
        """One try for each draw. Keep and count those that go on.

        It is several short loops without branches, whose turns the processor can overlap.
        """
        cdef Words words[BATCH]
        cdef Edge edges[BATCH]
        cdef int64_t picked[BATCH]
        cdef double points[BATCH]
        cdef int64_t goes_on[BATCH]
        cdef int64_t kind, row, spare, t, end, again
        cdef uint64_t count, key = self.key
        cdef Py_ssize_t i, left = 0
        cdef double point
        for i in range(size):
            words[i] = philox(draws[i].edge, draws[i].counter, key)
        for i in range(size):
            kind, row = draws[i].counter & 1, min(draws[i].edge, self.settled)
            spare = self.places[row, kind] - 1
            count = draws[i].edge + spare
            t, point = <int64_t>high_product(words[i].first, count) - spare, unit(words[i].second)
            if t < 0:
                t, point = 0, point - t
            if words[i].first * count < count and words[i].first * count < (-count) % count:
                point = INFINITY  # Lemire's rejection, which makes t exactly uniform
            picked[i], points[i] = t, point * self.bounds[row, kind]
        for i in range(size):
            edges[i] = self.edge(picked[i])
        for i in range(size):
            kind, t = draws[i].counter & 1, picked[i]
            end = points[i] >= self.mass(kind, edges[i], 1)
            again = points[i] >= self.mass(kind, edges[i], 2)
            goes_on[i] = again | (1 - self.is_new[edges[i].scenario][end])
            picked[i] = 2 * t + end
            draws[i].edge = t ^ ((t ^ draws[i].edge) & -again)
            draws[i].counter = (2 + end) ^ (((2 + end) ^ (draws[i].counter + 4)) & -again)
        for i in range(size):
            draws[i].node[0] = picked[i]
        for i in range(size):
            again = goes_on[i]
            draws[left] = draws[i]
            left += again
        return left
