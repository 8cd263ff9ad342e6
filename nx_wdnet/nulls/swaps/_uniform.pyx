"""The chain of swaps under which all wirings are equally likely."""

cimport cython
from libc.stdint cimport int64_t

from nx_wdnet.nulls.swaps._chain cimport SwapChain
from nx_wdnet.nulls.swaps._wiring cimport NO_END, EndPair, Swap, Wiring, is_one_edge, keeps_wiring


cdef enum:
    LAG = 8  # turns from one stage of an attempt to the next, in which its memory is loaded
    QUEUE_SIZE = 32  # a power of two above 2 * LAG


cdef inline int64_t slot(int64_t attempt) noexcept nogil:
    """Return an attempt's place in the circular queue."""
    return attempt & (QUEUE_SIZE - 1)


cdef inline bint try_move(Wiring wiring, EndPair pair) noexcept nogil:
    """Swap two edges or reverse their triangle, and say whether the wiring changed."""
    cdef Swap swap = wiring.swap_of(pair)
    if is_one_edge(pair):
        return False
    if keeps_wiring(swap):
        # The exchange still counts, because the two edges' attributes change places.
        wiring.exchange(pair.first, pair.second)
        return False
    cdef int64_t closing = wiring.closing_end(swap)
    if closing != NO_END and wiring.has_direction(pair.first):
        wiring.reverse_triangle(pair, closing)
        return True
    return wiring.swap_if_allowed(pair, swap)


@cython.final
cdef class UniformChain(SwapChain):
    """A chain that makes every move that is allowed.

    A move is as likely to be proposed as its reverse, and one that is refused counts as a step.
    So the law is uniform: over simple graphs, or else over the matchings of edge ends.
    """

    def shuffle(self, int64_t attempts):
        """Try moves, and return how many changed the wiring.

        An attempt has three stages: its ends are drawn, its edges are loaded, and it is tried.
        Each turn takes a different attempt through each stage, so that none waits for memory.
        """
        cdef Wiring wiring = self.wiring
        cdef bint simple = wiring.simple
        cdef EndPair queue[QUEUE_SIZE]
        cdef int64_t made = 0
        cdef int64_t lag = LAG
        cdef int64_t turn, to_load, to_try
        if wiring.num_edges == 0:
            return 0
        if wiring.grouped:
            lag = 0  # A swap changes the pools, so a pair cannot be drawn ahead of its turn.
        with nogil:
            for turn in range(attempts + 2 * lag):
                self.pulse.spend(4)
                if turn < attempts:
                    queue[slot(turn)] = wiring.draw_pair(&self.random)
                    wiring.prefetch_ends(queue[slot(turn)])

                to_load = turn - lag
                if simple and 0 <= to_load < attempts:
                    wiring.prefetch_swap(wiring.swap_of(queue[slot(to_load)]))

                to_try = turn - 2 * lag
                if to_try >= 0 and try_move(wiring, queue[slot(to_try)]):
                    made += 1
        return made
