"""What every chain of swaps has: a wiring, random numbers, and a way to a simple graph."""

from libc.stdint cimport int64_t, uint64_t

from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport below, seed_random
from nx_wdnet.nulls.swaps._wiring cimport EndPair, Swap, Wiring, is_one_edge, keeps_wiring


cdef enum:
    SWEEPS_PER_SETBACK = 100  # A repair lets the defects grow at most about once in this many.


cdef class SwapChain:
    """A Markov chain that changes a `Wiring` in place. A subclass adds the moves of its law."""

    def __init__(self, Wiring wiring not None, const uint64_t[::1] seed):
        self.wiring = wiring
        self.pulse = Pulse()
        seed_random(&self.random, &seed[0])

    def repair(self, int64_t attempts, *, int64_t[:, ::1] history=None):
        """Try swaps until no defect is left, whatever the law, and return how many were made.

        A swap may move a defect, and now and then add one, so there is no dead end. Each swap
        writes its two ends to a row of ``history``.
        """
        cdef int64_t made = 0
        cdef int64_t _
        cdef bint keeps_history = history is not None
        cdef EndPair pair
        with nogil:
            for _ in range(attempts):
                if self.wiring.defects == 0:
                    break
                self.pulse.spend(8)
                pair = self.wiring.draw_pair(&self.random)
                if not try_repair(self, pair):
                    continue
                if keeps_history:
                    history[made, 0] = pair.first
                    history[made, 1] = pair.second
                made += 1
        return made


cdef inline bint try_repair(SwapChain chain, EndPair pair) noexcept nogil:
    """Make a swap that adds no defect or, very rarely, one that does."""
    cdef Swap swap = chain.wiring.swap_of(pair)
    cdef int64_t defects_before = chain.wiring.defects
    if is_one_edge(pair) or keeps_wiring(swap):
        return False
    chain.wiring.register_swap(swap)
    if chain.wiring.defects > defects_before:
        if below(&chain.random, SWEEPS_PER_SETBACK * chain.wiring.num_edges) != 0:
            chain.wiring.unregister_swap(swap)
            return False
    chain.wiring.exchange(pair.first, pair.second)
    return True
