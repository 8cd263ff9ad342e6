# The slope of the log-likelihood in each node's log fitness.
#
# A chance or an offer times the sensitivity to it is an expected number of *tries* that fell on its
# target, counting those that were repeated because the target was taken already. Each try raises
# the slope of its target by one, and lowers that of every candidate by its share. In a list both
# count by the selectivity.

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet.inference.attachment.copying._law cimport CopyingLaw

import numpy as np


@cython.final
cdef class FitnessSlopes(Sensitivities):
    """``slopes`` lacks the candidates' shares of the tries among all nodes, which are not local."""

    cdef double[::1] slopes
    cdef double[::1] tries_among_all  # For each newcomer.
    # The tries in each list since the scores last changed, and the lists that have any.
    cdef double[::1] tries_in_list
    cdef int64_t[::1] tried_lists
    cdef int64_t num_tried

    def __init__(self, CopyingLaw law, Py_ssize_t count):
        cdef Py_ssize_t nodes = law.scores.births.shape[0]
        Sensitivities.__init__(self, law, count)
        self.slopes = np.zeros(nodes)
        self.tries_among_all = np.zeros(law.num_newcomers)
        self.tries_in_list = np.zeros(2 * nodes)
        self.tried_lists = np.empty(2 * nodes, dtype=np.int64)

    cdef int add_newcomer(
        self, const int32_t[:, ::1] orders, const double* when_sampled
    ) except -1 nogil:
        cdef int count = self.begin(orders, when_sampled)
        cdef int32_t target
        cdef int j
        for j in range(count):
            self.add_sensitivities(&orders[j, self.law.first], self.shares[j])
        for target in range(self.law.size):
            self.add_tries(target)
        return 0

    cdef void add_tries(self, int32_t target) noexcept nogil:
        cdef int32_t node = self.law.nodes[self.law.first + target]
        cdef double tries = self.by_chance[target] * self.law.targets[target].chance
        cdef int64_t k, giver, row
        self.slopes[node] += tries
        self.tries_among_all[self.law.newcomer] += tries
        for k in range(
            self.law.targets[target].first_offer, self.law.targets[target].end_of_offers
        ):
            tries = self.by_offer[k] * self.law.offers[k].weight
            if not tries > 0:
                continue
            self.slopes[node] += self.law.scores.selectivity * tries
            giver = self.law.nodes[self.law.first + self.law.offers[k].giver]
            row = 2 * giver + self.law.is_reference[self.law.base + k]
            if self.tries_in_list[row] == 0:
                self.tried_lists[self.num_tried] = row
                self.num_tried += 1
            self.tries_in_list[row] += tries

    cdef int share_out_tries(self) except -1 nogil:
        """Charge the members of each list for the tries in it, before their scores change."""
        cdef double factor
        cdef int64_t k, row
        for k in range(self.num_tried):
            row = self.tried_lists[k]
            factor = -self.law.scores.selectivity * self.tries_in_list[row]
            self.law.scores.add_shares(<int32_t>(row // 2), row % 2, factor, &self.slopes[0])
            self.tries_in_list[row] = 0
        self.num_tried = 0
        return 0


def differentiate_by_fitness(
    CopyingLaw law, *, const int32_t[:, ::1] orders, const double[:, ::1] when_sampled
):
    """The value as in `differentiate`, the local slopes, and each newcomer's tries among all."""
    cdef FitnessSlopes sums = FitnessSlopes(law, orders.shape[0])
    cdef int64_t newcomer
    with nogil:
        for newcomer in range(law.num_newcomers):
            if not law.scores.is_view_of(law.period[newcomer], law.kind[newcomer]):
                sums.share_out_tries()
            law.load(newcomer)
            sums.add_newcomer(orders, &when_sampled[newcomer, 0])
        sums.share_out_tries()
    return sums.value, np.asarray(sums.slopes), np.asarray(sums.tries_among_all)
