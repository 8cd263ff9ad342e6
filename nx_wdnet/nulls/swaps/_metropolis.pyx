"""The chain of swaps that favours some assortativity coefficients, by the Metropolis rule."""

cimport cython
from libc.math cimport exp
from libc.stdint cimport int64_t

from nx_wdnet._util._random cimport uniform
from nx_wdnet.nulls.swaps._chain cimport SwapChain
from nx_wdnet.nulls.swaps._wiring cimport (
    NO_END,
    EdgeEnd,
    EndPair,
    Swap,
    is_one_edge,
    keeps_wiring,
    opposite,
    source_end,
    target_end,
)

import numpy as np


cdef enum:
    COEFFICIENTS = 4
    NO_QUOTA = -1
    # This many pairs are drawn and prefetched together, as they do not depend on the state.
    # The graph that a seed gives depends on the number.
    BATCH = 32


cdef struct Effect:
    # What a move would change.
    double gains[COEFFICIENTS]  # in each coefficient times the number of edges
    double log_mixing_ratio  # in the logarithm of the graph's weight under a given mixing


cdef inline void clear(Effect* effect) noexcept nogil:
    cdef int k
    for k in range(COEFFICIENTS):
        effect.gains[k] = 0
    effect.log_mixing_ratio = 0


@cython.final
cdef class MetropolisChain(SwapChain):
    """A chain that makes a move with probability ``min(1, new weight / old weight)``.

    The wiring must have degree classes. Coefficient k is the mean over the edges of
    ``source_features[source's class, k // 2] * target_features[target's class, k % 2]``.

    Given ``log_mixing``, a graph's weight is the product of the mixing's entries over its edges.
    Otherwise `steer` sets the weight. Call `coefficients` before the first sweep, and again after
    a `repair`, which does not keep them up to date.
    """

    cdef const double[:, ::1] source_features
    cdef const double[:, ::1] target_features
    cdef double values[COEFFICIENTS]  # the coefficients of the present graph

    cdef bint follows_mixing
    cdef const double[:, ::1] log_mixing

    # These are the arguments of `steer`.
    cdef double tilt[COEFFICIENTS]
    cdef double low[COEFFICIENTS]
    cdef double high[COEFFICIENTS]
    cdef double stiffness

    # These serve `count_visits`.
    cdef bint counts_visits
    cdef double visit_low[COEFFICIENTS]
    cdef double visit_high[COEFFICIENTS]
    cdef readonly int64_t visits  # how many attempts of the last sweep ended in a visit

    def __init__(self, wiring, seed, *, source_features, target_features, log_mixing=None):
        SwapChain.__init__(self, wiring, seed)
        self.source_features = source_features
        self.target_features = target_features
        self.follows_mixing = log_mixing is not None
        self.log_mixing = log_mixing

    def coefficients(self):
        """Return the four coefficients, summed afresh so that no rounding builds up."""
        cdef int64_t edge, row, column
        cdef int k
        cdef double sums[COEFFICIENTS]
        sums[:] = [0, 0, 0, 0]
        with nogil:
            for edge in range(self.wiring.num_edges):
                row = self.wiring.ends[source_end(edge)].kind
                column = self.wiring.ends[target_end(edge)].kind
                for k in range(COEFFICIENTS):
                    sums[k] += (
                        self.source_features[row, k // 2] * self.target_features[column, k % 2]
                    )
            for k in range(COEFFICIENTS):
                self.values[k] = sums[k] / self.wiring.num_edges
        return np.array(self.values)

    def steer(self, *, tilt, low, high, double stiffness):
        """Give each graph the weight ``exp(edges * (tilt @ r - stiffness * miss @ miss / 2))``.

        Here r are its coefficients, and miss is how far they are outside ``[low, high]``.
        """
        self.tilt = tilt
        self.low = low
        self.high = high
        self.stiffness = stiffness

    def count_visits(self, *, low, high):
        """Count as a visit each later attempt that leaves all coefficients in ``[low, high]``."""
        self.visit_low = low
        self.visit_high = high
        self.counts_visits = True

    def sweep(self, int64_t attempts, *, int64_t[:, ::1] history=None, quota=None):
        """Try moves, and return how many swaps were made.

        Each swap writes its two ends to a row of ``history``. A reversed triangle is two swaps, so
        that needs two rows for each attempt. The sweep ends early if its visits reach ``quota``.
        """
        cdef EndPair batch[BATCH]
        cdef int64_t attempts_left = attempts
        cdef int64_t made = 0
        cdef int64_t visits = 0
        cdef int64_t most_visits = NO_QUOTA if quota is None else quota
        cdef int64_t size, i, closing
        cdef bint keeps_history = history is not None
        cdef bint is_visiting = self.is_visiting()
        cdef EndPair pair
        cdef Swap swap
        with nogil:
            while attempts_left > 0 and visits != most_visits:
                size = min(attempts_left, BATCH)
                attempts_left -= size
                self.pulse.spend(4 * size)
                for i in range(size):
                    batch[i] = self.wiring.draw_pair(&self.random)
                    self.wiring.prefetch_ends(batch[i])

                for i in range(size):
                    pair = batch[i]
                    swap = self.wiring.swap_of(pair)
                    closing = self.wiring.closing_end(swap)
                    if closing != NO_END:
                        if self.try_reversal(pair, closing):
                            if keeps_history:
                                history[made, 0] = pair.first
                                history[made, 1] = pair.second
                                history[made + 1, 0] = pair.second
                                history[made + 1, 1] = closing
                            made += 2
                            is_visiting = self.is_visiting()
                    elif self.try_swap(pair, swap):
                        if keeps_history:
                            history[made, 0] = pair.first
                            history[made, 1] = pair.second
                        made += 1
                        is_visiting = self.is_visiting()
                    if is_visiting:
                        visits += 1
                        if visits == most_visits:
                            break
        self.visits = visits
        return made

    cdef inline bint try_swap(self, EndPair pair, Swap swap) noexcept nogil:
        """Make the swap if the Metropolis rule and the wiring both allow it."""
        cdef Effect effect
        if is_one_edge(pair) or keeps_wiring(swap):
            return False
        cdef EdgeEnd a = self.wiring.ends[opposite(pair.first)]
        cdef EdgeEnd b = self.wiring.ends[pair.first]
        cdef EdgeEnd c = self.wiring.ends[opposite(pair.second)]
        cdef EdgeEnd d = self.wiring.ends[pair.second]
        clear(&effect)
        self.add_swap(&effect, a, b, c, d)
        if not self.accepts(&effect):
            return False
        if not self.wiring.swap_if_allowed(pair, swap):
            return False
        self.update_values(&effect)
        return True

    cdef bint try_reversal(self, EndPair pair, int64_t closing) noexcept nogil:
        """Reverse the triangle a -> b -> d -> a if the Metropolis rule allows it."""
        cdef Effect effect
        # A node's class as a source differs in number from its class as a target.
        cdef EdgeEnd from_a = self.wiring.ends[opposite(pair.first)]
        cdef EdgeEnd to_b = self.wiring.ends[pair.first]
        cdef EdgeEnd from_b = self.wiring.ends[opposite(pair.second)]
        cdef EdgeEnd to_d = self.wiring.ends[pair.second]
        cdef EdgeEnd from_d = self.wiring.ends[opposite(closing)]
        cdef EdgeEnd to_a = self.wiring.ends[closing]
        # A reversal comes to two swaps. The first makes a loop at b, and the second undoes it.
        clear(&effect)
        self.add_swap(&effect, from_a, to_b, from_b, to_d)
        self.add_swap(&effect, from_b, to_b, from_d, to_a)
        if not self.accepts(&effect):
            return False
        self.wiring.reverse_triangle(pair, closing)
        self.update_values(&effect)
        return True

    cdef inline void add_swap(
        self, Effect* effect, EdgeEnd a, EdgeEnd b, EdgeEnd c, EdgeEnd d
    ) noexcept nogil:
        """Add the effect of turning (a -> b, c -> d) into (a -> d, c -> b)."""
        cdef double x_gap, y_gap, log_new, log_old
        cdef int k
        for k in range(COEFFICIENTS):
            # The gain x_a y_d + x_c y_b - x_a y_b - x_c y_d is (x_a - x_c) (y_d - y_b).
            x_gap = self.source_features[a.kind, k // 2] - self.source_features[c.kind, k // 2]
            y_gap = self.target_features[d.kind, k % 2] - self.target_features[b.kind, k % 2]
            effect.gains[k] += x_gap * y_gap
        if self.follows_mixing:
            log_new = self.log_mixing[a.kind, d.kind] + self.log_mixing[c.kind, b.kind]
            log_old = self.log_mixing[a.kind, b.kind] + self.log_mixing[c.kind, d.kind]
            effect.log_mixing_ratio += log_new - log_old

    cdef inline bint accepts(self, const Effect* effect) noexcept nogil:
        """Apply the Metropolis rule, which draws a number only if the weight would fall."""
        cdef double log_ratio
        if self.follows_mixing:
            log_ratio = effect.log_mixing_ratio
        else:
            log_ratio = self.steered_log_ratio(effect)
        if log_ratio < 0:
            return uniform(&self.random) < exp(log_ratio)
        return True

    cdef inline double steered_log_ratio(self, const Effect* effect) noexcept nogil:
        """Return the change in the logarithm of the weight that `steer` describes."""
        cdef int64_t num_edges = self.wiring.num_edges
        cdef double log_ratio = 0
        cdef double before, after
        cdef int k
        for k in range(COEFFICIENTS):
            before = self.miss(k, self.values[k])
            after = self.miss(k, self.values[k] + effect.gains[k] / num_edges)
            log_ratio += self.tilt[k] * effect.gains[k]
            log_ratio -= self.stiffness * num_edges * (after * after - before * before) / 2
        return log_ratio

    cdef inline double miss(self, int k, double value) noexcept nogil:
        """Return the signed distance of a value of coefficient k from its interval."""
        return value - min(max(value, self.low[k]), self.high[k])

    cdef inline void update_values(self, const Effect* effect) noexcept nogil:
        cdef int k
        for k in range(COEFFICIENTS):
            self.values[k] += effect.gains[k] / self.wiring.num_edges

    cdef inline bint is_visiting(self) noexcept nogil:
        cdef int k
        if not self.counts_visits:
            return False
        for k in range(COEFFICIENTS):
            if not self.visit_low[k] <= self.values[k] <= self.visit_high[k]:
                return False
        return True
