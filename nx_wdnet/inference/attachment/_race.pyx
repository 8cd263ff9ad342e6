"""The probability that successive draws without replacement give a certain set of nodes.

Let every node ring after an exponential time, with its score as the rate. The first m to ring are
such a sample. If ``x`` are the scores of a set, each over the total of all the other nodes, then
the set comes first with the probability

    P = integral over t > 0 of  exp(-t) * product(1 - exp(-t * x)).

The derivatives of log(P) in log(x) are moments of ``h(t * x)``, where ``h(u) = u / (exp(u) - 1)``,
under the density in t that is proportional to the integrand.
"""

from libc.math cimport exp, expm1, fabs, lgamma, log, log1p, sqrt
from libc.stdint cimport int64_t

cimport cython

from nx_wdnet._util._pulse cimport Pulse

from functools import cache

import numpy as np
from scipy import special

# Two points give log(P) within about 1e-9, if m times the sum of the squares of x is below this.
cdef double SMALL_ODDS = 1e-3
# A few more points do as well up to these odds, in a tenth of the time of the trapezoid rule.
cdef double MODERATE_ODDS = 0.5

cdef enum:
    GAUSS_POINTS = 7
    LARGEST_GAUSS_SET = 100

# The trapezoid rule in log(t) squares its error when its step is halved.
cdef double FIRST_STEP = 1.0  # This is in standard deviations of the peak.
cdef double AGREEMENT = 1e-5  # The relative change at which the halving stops.
cdef int MOST_HALVINGS = 6
cdef double TAIL = 24  # The rule ends where the logarithm of the integrand has fallen so far.
cdef int MOST_POINTS = 400  # On each side of the peak, at the first step.
cdef int PEAK_STEPS = 30
cdef double PEAK_TOLERANCE = 0.3  # This is in standard deviations too.

cdef double SMALL_PRODUCT = 1e-150
cdef double CERTAIN = 40  # From here on, 1 - exp(-u) rounds to 1.


@cache
def _gauss_rules():
    """Entry [m, point] has a point of Gauss's rule for ``t**m * exp(-t)``, and a log weight.

    That weight is divided by the density, so the rule applies to the integrand as it stands.
    """
    rules = np.empty((LARGEST_GAUSS_SET + 1, GAUSS_POINTS, 2))
    for m in range(LARGEST_GAUSS_SET + 1):
        points, weights = special.roots_genlaguerre(GAUSS_POINTS, m)
        rules[m, :, 0] = points
        rules[m, :, 1] = np.log(weights) + points - m * np.log(points)
    return rules


@cython.final
cdef class Race:
    """The weighted sums, over the points of a quadrature rule, for one set at a time."""

    # These describe the set: its size, its odds, and a row of slopes for each member.
    cdef Py_ssize_t size
    cdef const double* odds
    cdef const double* slopes
    cdef Py_ssize_t dimension

    cdef double log_unit  # The weights are in this unit, so that they do not underflow.
    cdef double mass
    cdef double mass_of_h  # The weighted sum of the total of h.
    cdef double* first  # That of h, for each member.
    cdef double* second  # That of u * h'(u).

    # A point's direction is the sum of h times the slopes. It is taken from that of the first
    # point, so that the covariance does not cancel.
    cdef double[::1] h
    cdef double[::1] direction
    cdef double[::1] origin
    cdef double[::1] direction_sum
    cdef double[:, ::1] direction_products

    cdef double[:, :, ::1] gauss_rules

    def __init__(self, Py_ssize_t largest, Py_ssize_t dimension):
        self.gauss_rules = _gauss_rules()
        self.dimension = dimension
        self.h = np.empty(largest)
        self.direction = np.empty(dimension)
        self.origin = np.empty(dimension)
        self.direction_sum = np.empty(dimension)
        self.direction_products = np.empty((dimension, dimension))

    cdef double integrate(self, Pulse pulse) except? -1 nogil:
        """Take the sums, and return log(P)."""
        cdef double total = 0
        cdef double squares = 0
        cdef Py_ssize_t i, j
        for i in range(self.size):
            total += self.odds[i]
            squares += self.odds[i] * self.odds[i]
        self.mass = 0
        self.mass_of_h = 0
        for i in range(self.dimension):
            self.direction_sum[i] = 0
            for j in range(self.dimension):
                self.direction_products[i, j] = 0
        if self.size * squares < SMALL_ODDS:
            return self.by_two_points(total)
        if self.size * squares < MODERATE_ODDS and self.size <= LARGEST_GAUSS_SET:
            return self.by_gauss_rule(total)
        return self.by_trapezoids(total, pulse)

    cdef double by_two_points(self, double total) noexcept nogil:
        """Apply Gauss's rule for the Gamma density that the integrand nearly is.

        For a small u, ``1 - exp(-u)`` is ``u * exp(-u / 2)`` times ``1 + u**2 / 24 + ...``.
        """
        cdef double m = self.size
        cdef double rate = 1 + total / 2
        cdef double spread = sqrt(m + 2)
        cdef double point, weight
        cdef int side
        for side in range(-1, 2, 2):
            point = m + 2 + side * spread
            weight = (1 - side / spread) / 2
            self.add_point(point / rate, log(weight / rate) + point - m * log(point))
        return self.log_unit + log(self.mass) + lgamma(m + 1)

    cdef double by_gauss_rule(self, double total) noexcept nogil:
        """Do as `by_two_points` does, with more points."""
        cdef double rate = 1 + total / 2
        cdef double log_rate = log(rate)
        cdef const double* point
        cdef int i
        for i in range(GAUSS_POINTS):
            point = &self.gauss_rules[self.size, i, 0]
            self.add_point(point[0] / rate, point[1] - log_rate)
        return self.log_unit + log(self.mass)

    cdef double by_trapezoids(self, double total, Pulse pulse) except? -1 nogil:
        """Apply the trapezoid rule in log(t), in which the integrand is log-concave."""
        cdef double width = 1
        cdef double peak = self.find_peak(total, &width)
        cdef double step = FIRST_STEP * width
        # With large odds P is nearly 1, and its derivatives come from far in the left tail.
        cdef double tail = TAIL + log1p(total)
        self.add_point(exp(peak), peak)
        cdef int64_t below = self.add_tail(peak, -step, tail)
        cdef int64_t above = self.add_tail(peak, step, TAIL)

        cdef double lowest = peak - below * step
        cdef int64_t intervals = below + above
        cdef double mass, mass_of_h, log_time
        cdef int64_t i
        for _ in range(MOST_HALVINGS):
            mass = self.mass
            mass_of_h = self.mass_of_h
            for i in range(intervals):
                pulse.spend(4 * self.size)
                log_time = lowest + (i + 0.5) * step
                self.add_point(exp(log_time), log_time)
            step /= 2
            intervals *= 2
            if has_doubled(mass, self.mass) and has_doubled(mass_of_h, self.mass_of_h):
                break
        return self.log_unit + log(self.mass * step)

    cdef double find_peak(self, double total, double* width) noexcept nogil:
        """Solve ``t = 1 + sum(h)`` for log(t) by Newton's method, and give the peak's width."""
        cdef double time = max(1.0, (self.size + 1) / (1 + total / 2))
        cdef double slope, curvature, u, h
        cdef Py_ssize_t i
        for _ in range(PEAK_STEPS):
            slope = 1 - time
            curvature = time
            for i in range(self.size):
                u = time * self.odds[i]
                if u < CERTAIN:
                    h = u / expm1(u)
                    slope += h
                    curvature -= h * (1 - h - u)
            width[0] = 1 / sqrt(curvature)
            time *= 1 + slope / curvature
            if fabs(slope) * width[0] < PEAK_TOLERANCE:
                break
        return log(time)

    cdef int add_tail(self, double peak, double step, double fall) noexcept nogil:
        """Add points on one side until the integrand has fallen far enough, and count them."""
        cdef double log_time
        cdef int count
        for count in range(1, MOST_POINTS + 1):
            log_time = peak + count * step
            if not self.add_point(exp(log_time), log_time) > -fall:
                break
        return count

    cdef double add_point(self, double time, double log_weight) noexcept nogil:
        """Add a point of the rule. Returns the log of its share, relative to the first one's."""
        cdef double log_share = log_weight - time
        cdef double product = 1
        cdef double u, rung, h
        cdef Py_ssize_t i
        for i in range(self.size):
            u = time * self.odds[i]
            if u >= CERTAIN:
                self.h[i] = 0
                continue
            rung = -expm1(-u)
            self.h[i] = u * (1 - rung) / rung
            product *= rung
            if product < SMALL_PRODUCT:
                log_share += log(product)
                product = 1
        log_share += log(product)

        cdef bint is_first = self.mass == 0
        if is_first:
            self.log_unit = log_share
        cdef double share = exp(log_share - self.log_unit)
        self.mass += share
        for i in range(self.size):
            h = self.h[i]
            self.mass_of_h += share * h
            self.first[i] += share * h
            self.second[i] += share * h * (1 - h - time * self.odds[i])
        self.add_direction(share, is_first)
        return log_share - self.log_unit

    cdef void add_direction(self, double share, bint is_first) noexcept nogil:
        cdef double component
        cdef Py_ssize_t i, j
        for j in range(self.dimension):
            component = 0
            for i in range(self.size):
                component += self.h[i] * self.slopes[i * self.dimension + j]
            if is_first:
                self.origin[j] = component
            self.direction[j] = component - self.origin[j]
        for i in range(self.dimension):
            component = share * self.direction[i]
            self.direction_sum[i] += component
            for j in range(self.dimension):
                self.direction_products[i, j] += component * self.direction[j]

    cdef void finish(self, double[:, ::1] covariance) noexcept nogil:
        """Turn the sums into means, and add the covariance of the directions."""
        cdef double scale = 1 / self.mass
        cdef double mean
        cdef Py_ssize_t i, j
        for i in range(self.size):
            self.first[i] *= scale
            self.second[i] *= scale
        for i in range(self.dimension):
            mean = self.direction_sum[i] * scale
            for j in range(self.dimension):
                covariance[i, j] += scale * (
                    self.direction_products[i, j] - mean * self.direction_sum[j]
                )


cdef inline bint has_doubled(double before, double after) noexcept nogil:
    """Whether twice the points gave twice the sum. A sum that is not a number ends the work too."""
    return not fabs(after - 2 * before) > AGREEMENT * after


def race_integrals(*, const double[::1] odds, const int64_t[::1] offsets, slopes):
    """Integrate for each set, whose members are ``offsets[k]:offsets[k + 1]``.

    ``slopes`` has a row for each member, with the gradient of its log(x) in some parameters.
    Returns log(P) for each set; the means of h and of ``u * h'(u)`` for each member; and the
    covariance of the sum of h times the slopes, summed over the sets.
    """
    cdef Py_ssize_t dimension = slopes.shape[1]
    # One more entry gives the slopes an address even if there are none.
    cdef const double[::1] flat_slopes = np.append(slopes, 0.0)
    cdef double[::1] log_probabilities = np.empty(offsets.shape[0] - 1)
    cdef double[::1] first = np.zeros(odds.shape[0])
    cdef double[::1] second = np.zeros(odds.shape[0])
    cdef double[:, ::1] covariance = np.zeros((dimension, dimension))
    cdef Race race = Race(largest=np.diff(offsets).max(initial=0), dimension=dimension)
    cdef Pulse pulse = Pulse()
    cdef int64_t k, start
    with nogil:
        for k in range(offsets.shape[0] - 1):
            start = offsets[k]
            race.size = offsets[k + 1] - start
            race.odds = &odds[start]
            race.slopes = &flat_slopes[start * dimension]
            race.first = &first[start]
            race.second = &second[start]
            pulse.spend(8 * race.size + dimension * dimension)
            log_probabilities[k] = race.integrate(pulse)
            race.finish(covariance)
    return (
        np.asarray(log_probabilities),
        np.asarray(first),
        np.asarray(second),
        np.asarray(covariance),
    )
