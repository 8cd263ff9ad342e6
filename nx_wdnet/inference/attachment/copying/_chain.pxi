# An order of some of a newcomer's targets, into which another can be inserted at random.
#
# The probabilities of all places for a target follow from one pass over the order, since moving it
# past a neighbour in the order changes only their two weights and one total. Taking a target out
# and inserting it again is a step of Gibbs's sampler.

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.inference.attachment.copying._law cimport CopyingLaw, Offer, above_rounding, allocate


cdef int32_t ABSENT = INT32_MAX  # As a position, it comes before no other.
cdef double RESCALE_ABOVE = 1e150


cdef struct Order:
    int32_t size
    int32_t* targets
    # These have an entry for each of the newcomer's targets.
    int32_t* position
    double* gain  # What it adds to the total weight, given those before it.


cdef Order new_order(list memory, Py_ssize_t room) except *:
    return Order(
        size=0,
        targets=<int32_t*>allocate(memory, room * sizeof(int32_t)),
        position=<int32_t*>allocate(memory, room * sizeof(int32_t)),
        gain=<double*>allocate(memory, room * sizeof(double)),
    )


@cython.final
cdef class Inserter:
    """Changes orders of the newcomer that the law has loaded."""

    cdef CopyingLaw law
    cdef Random random
    cdef list memory
    cdef double* odds  # For each place.
    # For each target, its offers to the one being inserted, and those in return.
    cdef double* given
    cdef double* returned

    def __init__(self, CopyingLaw law):
        self.law = law
        self.memory = []
        self.odds = <double*>allocate(self.memory, (law.most_targets + 1) * sizeof(double))
        self.given = <double*>allocate(self.memory, law.most_targets * sizeof(double))
        self.returned = <double*>allocate(self.memory, law.most_targets * sizeof(double))

    cdef void clear(self, Order* order) noexcept nogil:
        cdef int32_t target
        order.size = 0
        for target in range(self.law.size):
            order.position[target] = ABSENT

    cdef void shuffle(self, Order* order) noexcept nogil:
        """Make an order of all the targets, each such order being equally likely."""
        cdef int32_t target
        self.clear(order)
        for target in range(self.law.size):
            self.put(order, target, <int32_t>below(&self.random, target + 1))

    cdef int fill_greedily(self, Order* order) except -1 nogil:
        """Make the order in which each next target is the likeliest, so that few are not copied."""
        cdef double* weights = self.odds
        cdef int32_t place, target, best
        cdef int64_t k
        self.clear(order)
        for target in range(self.law.size):
            weights[target] = self.law.targets[target].chance
        for place in range(self.law.size):
            self.law.pulse.spend(self.law.size // 4)
            best = -1
            for target in range(self.law.size):
                if order.position[target] == ABSENT:
                    if best < 0 or weights[target] > weights[best]:
                        best = target
            self.put(order, best, place)
            for k in range(self.first_offer(best), self.end_of_offers(best)):
                weights[self.law.offers[k].giver] += self.law.offers[k].returned
        return 0

    cdef inline int64_t first_offer(self, int32_t target) noexcept nogil:
        return self.law.targets[target].first_offer

    cdef inline int64_t end_of_offers(self, int32_t target) noexcept nogil:
        return self.law.targets[target].end_of_offers

    cdef void put(self, Order* order, int32_t target, int32_t place) noexcept nogil:
        """Insert a target at a given place."""
        cdef int32_t k
        for k in range(order.size, place, -1):
            order.targets[k] = order.targets[k - 1]
            order.position[order.targets[k]] = k
        order.targets[place] = target
        order.position[target] = place
        order.size += 1
        order.gain[target] = self.law.gain_of(target, order.position)
        self.change_later_gains(order, target, -1)

    cdef void remove(self, Order* order, int32_t target) noexcept nogil:
        cdef int32_t k
        self.change_later_gains(order, target, 1)
        order.size -= 1
        for k in range(order.position[target], order.size):
            order.targets[k] = order.targets[k + 1]
            order.position[order.targets[k]] = k
        order.position[target] = ABSENT

    cdef inline void change_later_gains(
        self, Order* order, int32_t target, double sign
    ) noexcept nogil:
        """The gain of an absent target changes too, which is harmless since `put` sets it."""
        cdef const Offer* offer
        cdef int64_t k
        for k in range(self.first_offer(target), self.end_of_offers(target)):
            offer = self.law.offers + k
            if order.position[offer.giver] > order.position[target]:
                order.gain[offer.giver] += sign * (offer.weight + offer.returned)

    cdef int sweep(self, Order* order) except -1 nogil:
        """Move each target of a whole order once."""
        cdef int32_t target
        for target in range(self.law.size):
            self.move(order, target)
        return 0

    cdef int move(self, Order* order, int32_t target) except -1 nogil:
        """Draw a target's place afresh, given the order of the others."""
        cdef double point
        cdef int32_t place
        self.law.pulse.spend(4 + order.size // 2)
        self.remove(order, target)
        self.fill_ratios(order, target)
        point = uniform(&self.random) * self.multiply_ratios(order.size)
        place = order.size
        while place > 0 and point >= self.odds[place]:
            point -= self.odds[place]
            place -= 1
        self.put(order, target, place)
        return 0

    cdef inline double multiply_ratios(self, int32_t last) noexcept nogil:
        """Turn the ratios between places into the odds of each place, and return their total."""
        cdef double* odds = self.odds
        cdef double running = 1
        cdef double total = 1
        cdef int32_t place, later
        odds[last] = 1
        for place in range(last - 1, -1, -1):
            running *= odds[place]
            odds[place] = running
            total += running
            if running > RESCALE_ABOVE:
                for later in range(place, last + 1):
                    odds[later] /= running
                total /= running
                running = 1
        return total

    cdef inline void fill_ratios(self, const Order* order, int32_t target) noexcept nogil:
        """Set ``odds[k]`` to the probability with the target at k, over that with it at k + 1."""
        cdef double weight = self.law.targets[target].chance
        cdef double gain = self.law.targets[target].gain
        cdef double total = 1
        cdef double total_with_target, ratio, given, returned
        cdef int32_t place, other
        cdef int64_t k
        for k in range(self.first_offer(target), self.end_of_offers(target)):
            self.given[self.law.offers[k].giver] += self.law.offers[k].weight
            self.returned[self.law.offers[k].giver] += self.law.offers[k].returned

        for place in range(order.size):
            other = order.targets[place]
            total_with_target = total + gain
            total += order.gain[other]
            ratio = above_rounding(total) / above_rounding(total_with_target)
            given = self.given[other]
            returned = self.returned[other]
            if given + returned > 0:
                ratio *= weight / (weight + given)
                ratio *= 1 + returned / self.law.weight_of(other, order.position)
                weight += given
                gain -= given + returned
            self.odds[place] = ratio

        for k in range(self.first_offer(target), self.end_of_offers(target)):
            self.given[self.law.offers[k].giver] = 0
            self.returned[self.law.offers[k].giver] = 0
