# The scores of the old nodes, which _scores.pyx describes.

cimport cython
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse


cdef enum:
    # The parameters, in the order of all derivatives. Those in the aging's scale and in the
    # affinity are by their logarithms.
    DELTA, POWER, AGING, SCALE, AFFINITY, SELECTIVITY, CITERS, REFERENCES, NUM_PARAMETERS


cdef enum:
    OF_SCORE = 5  # The score depends on so many of the first parameters.
    OF_SHARE = 6  # A share of a list depends on the selectivity too.


cdef enum:
    # The second derivatives of a log score that are not 0.
    DELTA_DELTA, DELTA_POWER, POWER_POWER, AGING_SCALE, SCALE_SCALE, NUM_CURVATURES


cdef struct LogScore:
    int64_t stamp
    double value
    double slope[OF_SCORE]
    double curvature[NUM_CURVATURES]
    double lasting  # The part of the value that only a new link changes.


cdef struct ListTotal:
    int64_t stamp
    double level  # The greatest log score in the list.
    double total  # Of exp(selectivity * (log score - level)), which weighs the moments below.
    # These are of the vector that has the slopes of the log score, and then log score - level.
    double mean[OF_SHARE]
    double covariance[OF_SHARE][OF_SHARE]
    double mean_curvature[NUM_CURVATURES]


@cython.final
cdef class Scores:
    cdef double delta, power, aging, aging_scale, log_affinity, selectivity
    cdef bint is_power_law, differentiates
    cdef const int32_t[::1] ends, kinds, neighbours
    cdef const int64_t[::1] end_period, first_neighbour
    cdef const double[::1] strength_after, births, log_fitness
    cdef int64_t ends_seen
    cdef int32_t[::1] citers_seen
    cdef int64_t stamp, period
    cdef int32_t kind
    cdef double now
    cdef LogScore* log_scores
    cdef ListTotal* totals
    cdef object memory
    cdef Pulse pulse

    cdef void set_strength(self, int32_t node, double strength) noexcept nogil
    cdef bint is_view_of(self, int64_t period, int32_t kind) noexcept nogil
    cdef int move_to(self, int64_t period, int32_t kind, double now) except -1 nogil
    cdef const LogScore* of_node(self, int32_t node) noexcept nogil
    cdef int64_t list_size(self, int32_t node, bint of_references) noexcept nogil
    cdef const ListTotal* of_list(self, int32_t node, bint of_references) except NULL nogil
    cdef int add_shares(
        self, int32_t node, bint of_references, double factor, double* out
    ) except -1 nogil
