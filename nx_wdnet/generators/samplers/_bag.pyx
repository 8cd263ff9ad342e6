"""A bag of tickets: O(1) expected per draw, for scores that never fall.

A node holds ``ceil(score * scale)`` tickets. A draw takes a ticket uniformly and keeps its node
with probability ``score * scale / tickets``, so the result is exactly in proportion to the score.
With whole scores nothing is rejected, and this is the urn of Wan, Wang, Davis and Resnick (2017).
A gain only appends tickets. When the mean score has moved by a constant factor, the bag is filled
afresh at a new scale, so that it always has a few tickets per node and most draws are kept.

A draw would wait twice on memory, for the ticket and then for the node. So positions are drawn
ahead, uniformly below a horizon a little past the end of the bag, and prefetched; one that is
still past the end when its turn comes is one more rejection. Nothing depends on a position before
its turn, so this changes no probability.

A masked node keeps its tickets and is always rejected. If masked nodes hold nearly all of them, a
draw gives up and scans the scores; if that, or rejection, gets costly, a tree takes over for good.
"""

cimport cython
from libc.math cimport frexp, ldexp
from libc.stdint cimport int32_t, int64_t

from nx_wdnet._util._portable cimport prefetch
from nx_wdnet._util._pulse cimport Pulse
from nx_wdnet._util._random cimport Random, below, uniform
from nx_wdnet.generators.samplers._base cimport NO_NODE, NodeTable, Sampler
from nx_wdnet.generators.samplers._tree cimport TreeSampler

import numpy as np


cdef enum:
    AHEAD = 16  # positions drawn ahead
    MOST_PER_NODE = 7  # tickets, on average; a fresh bag has 1.5 to 4
    SPARE = 256  # tickets on top of that, so that a small bag is not refilled often
    BURST = 4  # tickets written at once, whether needed or not
    MOST_TRIES = 64
    FAIR_TRIES = 6  # per draw; with more than this the tree is faster


cdef inline int64_t round_up(double x) noexcept nogil:
    cdef int64_t whole = <int64_t>x
    return whole + (whole < x)


@cython.final
cdef class BagSampler(Sampler):
    """See the module's description."""

    cdef int32_t[::1] tickets
    cdef int64_t count, horizon, debt
    cdef int64_t positions[AHEAD]
    cdef unsigned int turn
    cdef double scale
    cdef bint stale
    cdef TreeSampler tree

    bytes_per_node = 4 * MOST_PER_NODE

    @property
    def handed_over(self):
        """Whether the tree has taken over."""
        return self.tree is not None

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef int64_t most = MOST_PER_NODE * <int64_t>table.capacity + SPARE
        self.tickets = np.empty(most + most // 16 + 2 * BURST, dtype=np.int32)
        self.stale = True
        return Sampler.attach(self, table, pulse)

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        cdef int64_t most = MOST_PER_NODE * <int64_t>self.size + SPARE, more
        if self.tree is not None:
            return self.tree.on_update(node, old, new)
        if self.stale or new < old or new * self.scale > most:  # pow may dip by a rounding error
            self.stale = True
            return 0
        more = round_up(new * self.scale) - round_up(old * self.scale)
        if self.count + more > most:
            self.stale = True
        else:
            self.append(node, more)
        return 0

    cdef inline void append(self, int32_t node, int64_t more) noexcept nogil:
        cdef int32_t* end = &self.tickets[self.count]
        cdef int64_t i
        for i in range(BURST):  # a fixed length is a branch that the CPU can predict
            end[i] = node
        for i in range(BURST, more):
            end[i] = node
        self.count += more

    cdef inline bint needs_refill(self) noexcept nogil:
        return self.stale or 0 < self.rough_total * self.scale < self.size

    cdef int refill(self) except -1 nogil:
        cdef double total = 0
        cdef int32_t node
        cdef int exponent
        for node in range(self.size):
            total += self.score(node)
        frexp(total / max(self.size, 1) / 1.5, &exponent)
        self.scale = ldexp(1, min(1 - exponent, 1022))  # a power of 2: products are exact
        self.count = self.horizon = 0
        for node in range(self.size):
            self.append(node, round_up(self.score(node) * self.scale))
            self.pulse.spend(1)
        self.rough_total = total
        self.stale = False
        if 0 < total * self.scale < self.size:  # scores so small that no scale will do
            self.hand_over()
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        # Only updates call for a refill, so this is the first mask since, and the only one.
        if self.tree is None and self.needs_refill():
            self.table.scores[node * self.table.stride] = old
            self.refill()
            self.table.scores[node * self.table.stride] = new
        return 0 if self.tree is None else self.tree.on_update(node, old, new)

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef int32_t node
        cdef int64_t position
        cdef double share
        cdef int _attempt
        if self.tree is None:
            if self.needs_refill():
                self.refill()
            elif self.debt > 4096 + 2 * <int64_t>self.size:  # about the price of a tree
                self.hand_over()
        if self.tree is not None:
            return self.tree.draw(random)
        if self.count == 0:
            return NO_NODE
        if self.count > self.horizon:
            self.look_ahead(random)
        self.debt = max(self.debt - FAIR_TRIES, 0)
        for _attempt in range(MOST_TRIES):
            self.debt += 1
            position = self.next_position(random)
            if position < self.count:
                node = self.tickets[position]
                share = self.score(node) * self.scale
                if uniform(random) * round_up(share) < share:
                    return node
        self.debt += self.size // 2
        return self.scan(random)

    cdef void look_ahead(self, Random* random) noexcept nogil:
        cdef int i
        self.horizon = self.count + self.count // 16 + BURST
        for i in range(AHEAD):
            self.positions[i] = below(random, self.horizon)

    cdef inline int64_t next_position(self, Random* random) noexcept nogil:
        cdef int64_t position = self.positions[self.turn]
        cdef int64_t halfway = self.positions[(self.turn + AHEAD // 2) % AHEAD]
        cdef int32_t node
        self.positions[self.turn] = below(random, self.horizon)
        prefetch(&self.tickets[self.positions[self.turn]])
        self.turn = (self.turn + 1) % AHEAD
        if halfway < self.count:
            node = self.tickets[halfway]
            prefetch(self.table.scores + node * self.table.stride)
            if self.table.fitness != NULL:
                prefetch(self.table.fitness + node)
            if self.table.groups != NULL:
                prefetch(self.table.groups + node)
        return position

    cdef int hand_over(self) except -1 nogil:
        cdef int32_t node
        with gil:
            self.tickets = np.empty(0, dtype=np.int32)
            self.tree = TreeSampler()
            self.tree.attach(self.table, self.pulse)
        for node in range(self.size):
            self.tree.on_update(node, 0, self.score(node))
            self.pulse.spend(1)
        return 0
