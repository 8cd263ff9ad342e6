# The probability of a newcomer's set of targets, which is the sum over all their orders.

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from nx_wdnet._util._portable cimport lowest_bit
from nx_wdnet._util._random cimport below, uniform
from nx_wdnet.inference.attachment.copying._law cimport Law, Offer, above_rounding, allocate


@cython.final
cdef class SubsetSum:
    """The exact sum. The law depends only on the set of targets so far, so it goes by subsets."""

    cdef Law law
    cdef list memory
    # These have an entry for each subset, whose members are the bits of its index.
    cdef double* totals
    cdef double* onward  # The probability of the subset, over its total weight.

    def __init__(self, Law law, int most_targets):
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
cdef class ParticleSum:
    """An unbiased estimate of the sum, by sequential Monte Carlo.

    Each particle is an order of the targets so far. Inserting one more target multiplies its weight
    by the sum over all places, and the mean weight estimates the probability of the larger set.
    Targets come in the greedy order, so most join those that they are linked to, wherever these
    are. That keeps the weights even.
    """

    cdef Law law
    cdef Inserter inserter
    cdef list memory
    cdef int count
    cdef Order sequence
    cdef Order* particles
    cdef Order* spares
    cdef double* weights

    def __init__(self, Inserter inserter, int count):
        cdef int i
        self.law = inserter.law
        self.inserter = inserter
        self.count = count
        self.memory = []
        self.sequence = new_order(self.memory, self.law.most_targets)
        self.weights = <double*>allocate(self.memory, count * sizeof(double))
        self.particles = <Order*>allocate(self.memory, count * sizeof(Order))
        self.spares = <Order*>allocate(self.memory, count * sizeof(Order))
        for i in range(count):
            self.particles[i] = new_order(self.memory, self.law.most_targets)
            self.spares[i] = new_order(self.memory, self.law.most_targets)

    cdef double log_probability(self) except? 1e300 nogil:
        cdef double estimate = 0
        cdef int32_t step, target
        cdef int i
        self.inserter.fill_greedily(&self.sequence)
        for i in range(self.count):
            self.inserter.clear(self.particles + i)
        for step in range(self.law.size):
            target = self.sequence.targets[step]
            for i in range(self.count):
                self.move_a_neighbour(self.particles + i, target)
                self.weights[i] = self.inserter.insert(self.particles + i, target)
            estimate += self.resample()
        return estimate

    cdef inline int move_a_neighbour(self, Order* order, int32_t target) except -1 nogil:
        """Set copies of a particle apart, in the respect that matters to the coming target."""
        cdef int64_t first = self.law.targets[target].first_offer
        cdef int64_t offers = self.law.targets[target].end_of_offers - first
        cdef int32_t giver
        if offers > 0:
            giver = self.law.offers[first + below(&self.inserter.random, offers)].giver
            if order.position[giver] != ABSENT:
                self.inserter.move(order, giver)
        return 0

    cdef double resample(self) noexcept nogil:
        """Resample systematically by the log weights, and return the log of the mean weight."""
        cdef double greatest = -INFINITY
        cdef double total = 0
        cdef double spacing, point
        cdef int i
        cdef int chosen = 0
        for i in range(self.count):
            greatest = max(greatest, self.weights[i])
        for i in range(self.count):
            self.weights[i] = exp(self.weights[i] - greatest)
            total += self.weights[i]
        spacing = total / self.count
        point = uniform(&self.inserter.random) * spacing
        for i in range(self.count):
            while point >= self.weights[chosen] and chosen < self.count - 1:
                point -= self.weights[chosen]
                chosen += 1
            self.copy(self.spares + i, self.particles + chosen)
            point += spacing
        self.particles, self.spares = self.spares, self.particles
        return greatest + log(spacing)

    cdef inline void copy(self, Order* out, const Order* order) noexcept nogil:
        out.size = order.size
        memcpy(out.targets, order.targets, order.size * sizeof(int32_t))
        memcpy(out.position, order.position, self.law.size * sizeof(int32_t))
        memcpy(out.gain, order.gain, self.law.size * sizeof(double))
