"""A bag of tickets: O(1) expected per draw, for scores that never fall.

A node's share is ``score * scale``, and it holds ``floor(share) + 1`` tickets, or none if its
score is 0. A try takes a ticket uniformly and keeps its node with probability ``share / tickets``,
so the result is exactly in proportion to the score. This extends the urn of Wan, Wang, Davis and
Resnick (2017) from whole scores to any. A gain only appends tickets. When the mean score has moved
by a constant factor the bag is filled afresh at a new scale, so that it always has a few tickets
per node and most tries succeed.

A try would wait twice on memory, for the ticket and then for the node. So positions are drawn in
batches, uniformly below a horizon a little past the end of the bag, and prefetched; one that is
still past the end when its turn comes is one more rejection. Nothing depends on a position before
its turn, so this changes no probability.

Under a superlinear preference one hub holds nearly all the score. It is kept out of the bag, and
each try starts with a coin between its share and the horizon.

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
    BATCH = 64  # positions drawn ahead
    MOST_PER_NODE = 6  # tickets, on average; a fresh bag has 2 to 5
    SPARE = 256  # tickets on top of that, so that a small bag is not refilled often
    BURST = 8  # tickets written at once, whether needed or not
    MOST_TRIES = 64


# The scale is this times a power of 2, so that a whole score falls just short of a whole share
# and wastes no ticket.
cdef double NEARLY_ONE = 1 - 1e-9


@cython.final
cdef class BagSampler(Sampler):
    """See the module's description."""

    cdef object memory
    cdef int32_t* tickets
    cdef int64_t count  # of tickets
    cdef double scale
    cdef double shares  # their sum, without the hub's
    cdef double limit  # a count that calls for a refill; -1 once one is due
    cdef bint stale  # the tickets lag behind the scores
    cdef int32_t hub
    cdef int64_t horizon
    cdef int64_t positions[BATCH]
    cdef int unused  # positions; 0 whenever the next try cannot simply take one
    cdef int64_t debt  # rejections and scanning beyond what a tree would have cost
    cdef TreeSampler tree

    bytes_per_node = 4 * MOST_PER_NODE

    @property
    def handed_over(self):
        """Whether the tree has taken over."""
        return self.tree is not None

    cdef int attach(self, NodeTable table, Pulse pulse) except -1:
        cdef int64_t most = MOST_PER_NODE * <int64_t>table.capacity + SPARE
        cdef int32_t[::1] tickets = np.empty(most + most // 64 + 2 * BATCH, dtype=np.int32)
        self.memory, self.tickets = tickets, &tickets[0]
        self.limit, self.stale, self.hub = -1, True, NO_NODE
        return Sampler.attach(self, table, pulse)

    cdef int on_update(self, int32_t node, double old, double new) except -1 nogil:
        cdef double gain = (new - old) * self.scale
        if node == self.hub:
            return 0
        if new <= old or self.count + gain >= self.limit:
            if new == old:
                return 0
            # A refill also mends a fall, which a rounding error in pow can cause.
            self.limit, self.stale, self.unused = -1, self.tree is None, 0
            return 0 if self.tree is None else self.tree.on_update(node, old, new)
        self.shares += gain
        self.append(node, <int64_t>(new * self.scale) - <int64_t>(old * self.scale) + (old <= 0))
        if self.count > self.horizon:
            self.unused = 0
        return 0

    cdef int on_mask(self, int32_t node, double old, double new) except -1 nogil:
        if self.stale:  # only an update makes it so, and then no other node is masked
            self.table.scores[node * self.table.stride] = old
            self.refill()
            self.table.scores[node * self.table.stride] = new
        return 0 if self.tree is None else self.tree.on_mask(node, old, new)

    cdef int32_t draw(self, Random* random) except -2 nogil:
        cdef int32_t node
        cdef int64_t position
        cdef double share, coin
        cdef int _attempt
        for _attempt in range(MOST_TRIES):
            if self.unused == 0:
                if self.tree is None:
                    self.review()
                if self.tree is not None:
                    return self.tree.draw(random)
                if self.count == 0:
                    return self.hub if self.hub != NO_NODE and self.score(self.hub) else NO_NODE
                self.look_ahead(random)
            if self.hub != NO_NODE:
                coin = uniform(random)
                if coin * self.horizon < (1 - coin) * (self.score(self.hub) * self.scale):
                    return self.hub
            self.unused -= 1
            position = self.positions[self.unused]
            if position < self.count:
                node = self.tickets[position]
                share = self.score(node) * self.scale
                if uniform(random) * (<int64_t>share + 1) < share:
                    return node
            self.debt += 1
        self.debt += self.size // 2
        return self.scan(random)

    cdef inline void append(self, int32_t node, int64_t more) noexcept nogil:
        cdef int32_t* end = self.tickets + self.count
        cdef int64_t i
        for i in range(BURST):  # a fixed length is a branch that the CPU can predict
            end[i] = node
        for i in range(BURST, more):
            end[i] = node
        self.count += more

    cdef int review(self) except -1 nogil:
        """Between batches: see whether the bag is still fit to draw from."""
        if self.stale:
            return self.refill()
        if self.debt > 4096 + 2 * <int64_t>self.size:  # about the price of building a tree
            return self.hand_over()
        if self.count > 1.55 * self.shares:  # too many tries would fail
            self.limit = -1
        elif self.limit >= 0:
            self.limit = MOST_PER_NODE * <int64_t>self.size + SPARE
        return 0

    cdef int refill(self) except -1 nogil:
        cdef double top = 0, total = 0, score
        cdef int32_t node
        cdef int exponent
        for node in range(self.size):
            score = self.score(node)
            total += min(score, top)  # of all but the top one
            if score > top:
                top, self.hub = score, node
        if top <= total:
            total, self.hub = total + top, NO_NODE
        frexp(total / max(self.size, 1), &exponent)
        self.scale = ldexp(NEARLY_ONE, min(2 - exponent, 1022))
        self.shares, self.count, self.horizon, self.stale = total * self.scale, 0, 0, False
        if 0 < self.shares < 1.9 * self.size:  # scores so small that no scale will do
            return self.hand_over()
        for node in range(self.size):
            if node != self.hub and self.score(node) > 0:
                self.append(node, <int64_t>(self.score(node) * self.scale) + 1)
            self.pulse.spend(1)
        self.limit = MOST_PER_NODE * <int64_t>self.size + SPARE
        return 0

    cdef void look_ahead(self, Random* random) noexcept nogil:
        # Prefetches in a tight loop overlap their misses in the TLB. One to a draw, they do not.
        cdef NodeTable table = self.table
        cdef Random local = random[0]
        cdef int i, size = min(BATCH, 4 + self.count // 32)
        cdef int32_t node
        self.horizon = self.count + self.count // 64 + 2 * size
        for i in range(size):
            self.positions[i] = below(&local, self.horizon)
            prefetch(self.tickets + self.positions[i])
        for i in range(size):
            if self.positions[i] < self.count:
                node = self.tickets[self.positions[i]]
                prefetch(table.scores + node * table.stride)
                if table.fitness != NULL:
                    prefetch(table.fitness + node)
                if table.groups != NULL:
                    prefetch(table.groups + node)
        random[0], self.unused = local, size
        self.debt = max(self.debt - size * 5 // 6, 0)  # a tree's draw costs about six tries

    cdef int hand_over(self) except -1 nogil:
        cdef int32_t node
        with gil:
            self.memory, self.tickets, self.hub = None, NULL, NO_NODE
            self.limit, self.unused = -1, 0
            self.tree = TreeSampler()
            self.tree.attach(self.table, self.pulse)
        for node in range(self.size):
            self.tree.on_mask(node, 0, self.score(node))  # as if put back
            self.pulse.spend(1)
        return 0
