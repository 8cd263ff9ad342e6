"""The law of one newcomer's links, as far as its own targets go.

After the targets in S, the next is v with the probability w(v | S) / Z(S), where

    w(v | S) = chance(v) + the offers to v from members of S,
    Z(S)     = 1 + the gains of the members of S - all offers between members of S.

A *chance* is b(v) / B. An *offer* is the weight of a list, ``references`` or ``citers``, times v's
share of that list. A target's *gain* is the weight of its lists that are not empty, less its own
chance, which no later draw can use.
"""

cimport cython
from libc.math cimport exp, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.inference.attachment.copying._scores cimport (
    AGING, AGING_SCALE, CITERS, DELTA, DELTA_DELTA, DELTA_POWER, OF_SCORE, OF_SHARE, POWER,
    POWER_POWER, SCALE, SCALE_SCALE, SELECTIVITY, ListTotal, LogScore, Scores
)

import numpy as np


cdef double LEAST_CHANCE = 1e-100  # This keeps every order possible, at any trial point.
cdef double RESCALE_BELOW = 1e-150  # A product goes into its logarithm before it can underflow.


@cython.final
cdef class CopyingLaw:
    """One pass through the newcomers, which must be loaded in their order."""

    def __init__(self, *, model, params, totals, bint differentiates, Pulse pulse):
        sets = model.sets
        self.scores = Scores(model=model, params=params, differentiates=differentiates, pulse=pulse)
        self.pulse = pulse
        self.list_weight[0] = params["citers"]
        self.list_weight[1] = params["references"]
        self.first_draw = sets.first_draw
        self.period = sets.period
        self.kind = sets.kind
        self.nodes = sets.nodes
        self.first_offer = sets.first_offer
        self.giver = sets.giver
        self.is_reference = sets.is_reference
        self.reverse = sets.reverse
        self.now = model.now
        self.log_total = totals.value
        self.total_slopes = totals.slopes
        self.total_curvatures = totals.curvatures

        self.num_newcomers = len(sets.period)
        self.most_targets = sets.sizes.max()
        self.most_offers = np.diff(sets.first_offer[sets.first_draw]).max() + 1
        self.memory = []
        self.targets = <Target*>allocate(self.memory, self.most_targets * sizeof(Target))
        self.offers = <Offer*>allocate(self.memory, self.most_offers * sizeof(Offer))
        self.chance_slopes = <Slope*>allocate(self.memory, self.most_targets * sizeof(Slope))
        self.gain_slopes = <Slope*>allocate(self.memory, self.most_targets * sizeof(Slope))
        self.offer_slopes = <Slope*>allocate(self.memory, self.most_offers * sizeof(Slope))

    cdef int load(self, int64_t newcomer) except -1 nogil:
        """Work out the chances, gains and offers of a newcomer, and their slopes if wanted."""
        cdef double all_chances = 0
        cdef int32_t target
        cdef int64_t k
        self.scores.move_to(self.period[newcomer], self.kind[newcomer], self.now[newcomer])
        self.newcomer = newcomer
        self.first = self.first_draw[newcomer]
        self.size = <int32_t>(self.first_draw[newcomer + 1] - self.first)
        self.base = self.first_offer[self.first]
        self.num_offers = <int32_t>(self.first_offer[self.first + self.size] - self.base)
        self.pulse.spend(8 * (<int64_t>self.size + self.num_offers))

        for target in range(self.size):
            self.load_target(target)
            all_chances += self.targets[target].chance
            for k in range(self.targets[target].first_offer, self.targets[target].end_of_offers):
                self.load_offer(target, k)
        for k in range(self.num_offers):
            self.offers[k].returned = self.offers[self.offers[k].reverse].weight
        for target in range(self.size):
            # B is approximate, so the chances may sum to just over 1 if they are all there are.
            self.targets[target].chance /= max(all_chances, 1)
            self.targets[target].gain -= self.targets[target].chance
        return 0

    cdef void load_target(self, int32_t target) noexcept nogil:
        cdef int32_t node = self.nodes[self.first + target]
        cdef const LogScore* score = self.scores.of_node(node)
        cdef Target* entry = self.targets + target
        cdef Slope* chance_slope = self.chance_slopes + target
        cdef Slope* gain_slope = self.gain_slopes + target
        cdef int i, way
        entry.first_offer = self.first_offer[self.first + target] - self.base
        entry.end_of_offers = self.first_offer[self.first + target + 1] - self.base
        entry.chance = max(exp(score.value - self.log_total[self.newcomer]), LEAST_CHANCE)
        entry.gain = 0
        for way in range(2):
            gain_slope.by[CITERS + way] = self.scores.list_size(node, way) > 0
            entry.gain += self.list_weight[way] * gain_slope.by[CITERS + way]
        if not self.scores.differentiates:
            return
        for i in range(OF_SCORE):
            chance_slope.by[i] = score.slope[i] - self.total_slopes[self.newcomer, i]
            chance_slope.by[i] *= entry.chance
            gain_slope.by[i] = -chance_slope.by[i]

    cdef int load_offer(self, int32_t target, int64_t offer) except -1 nogil:
        cdef int32_t giver = self.giver[self.base + offer]
        cdef int way = self.is_reference[self.base + offer]
        cdef const ListTotal* sums = self.scores.of_list(self.nodes[self.first + giver], way)
        cdef const LogScore* score = self.scores.of_node(self.nodes[self.first + target])
        cdef double selectivity = self.scores.selectivity
        cdef double share = exp(selectivity * (score.value - sums.level)) / sums.total
        cdef Slope* slope = self.offer_slopes + offer
        cdef Slope of_log
        self.offers[offer].giver = giver
        self.offers[offer].reverse = <int32_t>(self.reverse[self.base + offer] - self.base)
        self.offers[offer].weight = self.list_weight[way] * share
        if self.scores.differentiates:
            log_share_slope(score, sums, selectivity, &of_log)
            memset(slope, 0, sizeof(Slope))
            add_slope(slope, &of_log, self.offers[offer].weight)
            slope.by[CITERS + way] = share
        return 0

    cdef void add_chance_curvature(self, int32_t target, double factor, Matrix* out) noexcept nogil:
        """Add a multiple of the second derivatives of a target's chance."""
        cdef const LogScore* score = self.scores.of_node(self.nodes[self.first + target])
        cdef double chance = self.targets[target].chance
        cdef int i, j
        add_outer(out, self.chance_slopes + target, factor / chance)
        add_score_curvature(out, score.curvature, factor * chance)
        for i in range(OF_SCORE):
            for j in range(i + 1):
                out.at[i][j] -= factor * chance * self.total_curvatures[self.newcomer, i, j]

    cdef int add_offer_curvature(
        self, int32_t target, int64_t offer, double factor, Matrix* out
    ) except -1 nogil:
        """Add a multiple of the second derivatives of an offer to this target."""
        cdef int way = self.is_reference[self.base + offer]
        cdef int32_t giver = self.nodes[self.first + self.offers[offer].giver]
        cdef const ListTotal* sums = self.scores.of_list(giver, way)
        cdef const LogScore* score = self.scores.of_node(self.nodes[self.first + target])
        cdef double selectivity = self.scores.selectivity
        cdef double share = self.offer_slopes[offer].by[CITERS + way]
        cdef double scaled = factor * self.offers[offer].weight
        cdef Slope of_log
        cdef int i, j
        log_share_slope(score, sums, selectivity, &of_log)
        add_outer(out, &of_log, scaled)
        for i in range(OF_SHARE):
            out.at[CITERS + way][i] += factor * share * of_log.by[i]

        # With t = selectivity * log b, the log share is t - log(sum of exp(t)). Its curvature is
        # that of t, less the list's mean of that, less the list's covariance of the slopes of t.
        add_score_curvature(out, score.curvature, scaled * selectivity)
        add_score_curvature(out, sums.mean_curvature, -scaled * selectivity)
        for i in range(OF_SCORE):
            for j in range(i + 1):
                out.at[i][j] -= scaled * selectivity * selectivity * sums.covariance[i][j]
            out.at[<int>SELECTIVITY][i] += scaled * (score.slope[i] - sums.mean[i])
            out.at[<int>SELECTIVITY][i] -= scaled * selectivity * sums.covariance[OF_SCORE][i]
        out.at[<int>SELECTIVITY][<int>SELECTIVITY] -= scaled * sums.covariance[OF_SCORE][OF_SCORE]
        return 0

    cdef double log_probability(self, const int32_t* order, int32_t* position) noexcept nogil:
        """The log-probability of the targets in one order, whose inverse goes to ``position``."""
        cdef double logarithm = 0
        cdef double product = 1
        cdef double total = 1
        cdef int32_t k
        for k in range(self.size):
            position[order[k]] = k
        for k in range(self.size):
            product *= self.weight_of(order[k], position) / above_rounding(total)
            total += self.gain_of(order[k], position)
            if product < RESCALE_BELOW:
                logarithm += log(product)
                product = 1
        return logarithm + log(product)


cdef void* allocate(list memory, Py_ssize_t size) except NULL:
    """Give so many bytes of zeros, which last as long as the list does."""
    cdef double[::1] block = np.zeros(size // sizeof(double) + 1)
    memory.append(block)
    return &block[0]


cdef inline void log_share_slope(
    const LogScore* score, const ListTotal* sums, double selectivity, Slope* out
) noexcept nogil:
    cdef int i
    memset(out, 0, sizeof(Slope))
    for i in range(OF_SCORE):
        out.by[i] = selectivity * (score.slope[i] - sums.mean[i])
    out.by[<int>SELECTIVITY] = score.value - sums.level - sums.mean[<int>SELECTIVITY]


cdef inline void add_score_curvature(
    Matrix* out, const double* curvature, double factor
) noexcept nogil:
    out.at[<int>DELTA][<int>DELTA] += factor * curvature[<int>DELTA_DELTA]
    out.at[<int>POWER][<int>DELTA] += factor * curvature[<int>DELTA_POWER]
    out.at[<int>POWER][<int>POWER] += factor * curvature[<int>POWER_POWER]
    out.at[<int>SCALE][<int>AGING] += factor * curvature[<int>AGING_SCALE]
    out.at[<int>SCALE][<int>SCALE] += factor * curvature[<int>SCALE_SCALE]
