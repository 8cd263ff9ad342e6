# How much each sampled order of a newcomer counts, and how its log-probability responds to each
# chance and each offer. All derivatives of the likelihood are made of these.

from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from nx_wdnet.inference.attachment.copying._law cimport CopyingLaw, Offer, above_rounding, allocate


cdef class Sensitivities:
    """``value`` is summed over the newcomers. The rest is of the one that the law has loaded."""

    cdef CopyingLaw law
    cdef list memory
    cdef double value
    cdef double* shares  # For each sampled order.

    # These have an entry for each target, in the order at hand.
    cdef int32_t* position
    cdef double* inverse_weights
    cdef double* inverse_totals  # By place.

    # These are the mean slopes of the log-probability in each chance and in each offer.
    cdef double* by_chance
    cdef double* by_offer

    def __init__(self, CopyingLaw law, Py_ssize_t count):
        cdef Py_ssize_t target_bytes = law.most_targets * sizeof(double)
        self.law = law
        self.memory = []
        self.shares = <double*>allocate(self.memory, count * sizeof(double))
        self.position = <int32_t*>allocate(self.memory, target_bytes)
        self.inverse_weights = <double*>allocate(self.memory, target_bytes)
        self.inverse_totals = <double*>allocate(self.memory, target_bytes)
        self.by_chance = <double*>allocate(self.memory, target_bytes)
        self.by_offer = <double*>allocate(self.memory, law.most_offers * sizeof(double))

    cdef int begin(self, const int32_t[:, ::1] orders, const double* when_sampled) noexcept nogil:
        """Weigh the orders of a new newcomer, and return how many of them need to be added."""
        cdef int count = 1 if self.law.size == 1 else <int>orders.shape[0]
        cdef double greatest = -INFINITY
        cdef double total = 0
        cdef int j
        for j in range(count):
            self.shares[j] = self.law.log_probability(&orders[j, self.law.first], self.position)
            self.shares[j] -= when_sampled[j]
            greatest = max(greatest, self.shares[j])
        for j in range(count):
            self.shares[j] = exp(self.shares[j] - greatest)
            total += self.shares[j]
        for j in range(count):
            self.shares[j] /= total
        # The last term is a constant. It gives the value the size by which rounding is judged.
        self.value += greatest + log(total / count) + when_sampled[0]

        memset(self.by_chance, 0, self.law.size * sizeof(double))
        memset(self.by_offer, 0, self.law.num_offers * sizeof(double))
        return count

    cdef int add_sensitivities(self, const int32_t* order, double share) except -1 nogil:
        """A chance or an offer adds to one weight, and is taken from all the totals after it."""
        cdef double later_totals = 0
        cdef double inverse_weight, counted
        cdef const Offer* offer
        cdef int32_t place, target
        cdef int64_t k
        self.law.pulse.spend(4 * <int64_t>self.law.size + self.law.num_offers)
        self.follow(order)
        for place in range(self.law.size - 1, -1, -1):
            target = order[place]
            inverse_weight = self.inverse_weights[target]
            self.by_chance[target] += share * (inverse_weight + later_totals)
            for k in range(
                self.law.targets[target].first_offer, self.law.targets[target].end_of_offers
            ):
                offer = self.law.offers + k
                counted = share * (self.position[offer.giver] < place)
                self.by_offer[k] += counted * (inverse_weight + later_totals)
                self.by_offer[offer.reverse] += counted * later_totals
            later_totals += self.inverse_totals[place]
        return 0

    cdef inline void follow(self, const int32_t* order) noexcept nogil:
        """Make this the order at hand."""
        cdef double total = 1
        cdef int32_t place, target
        for place in range(self.law.size):
            self.position[order[place]] = place
        for place in range(self.law.size):
            target = order[place]
            self.inverse_totals[place] = 1 / above_rounding(total)
            self.inverse_weights[target] = 1 / self.law.weight_of(target, self.position)
            total += self.law.gain_of(target, self.position)
