"""The log-likelihood of the sets near the point where orders were sampled, and its derivatives.

The ratio of a set's probability here to that at the point is the mean of that ratio over its
sampled orders (Geyer and Thompson's Monte Carlo likelihood, for each newcomer). Let each order
count by its ratio. The gradient is then the mean of the orders' gradients, and the information is
the mean of theirs less the covariance of their gradients, as in Louis's formula.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from nx_wdnet.inference.attachment.copying._law cimport (
    CopyingLaw, Matrix, Offer, Slope, add_outer, add_slope, allocate
)
from nx_wdnet.inference.attachment.copying._scores cimport NUM_PARAMETERS

import numpy as np

include "_sensitivities.pxi"
include "_by_fitness.pxi"


@cython.final
cdef class Derivatives(Sensitivities):
    """Sums over the newcomers. ``noise`` is the Monte Carlo covariance of the gradient."""

    cdef Slope gradient
    cdef Matrix curvature, noise
    cdef Slope* gradients  # For each sampled order.

    def __init__(self, CopyingLaw law, Py_ssize_t count):
        Sensitivities.__init__(self, law, count)
        self.gradients = <Slope*>allocate(self.memory, count * sizeof(Slope))

    cdef int add_newcomer(
        self, const int32_t[:, ::1] orders, const double* when_sampled
    ) except -1 nogil:
        cdef int count = self.begin(orders, when_sampled)
        cdef int j
        for j in range(count):
            self.add_sensitivities(&orders[j, self.law.first], self.shares[j])
            self.add_order(&orders[j, self.law.first], self.shares[j], self.gradients + j)
        self.add_gradients(count)
        return self.add_second_derivatives()

    cdef void add_order(self, const int32_t* order, double share, Slope* gradient) noexcept nogil:
        """Find the gradient of the order at hand, and add its curvature that is made of slopes."""
        cdef double inverse_weight, inverse_total
        cdef Slope of_weight, of_total
        cdef const Offer* offer
        cdef int32_t place, target
        cdef int64_t k
        memset(gradient, 0, sizeof(Slope))
        memset(&of_total, 0, sizeof(Slope))
        for place in range(self.law.size):
            target = order[place]
            inverse_total = self.inverse_totals[place]
            add_slope(gradient, &of_total, -inverse_total)
            add_outer(&self.curvature, &of_total, share * inverse_total * inverse_total)

            add_slope(&of_total, self.law.gain_slopes + target, 1)
            of_weight = self.law.chance_slopes[target]
            for k in range(
                self.law.targets[target].first_offer, self.law.targets[target].end_of_offers
            ):
                offer = self.law.offers + k
                if self.position[offer.giver] < place:
                    add_slope(&of_weight, self.law.offer_slopes + k, 1)
                    add_slope(&of_total, self.law.offer_slopes + k, -1)
                    add_slope(&of_total, self.law.offer_slopes + offer.reverse, -1)
            inverse_weight = self.inverse_weights[target]
            add_slope(gradient, &of_weight, inverse_weight)
            add_outer(&self.curvature, &of_weight, -share * inverse_weight * inverse_weight)

    cdef void add_gradients(self, int count) noexcept nogil:
        """Add the mean and the covariance of the orders' gradients."""
        cdef Slope mean, between_halves
        cdef double sign
        cdef int j
        memset(&mean, 0, sizeof(Slope))
        memset(&between_halves, 0, sizeof(Slope))
        for j in range(count):
            add_slope(&mean, self.gradients + j, self.shares[j])
        add_slope(&self.gradient, &mean, 1)
        for j in range(count):
            add_slope(self.gradients + j, &mean, -1)
            add_outer(&self.curvature, self.gradients + j, self.shares[j])
            # Successive orders are alike, but the two halves of a chain are nearly independent.
            sign = 1 if 2 * j < count else -1
            add_slope(&between_halves, self.gradients + j, sign * self.shares[j])
        add_outer(&self.noise, &between_halves, 1)

    cdef int add_second_derivatives(self) except -1 nogil:
        """Add the part of the curvature that comes from that of the chances and the offers."""
        cdef int32_t target
        cdef int64_t k
        for target in range(self.law.size):
            self.law.add_chance_curvature(target, self.by_chance[target], &self.curvature)
            for k in range(
                self.law.targets[target].first_offer, self.law.targets[target].end_of_offers
            ):
                self.law.add_offer_curvature(target, k, self.by_offer[k], &self.curvature)
        return 0


cdef symmetric(const Matrix* matrix):
    cdef double[:, ::1] full = np.empty((NUM_PARAMETERS, NUM_PARAMETERS))
    cdef int i, j
    for i in range(NUM_PARAMETERS):
        for j in range(i + 1):
            full[i, j] = matrix.at[i][j]
            full[j, i] = matrix.at[i][j]
    return np.asarray(full)


def differentiate(
    CopyingLaw law, *, const int32_t[:, ::1] orders, const double[:, ::1] when_sampled
):
    """The value up to a constant, the gradient, the information, and the gradient's noise.

    The arrays are what `sample_orders` returned.
    """
    cdef Derivatives sums = Derivatives(law, orders.shape[0])
    cdef int64_t newcomer
    with nogil:
        for newcomer in range(law.num_newcomers):
            law.load(newcomer)
            sums.add_newcomer(orders, &when_sampled[newcomer, 0])
    gradient = np.array(sums.gradient.by)
    return sums.value, gradient, -symmetric(&sums.curvature), symmetric(&sums.noise)
