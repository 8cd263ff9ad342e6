"""Replay the ends of edges in order of time, keeping running sums."""

from libc.math cimport NAN, exp, expm1
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._pulse cimport Pulse

cimport cython

import numpy as np

from nx_wdnet._util._pages import aligned_zeros


cdef extern from "rate_loops.h" nogil:
    void wd_fade(double* sums, const double* decays, int size)
    void wd_add(double* sums, const double* decays, double term, int size)
    double wd_dot(const double* first, const double* second, int size)

cdef enum:
    SLOTS = 64  # Small whole ages recur where time counts steps, so each has a slot of its own.
    DOUBLES_PER_CACHE_LINE = 8


cdef aligned_rows(Py_ssize_t rows, Py_ssize_t size):
    """Rows of at least ``size`` zeros, which start on cache lines, where vectors load fastest."""
    cdef Py_ssize_t width = DOUBLES_PER_CACHE_LINE * (size // DOUBLES_PER_CACHE_LINE + 1)
    return aligned_zeros(rows * width).reshape(rows, width)


cdef aligned_mixtures(fading):
    """The mixtures of a fading, in such rows."""
    rows, size = fading.mixtures.shape
    mixtures = aligned_rows(rows, size)
    mixtures[:, :size] = fading.mixtures
    return mixtures


def strengths_before(
    const int32_t[::1] ends,
    const double[::1] weights,
    const int64_t[::1] period,
    Py_ssize_t nodes,
):
    """For each end, the strength of its node just before it, and that before its period."""
    cdef double[::1] strength = np.zeros(nodes)
    cdef double[::1] frozen_strength = np.zeros(nodes)
    cdef double[::1] before_end = np.empty(ends.shape[0])
    cdef double[::1] before_period = np.empty(ends.shape[0])
    cdef Py_ssize_t end
    cdef Py_ssize_t frozen_ends = 0  # So many ends are counted in frozen_strength.
    cdef int32_t node
    cdef Pulse pulse = Pulse()
    with nogil:
        for end in range(ends.shape[0]):
            pulse.spend(2)
            while period[frozen_ends] < period[end]:
                node = ends[frozen_ends]
                frozen_strength[node] = strength[node]
                frozen_ends += 1
            node = ends[end]
            before_end[end] = strength[node]
            before_period[end] = frozen_strength[node]
            strength[node] += weights[end]
    return np.asarray(before_end), np.asarray(before_period)


@cython.final
cdef class Decays:
    """``exp(-age * rates)`` at one age. Only the first ``live`` are above 0, or kept up to date."""

    cdef const double[::1] rates
    cdef bint is_ladder
    cdef double* values
    cdef int live

    # Each slot remembers the last age that it was given, with its values and their number.
    cdef double[SLOTS] age_in_slot
    cdef double[:, ::1] values_in_slot
    cdef int[SLOTS] live_in_slot

    def __init__(self, const double[::1] rates, bint is_ladder):
        self.rates = rates
        self.is_ladder = is_ladder
        self.values_in_slot = aligned_rows(SLOTS, rates.shape[0] + 1)  # A ladder fills in pairs.
        self.values = &self.values_in_slot[0, 0]
        for slot in range(SLOTS):
            self.age_in_slot[slot] = NAN

    cdef inline void set_age(self, double age) noexcept nogil:
        cdef int slot = <int>age if 0 < age < SLOTS else 0
        self.values = &self.values_in_slot[slot, 0]
        if age != self.age_in_slot[slot]:
            self.age_in_slot[slot] = age
            if self.is_ladder:
                self.live_in_slot[slot] = self.fill_decays(age)
            else:
                self.live_in_slot[slot] = self.fill(age)
        self.live = self.live_in_slot[slot]

    cdef inline int fill(self, double age) noexcept nogil:
        cdef int k
        for k in range(self.rates.shape[0]):
            if self.rates[k] == 0:
                self.values[k] = 1
            else:
                self.values[k] = exp(-age * self.rates[k])
        return self.rates.shape[0]

    cdef inline int fill_decays(self, double age) noexcept nogil:
        """After the rate 0, each rate is double the last but one, so its decay is the square."""
        cdef double small_loss = 0.3
        cdef double negligible = 1e-20
        cdef double* values = self.values
        cdef int size = self.rates.shape[0]
        cdef int k = 1
        values[0] = 1
        # Squaring a number near 1 would lose its digits, so the loss is tracked while it is small.
        cdef double odd_loss = -expm1(-age * self.rates[1])
        cdef double even_loss = -expm1(-age * self.rates[2])
        while k < size and odd_loss < small_loss:
            values[k] = 1 - odd_loss
            values[k + 1] = 1 - even_loss
            odd_loss *= 2 - odd_loss
            even_loss *= 2 - even_loss
            k += 2
        cdef double odd = 1 - odd_loss
        cdef double even = 1 - even_loss
        while k < size and odd > negligible:
            values[k] = odd
            values[k + 1] = even
            odd *= odd
            even *= even
            k += 2
        return min(k, size)

    cdef inline void set_gap(self, double gap) noexcept nogil:
        """Like `set_age`, but nothing outlasts a negative gap."""
        if gap >= 0:
            self.set_age(gap)
        else:
            self.live = 0

    cdef inline void fade(self, double* sums) noexcept nogil:
        """Multiply a sum for each rate by its decay."""
        cdef int k
        wd_fade(sums, self.values, self.live)
        for k in range(self.live, self.rates.shape[0]):
            sums[k] = 0

    cdef inline void add(self, double term, double* sums) noexcept nogil:
        """Add a term of this age to a sum for each rate."""
        wd_add(sums, self.values, term, self.live)


def decayed_sums(
    *,
    const double[::1] gaps,
    births,
    ends,
    const double[::1] birth_terms,
    const double[:, ::1] end_terms,
    fading,
    const int64_t[::1] columns,
):
    """Running sums of terms that fade with age, read at a series of moments.

    Moment q comes ``gaps[q]`` after the last, or starts afresh if that is negative. It brings some
    births and ends. Entry [row, d, q] of the result is the sum of their terms so far, each times
    ``fading.mixtures[d] @ exp(-age * fading.rates)``. Row 0 is of the births, and the further rows
    are those of ``end_terms``. Only the first ``columns[row]`` values of d are filled in.
    """
    cdef const int64_t[::1] birth_offsets = births.offsets
    cdef const double[::1] birth_ages = births.ages
    cdef const int64_t[::1] end_offsets = ends.offsets
    cdef const double[::1] end_ages = ends.ages
    cdef const double[:, ::1] mixtures = aligned_mixtures(fading)
    cdef int size = len(fading.rates)
    cdef int rows = 1 + end_terms.shape[0]
    cdef double[:, :, ::1] result = np.zeros((rows, mixtures.shape[0], gaps.shape[0]))
    # An exponential fades by one factor whatever its age, so one sum for each rate is enough.
    cdef double[:, ::1] sums = aligned_rows(rows, size)
    # The age of a birth is often the gap, so the two share their decays.
    cdef Decays recent = Decays(fading.rates, fading.is_ladder)
    cdef Decays of_end = Decays(fading.rates, fading.is_ladder)
    cdef int64_t moment, i, d
    cdef int row
    cdef Pulse pulse = Pulse()
    with nogil:
        for moment in range(gaps.shape[0]):
            pulse.spend(1 + size // 4)
            recent.set_gap(gaps[moment])
            for row in range(rows):
                recent.fade(&sums[row, 0])

            for i in range(birth_offsets[moment], birth_offsets[moment + 1]):
                pulse.spend(1 + size // 4)
                recent.set_age(birth_ages[i])
                recent.add(birth_terms[i], &sums[0, 0])
            for i in range(end_offsets[moment], end_offsets[moment + 1]):
                pulse.spend(1 + size // 4)
                of_end.set_age(end_ages[i])
                for row in range(1, rows):
                    of_end.add(end_terms[row - 1, i], &sums[row, 0])

            for row in range(rows):
                for d in range(columns[row]):
                    result[row, d, moment] = wd_dot(&sums[row, 0], &mixtures[d, 0], size)
    return np.asarray(result)


def future_sums(*, const double[::1] gaps, changes, const double[::1] weights, fading):
    """The transpose of `decayed_sums`, for its births or its ends.

    Entry [d, i] is a sum over the moments that see change i, of the moment's weight times
    ``fading.mixtures[d] @ exp(-age * fading.rates)`` at the age that its node has then.
    """
    cdef const int64_t[::1] offsets = changes.offsets
    cdef const double[::1] ages = changes.ages
    cdef const double[:, ::1] mixtures = fading.mixtures
    cdef int size = mixtures.shape[1]
    cdef double[:, ::1] result = np.empty((mixtures.shape[0], ages.shape[0]))
    cdef double[::1] sums = np.zeros(size)
    cdef double[::1] aged_sums = np.empty(size)
    cdef Decays of_gap = Decays(fading.rates, fading.is_ladder)
    cdef Decays of_change = Decays(fading.rates, fading.is_ladder)
    cdef int64_t moment, i, d
    cdef int k
    cdef Pulse pulse = Pulse()
    with nogil:
        for moment in range(gaps.shape[0] - 1, -1, -1):
            pulse.spend(1 + size // 4)
            for k in range(size):
                sums[k] += weights[moment]
            for i in range(offsets[moment], offsets[moment + 1]):
                pulse.spend(1 + size // 4)
                of_change.set_age(ages[i])
                for k in range(of_change.live):
                    aged_sums[k] = sums[k] * of_change.values[k]
                for d in range(mixtures.shape[0]):
                    result[d, i] = wd_dot(&aged_sums[0], &mixtures[d, 0], of_change.live)
            of_gap.set_gap(gaps[moment])
            of_gap.fade(&sums[0])
    return np.asarray(result)
