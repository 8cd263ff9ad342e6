# The law of one newcomer's links, which _law.pyx describes.

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet.inference.attachment.copying._scores cimport NUM_PARAMETERS, Scores


cdef struct Slope:
    double by[NUM_PARAMETERS]


cdef struct Matrix:
    double at[NUM_PARAMETERS][NUM_PARAMETERS]  # It is symmetric, and only the lower half is kept.


cdef struct Target:
    double chance
    double gain
    int64_t first_offer
    int64_t end_of_offers


cdef struct Offer:
    double weight
    double returned  # The weight of the reverse offer.
    int32_t giver
    int32_t reverse


@cython.final
cdef class CopyingLaw:
    cdef readonly Py_ssize_t num_newcomers, most_targets, most_offers
    cdef Pulse pulse

    # These describe the newcomer that was loaded last.
    cdef int64_t newcomer, first, base
    cdef int32_t size, num_offers
    cdef Target* targets
    cdef Offer* offers
    cdef Slope* chance_slopes
    cdef Slope* gain_slopes
    cdef Slope* offer_slopes

    cdef Scores scores
    cdef double list_weight[2]
    cdef const int64_t[::1] first_draw, period, first_offer, reverse
    cdef const int32_t[::1] kind, nodes, giver, is_reference
    cdef const double[::1] now, log_total
    cdef const double[:, ::1] total_slopes
    cdef const double[:, :, ::1] total_curvatures
    cdef object memory

    cdef int load(self, int64_t newcomer) except -1 nogil
    cdef void load_target(self, int32_t target) noexcept nogil
    cdef int load_offer(self, int32_t target, int64_t offer) except -1 nogil
    cdef void add_chance_curvature(self, int32_t target, double factor, Matrix* out) noexcept nogil
    cdef int add_offer_curvature(
        self, int32_t target, int64_t offer, double factor, Matrix* out
    ) except -1 nogil

    cdef inline double weight_of(self, int32_t target, const int32_t* position) noexcept nogil:
        """A target's weight at its place in an order."""
        cdef double weight = self.targets[target].chance
        cdef int64_t k
        for k in range(self.targets[target].first_offer, self.targets[target].end_of_offers):
            # An order is random, so a product is far quicker here than a branch.
            weight += self.offers[k].weight * (position[self.offers[k].giver] < position[target])
        return weight

    cdef inline double gain_of(self, int32_t target, const int32_t* position) noexcept nogil:
        """What a target adds to the total weight of the draws after it."""
        cdef double gain = self.targets[target].gain
        cdef double both_ways
        cdef int64_t k
        for k in range(self.targets[target].first_offer, self.targets[target].end_of_offers):
            both_ways = self.offers[k].weight + self.offers[k].returned
            gain -= both_ways * (position[self.offers[k].giver] < position[target])
        return gain

    cdef double log_probability(self, const int32_t* order, int32_t* position) noexcept nogil


cdef inline double above_rounding(double total) noexcept nogil:
    """A total weight is a difference of terms near 1, so a smaller one than this is noise."""
    return total if total > 1e-12 else 1e-12


cdef inline void add_outer(Matrix* out, const Slope* slope, double factor) noexcept nogil:
    cdef double scaled
    cdef int i, j
    for i in range(NUM_PARAMETERS):
        scaled = factor * slope.by[i]
        for j in range(i + 1):
            out.at[i][j] += scaled * slope.by[j]


cdef inline void add_slope(Slope* out, const Slope* slope, double factor) noexcept nogil:
    cdef int i
    for i in range(NUM_PARAMETERS):
        out.by[i] += factor * slope.by[i]


cdef void* allocate(list memory, Py_ssize_t size) except NULL
