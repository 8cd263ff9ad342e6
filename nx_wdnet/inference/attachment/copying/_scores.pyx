"""The log score of each old node, and the totals over its citers and its references.

Both are as a newcomer of one period and kind sees them. They are worked out when first asked for,
and kept under a stamp that changes with the period or the kind. A total costs the length of its
list, so a pass over the data costs that once for each period and kind in which the list is used.
"""

cimport cython
from libc.math cimport INFINITY, exp, log, log1p
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from nx_wdnet._util._pulse cimport Pulse

import numpy as np


@cython.final
cdef class Scores:
    """One pass through the periods, at one value of the parameters."""

    def __init__(self, *, model, params, bint differentiates, Pulse pulse):
        cdef Py_ssize_t size = len(model.births)
        cdef double[::1] log_scores = np.zeros(size * (sizeof(LogScore) // sizeof(double)))
        cdef double[::1] totals = np.zeros(2 * size * (sizeof(ListTotal) // sizeof(double)))
        cdef int32_t node
        self.memory = (log_scores, totals)
        self.log_scores = <LogScore*>&log_scores[0]
        self.totals = <ListTotal*>&totals[0]
        self.differentiates = differentiates
        self.pulse = pulse

        self.delta = params["delta"]
        self.power = params["power"]
        self.aging = params["aging"]
        self.aging_scale = params["aging_scale"]
        self.log_affinity = log(params["affinity"])
        self.selectivity = params["selectivity"]
        self.is_power_law = model.is_power_law

        self.ends = model.ends
        self.end_period = model.end_period
        self.strength_after = model.strength_after
        self.births = model.births
        self.kinds = model.kinds
        self.log_fitness = model.log_fitness
        self.first_neighbour = model.sets.first_neighbour
        self.neighbours = model.sets.neighbours
        self.citers_seen = np.zeros(size, dtype=np.int32)
        self.period = -1
        for node in range(size):
            self.set_strength(node, 0)

    cdef void set_strength(self, int32_t node, double strength) noexcept nogil:
        """Renew the term log(strength**power + delta)."""
        cdef LogScore* score = self.log_scores + node
        cdef double log_strength = log(strength) if strength > 0 else 0
        cdef double term = exp(self.power * log_strength) if strength > 0 else 0
        cdef double by_delta = 1 / (term + self.delta)
        cdef double by_power = term * log_strength * by_delta
        score.lasting = log(term + self.delta) + self.log_fitness[node]
        score.slope[<int>DELTA] = by_delta
        score.slope[<int>POWER] = by_power
        score.curvature[<int>DELTA_DELTA] = -by_delta * by_delta
        score.curvature[<int>DELTA_POWER] = -by_delta * by_power
        score.curvature[<int>POWER_POWER] = by_power * (log_strength - by_power)

    cdef bint is_view_of(self, int64_t period, int32_t kind) noexcept nogil:
        """Whether a newcomer sees the scores as they are now."""
        return period == self.period and kind == self.kind

    cdef int move_to(self, int64_t period, int32_t kind, double now) except -1 nogil:
        """Take the view of a newcomer. Periods must not fall from one call to the next."""
        cdef int32_t node
        if self.is_view_of(period, kind):
            return 0
        self.stamp += 1
        self.period = period
        self.kind = kind
        self.now = now
        while self.ends_seen < self.ends.shape[0] and self.end_period[self.ends_seen] < period:
            self.pulse.spend(4)
            node = self.ends[self.ends_seen]
            self.citers_seen[node] += 1
            self.set_strength(node, self.strength_after[self.ends_seen])
            self.ends_seen += 1
        return 0

    cdef const LogScore* of_node(self, int32_t node) noexcept nogil:
        """The logarithm of preference times fitness, aging and affinity."""
        cdef LogScore* score = self.log_scores + node
        cdef double age, share
        if score.stamp == self.stamp:
            return score
        score.stamp = self.stamp
        age = self.now - self.births[node]
        if self.is_power_law:
            share = age / (age + self.aging_scale)
            score.slope[<int>AGING] = -log1p(age / self.aging_scale)
            score.slope[<int>SCALE] = self.aging * share
            score.curvature[<int>AGING_SCALE] = share
            score.curvature[<int>SCALE_SCALE] = -self.aging * share * (1 - share)
        else:
            score.slope[<int>AGING] = -age
        score.slope[<int>AFFINITY] = self.kinds[node] != self.kind
        score.value = score.lasting + self.aging * score.slope[<int>AGING]
        score.value += self.log_affinity * score.slope[<int>AFFINITY]
        return score

    cdef int64_t list_size(self, int32_t node, bint of_references) noexcept nogil:
        """Count an old node's references, which all came with it, or its citers so far."""
        cdef int64_t row = 2 * <int64_t>node + 1
        if of_references:
            return self.first_neighbour[row + 1] - self.first_neighbour[row]
        return self.citers_seen[node]

    cdef const ListTotal* of_list(self, int32_t node, bint of_references) except NULL nogil:
        """Sum over a list that is not empty."""
        cdef int64_t row = 2 * <int64_t>node + of_references
        cdef ListTotal* sums = self.totals + row
        if sums.stamp == self.stamp:
            return sums

        cdef const int32_t* members = &self.neighbours[self.first_neighbour[row]]
        cdef int64_t size = self.list_size(node, of_references)
        cdef const LogScore* score
        cdef double level = -INFINITY
        cdef double weight
        cdef int64_t k
        self.pulse.spend(4 * size)
        for k in range(size):
            score = self.of_node(members[k])
            level = max(level, score.value)

        memset(sums, 0, sizeof(ListTotal))
        sums.stamp = self.stamp
        sums.level = level
        for k in range(size):
            score = self.log_scores + members[k]
            weight = exp(self.selectivity * (score.value - level))
            sums.total += weight
            if self.differentiates:
                add_to_moments(sums, score, weight)
        if self.differentiates:
            finish_moments(sums)
        return sums

    cdef int add_shares(
        self, int32_t node, bint of_references, double factor, double* out
    ) except -1 nogil:
        """Add a multiple of each member's share of a list to its entry in ``out``."""
        cdef const ListTotal* sums = self.of_list(node, of_references)
        cdef int64_t row = 2 * <int64_t>node + of_references
        cdef const int32_t* members = &self.neighbours[self.first_neighbour[row]]
        cdef int64_t size = self.list_size(node, of_references)
        cdef double below_level
        cdef int64_t k
        self.pulse.spend(4 * size)
        factor /= sums.total
        for k in range(size):
            below_level = self.log_scores[members[k]].value - sums.level
            out[members[k]] += factor * exp(self.selectivity * below_level)
        return 0


cdef inline void add_to_moments(
    ListTotal* sums, const LogScore* score, double weight
) noexcept nogil:
    cdef double vector[OF_SHARE]
    cdef double weighted
    cdef int i, j
    for i in range(OF_SCORE):
        vector[i] = score.slope[i]
    vector[<int>SELECTIVITY] = score.value - sums.level
    for i in range(OF_SHARE):
        weighted = weight * vector[i]
        sums.mean[i] += weighted
        for j in range(i + 1):
            sums.covariance[i][j] += weighted * vector[j]
    for i in range(NUM_CURVATURES):
        sums.mean_curvature[i] += weight * score.curvature[i]


cdef inline void finish_moments(ListTotal* sums) noexcept nogil:
    """Turn sums into means, and into the lower triangle of a covariance."""
    cdef double inverse = 1 / sums.total
    cdef int i, j
    for i in range(OF_SHARE):
        sums.mean[i] *= inverse
        for j in range(i + 1):
            sums.covariance[i][j] = sums.covariance[i][j] * inverse - sums.mean[i] * sums.mean[j]
    for i in range(NUM_CURVATURES):
        sums.mean_curvature[i] *= inverse
