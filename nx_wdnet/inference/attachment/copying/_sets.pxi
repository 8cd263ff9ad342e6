# The probability of a newcomer's set of targets, which is the sum over all their orders.

cimport cython
from libc.math cimport expm1, lgamma, log
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport lowest_bit
from nx_wdnet.inference.attachment.copying._law cimport (
    CopyingLaw, Offer, Target, above_rounding, allocate
)


cdef enum:
    BURN_IN = 8  # So many sweeps let a chain catch up with the true law.


@cython.final
cdef class SubsetSum:
    """The exact sum. The law depends only on the set of targets so far, so it goes by subsets."""

    cdef CopyingLaw law
    cdef list memory
    # These have an entry for each subset, whose members are the bits of its index.
    cdef double* totals
    cdef double* onward  # The probability of the subset, over its total weight.

    def __init__(self, CopyingLaw law, int most_targets):
        self.law = law
        self.memory = []
        self.totals = <double*>allocate(self.memory, sizeof(double) << most_targets)
        self.onward = <double*>allocate(self.memory, sizeof(double) << most_targets)

    cdef double probability(self) except -1 nogil:
        cdef unsigned int subset, left, before
        cdef double probability = 1
        cdef double weight, gain
        cdef const Offer* offer
        cdef int32_t last
        cdef int64_t k
        cdef int is_before
        self.law.pulse.spend(<int64_t>self.law.size << self.law.size)
        self.totals[0] = 1
        self.onward[0] = 1
        for subset in range(1, 1U << self.law.size):
            probability = 0
            left = subset
            while left:
                last = lowest_bit(left)
                left &= left - 1
                before = subset ^ (1U << last)
                weight = self.law.targets[last].chance
                gain = self.law.targets[last].gain
                for k in range(
                    self.law.targets[last].first_offer, self.law.targets[last].end_of_offers
                ):
                    offer = self.law.offers + k
                    is_before = (before >> offer.giver) & 1
                    weight += is_before * offer.weight
                    gain -= is_before * (offer.weight + offer.returned)
                probability += self.onward[before] * weight
                self.totals[subset] = self.totals[before] + gain
            self.onward[subset] = probability / above_rounding(self.totals[subset])
        return probability


@cython.final
cdef class AnnealedSum:
    """Two estimates of the log of the sum, by annealed importance sampling (Neal 2001).

    A path of laws leads from one under which all orders are equally likely to the true one. Along
    it the offers grow from nothing, and the gains move from their mean to their own values. A chain
    of orders follows the path, and the changes in its log-probability add up to an estimate of the
    change in the log of the sum. The chain lags behind, so the way up errs low and the way down
    errs high, by the same amount to first order.

    Particles that add or remove one target at a time would be quicker, but their weights have so
    long a tail that the logarithm is biased far beyond its apparent error.
    """

    cdef CopyingLaw law
    cdef Inserter inserter
    cdef list memory
    cdef int steps
    cdef Order chain
    cdef double* true_gains
    cdef double* true_offers
    cdef double mean_gain
    cdef double log_range  # Of the factor on the offers, from where the first of them matters.
    cdef double up, down  # The estimates.

    def __init__(self, Inserter inserter, int steps):
        self.law = inserter.law
        self.inserter = inserter
        self.steps = steps
        self.memory = []
        self.chain = new_order(self.memory, self.law.most_targets)
        self.true_gains = <double*>allocate(self.memory, self.law.most_targets * sizeof(double))
        self.true_offers = <double*>allocate(self.memory, self.law.most_offers * sizeof(double))

    cdef int run(self) except -1 nogil:
        """Make the estimates for the newcomer that is loaded. This spoils the loaded law."""
        cdef double at_start
        cdef int step
        self.keep_true_law()
        self.set_law(0)
        self.inserter.shuffle(&self.chain)
        at_start = self.log_probability() + lgamma(self.law.size + 1)
        self.up = at_start
        for step in range(1, self.steps + 1):
            self.up += self.advance(step)
        for step in range(BURN_IN):
            self.inserter.sweep(&self.chain)
        self.down = at_start
        for step in range(self.steps - 1, -1, -1):
            self.down -= self.advance(step)
        return 0

    cdef void keep_true_law(self) noexcept nogil:
        cdef double total_gain = 0
        cdef double greatest_ratio = 1
        cdef const Target* entry
        cdef int32_t target
        cdef int64_t k
        for target in range(self.law.size):
            entry = self.law.targets + target
            self.true_gains[target] = entry.gain
            total_gain += entry.gain
            for k in range(entry.first_offer, entry.end_of_offers):
                self.true_offers[k] = self.law.offers[k].weight
                total_gain -= self.true_offers[k]
                greatest_ratio = max(greatest_ratio, self.true_offers[k] / entry.chance)
        self.mean_gain = total_gain / self.law.size
        self.log_range = log(greatest_ratio + 1)

    cdef void set_law(self, int step) noexcept nogil:
        """An offer counts by its ratio to a chance, so the offers grow geometrically."""
        cdef double factor = expm1(self.log_range * step / self.steps) / expm1(self.log_range)
        cdef Offer* offer
        cdef int32_t k
        for k in range(self.law.size):
            self.law.targets[k].gain = factor * self.true_gains[k] + (1 - factor) * self.mean_gain
        for k in range(self.law.num_offers):
            offer = self.law.offers + k
            offer.weight = factor * self.true_offers[k]
            offer.returned = factor * self.true_offers[offer.reverse]

    cdef double advance(self, int step) except? 1e300 nogil:
        """Go on to the law of this step, and return the change in the chain's log-probability."""
        cdef double before = self.log_probability()
        cdef double after
        cdef int32_t target
        self.set_law(step)
        after = self.log_probability()
        for target in range(self.law.size):
            self.chain.gain[target] = self.law.gain_of(target, self.chain.position)
        self.inserter.sweep(&self.chain)
        return after - before

    cdef inline double log_probability(self) noexcept nogil:
        return self.law.log_probability(self.chain.targets, self.chain.position)
